"""Whether a rejection of a unit root rests on negative moving-average errors.

Those need longer lags than BIC gives them, and long lags everywhere would give up the power. So
the default takes them only where they show, and a user who has named a rule is told.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.linalg import solve_triangular

from .._core.adf import LagRule, default_maxlag
from .._core.arrays import Floats, independent_columns, join_columns, r_factor
from .._core.differenced import PLAIN_JUMP, jump_rows
from .break_ecm import BreakECMCase
from .checks import own_changes
from .engine import rough_pvalue
from .gregory_hansen import GregoryHansenCase
from .johansen import JohansenCase

# Below this length, even the longest lags that fit leave many false alarms.
_SHORT_SAMPLE = 75
_REJECTION, _FIRM_REJECTION = 0.10, 0.025
_REPS = 199
_LONG_LAGS = 3
# No t-ratio of error correction, and no largest eigenvalue, rejects short of these.
_WEAK_T, _WEAK_EIGENVALUE = -2.8, 7.0
# A t-ratio beyond this, and a quarter for each of the relation's terms, rejects firmly.
_FIRM_T = -4.5
# The t-ratio below which a further lag counts as negative; half of it for the sum of several.
_NEGATIVE = -0.5


def _autocorrelation(series: Floats) -> float:
    return float(series[1:] @ series[:-1] / (series @ series))


def _reversion(case: GregoryHansenCase, data: Floats) -> float:
    """Return the autocorrelation of y's changes, given those of x now and a row before.

    The jumps of searched breaks are left out, since they would swamp it.
    """
    changes = own_changes(data, case.named, conditional=False)
    jumps = jump_rows(changes, case.n_searched, PLAIN_JUMP)
    terms = np.c_[case.named, np.arange(len(data))[:, None] > jumps]
    earlier = np.r_[data[:1, 1:], data[:-1, 1:]]
    return _autocorrelation(own_changes(np.c_[data, earlier], terms)[:, 0])


def _changes_revert(case: GregoryHansenCase, data: Floats, resid: Floats) -> bool:
    """Whether the changes revert more than an AR(1) error's would."""
    rho = _autocorrelation(resid)
    return rho > 0.1 and _reversion(case, data) < (rho - 1) / 2


def _maic_doubts(
    case: GregoryHansenCase, data: Floats, resid: Floats, maxlag: int | None = None
) -> bool:
    n_params = case.design.n_params(case.n_breaks) + case.fixed.count
    rule = LagRule(default_maxlag(case.nobs, n_params) if maxlag is None else maxlag, "maic")
    case = replace(case, method="adf", lag_rule=rule)
    # The statistic is at most that of these residuals, which may spare the search.
    if rough_pvalue(case, data, _REPS, case.at_most(resid)) <= _FIRM_REJECTION:
        return False
    return rough_pvalue(case, data, _REPS) > _FIRM_REJECTION


def rests_on_moving_average(case: GregoryHansenCase, data: Floats, resid: Floats) -> bool:
    """Whether the changes revert too much, and MAIC is not convinced."""
    return _changes_revert(case, data, resid) and _maic_doubts(case, data, resid)


def too_short_to_tell(case: GregoryHansenCase, data: Floats, resid: Floats) -> bool:
    """Whether a short sample looks like a moving average whose memory the fit has used up."""
    return (
        case.nobs < _SHORT_SAMPLE
        and _autocorrelation(resid) > 0
        and _reversion(case, data) < -1 / 3
        and _maic_doubts(case, data, resid)
    )


def needs_maic(
    case: GregoryHansenCase, data: Floats, resid: Callable[[], Floats], statistic: float
) -> bool:
    """Whether the ``statistic`` at BIC's lags rejects, and that rests on a moving average."""
    # Without a table the p-value takes draws, and is the last thing to ask for.
    (table,) = case.tables(False)
    return (
        case.lag_rule.maxlag > 0
        and (table is None or statistic <= table.critical_value(1.5 * _REJECTION))
        and _changes_revert(case, data, errors := resid())
        and rough_pvalue(case, data, _REPS, statistic) <= _REJECTION
        and _maic_doubts(case, data, errors, case.lag_rule.maxlag)
    )


