"""Array types, and linear algebra on many small matrices at once.

The stacked routines keep the matrix axes first and the stack last, so that each
step is one long vector operation however small the matrices are.
"""

from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack, solve_triangular
from scipy.signal import lfilter

Floats = NDArray[Any]
Ints = NDArray[Any]
Flags = NDArray[Any]

# A pivot this small, against a unit diagonal, is rounding error.
_ZERO_PIVOT = 1e-14
# So is this much of a unit-length column, left over by the others.
_COLLINEAR = 1e-12


def cholesky(gram: Floats, zero: float = _ZERO_PIVOT) -> Floats:
    """Factor a stack of Gram matrices, shape (rows, columns, ...).

    Rows beyond the square block are right-hand sides and come back solved. A
    column whose pivot is at most ``zero`` depends on the earlier ones: it gets an
    infinite diagonal, which leaves it out of every later solve.
    """
    columns = gram.swapaxes(0, 1).copy()
    for j in range(len(columns)):
        column = columns[j, j:]
        if j:
            column -= np.einsum("ki...,k...->i...", columns[:j, j:], columns[:j, j])
        pivot, below = column[0], column[1:]
        pivot[pivot <= zero] = np.inf
        below /= np.sqrt(pivot, out=pivot)
    return columns.swapaxes(0, 1)


def solve_lower(factor: Floats, rhs: Floats) -> Floats:
    """Solve ``factor @ x = rhs`` for stacks, with the unknowns on the first axis."""
    solution = rhs.copy()
    for j, row in enumerate(solution):
        if j:
            row -= np.einsum("k...,k...->...", factor[j, :j], solution[:j])
        row /= factor[j, j]
    return solution


def solve_upper(factor: Floats, rhs: Floats) -> Floats:
    """Solve ``factor.T @ x = rhs`` for stacks, with the unknowns on the first axis."""
    reversed_factor = factor.swapaxes(0, 1)[::-1, ::-1]
    return solve_lower(reversed_factor, rhs[::-1])[::-1]


def transposed(stack: Floats) -> Floats:
    """Swap the last two axes."""
    return stack.swapaxes(-1, -2)


def join_columns(*blocks: Floats) -> Floats:
    """Join (samples, nobs, columns) blocks; a block of one sample serves them all."""
    n_samples = max((len(block) for block in blocks if block.shape[-1]), default=len(blocks[0]))
    nobs, width, column = blocks[0].shape[1], sum(block.shape[-1] for block in blocks), 0
    # Draws are stored by column, which is faster to fill and to factor.
    if n_samples > 1:
        joined = transposed(np.empty((n_samples, width, nobs)))
    else:
        joined = np.empty((n_samples, nobs, width))
    for block in (block for block in blocks if block.shape[-1]):
        joined[..., column : (column := column + block.shape[-1])] = block
    return joined


@lru_cache(maxsize=256)
def _upper_triangle(rows: int, columns: int) -> Flags:
    return ~np.tri(rows, columns, -1, dtype=bool)


def r_factor(matrix: Floats) -> Floats:
    """Return the triangle of a QR decomposition, of one matrix or of a stack."""
    if matrix.ndim == 2 and matrix.size:
        # For one small matrix, NumPy's checks take longer than the work.
        packed = lapack.dgeqrf(matrix)[0][: matrix.shape[1]]
        return np.where(_upper_triangle(*packed.shape), packed, 0.0)
    return np.asarray(np.linalg.qr(matrix, mode="r"))  # type: ignore[call-overload, unused-ignore]


def orthonormal(matrices: Floats) -> Floats:
    """Return the Q of each QR decomposition in a stack."""
    if len(matrices) > 1:
        return np.asarray(np.linalg.qr(matrices)[0])
    # For one small matrix, NumPy's checks take longer than the work.
    return np.asarray(lapack.dorgqr(*lapack.dgeqrf(matrices[0])[:2])[0][None])


def project_out(basis: Floats, values: Floats) -> Floats:
    """Return the residuals of ``values`` on the orthonormal columns of ``basis``."""
    return values - basis @ (transposed(basis) @ values)


