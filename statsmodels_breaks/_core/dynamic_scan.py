"""Dating one or two breaks in a dynamic regression, where impulses follow each break.

The regressors without the break are orthonormalised once. The few columns that a break
adds meet them through suffix sums and single rows, so the cost is linear in the sample.
"""

import numpy as np

from .arrays import Floats, Ints, cholesky, join_columns, quick_triangle, solve_lower
from .scan import suffix_products

_BLOCK = 40_000


def _log_determinants(gram: Floats) -> Floats:
    diagonal = np.einsum("ii...->i...", cholesky(gram, zero=1e-10))
    # A column that the others explain is left out.
    return 2 * np.log(np.where(np.isfinite(diagonal), diagonal, 1.0)).sum(axis=0)


def _with_impulses(sums: Floats, columns: Floats, rows: Ints, n_impulses: int) -> Floats:
    picked = [columns[None, ..., rows + lag] for lag in range(n_impulses)]
    return np.concatenate([sums, *picked])


def _prepared(regressors: Floats, endog: Floats, shifting: Floats) -> tuple[Floats, Floats]:
    """Return an orthonormal basis, ``endog`` last, and the shifting columns: (columns, ...)."""
    stacked = join_columns(regressors, endog)
    basis = stacked @ np.linalg.inv(quick_triangle(stacked))
    basis = np.ascontiguousarray(basis.transpose(2, 0, 1))
    shifting = np.broadcast_to(shifting, (basis.shape[1], *shifting.shape[1:])).transpose(2, 0, 1)
    return basis, shifting / np.sqrt((shifting**2).mean(axis=-1, keepdims=True))


def _moments(
    basis: Floats, shifting: Floats, rows: Ints, n_impulses: int, joined: bool = False
) -> tuple[Floats, Floats]:
    """Return the moments of a break's columns: their lower triangle, and those with the basis."""
    overlap, own = (suffix_products(shifting, other, rows) for other in (basis, shifting))
    beside = [shifting[..., rows + lag] for lag in range(n_impulses)]
    if joined:
        hinge = np.stack([-shifting[1][:, rows] / shifting[0][:, rows], np.ones(own.shape[2:])])
        overlap = np.einsum("i...,ij...->j...", hinge, overlap)[None]
        own = np.einsum("i...,ij...,j...->...", hinge, own, hinge)[None, None]
        beside = [(hinge * values).sum(axis=0, keepdims=True) for values in beside]
    overlap, count = _with_impulses(overlap, basis, rows, n_impulses), len(own)
    gram = np.zeros((len(overlap), len(overlap), *own.shape[2:]))
    gram[:count, :count] = own
    for lag, values in enumerate(beside, count):
        gram[lag, :count], gram[lag, lag] = values, 1.0
    return gram, overlap


def _products(left: Floats, right: Floats) -> Floats:
    return np.asarray(np.einsum("ik...,jk...->ij...", left, right))


def _gains(gram: Floats, scores: Floats) -> Floats:
    """``gram`` is net of the regressors, and ``scores`` are the moments with the residuals."""
    return _log_determinants(gram - _products(scores, scores)) - _log_determinants(gram)


def break_gains(
    regressors: Floats,
    endog: Floats,
    shifting: Floats,
    rows: Ints,
    n_impulses: int,
    joined: bool = False,
) -> Floats:
    """Return the change in the log-determinant of the residuals' moments, (samples, rows).

    A break at one of ``rows`` adds the ``shifting`` columns from that row on, and impulses
    there. If ``joined``, they are a constant and a trend, and only their hinge is added.
    """
    basis, shifting = _prepared(regressors, endog, shifting)
    gains, width = [], regressors.shape[-1]
    for some in np.array_split(rows, -(-len(rows) * basis.shape[1] // _BLOCK)):
        gram, overlap = _moments(basis, shifting, some, n_impulses, joined)
        gram -= _products(overlap[:, :width], overlap[:, :width])
        gains.append(_gains(gram, overlap[:, width:]))
    return np.concatenate(gains, axis=-1)


def pair_gains(
    regressors: Floats, endog: Floats, shifting: Floats, pairs: Ints, n_impulses: int
) -> Floats:
    """Return `break_gains` for one series and ``pairs`` of rows, whose impulses do not meet.

    Each row's columns are whitened once. What links two rows is then one matrix product.
    """
    basis, shifting = _prepared(regressors, endog, shifting)
    rows, positions = np.unique(pairs, return_inverse=True)
    gram, overlap = _moments(basis, shifting, rows, n_impulses)
    explained, count = overlap[:, :-1], len(shifting)
    factor = cholesky(gram - _products(explained, explained), zero=1e-10)
    # The later break's columns meet the earlier one's shifting terms as they meet their own.
    picked = np.broadcast_to(np.eye(len(gram), count)[..., None, None], gram[:, :count].shape)
    earlier = solve_lower(factor, np.concatenate([picked, -explained], axis=1))
    later = solve_lower(factor, np.concatenate([gram[:, :count], explained], axis=1))
    scores, gains = solve_lower(factor, overlap[:, -1]), []
    n_blocks = -(-len(pairs) * basis.shape[1] * len(gram) // _BLOCK)
    for some in np.array_split(positions.reshape(pairs.shape), min(n_blocks, len(pairs))):
        first, second = some.T
        links = _products(earlier[..., first], later[..., second])
        own = np.eye(len(gram))[..., None, None] - np.einsum("ki...,kj...->ij...", links, links)
        left = scores[..., second] - np.einsum("ki...,k...->i...", links, scores[..., first])
        added = solve_lower(cholesky(own, zero=1e-10), left)
        kept = 1 - (scores[..., first] ** 2).sum(axis=0) - (added**2).sum(axis=0)
        gains.append(np.log(kept.clip(1e-300)))
    return np.concatenate(gains, axis=-1)
