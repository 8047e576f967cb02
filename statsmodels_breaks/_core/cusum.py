"""Recursive residuals, and the CUSUM statistics of Brown, Durbin and Evans (1975)."""

import numpy as np

from .arrays import Flags, Floats, project_out, r_factor, transposed

_BLOCK = 24
# The fit starts from next to no information, against orthonormal regressors.
_PRIOR = 1e-9


def recursive_residuals(matrix: Floats, endog: Floats) -> tuple[Floats, Flags]:
    """Return the residuals, (samples, rows - columns), and flags for the rows that have one.

    ``matrix`` is (1 or samples, rows, columns), and ``endog`` (samples, rows). A row that raises
    the rank has none: one of the first, an impulse, or the start of a step. The others' squares
    add up to the sum of squares. Rows are rotated into the fit a block at a time.
    """
    count, nobs, width = matrix.shape
    basis = np.linalg.qr(matrix)[0]
    # Samples that share their regressors are columns of one problem.
    left = project_out(basis, transposed(endog.reshape(count, -1, nobs)))
    triangle = np.tile(_PRIOR * np.eye(width), (count, 1, 1))
    rotated = np.zeros((count, width, left.shape[-1]))
    resid, spreads = np.empty(left.shape), np.empty((count, nobs))
    for start in range(0, nobs, _BLOCK):
        rows = slice(start, start + _BLOCK)
        new, values = basis[:, rows], left[:, rows]
        weights = np.linalg.solve(transposed(triangle), transposed(new))
        identity = np.tile(np.eye(new.shape[1]), (count, 1, 1))
        # A square root of the covariance of the block's errors of prediction.
        root = transposed(r_factor(np.concatenate([weights, identity], axis=1)))
        diagonal = np.einsum("sii->si", root)
        errors = np.linalg.solve(root, values - transposed(weights) @ rotated)
        resid[:, rows], spreads[:, rows] = errors * np.sign(diagonal)[..., None], np.abs(diagonal)
        rotation, triangle = np.linalg.qr(np.concatenate([triangle, new], axis=1))
        rotated = transposed(rotation) @ np.concatenate([rotated, values], axis=1)
    has_one = spreads.argsort(axis=1).argsort(axis=1) < nobs - width
    kept = resid[has_one].reshape(count, nobs - width, -1)
    return transposed(kept).reshape(len(endog), -1), has_one


def cusum_path(resid: Floats, squares: bool) -> Floats:
    """Return the cumulated residuals in their own deviations, or the share of their squares."""
    if squares:
        sums = (resid**2).cumsum(axis=-1)
        return np.asarray(sums / sums[..., -1:])
    return np.asarray(resid.cumsum(axis=-1) / resid.std(axis=-1, ddof=1, keepdims=True))


def band_shape(count: int, squares: bool) -> tuple[Floats, Floats]:
    """Return the middle of the bands, and their distance from it for a critical value of one."""
    shares = np.arange(1, count + 1) / count
    return (shares, np.ones(count)) if squares else (0 * shares, count**0.5 * (1 + 2 * shares))


def cusum_statistic(path: Floats, squares: bool) -> Floats:
    """Return the critical value at which each path would just touch the bands."""
    middle, distance = band_shape(path.shape[-1], squares)
    return np.asarray((np.abs(path - middle) / distance).max(axis=-1))
