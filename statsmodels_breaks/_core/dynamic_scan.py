"""Dating one break in a dynamic regression, where impulses follow the break.

The regressors without the break are orthonormalised once. The few columns that a break
adds meet them through suffix sums and single rows, so the cost is linear in the sample.
"""

import numpy as np

from .arrays import Floats, Ints, cholesky, join_columns, quick_triangle
from .scan import suffix_products

_BLOCK = 40_000


def _log_determinants(gram: Floats) -> Floats:
    diagonal = np.einsum("ii...->i...", cholesky(gram, zero=1e-10))
    # A column that the others explain is left out.
    return 2 * np.log(np.where(np.isfinite(diagonal), diagonal, 1.0)).sum(axis=0)


def _with_impulses(sums: Floats, columns: Floats, rows: Ints, n_impulses: int) -> Floats:
    picked = [columns[None, ..., rows + lag] for lag in range(n_impulses)]
    return np.concatenate([sums, *picked])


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
    stacked = join_columns(regressors, endog)
    basis = stacked @ np.linalg.inv(quick_triangle(stacked))
    basis = np.ascontiguousarray(basis.transpose(2, 0, 1))
    shifting = np.broadcast_to(shifting, (basis.shape[1], *shifting.shape[1:])).transpose(2, 0, 1)
    shifting = shifting / np.sqrt((shifting**2).mean(axis=-1, keepdims=True))
    gains, width = [], regressors.shape[-1]
    for some in np.array_split(rows, -(-len(rows) * basis.shape[1] // _BLOCK)):
        overlap, own = (suffix_products(shifting, other, some) for other in (basis, shifting))
        beside = [shifting[..., some + lag] for lag in range(n_impulses)]
        if joined:
            hinge = np.stack([-shifting[1][:, some] / shifting[0][:, some], np.ones(own.shape[2:])])
            overlap = np.einsum("i...,ij...->j...", hinge, overlap)[None]
            own = np.einsum("i...,ij...,j...->...", hinge, own, hinge)[None, None]
            beside = [(hinge * values).sum(axis=0, keepdims=True) for values in beside]
        overlap, count = _with_impulses(overlap, basis, some, n_impulses), len(own)
        gram = np.zeros((len(overlap), len(overlap), *own.shape[2:]))
        gram[:count, :count] = own
        for lag, values in enumerate(beside, count):
            gram[lag, :count], gram[lag, lag] = values, 1.0
        gram -= np.einsum("ik...,jk...->ij...", overlap[:, :width], overlap[:, :width])
        left = gram - np.einsum("ik...,jk...->ij...", overlap[:, width:], overlap[:, width:])
        gains.append(_log_determinants(left) - _log_determinants(gram))
    return np.concatenate(gains, axis=-1)
