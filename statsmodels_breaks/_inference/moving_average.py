"""Whether a rejection of a unit root rests on negative moving-average errors.

No p-value repairs those without giving up the power, so the user is told instead.
"""

from dataclasses import replace

import numpy as np

from .._core.adf import LagRule, default_maxlag
from .._core.arrays import Floats, join_columns
from .break_ecm import BreakECMCase
from .checks import own_changes
from .engine import rough_pvalue
from .gregory_hansen import GregoryHansenCase

_FIRM_REJECTION = 0.025
_REPS = 199
_LONG_LAGS = 3


def _autocorrelation(series: Floats) -> float:
    return float(series[1:] @ series[:-1] / (series @ series))


def rests_on_moving_average(
    case: GregoryHansenCase, data: Floats, resid: Floats, seed: int
) -> bool:
    """Whether the changes revert more than an AR(1) error's would, and MAIC is not convinced."""
    rho = _autocorrelation(resid)
    changes = own_changes(data, case.named)[:, 0]
    if rho <= 0.1 or _autocorrelation(changes) >= (rho - 1) / 2:
        return False
    n_params = case.design.n_params(case.n_breaks) + case.fixed.count
    rule = LagRule(default_maxlag(case.nobs, n_params), "maic")
    case = replace(case, method="adf", lag_rule=rule)
    return rough_pvalue(case, data, _REPS, seed) > _FIRM_REJECTION


def reverts_as_noise(case: BreakECMCase, data: Floats, seed: int) -> bool:
    """Whether longer lags enter negatively, and error correction fades with them."""
    equation, dates = case.equation, np.array(case.dates, dtype=int)
    room = np.diff([0, *case.dates, case.nobs]).min() - equation.design.n_shifting - 2
    lags = min(_LONG_LAGS, room, case.nobs // (8 * (equation.design.n_exog + 2)))
    if lags <= equation.p:
        return False
    longer = replace(equation, p=lags, q=max(lags, equation.q))
    *blocks, change = longer.blocks((data - data.mean(axis=0))[None], dates, case.fixed.values)
    matrix = join_columns(*blocks)[0]
    params = np.linalg.lstsq(matrix / np.linalg.norm(matrix, axis=0), change[0], rcond=None)[0]
    if params[-1 - lags : -1].sum() >= 0:
        return False
    case = replace(case, equation=longer, searched=None, most_lags=0).like(data)
    return rough_pvalue(case, data, _REPS, seed) > 0.1
