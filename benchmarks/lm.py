"""The LM test and `adfuller_break` on a random walk with a jump."""

import warnings
from itertools import product

import statsmodels_breaks as smb

from . import designs
from .study import LEVEL, Study, main, table


def _rejects(rng, nobs, jump):
    y = rng.standard_normal(nobs).cumsum() + jump * designs.step(nobs, 0.5)
    draws = {"reps": 39, "rng": rng}
    tests = [smb.BreakLMTest(y, shift=shift).fit(**draws) for shift in ("level", "level-trend")]
    tests.append(smb.adfuller_break(y, regression="ct", pvalue_method="table"))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        silent = smb.adfuller_break(y, regression="ct", **draws).pvalue <= LEVEL and not caught
    return [*(test.pvalue <= LEVEL for test in tests), silent]


def size(study: Study) -> str:
    rows = [
        [*case, *study.percent(_rejects, 1000, *case)]
        for case in product((50, 100, 200), (0, 5, 10))
    ]
    return table(
        ["T", "jump", "LM, A", "LM, C", 'ADF*, `"table"`', "ADF*, default, without a warning"], rows
    )


if __name__ == "__main__":
    main(size)
