"""Standard errors of the long-run coefficients, beyond the delta method at one date and speed."""

from typing import TYPE_CHECKING

import numpy as np

from ..._core.arrays import Floats, Ints
from ..._core.design import Design, trend_values
from ..._core.rival_dates import CUTOFF, SHARE_OF_DISTANCE, at_jumps, well_fitting
from ..._inference.date_sets import relative_variances

if TYPE_CHECKING:
    from .results import BreakECMResults

# Nearer to no adjustment, a ratio to the speed says nothing about the estimate's own error.
_LEAST_SHARE_OF_SPEED = 0.5


def by_regime(design: Design, nobs: int, dates: list[int], params: Floats) -> tuple[Floats, Floats]:
    """Return the long-run coefficients, (regimes, terms), and their gradient in ``params``."""
    trend, speed = trend_values(nobs, design.gaps), params[-1]
    gradient = design.regime_contrasts(dates, trend, len(params)) / -speed
    values = gradient @ params
    gradient[..., -1] = values / -speed
    return values, gradient


def _delta_method(
    res: "BreakECMResults", dates: list[int], params: Floats, covariance: Floats
) -> tuple[Floats, Floats]:
    values, gradient = by_regime(res._equation.design, res._sample.nobs, dates, params)
    return values, ((gradient @ covariance) * gradient).sum(axis=-1)


def _rival_dates(res: "BreakECMResults", cutoff: float) -> Ints:
    dates, admissible = np.array(res._dates, dtype=int), res._date_range
    if admissible is None:
        return dates[None][:0]
    fixed = res.model._static.fixed[0]
    sets = [at_jumps(res._sample.exog, fixed, dates, admissible)]
    if len(dates) == 1:
        candidates = admissible.candidates(1)
        gains = res._equation.gains(res._sample.data[None], candidates[:, 0], fixed)
        sets.append(candidates[[*well_fitting(res.nobs * gains[0], cutoff), gains[0].argmin()]])
    rivals = np.unique(np.vstack(sets), axis=0)
    return rivals[(rivals != dates).any(axis=1)]


def _fit_at(res: "BreakECMResults", dates: Ints) -> tuple[Floats, Floats, float]:
    """Return coefficients, inverse moments and the sum of squares; columns may repeat others."""
    fixed = res.model._static.fixed[0]
    *blocks, change = res._equation.blocks(res._sample.data[None], dates, fixed)
    matrix, change = np.hstack([block[0] for block in blocks]), change[0, :, 0]
    means = np.r_[0.0, matrix[:, 1:].mean(axis=0)]
    sizes = np.linalg.norm(matrix - means, axis=0).clip(1e-300)
    weights = np.linalg.pinv((matrix - means) / sizes, 1e-10) / sizes[:, None]
    resid = change - (matrix - means) @ (weights @ change)
    weights[0] -= means @ weights
    return weights @ change, weights @ weights.T, float(resid @ resid)


def widened_errors(res: "BreakECMResults") -> Floats:
    """Allow for the bias of the speed, and for other dates that fit nearly as well."""
    params, covariance = res._estimate.params, res._covariance
    values, variances = _delta_method(res, res._dates, params, covariance)
    if res.speed < 0:
        bias = min(res._speed_bias, (_LEAST_SHARE_OF_SPEED - 1) * res.speed)
        slower = params + covariance[-1] / covariance[-1, -1] * bias
        moved, wider = _delta_method(res, res._dates, slower, covariance)
        variances = np.maximum(variances, wider) + (moved - values) ** 2
    # Where the variance changes, the errors near the break may be the loud ones.
    cutoff = CUTOFF
    if res.cov_type == "robust":
        cutoff *= float(relative_variances(res._estimate.resid[:, None]).max())
    for dates in _rival_dates(res, cutoff):
        params, inverse, ssr = _fit_at(res, dates)
        share = min(1 - res.nobs * np.log(ssr / res.ssr) / cutoff, 1.0)
        if share > 0 > params[-1]:
            other, own = _delta_method(res, dates.tolist(), params, inverse * ssr / res.df_resid)
            rival = share * own + SHARE_OF_DISTANCE * (other - values) ** 2
            variances = np.maximum(variances, rival)
    return np.asarray(np.sqrt(variances))
