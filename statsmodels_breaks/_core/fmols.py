"""Phillips and Hansen's (1990) fully modified OLS, with breaks."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from arch.covariance.kernel import get_kernel_estimator

from .arrays import Floats, Ints, project_out
from .design import deterministic_terms
from .differenced import net_of
from .longrun import MOST_PERSISTENT, LongRun, recolouring_correction
from .regression import LeastSquares, Regression


@dataclass(frozen=True)
class FullyModified:
    """Coefficients, the inverse moments, and the error's long-run variance given the regressors.

    That variance is a ``share`` of the error's own.
    """

    params: Floats
    inverse_moments: Floats
    variance: float
    bandwidth: float
    share: float


def _covariances(errors: Floats, long_run: LongRun) -> tuple[Floats, Floats, float]:
    """Return the two-sided and the one-sided long-run covariance, and the bandwidth."""
    size, slopes, white = errors.shape[1], np.zeros((errors.shape[1],) * 2), errors
    if long_run.prewhiten:
        slopes = np.linalg.lstsq(errors[:-1], errors[1:], rcond=None)[0].T
        slopes *= min(MOST_PERSISTENT / np.abs(np.linalg.eigvals(slopes)).max(), 1.0)
        white = errors[1:] - errors[:-1] @ slopes.T
    bandwidth: Any = long_run.bandwidth
    if bandwidth == "kurozumi" or (long_run.prewhiten and isinstance(bandwidth, str)):
        # Our rules, unlike arch's, do not depend on the series' units.
        bandwidth = float(LongRun(long_run.kernel, bandwidth).covariance(white[None])[1][0])
    options = {"bandwidth_method" if isinstance(bandwidth, str) else "bandwidth": bandwidth}
    estimator = get_kernel_estimator(long_run.kernel)(white, center=False, **options)
    gain = np.linalg.inv(np.eye(size) - slopes)
    two_sided = gain @ estimator.cov.long_run @ gain.T
    one_sided = np.asarray(estimator.cov.one_sided)
    if long_run.prewhiten:
        # Recoloured, the autocovariances at lags 1, 2, ... are slopes^j times the variance.
        short = errors.T @ errors / len(errors)
        beyond = np.asarray(estimator.cov.one_sided) - np.asarray(estimator.cov.short_run)
        one_sided = gain @ short + gain @ beyond @ gain.T
    return two_sided, one_sided, float(estimator.bandwidth)


def fully_modified(
    regression: Regression, dates: Ints, resid: Floats, long_run: LongRun, adjust: bool
) -> FullyModified:
    """Correct OLS, which left ``resid``, for endogeneity; ``adjust`` for small samples too."""
    design = regression.design
    endog = regression.endog[0, :, 0]
    matrix = regression.matrix(dates)[0]
    nobs = regression.nobs - 1
    trend = np.linalg.qr(deterministic_terms(design.trend, nobs + 1, design.gaps)[0])[0]
    # Seasons, covariates and breaks in the regressors are no shocks for the error to follow.
    fixed = regression.fixed[0]
    net = net_of(net_of(regression.exog[0], fixed), design.named_terms(fixed, dates), True)
    changes = np.diff(project_out(trend, net), axis=0)
    errors = np.column_stack([resid[1:], changes])
    units = errors.std(axis=0) if long_run.prewhiten else np.ones(errors.shape[1])
    two_sided, one_sided, bandwidth = _covariances(errors / units, long_run)
    two_sided, one_sided = (c * np.outer(units, units) for c in (two_sided, one_sided))
    loading = np.linalg.solve(two_sided[1:, 1:], two_sided[1:, 0])
    # Each slope is biased over the observations on which it acts.
    drift, bias = one_sided[0, 1:] - loading @ one_sided[1:, 1:], np.zeros(matrix.shape[1])
    for position, count in enumerate(
        [nobs, *(nobs + 1 - dates if design.shift == "regime" else ())]
    ):
        bias[design.n_params(position) - design.n_exog : design.n_params(position)] = count * drift
    fitted = LeastSquares.fit(endog[1:] - changes @ loading, matrix[1:])
    variance = two_sided[0, 0] - loading @ two_sided[1:, 0]
    share = float(variance / abs(two_sided[0, 0]))
    if adjust:
        variance *= nobs / (nobs - matrix.shape[1])
    if adjust and long_run.prewhiten:
        variance *= recolouring_correction(resid, design.n_params(len(dates)))
    params = fitted.params - fitted.inverse_moments @ bias
    return FullyModified(params, fitted.inverse_moments, float(variance), bandwidth, share)
