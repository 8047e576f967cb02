"""The limit law of Busetti's (2000) statistic with common trends under the null."""

import numpy as np

from .._core.arrays import Floats, Ints, residuals
from .._core.design import Design
from .._core.kpss import partial_sum_moments, trend_statistics

# In the limit the trends' eigenvalues are infinite; this puts them far above the rest.
_TREND_SCALE = 10.0


def limit_moments(design: Design, dates: Ints, shocks: Floats, n_trends: int) -> Floats:
    """Return the matrix C when the first ``n_trends`` columns of shocks are cumulated."""
    series = shocks.copy()
    series[..., :n_trends] = _TREND_SCALE * shocks[..., :n_trends].cumsum(axis=1)
    return partial_sum_moments(residuals(design.matrix(shocks[:1, :, :0], dates), series))


def limit_statistic(moments: Floats, n_trends: int) -> Floats:
    """Return the statistic with the long-run covariance known, as it is in the limit."""
    return trend_statistics(moments, np.eye(moments.shape[-1]))[:, n_trends]
