"""How often the unit-root table names the right order."""

import numpy as np

import statsmodels_breaks as smb

from . import designs
from .study import Study, main, table

_NOBS = 100
DISTURBANCES = ("none", "a shift of 3", "a shift of 8", "a loud start", "a loud end")


def _order(rng, rho, disturbance):
    time = np.arange(_NOBS)
    loud = {"a loud start": time < 20, "a loud end": time >= 80}.get(disturbance, False)
    y = designs.autoregression(rng.standard_normal(_NOBS) * np.where(loud, 4, 1), rho)
    if "shift" in disturbance:
        y += int(disturbance[-1]) * (time >= rng.integers(30, 70))
    return smb.unit_root_table(y)["order"].iloc[0] == ("I(1)" if rho == 1 else "I(0)")


def orders(study: Study) -> str:
    rows = [
        [name, *(study.percent(_order, 200, rho, kind)[0] for kind in DISTURBANCES)]
        for name, rho in (("random walk", 1), ("AR(0.5)", 0.5))
    ]
    return table(["series", *DISTURBANCES], rows)


if __name__ == "__main__":
    main(orders)