def residuals(regressors: Floats, endog: Floats) -> Floats:
    """Return least-squares residuals, right even if the regressors are collinear.

    Both have shape (samples, nobs, columns), and the first regressor is the constant.
    """
    centred = regressors - regressors.mean(axis=-2, keepdims=True)
    centred[..., 0] = 1.0
    norms = np.sqrt(np.einsum("stc,stc->sc", centred, centred))[:, None]
    centred /= np.where(norms > 0, norms, 1.0)
    basis, triangle = np.linalg.qr(centred)
    if (np.abs(np.einsum("sii->si", triangle)) < _COLLINEAR).any():
        directions, sizes, _ = np.linalg.svd(triangle)
        basis = basis @ (directions * (sizes > _COLLINEAR)[:, None])
    return project_out(basis, endog - endog.mean(axis=-2, keepdims=True))


def whiten(series: Floats, rho: Floats) -> Floats:
    """Return the AR(1) innovations of each column of (nobs, series); `recolour` undoes it."""
    return np.vstack([series[0] * np.sqrt(1 - rho**2), series[1:] - rho * series[:-1]])


def recolour(innovations: Floats, rho: Floats) -> Floats:
    """Run each column of (samples, nobs, series) through its AR(1), from a stationary start."""
    series = np.empty_like(innovations)
    for column, coefficient in enumerate(rho):
        shocks = innovations[..., column].copy()
        shocks[:, 0] /= np.sqrt(1 - coefficient**2)
        series[..., column] = lfilter([1.0], [1.0, -coefficient], shocks)
    return series


def first_dependent_column(matrix: Floats, rounding: float) -> int | None:
    """Find the first column that those before it explain, up to a relative ``rounding``."""
    nobs, width = matrix.shape
    if width == 0:
        return None
    scaled = np.array(matrix, dtype=float, order="F")
    scaled /= np.abs(scaled).max(axis=0, initial=1e-300)
    # Only the upper triangle of this is R. Every model pays for it, and NumPy's takes longer.
    triangle = lapack.dgeqrf(scaled)[0][:width]
    left = np.abs(triangle.diagonal())
    noise = rounding * np.sqrt(nobs)
    if width <= nobs and left.min() > max(1e4 * noise, 1e-3):
        return None
    for j, size in enumerate(left):
        # A difference of large columns inherits their rounding error.
        weights = solve_triangular(triangle[:j, :j], triangle[:j, j]) if j else np.zeros(0)
        if size <= noise * max(1.0, 0.02 * float(np.abs(weights).sum())):
            return j
    return nobs if width > nobs else None


def independent_columns(values: Floats, known: Floats) -> list[int]:
    """List the columns of ``values`` that neither ``known`` nor earlier ones explain."""
    if 0 < (width := known.shape[1] + values.shape[1]) <= len(values):
        # Usually all are, which one factorisation shows.
        both = np.hstack([known, values])
        left = np.abs(lapack.dgeqrf(both)[0].diagonal())
        if (left > 1e-8 * np.sqrt(np.einsum("tc,tc->c", both, both))).all():
            return list(range(width - known.shape[1]))
    basis, kept = np.linalg.qr(known)[0], []
    for position, column in enumerate(values.T):
        left = project_out(basis, project_out(basis, column[:, None]))
        if (size := np.linalg.norm(left)) > 1e-10 * np.linalg.norm(column):
            basis = np.hstack([basis, left / size])
            kept.append(position)
    return kept


def kept_shares(regressors: Floats) -> Floats:
    """Return one less each row's leverage."""
    columns = independent_columns(regressors, regressors[:, :0])
    return np.asarray(1 - (np.linalg.qr(regressors[:, columns])[0] ** 2).sum(axis=1)).clip(0.0)


def quick_triangle(matrices: Floats) -> Floats:
    """Return `r_factor` up to signs; for simulated samples, from their cross-products."""
    if len(matrices) > 1:
        with suppress(np.linalg.LinAlgError):
            return transposed(np.linalg.cholesky(transposed(matrices) @ matrices))
    return r_factor(matrices)
