"""A VECM's equations, and their reduced-rank regression under linear restrictions.

Only QR and triangular solves touch the data, so the series' units cannot matter.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .arrays import Floats, independent_columns, join_columns, r_factor, transposed
from .johansen import Fitted

# The free regressors, those inside the relations, and the changes: (samples, rows, columns).
Blocks = tuple[Floats, Floats, Floats]

_CANCELLED = 1e-10


def null_space(rows: Floats, units: Floats) -> tuple[Floats, list[int]]:
    """Return a basis of the b with ``rows @ b = 0``, and the rows in which it is an identity.

    Elimination leaves exact zeros, where an SVD would leave rounding error for large
    ``units`` to magnify.
    """
    rows, pivots = np.array(rows, dtype=float), {}
    for position, row in enumerate(rows):
        if not row.any():
            continue
        pivot = int((np.abs(row) / units).argmax())
        row /= row[pivot]
        taken = np.outer(rows[:, pivot] * (np.arange(len(rows)) != position), row)
        rows -= taken
        rows[np.abs(rows) <= _CANCELLED * np.abs(taken)] = 0.0
        pivots[pivot] = position
    free = [column for column in range(len(units)) if column not in pivots]
    basis = np.eye(len(units))[:, free]
    basis[list(pivots)] = 0.0 - rows[list(pivots.values())][:, free]
    return basis, free


@dataclass(frozen=True)
class Space:
    """Where the columns of beta or alpha may lie: the span of ``basis``.

    That is an identity in the rows ``free``, and orthogonal to the columns of ``complement``.
    """

    basis: Floats
    free: list[int]
    complement: Floats

    @classmethod
    def where(cls, constraints: Floats | None, units: Floats) -> "Space":
        """Return the space in which ``constraints @ column`` is zero."""
        rows = np.zeros((0, len(units))) if constraints is None else constraints
        basis, free = null_space(rows, units)
        return cls(basis, free, null_space(basis.T, 1 / units)[0])


@dataclass(frozen=True)
class Solution:
    """Estimates for a batch of samples. ``gamma`` has a row for each equation."""

    beta: Floats
    alpha: Floats
    gamma: Floats
    resid: Floats


def reduced_rank(
    corner: Floats, rank: int, span: Floats, loadings: Space
) -> tuple[Floats, Floats, Floats]:
    """Return beta within ``span``, alpha, and all the squared canonical correlations.

    ``corner`` is the triangle of the levels and the changes, net of the free regressors. Changes
    that do not adjust are conditioned on, as in Johansen (1995, chapter 8).
    """
    (width, size), skip = span.shape, loadings.complement.shape[1]
    levels, changes = corner[..., :width], corner[..., width:]
    columns = (changes @ loadings.complement, levels @ span, changes[..., loadings.free])
    triangle = r_factor(np.concatenate(columns, axis=-1))[:, skip:, skip:]
    explained = np.linalg.qr(triangle[..., size:])[0][:, :size]
    directions, correlations, _ = np.linalg.svd(explained, full_matrices=False)
    directions = directions[..., :rank]
    beta = span @ np.linalg.solve(triangle[:, :size, :size], directions)
    alpha = loadings.basis @ transposed(triangle[:, :size, size:]) @ directions
    return beta, alpha, (correlations**2).clip(0.0, 1 - 1e-15)


def solve(blocks: Blocks, rank: int, span: Floats, loadings: Space) -> Solution:
    """Estimate every coefficient by maximum likelihood."""
    free, levels, changes = blocks
    start, triangle = free.shape[-1], r_factor(join_columns(*blocks))
    beta, alpha, _ = reduced_rank(triangle[:, start:, start:], rank, span, loadings)
    impact = beta @ transposed(alpha)
    on_levels, on_changes = np.split(triangle[:, :start, start:], [levels.shape[-1]], axis=-1)
    gamma = np.linalg.solve(triangle[:, :start, :start], on_changes - on_levels @ impact)
    return Solution(beta, alpha, transposed(gamma), changes - levels @ impact - free @ gamma)


def overstatement(
    blocks: Blocks, beta: Floats, span: Floats, loadings: Space, power: float = 1.0
) -> Floats:
    """Return a ``power`` of the matrix by which chance has made one sample's relations stronger.

    Its eigenvalues belong to the canonical relations. Each is the Wald test's information over the
    likelihood's own curvature, which is the gap to the next root, times a term for the bias.
    """
    start, (rows, n_series), rank = blocks[0].shape[-1], blocks[2].shape[1:], beta.shape[1]
    corner = r_factor(join_columns(*blocks))[:, start:, start:]
    canonical, _, squares = (part[0] for part in reduced_rank(corner, rank, span, loadings))
    strengths = np.r_[rows * squares / (1 - squares), 0.0]
    own, chance = strengths[:rank], n_series / 2 + span.shape[1] - rank
    factors = (own + chance) / (own - strengths[rank]).clip(1e-9)
    levels = corner[0, :, : len(span)]
    mixed = (levels @ canonical).T @ (levels @ beta)
    return np.asarray(np.linalg.solve(mixed, factors[:, None] ** power * mixed))


def with_loadings(blocks: Blocks, beta: Floats, alpha: Floats) -> Solution:
    """Estimate the free coefficients, given the others."""
    free, levels, changes = blocks
    left, (basis, triangle) = changes - levels @ beta @ transposed(alpha), np.linalg.qr(free)
    gamma = np.linalg.solve(triangle, transposed(basis) @ left)
    return Solution(beta, alpha, transposed(gamma), left - free @ gamma)


def normalised(solution: Solution, n_series: int) -> tuple[Solution, list[int]]:
    """Make one sample's beta an identity in the first series that allow it, and list those."""
    beta, rank = solution.beta[0], solution.beta.shape[-1]
    leading = independent_columns(beta[:n_series].T, np.zeros((rank, 0)))[:rank]
    if len(leading) < rank:
        raise ValueError(
            f"These restrictions leave fewer than {rank} independent relations among the series."
        )
    alpha = solution.alpha @ beta[leading].T
    beta = np.linalg.solve(beta[leading].T, beta.T).T
    beta[leading] = np.eye(rank)
    return Solution(beta[None], alpha, solution.gamma, solution.resid), leading


