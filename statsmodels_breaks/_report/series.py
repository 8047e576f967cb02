"""What the report checks in each series: its order of integration, drift and seasons."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import statsmodels.api as sm

from .._core.arrays import Floats
from .._input.sample import Sample
from .._models.base.access import without_cautions
from .._models.gregory_hansen.model import BreakCointegrationTest
from .._models.lm.model import BreakLMTest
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
    by_table: dict[str, Any] = {**draws, "pvalue_method": "table", "autolag": "bic"}
    # BIC keeps too few lags for a random walk with noise, which then looks stationary.
    by_aic: dict[str, Any] = {**draws, "autolag": "aic"}
    if draws["pvalue_method"] != "bootstrap":
        by_aic["pvalue_method"] = "auto"
    if draws["pvalue_method"] == "asymptotic":
        by_aic["pvalue_method"] = by_table["pvalue_method"] = "asymptotic"
    if draws["procedure"] == "published":
        by_aic = by_table = draws
    by_aic, by_table = by_aic | lags, by_table | lags
    for name, values in zip(series, data.T, strict=True):
        level = sample.of_series(values, name)
        change = sample.of_series(np.diff(values), f"D.{name}")
        plain: dict[str, Any] = {"n_breaks": 0, "seasonal": seasonal}
        tests[names.level_test(name)] = BreakCointegrationTest(level, trend=trend, **plain).fit(
            **by_aic
        )
        broken = BreakCointegrationTest(level, trend=trend, seasonal=seasonal).fit(**by_aic)
        # Its null has no room for a jump. Where one explains a rejection, it says so.
        if any("BreakLMTest" in text for text in broken.cautions):
            broken = BreakLMTest(level, breaks=list(broken.break_dates)).fit(**by_aic)
        tests[names.broken_level_test(name)] = broken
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
