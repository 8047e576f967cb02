"""The tests without a break as statsmodels has them: its lags, and MacKinnon's p-values."""

import warnings
from collections.abc import Callable
from inspect import signature
from math import ceil
from typing import Any

from statsmodels.tools.sm_exceptions import InterpolationWarning
from statsmodels.tsa.adfvalues import mackinnoncrit, mackinnonp

from .nulls import LEVELS, Outcome

# The most series that MacKinnon's (1994) surfaces cover.
MOST_SERIES = 6


def schwert_maxlag(nobs: int) -> int:
    """Return ``ceil(12 (T/100)^(1/4))``."""
    return ceil(12 * (nobs / 100) ** 0.25)


def mackinnon(statistic: float, trend: str, n_series: int, nobs: int) -> Outcome:
    """Judge a Dickey-Fuller or an Engle-Granger statistic, as ``adfuller`` and ``coint`` do."""
    critical = mackinnoncrit(n_series, trend, nobs)
    return Outcome(
        statistic=float(statistic),
        pvalue=float(mackinnonp(statistic, trend, n_series)),
        pvalue_is_bound=False,
        critical_values=dict(zip(LEVELS, map(float, critical), strict=True)),
        pvalue_method="asymptotic",
        null_distribution=None,
    )


def quietly(test: Callable[..., Any], *args: Any, **keywords: Any) -> Any:
    """Call a test for its tuple, without its notices about return types and clipped p-values."""
    if "result_object" in signature(test).parameters:
        keywords["result_object"] = False
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InterpolationWarning)
        return test(*args, **keywords)
