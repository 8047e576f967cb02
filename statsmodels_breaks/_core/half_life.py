"""The half-life of a spread: that of the largest root of its autoregression, corrected for bias.

Least squares finds a spread less persistent than it is, the more so for each term that was fitted
to make it. The t-ratio of its own lag is about normal around a known negative centre, so inverting
it gives a median-unbiased estimate and an interval at once, as Stock's (1991) belts do.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from .arrays import Floats, independent_columns, r_factor

_MOST_LAGS = 4
_SPARE_ROWS = 8


def of_root(root: float) -> float:
    """Return log(1/2) / log|root|, or infinity if a deviation never halves."""
    return float(np.log(0.5) / np.log(max(abs(root), 1e-300))) if abs(root) < 1 else np.inf


@dataclass(frozen=True)
class Persistence:
    """A spread's regression on its lag, whose ``slope`` has this ``error``, and on its changes."""

    slope: float
    error: float
    lagged: Floats
    nobs: int
    n_terms: int

    @classmethod
    def of(cls, endog: Floats, terms: Floats, fixed: Floats) -> "Persistence | None":
        """Fit the spread that a constant, trending ``terms`` and ``fixed`` ones leave, if any."""
        nobs, ones = len(endog), np.ones((len(endog), 1))
        fixed = fixed[:, independent_columns(fixed, ones)] if fixed.size else fixed
        if nobs < terms.shape[1] + fixed.shape[1] + _SPARE_ROWS:
            return None
        given = np.hstack([terms, fixed])
        given, centred = given - given.mean(axis=0), endog - endog.mean()
        given /= np.abs(given).max(axis=0, initial=1e-300)
        spread = centred - given @ np.linalg.lstsq(given, centred, rcond=1e-12)[0]
        if not np.abs(spread).max() > 1e-13 * np.abs(endog).max():
            return None
        spread /= spread.std()
        matrix = _with_lags(spread, _lags_by_bic(spread, min(_MOST_LAGS, nobs // 25)))
        lagged = matrix[:, :-1]
        weights = np.linalg.inv(lagged.T @ lagged + 1e-10 * np.eye(lagged.shape[1])) @ lagged.T
        params = weights @ matrix[:, -1]
        squares = (matrix[:, -1] - matrix[:, :-1] @ params) ** 2
        # White's variance where it is larger, as it is when volatility clusters.
        variance = max(weights[0] ** 2 @ squares, weights[0] @ weights[0] * squares.mean())
        variance *= len(matrix) / (len(matrix) - len(params) - terms.shape[1] - 1)
        return cls(float(params[0]), float(np.sqrt(variance)), params[1:], nobs, terms.shape[1] + 1)

    def _centre(self, slope: Floats) -> Floats:
        """Return how far below zero the t-ratio's median lies, if ``slope`` is true."""
        root = (1 - (1 - slope) / max(1 - self.lagged.sum(), 0.3)).clip(-1, 1)
        # Kendall's bias in standard errors, joined to Dickey and Fuller's median at a unit root.
        bias, at_one = root + self.n_terms * (1 + root), np.sqrt(0.6 + 1.85 * self.n_terms)
        limit = ((1 + 2 * self.n_terms) / at_one) ** 2
        return np.asarray(bias / np.sqrt(self.nobs * (1 - root**2) + limit))

    def _root(self, quantile: float) -> float:
        """Return the largest root at which the t-ratio would be this far from its median."""
        slopes = np.linspace(min(self.slope, 1.0) - (abs(quantile) + 2) * self.error, 1.0, 300)
        excess = (slopes - self.slope) / self.error - self._centre(slopes) - quantile
        if excess.max() < 0:
            return 1.0
        above = max(int((excess >= 0).argmax()), 1)
        slope = np.interp(0.0, excess[above - 1 : above + 1], slopes[above - 1 : above + 1])
        if not len(self.lagged):
            return float(slope)
        polynomial = np.convolve([1.0, -1.0], np.r_[1.0, -self.lagged])
        polynomial[1] += 1 - slope
        return float(np.abs(np.roots(polynomial)).max())

    def half_life(self, alpha: float) -> tuple[float, float, float]:
        """Return the estimate, and the shortest and the longest that are not rejected."""
        roots = [self._root(float(quantile)) for quantile in ndtri([alpha / 2, 0.5, 1 - alpha / 2])]
        lives = [of_root(root) for root in roots]
        return lives[1], 0.0 if roots[0] <= 0 <= roots[-1] else min(lives), max(lives)


def _with_lags(spread: Floats, lags: int) -> Floats:
    """Return the lagged spread, its lagged changes, and the spread."""
    changes = np.diff(spread)
    earlier = [changes[lags - lag : -lag] for lag in range(1, lags + 1)]
    return np.column_stack([spread[lags:-1], *earlier, spread[lags + 1 :]])


def _lags_by_bic(spread: Floats, most: int) -> int:
    matrix = _with_lags(spread, most)
    left = (r_factor(matrix)[::-1, -1] ** 2).cumsum()[::-1][1:].clip(1e-300)
    return int(np.argmin(len(matrix) * np.log(left) + np.arange(most + 1) * np.log(len(matrix))))
