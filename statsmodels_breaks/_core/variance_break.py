"""Dating a break in the covariance of the errors."""

import numpy as np

from .arrays import Floats, Ints, cholesky

_LITTLE_MEMORY = 0.3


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


def with_innovations(errors: Floats, levels: Floats, covariates: Floats) -> Floats | None:
    """Put the first column's innovations in its place; None if it has little memory.

    The other columns are the regressors' changes. The regression's lagged ``levels`` and its
    ``covariates`` are taken out too, since a slow error biases their coefficients. The first row,
    which has no lag, counts as a zero.
    """
    past = np.c_[errors[:-1, :1], levels[:-1], covariates[1:]]
    terms = np.c_[past, errors[1:, 1:]]
    terms = terms - terms.mean(axis=0)
    sizes, count = np.abs(terms).max(axis=0).clip(1e-300), past.shape[1]
    params = np.linalg.lstsq(terms / sizes, errors[1:, 0], rcond=1e-10)[0] / sizes
    if params[0] < _LITTLE_MEMORY:
        return None
    innovations = errors[1:, 0] - terms[:, :count] @ params[:count]
    return np.c_[np.r_[0.0, innovations - innovations.mean()], errors[:, 1:]]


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
