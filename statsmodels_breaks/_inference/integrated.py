"""Whether a series that was passed as stationary looks integrated."""

import numpy as np
from statsmodels.tsa.adfvalues import mackinnonp

from .._core.adf import DickeyFuller, LagRule, default_maxlag
from .._core.arrays import Floats
from .._core.series import StoredSeries

_LEVEL = 0.05


def unit_root_pvalue(values: Floats) -> float | None:
    """Return the p-value of an ADF test that does not reject a unit root, and otherwise None.

    A deterministic term, such as a step, a ramp or a sine wave, has no such p-value.
    """
    centred = (values - values.mean()) / values.std()
    bends = np.abs(np.diff(centred, 2)) > 1e-10
    if bends.mean() < _LEVEL:
        return None
    # Three lags fit a quadratic or a wave exactly.
    rule = LagRule(max(min(default_maxlag(len(values), 1), len(values) // 2 - 3), 3), "bic")
    with np.errstate(divide="ignore", invalid="ignore"):
        regressions = DickeyFuller(StoredSeries(centred[None]), rule.maxlag)
        statistic = regressions.statistic(rule)[0][0]
    pvalue = mackinnonp(statistic, "c") if np.isfinite(statistic) else 0.0
    return float(pvalue) if pvalue > _LEVEL else None
