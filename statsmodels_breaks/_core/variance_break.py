"""Dating a break in the covariance of the errors."""

import numpy as np

from .arrays import Floats, Ints, cholesky


def _log_determinants(sums: Floats, counts: Ints) -> Floats:
    """Return count * log det(sums / count) for a stack of matrices, or NaN if singular."""
    diagonal = np.einsum("ii...->i...", cholesky(sums / counts, zero=1e-24))
    return np.where(np.isfinite(diagonal).all(axis=0), 2 * counts * np.log(diagonal).sum(0), np.nan)


def likelihood_ratios(errors: Floats, dates: Ints) -> Floats:
    """Return twice the Gaussian log-likelihood gained by a break at each date.

    ``errors`` has shape (samples, nobs, series) and mean zero; the result has shape
    (samples, dates).
    """
    nobs = errors.shape[1]
    series = np.ascontiguousarray(np.linalg.qr(errors)[0].transpose(2, 0, 1))
    squares = series[:, None] * series
    before = squares.cumsum(axis=-1)
    # Summed backwards, a quiet second regime is not a difference of large numbers.
    after = squares[..., ::-1].cumsum(axis=-1)
    return (
        _log_determinants(before[..., -1:], np.array([nobs]))
        - _log_determinants(before[..., dates - 1], dates)
        - _log_determinants(after[..., nobs - dates - 1], nobs - dates)
    )


def mean_square_gaps(changes: Floats, dates: Ints) -> Floats:
    """Return the criterion of Kourogenis, Panopoulou and Pittis's equation 7 at each date."""
    sums = np.cumsum(changes**2)
    before = sums[dates - 1]
    return np.abs(before / dates - (sums[-1] - before) / (len(changes) - dates))


def standardised(errors: Floats, date: int) -> Floats:
    """Give the errors an identity covariance in each regime."""
    parts = []
    for part in np.split(errors, [date]):
        factor = np.linalg.cholesky(part.T @ part / len(part))
        parts.append(np.linalg.solve(factor, part.T).T)
    return np.vstack(parts)
