"""Whether a rejection of a unit root rests on negative moving-average errors.

No p-value repairs those without giving up the power, so the user is told instead.
"""

from dataclasses import replace

import numpy as np

from .._core.adf import LagRule, default_maxlag
from .._core.arrays import Floats
from .._core.gregory_hansen import SampleScan
from . import policy
from .checks import own_changes
from .gregory_hansen import GregoryHansenCase, GregoryHansenSources
from .replication import Replication

_FIRM_REJECTION = 0.025
_REPS = 199


def _autocorrelation(series: Floats) -> float:
    return float(series[1:] @ series[:-1] / (series @ series))


def rests_on_moving_average(
    case: GregoryHansenCase, scan: SampleScan, data: Floats, resid: Floats, seed: int
) -> bool:
    """Whether the changes revert more than an AR(1) error's would, and MAIC is not convinced."""
    rho = _autocorrelation(resid)
    changes = own_changes(data, case.fixed.values)[:, 0]
    if rho <= 0.1 or _autocorrelation(changes) >= (rho - 1) / 2:
        return False
    n_params = case.design.n_params(case.n_breaks) + case.fixed.count
    case = replace(case, lag_rule=LagRule(default_maxlag(case.nobs, n_params), "maic"))
    statistic = float(np.nanmin(scan.paths(case.statistics("adf")).values))
    (null,) = policy.choose(
        GregoryHansenSources(case, "adf", data), "table", Replication(_REPS, seed), ()
    )
    return null.judge(statistic)["pvalue"] > _FIRM_REJECTION
