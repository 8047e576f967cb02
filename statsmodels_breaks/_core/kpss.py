"""The KPSS family: Busetti (2000), and Carrion-i-Silvestre and Sansó (2005)."""

from dataclasses import replace

import numpy as np

from .arrays import Floats, Ints, transposed
from .bounded_root import BoundedRoot, by_persistence
from .longrun import LongRun


def partial_sum_moments(resid: Floats, restarts: Ints | None = None) -> Floats:
    """Return Busetti's matrix C for residuals of shape (samples, nobs, series).

    With ``restarts``, one set of dates for each sample, every regime is scaled by its
    own length, as in his modified statistic.
    """
    nobs = resid.shape[1]
    sums = resid.cumsum(axis=1)
    if restarts is None:
        return transposed(sums) @ sums / nobs**2
    edges = np.pad(np.atleast_2d(restarts), ((0, 0), (1, 1)), constant_values=(0, nobs))
    lengths = np.array([np.repeat(sizes, sizes) for sizes in np.diff(edges)])
    sums = sums / lengths[..., None]
    return transposed(sums) @ sums


def trend_statistics(moments: Floats, covariance: Floats) -> Floats:
    """Return the statistic for K = 0, 1, ... common trends, shape (samples, series).

    It sums all but the K largest eigenvalues of ``moments`` relative to ``covariance``,
    and is NaN where ``covariance`` is not positive definite.
    """
    variances = np.einsum("...ii->...i", covariance)
    if moments.shape[-1] == 1:
        return moments[..., 0] / np.where(variances > 0, variances, np.nan)
    spread = np.sqrt(np.abs(variances))
    units = spread[..., None] * spread[..., None, :]
    sizes, directions = np.linalg.eigh(covariance / units)
    whitening = directions / np.sqrt(np.abs(sizes))[..., None, :]
    eigenvalues = np.linalg.eigvalsh(transposed(whitening) @ (moments / units) @ whitening)
    return np.where(sizes[..., :1] > 0, eigenvalues.cumsum(axis=-1)[..., ::-1], np.nan)


def _nearly_collinear(resid: Floats) -> bool:
    """Whether the residuals' cross-products would lose more than half their digits."""
    unit = resid / np.sqrt((resid**2).sum(axis=0))
    return bool(np.linalg.eigvalsh(unit.T @ unit)[0] < 1e-8)


def kpss_statistics(
    resid: Floats,
    long_run: LongRun | BoundedRoot,
    dates: Ints,
    modified: bool = False,
    n_trends: int = 0,
) -> tuple[Floats, Floats]:
    """Return the statistic for each number of common trends, and the bandwidths or AR orders.

    With a bounded root, only the statistic for ``n_trends`` is meant.
    """
    restarts = dates if modified else None
    if isinstance(long_run, BoundedRoot):
        resid = resid @ by_persistence(resid) if resid.shape[-1] > 1 else resid
        covariance, orders = long_run.covariance(resid, dates, n_trends)
        return trend_statistics(partial_sum_moments(resid, restarts), covariance), orders
    if resid.shape[-1] > 1 and _nearly_collinear(resid[0]):
        # The statistic is the same for any combinations of the series, but a bandwidth is not.
        bandwidth = long_run.covariance(resid[:1])[1]
        resid, long_run = np.linalg.qr(resid)[0], replace(long_run, bandwidth=float(bandwidth[0]))
    covariance, bandwidth = long_run.covariance(resid)
    return trend_statistics(partial_sum_moments(resid, restarts), covariance), bandwidth
