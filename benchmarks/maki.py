"""Size and power of the sequential search, with its default p-values."""

import numpy as np

import statsmodels_breaks as smb

from . import designs
from .study import LEVEL, Study, main, table

CASES = {
    "3 level shifts, T = 100": (100, "c", "level", 3),
    "5 regime shifts, T = 200": (200, "c", "regime", 5),
    "4 kinks, T = 100": (100, "ct", "trend", 4),
    "3 broken trends, no regressor, T = 100": (100, "ct", "level-trend", 3),
}
ERRORS = ("a walk", "a walk with AR(0.5) changes", "a walk with a variance break", "AR(0.3)")


def _rejects(rng, name, errors):
    nobs, trend, shift, n_breaks = CASES[name]
    x, shocks = rng.standard_normal((2, nobs))
    x = None if "no regressor" in name else x.cumsum()
    if errors == "AR(0.3)":
        regimes = np.arange(nobs) * (n_breaks + 1) // nobs
        jumps = 4.0 * (regimes % 2)
        y = designs.autoregression(shocks, 0.3) + (
            jumps.cumsum() / 10 if shift == "trend" else jumps
        )
    else:
        shocks[4 * nobs // 5 :] *= 4 if "variance" in errors else 1
        y = designs.autoregression(shocks, 0.5 * ("AR" in errors)).cumsum()
    model = smb.BreakCointegrationTest(
        y if x is None else y + x, x, trend=trend, shift=shift, n_breaks=n_breaks, trim=0.1
    )
    return model.fit().pvalue <= LEVEL


def size_and_power(study: Study) -> str:
    rows = [
        [
            name,
            *(study.percent(_rejects, 200 if "variance" in e else 400, name, e)[0] for e in ERRORS),
        ]
        for name in CASES
    ]
    return table(["breaks", *ERRORS], rows)


if __name__ == "__main__":
    main(size_and_power)
