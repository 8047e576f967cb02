"""What the report checks in each series: its order of integration, drift and seasons."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import statsmodels.api as sm

from .._core.arrays import Floats
from .._input.sample import Sample
from .._models.base.access import without_cautions
from .._models.gregory_hansen.model import BreakCointegrationTest
from . import verdict as names

_DRIFT_T, _SEASONS_P = 3.0, 1e-4


def integration_tests(
    sample: Sample,
    data: Floats,
    series: Sequence[str],
    trend: str,
    seasonal: int | None,
    alpha: float,
    draws: dict[str, Any],
    lags: dict[str, Any],
) -> dict[str, Any]:
    """Test each series and its differences for a unit root, with and without a break."""
    tests: dict[str, Any] = {}
    # Differenced again, stationary differences have a moving-average unit root, against
    # which the bootstrap has little power. The table errs towards I(1) instead.
    by_table: dict[str, Any] = {**draws, "pvalue_method": "table"}
    if draws["pvalue_method"] == "asymptotic" or draws["procedure"] == "published":
        by_table = draws
    in_levels, by_table = draws | lags, by_table | lags
    if draws["pvalue_method"] in ("table", "simulate"):
        # Only the checks keep a random walk with noise from looking stationary.
        in_levels["pvalue_method"] = "auto"
    for name, values in zip(series, data.T, strict=True):
        level = sample.of_series(values, name)
        change = sample.of_series(np.diff(values), f"D.{name}")
        plain: dict[str, Any] = {"n_breaks": 0, "seasonal": seasonal}
        tests[names.level_test(name)] = BreakCointegrationTest(level, trend=trend, **plain).fit(
            **in_levels
        )
        broken = BreakCointegrationTest(level, trend=trend, seasonal=seasonal)
        tests[names.broken_level_test(name)] = broken.fit(**in_levels)
        test = BreakCointegrationTest(change, **plain).fit(**by_table)
        if test.pvalue > 2 * alpha:
            # A break in a trend's slope is a level shift in the differences.
            shifted = BreakCointegrationTest(change, seasonal=seasonal).fit(**by_table)
            tests[names.broken_difference_test(name)] = without_cautions(shifted)
        tests[names.difference_test(name)] = without_cautions(test)
    return tests


def _drifts(changes: Floats) -> bool:
    lags = {"maxlags": int(len(changes) ** (1 / 3)) + 1}
    return bool(
        abs(sm.OLS(changes, np.ones(len(changes))).fit("pinv", "HAC", lags).tvalues[0]) > _DRIFT_T
    )


def _period(sample: Sample, changes: Floats) -> int | None:
    """Return 4 or 12, whichever seasons explain the changes the more surely, if either does."""
    pvalues = {
        period: sm.OLS(changes, np.c_[np.ones(len(changes)), sample.time.own.seasons(period)[1:]])
        .fit()
        .f_pvalue
        for period in (4, 12)
        if len(changes) >= 3 * period
    }
    best = min(pvalues, key=pvalues.__getitem__)
    return best if pvalues[best] < _SEASONS_P else None


def advice(sample: Sample, series: Sequence[str], trend: str, seasonal: int | None) -> list[str]:
    """Say which options the data call for."""
    changes, found = dict(zip(series, np.diff(sample.data, axis=0).T, strict=True)), []
    if trend == "c" and (drifting := [name for name in series if _drifts(changes[name])]):
        found.append(
            f"There is drift in {', '.join(drifting)}. To allow for a trend that the relation "
            "does not cancel, pass trend='ct'."
        )
    periods = (
        {}
        if seasonal
        else {name: period for name in series if (period := _period(sample, changes[name]))}
    )
    if periods:
        found.append(
            f"There is a seasonal pattern in {', '.join(periods)}. Pass "
            f"seasonal={max(periods.values())}."
        )
    return found