def _t_ratios(matrix: Floats, endog: Floats, count: int) -> tuple[float, float]:
    """Return the t-ratios of the sum of the ``count`` coefficients before the last, and of that."""
    corner = r_factor(np.column_stack([matrix, endog]))[-count - 2 :, -count - 2 :]
    if not corner.diagonal().all():
        return 0.0, 0.0
    weights = solve_triangular(corner[:-1, :-1], np.r_[np.ones(count), 0.0], trans="T")
    deviation = max(abs(corner[-1, -1]) / len(endog) ** 0.5, 1e-300)
    of_sum = weights @ corner[:-1, -1] / np.linalg.norm(weights)
    return float(of_sum / deviation), float(np.sign(corner[-2, -2]) * corner[-2, -1] / deviation)


def longer_lags(case: BreakECMCase, data: Floats, statistic: float, most: int) -> int | None:
    """Return longer lags, if they enter negatively and error correction fades with them."""
    equation, dates = case.equation, np.array(case.dates, dtype=int)
    room = np.diff([0, *case.dates, case.nobs]).min() - equation.design.n_shifting - 2
    lags = max(_LONG_LAGS, equation.p + 2)
    lags = min(lags, most, room, case.nobs // (6 * (equation.design.n_exog + 2)))
    if lags <= equation.p or statistic > _WEAK_T:
        return None
    longer = replace(equation, p=lags, q=max(lags, equation.q))
    *blocks, change = longer.blocks((data - data.mean(axis=0))[None], dates, case.fixed.values)
    matrix = join_columns(*blocks)[0]
    if case.fixed.count:
        matrix = matrix[:, independent_columns(matrix, matrix[:, :0])]
    further, correction = _t_ratios(matrix, change[0, :, 0], lags - equation.p)
    if further >= _NEGATIVE / 2 or correction < _FIRM_T - equation.design.n_params(len(dates)) / 4:
        return None
    wider = replace(case, equation=longer, most_lags=0).like(data)
    fades = rough_pvalue(wider, data, _REPS) > _REJECTION
    return int(lags) if fades and rough_pvalue(case, data, _REPS, statistic) <= _REJECTION else None


def _next_lag_t(series: Floats, lags: int, terms: Floats) -> float:
    """Return the t-ratio of one more lagged change than ``lags``, in an ADF regression.

    The ``series`` ends a row before the ``terms`` do. Left in it, a seasonal pattern would hide
    the reversion, and a step would feign one.
    """
    changes = np.diff(series)
    rows = np.arange(max(lags + 1, len(series) - len(terms)), len(changes))
    terms = np.c_[np.ones(len(rows)), terms[-len(rows) - 1 : -1]]
    terms = terms[:, independent_columns(terms, terms[:, :0])]
    columns = [terms, *(changes[rows - j] for j in range(1, lags + 2)), series[rows]]
    return _t_ratios(np.column_stack(columns), changes[rows], 1)[0]


def rank_fades(case: JohansenCase, longer: JohansenCase, data: Floats) -> bool:
    """Whether some relation's changes revert, and the ``longer`` lags no longer find it."""
    dates, system = np.array(case.dates, dtype=int), case.system
    statistics = system.statistics(data[None], dates)[0]
    if not (ranks := np.flatnonzero(statistics[:, 1] > _WEAK_EIGENVALUE).tolist()):
        return False
    relations = system.fit(data, dates, 0).relations
    terms = longer.system.blocks(data[None], dates)[0][0, :, : -longer.k_ar_diff * data.shape[1]]
    for rank in ranks:
        if _next_lag_t(relations[:, rank], case.k_ar_diff, terms) < _NEGATIVE:
            if rough_pvalue(replace(case, rank=rank), data, 99, statistics[rank, 0]) > _REJECTION:
                return False
            if rough_pvalue(replace(longer, rank=rank), data, 99) > 2 * _FIRM_REJECTION:
                return True
    return False
