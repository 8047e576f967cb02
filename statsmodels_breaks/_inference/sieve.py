"""A sieve wild bootstrap of the joint differences, which imposes no cointegration."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .._core.adf import default_maxlag
from .._core.arrays import Floats, Ints, join_columns, r_factor, residuals
from .replication import random_signs

_LARGEST_ROOT = 0.98
_LONGEST_DIP = 4
_ENOUGH_ROWS = 20_001


def _lagged(changes: Floats, order: int) -> Floats:
    """Return lags 1 to ``order`` side by side, with zeros before the sample."""
    padded = np.pad(changes, ((order, 0), (0, 0)))
    lags = [padded[order - lag : len(padded) - lag] for lag in range(1, order + 1)]
    return np.hstack([changes[:, :0], *lags])


def _slopes_by_bic(changes: Floats, level: Floats, spread: Floats) -> Floats:
    """Fit weighted VARs of each order beside the ``level``, and return the best one's slopes."""
    nobs, n_series = changes.shape
    most = min(default_maxlag(nobs, 0), 12, nobs // (4 * n_series))
    rows, padded = (
        np.arange(0, nobs, 1 + nobs // _ENOUGH_ROWS),
        np.pad(changes, ((most, 0), (0, 0))),
    )
    lags = [padded[rows + most - lag] for lag in range(1, most + 1)]
    triangle = r_factor(np.hstack([level[rows], *lags, changes[rows]]) / spread[rows])
    targets, best, slopes = triangle[:, -n_series:], np.inf, np.zeros((0, n_series))
    for order in range(most + 1):
        terms = triangle[:, : level.shape[1] + order * n_series]
        fitted = np.linalg.lstsq(terms, targets, rcond=None)[0]
        resid = targets - terms @ fitted
        bic = len(rows) * np.linalg.slogdet(resid.T @ resid)[1] + fitted.size * np.log(len(rows))
        if bic < best:
            best, slopes = bic, fitted[level.shape[1] :]
    return slopes


def _stationary(slopes: Floats) -> Floats:
    """Shrink the roots of a VAR, if need be, so that its differences cannot explode."""
    size, n_series = slopes.shape
    companion = np.vstack([slopes.T, np.eye(size)[: size - n_series]])
    shrink = min(_LARGEST_ROOT / max(np.abs(np.linalg.eigvals(companion)).max(), 1e-12), 1.0)
    return slopes * shrink ** (1 + np.arange(size) // n_series)[:, None]


@dataclass(frozen=True)
class Sieve:
    """A VAR for the differences: its slopes and its residuals.

    Each date takes the random sign of the date in ``signed_with``. The changes into and out
    of an outlier share one, so that it stays an outlier. The ``extremes``, zero at most dates, are
    added after the VAR, so that a jump stays a jump.
    """

    slopes: Floats
    shocks: Floats
    extremes: Floats
    signed_with: Ints

    @classmethod
    def fit(cls, changes: Floats, extreme: Sequence[int], level: Floats) -> "Sieve":
        """Fit the VAR by least squares, with its order by BIC.

        The ``extreme`` changes have no say in the slopes. The lagged ``level`` is fitted beside
        them and then dropped (Paparoditis and Politis 2003). Without it, the slopes would copy a
        stationary series' reversion into the null.
        """
        changes = changes - np.delete(changes, list(extreme), axis=0).mean(axis=0)
        nobs, n_series = changes.shape
        tame = changes.copy()
        tame[list(extreme)] = 0.0
        scale = tame.std(axis=0).clip(1e-300)
        tame, changes = tame / scale, changes / scale
        # Observations are weighted by their local variance, or a turbulent stretch
        # would decide the order and the slopes on its own.
        window = np.ones(min(max(nobs // 10, 10), 200, nobs))
        local = np.convolve((tame**2).mean(axis=1), window, "same")
        local /= np.convolve(np.ones(nobs), window, "same")
        spread = np.sqrt(local.clip(1e-6))[:, None]
        level = level / np.abs(level).max(axis=0, initial=1e-300)
        slopes = _slopes_by_bic(tame, level, spread)
        shocks = changes - _lagged(tame, len(slopes) // n_series) @ slopes
        extremes, signed_with = np.zeros_like(shocks), np.arange(nobs)
        extremes[list(extreme)] = shocks[list(extreme)]
        for earlier, later in pairwise(sorted(extreme)):
            if later - earlier <= _LONGEST_DIP:
                signed_with[later] = signed_with[earlier]
        slopes = _stationary(slopes) if len(slopes) else slopes
        return cls(slopes, shocks - extremes, extremes, signed_with)

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        """Draw levels, shape (size, nobs, series). One sign a date keeps the covariance."""
        nobs, n_series = self.shocks.shape
        order = len(self.slopes) // n_series
        changes = np.zeros((size, order + 1 + nobs, n_series))
        signs = random_signs(rng, size, nobs)[:, self.signed_with]
        changes[:, order + 1 :] = signs * self.shocks
        oldest_first = self.slopes.reshape(order, n_series, n_series)[::-1].reshape(-1, n_series)
        for t in range(order + 1, changes.shape[1]) if order else ():
            changes[:, t] += changes[:, t - order : t].reshape(size, -1) @ oldest_first
        changes[:, order + 1 :] += signs * self.extremes
        return changes[:, order:].cumsum(axis=1)

    def in_blocks(self, rows: Ints) -> "BlockSums":
        """Return the bootstrap of the levels at ``rows`` alone."""
        n_series = self.shocks.shape[1]
        lag_sum = self.slopes.reshape(-1, n_series, n_series).sum(axis=0)
        lasting = self.shocks @ np.linalg.inv(np.eye(n_series) - lag_sum) + self.extremes
        factors = np.zeros((len(rows), n_series, n_series))
        for factor, block in zip(factors[1:], np.split(lasting, rows[1:-1]), strict=True):
            factor[: len(block)] = r_factor(block)
        leaders: Ints = np.r_[0, self.signed_with[rows[1:] - 1] + 1]
        return BlockSums(factors, rows.searchsorted(leaders))


@dataclass(frozen=True)
class BlockSums:
    """Sums of signed shocks over blocks of a long sample, at a cost free of its length.

    A block's shocks are replaced by the few rows of their QR triangle, whose signed sum
    has the same covariance.
    """

    factors: Floats
    signed_with: Ints

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        """Draw levels, shape (size, blocks, series)."""
        n_blocks, n_series, _ = self.factors.shape
        signs = random_signs(rng, size, n_blocks * n_series).reshape(size, n_blocks, 1, n_series)
        return (signs[:, self.signed_with] @ self.factors)[:, :, 0].cumsum(axis=1)


def wild_walks(
    levels: Floats, fixed: Floats, extreme: Sequence[int], rows: Ints, error: Floats
) -> Sieve | BlockSums:
    """Return the bootstrap of series without cointegration, as seen at ``rows``.

    ``error``, (nobs, 1), is what would be stationary under the alternative.
    """
    changes = np.diff(levels, axis=0)[None]
    terms = join_columns(np.ones_like(changes[..., :1]), np.diff(fixed, axis=0)[None])
    level = error[:-1].copy()
    level[[row for row in extreme if row < len(level)]] = 0.0
    sieve = Sieve.fit(residuals(terms, changes)[0], [row - 1 for row in extreme], level)
    return sieve if len(rows) == len(levels) else sieve.in_blocks(rows)