def levels_coefficients(impact: Floats, gamma: Floats, k_ar_diff: int) -> Floats:
    """Turn alpha beta' and the short run into the VAR in levels, shape (..., lags, K, K)."""
    n_series = impact.shape[-1]
    lags = [gamma[..., lag * n_series : (lag + 1) * n_series] for lag in range(k_ar_diff)]
    steps = np.stack([-np.eye(n_series) - impact, *lags, np.zeros_like(impact)], axis=-3)
    return np.diff(steps, axis=-3)


def moving_average(coefficients: Floats, periods: int) -> Floats:
    """Return the responses of a batch of VARs to unit shocks, (samples, periods + 1, K, K)."""
    size, order, n_series, _ = coefficients.shape
    responses = np.zeros((size, periods + 1, n_series, n_series))
    responses[:, 0] = np.eye(n_series)
    for step in range(1, periods + 1):
        for lag in range(min(order, step)):
            responses[:, step] += coefficients[:, lag] @ responses[:, step - lag - 1]
    return responses


@dataclass(frozen=True)
class Equations:
    """The terms of a VECM at every row, in statsmodels' order. Those ``inside`` get lagged.

    ``shifting`` maps a column of ``inside``, which then holds a step, to the series it multiplies.
    """

    k_ar_diff: int
    inside: Floats
    outside: Floats
    shifting: dict[int, int]

    def levels(self, data: Floats) -> Floats:
        """Return what beta multiplies at each row: the series, then the terms inside."""
        levels = join_columns(data, self.inside[None])
        for column, series in self.shifting.items():
            levels[..., data.shape[-1] + column] *= data[..., series]
        return levels

    def blocks(self, data: Floats) -> Blocks:
        """Return the regressions of (samples, nobs, series) data."""
        first, changes = self.k_ar_diff + 1, np.diff(data, axis=1)
        lagged = [changes[:, first - 1 - lag : -lag] for lag in range(1, first)]
        free = join_columns(*lagged, self.outside[None, first:])
        return free, self.levels(data)[:, first - 1 : -1], changes[:, first - 1 :]

    def slopes(self, beta: Floats, row: int = -1) -> Floats:
        """Return the series' coefficients in the relations, in the regime of ``row``."""
        n_series = beta.shape[-2] - self.inside.shape[1]
        slopes = beta[..., :n_series, :].copy()
        for column, series in self.shifting.items():
            slopes[..., series, :] += self.inside[row, column] * beta[..., n_series + column, :]
        return slopes

    def regimes(self, solution: Solution) -> list[Fitted]:
        """Return one sample's recursion, in a piece for each set of slopes."""
        beta, alpha, gamma, resid = (part[0] for part in vars(solution).values())
        first, n_series = self.k_ar_diff + 1, len(alpha)
        lagged, steps = self.inside[first - 1 : -1].copy(), list(self.shifting)
        shifts = np.flatnonzero(np.diff(lagged[:, steps], axis=0).any(axis=1)) + 1
        lagged[:, steps] = 0.0
        short_run, on_terms = np.split(gamma.T, [n_series * self.k_ar_diff])
        driven = lagged @ beta[n_series:] @ alpha.T + self.outside[first:] @ on_terms
        return [
            Fitted(
                np.vstack([self.slopes(beta, start + first - 1) @ alpha.T, short_run]),
                driven[start:stop],
                resid[start:stop],
                lagged[start:stop, :0],
                beta[:n_series],
            )
            for start, stop in pairwise([0, *shifts, len(resid)])
        ]


def rebuild(regimes: list[Fitted], data: Floats, shocks: Floats) -> Floats:
    """Run (samples, rows, series) shocks through each regime in turn, from ``data``'s first rows.

    Where the slopes shift, the first series jumps, so that a draw ends up no further from its new
    relation than the data did. The break's impulses absorb that.
    """
    order, n_series = len(data) - shocks.shape[1], data.shape[1]
    levels = np.repeat(data[None, :order], len(shocks), axis=0)
    impact = regimes[0].slopes[:n_series]
    for regime in regimes:
        shift, impact = regime.slopes[:n_series] - impact, regime.slopes[:n_series]
        jump = np.zeros((len(shocks), 1, n_series))
        if impact[0].any():
            gaps = (levels[:, -1] - data[levels.shape[1] - 1]) @ shift
            jump[:, 0, 0] = -gaps @ impact[0] / (impact[0] @ impact[0])
        own, shocks = np.split(shocks, [len(regime.resid)], axis=1)
        later = regime.rebuild(levels[:, -order:] + jump, own)[:, order - 1 :]
        levels = np.concatenate([levels[:, :-1], later], axis=1)
    return levels
