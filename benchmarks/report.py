"""How long the report takes."""

import numpy as np
from statsmodels.tsa.stattools import coint

import statsmodels_breaks as smb

from . import designs
from .speed import seconds
from .study import Study, main, table

_ERRORS = {"rho": 0.5, "correlation": 0.5}


def cost(study: Study) -> str:
    rows = []
    for nobs, scale in ((200, 1.0), (200, 4.0), (5000, 4.0)):
        rng = np.random.default_rng(0)
        y, x = designs.broken_relation(rng, nobs, **_ERRORS, size=3.0, scale=scale)
        data = {"y": y, "x": x[:, 0]}
        # A fresh seed, so that no run finds the draws of the last.
        took = seconds(lambda d=data, r=rng: str(smb.cointegration_report("y ~ x", d, rng=r)), 1)
        unit = seconds(lambda y=y, x=x: coint(y, x), 3)
        rows.append(
            [nobs, "changing" if scale > 1 else "constant", f"{took:.1f} s", f"{took / unit:.0f}"]
        )
    return table(["T", "variance", "time", "calls of `coint`"], rows)


if __name__ == "__main__":
    main(cost)
