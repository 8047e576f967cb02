"""The largest root of a spread, by inverting draws of its t-ratio (Hansen 1999).

Least squares finds a spread less persistent than it is, the more so for each term that was fitted
to make it. The t-ratio's law depends on those terms and on the root to the power T, so a long
sample is drawn at every few rows only.
"""

from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
from scipy.signal import lfilter

from ..._core.arrays import Floats, r_factor
from ..._core.error_model import basis_of
from .draws import inverted, quantile, signs

_POINTS = 250
_MOST_LAGS = 4
_SPARE_ROWS = 8
# A t-ratio's law changes slowly with the root.
_STEPS = 2


def of_root(root: float) -> float:
    """Return log(1/2) / log|root|, or infinity if a deviation never halves."""
    return float(np.log(0.5) / np.log(max(abs(root), 1e-300))) if abs(root) < 1 else np.inf


@dataclass(frozen=True)
class RootDraws:
    """Draws of an AR(1) at every ``stride`` rows, with shocks of these ``sizes``, net of a fit."""

    basis: Floats
    sizes: Floats
    stride: int
    _drawn: dict[float, Floats] = field(default_factory=dict)

    @classmethod
    def of(cls, terms: Floats, shocks: Floats) -> "RootDraws":
        """Shorten the fitted ``terms``, and the ``shocks`` of their last rows."""
        stride = -(-len(shocks) // max(_POINTS, 4 * terms.shape[1]))
        count = len(shocks) // stride
        blocks = shocks[-count * stride :].reshape(count, stride)
        kept = terms[::-stride][:count][::-1]
        return cls(basis_of(kept), np.linalg.norm(blocks, axis=1), stride)

    def ratios(self, root: float) -> Floats:
        """Return the estimates less the true ``root``, over White's standard errors."""
        root, (rows, count) = min(max(root, 0.0), 1.0) ** self.stride, self.basis.shape
        if root not in self._drawn:
            spreads = lfilter([1.0], [1.0, -root], signs(rows) * self.sizes)
            spreads -= spreads @ self.basis @ self.basis.T
            lagged, current = spreads[:, :-1], spreads[:, 1:]
            squares = np.einsum("st,st->s", lagged, lagged)
            roots = np.einsum("st,st->s", lagged, current) / squares
            scores = lagged * (current - roots[:, None] * lagged)
            variances = np.einsum("st,st->s", scores, scores) * rows / max(rows - count - 1, 1)
            self._drawn[root] = (roots - root) * squares / np.sqrt(variances)
        return self._drawn[root]

    def critical_value(self, root: float, level: float) -> float:
        """Return the size that the t-ratio stays within this often."""
        return _quantile(np.abs(self.ratios(root)), level)


def _quantile(draws: Floats, probability: float) -> float:
    """Return `quantile` for one row of draws, at a tenth of its cost."""
    return float(
        np.interp(probability * (len(draws) + 1) - 1, np.arange(len(draws)), np.sort(draws))
    )


@lru_cache(maxsize=4096)
def _gaussian_ratios(n_terms: int, log_distance: float) -> Floats:
    """Return `RootDraws.ratios` beside a constant and walks, for the log of 1 + T (1 - root)."""
    walks = np.random.default_rng(0).standard_normal((10, _POINTS, n_terms)).cumsum(axis=1)
    walks[..., 0], root = 1.0, np.exp(-np.expm1(log_distance) / _POINTS)
    each = (RootDraws(basis_of(terms), np.ones(_POINTS), 1).ratios(root) for terms in walks)
    return np.asarray(quantile(np.concatenate(list(each)), np.arange(1, 200) / 200))


class _SharedDraws(RootDraws):
    """Gaussian draws, which all spreads share that have as many terms and about one root."""

    def ratios(self, root: float) -> Floats:
        distance = -len(self.sizes) * self.stride * np.log(min(max(root, 1e-3), 1.0))
        return _gaussian_ratios(self.basis.shape[1], round(np.log1p(distance), 1))


def _with_lags(spread: Floats, lags: int) -> Floats:
    """Return the spread's lags 1 to ``lags``, and then the spread."""
    return np.column_stack([spread[lags - j : len(spread) - j] for j in (*range(1, lags + 1), 0)])


def _lags_by_bic(spread: Floats, most: int) -> int:
    matrix = _with_lags(spread, most)
    left = (r_factor(matrix)[::-1, -1] ** 2).cumsum()[::-1][1:].clip(1e-300)
    return 1 + int(np.argmin(len(matrix) * np.log(left) + np.arange(most) * np.log(len(matrix))))


def _largest_roots(coefficients: Floats) -> Floats:
    companions = np.tile(np.eye(coefficients.shape[1], k=-1), (len(coefficients), 1, 1))
    companions[:, 0] = coefficients
    return np.asarray(np.abs(np.linalg.eigvals(companions)).max(axis=1))


@dataclass(frozen=True)
class Persistence:
    """The largest ``root`` of a spread's autoregression, with its standard ``error``."""

    root: float
    error: float
    draws: RootDraws

    @classmethod
    def of(cls, endog: Floats, terms: Floats) -> "Persistence | None":
        """Fit the spread that a constant and ``terms`` leave, if they leave any."""
        nobs, centred = len(endog), endog - endog.mean()
        basis = basis_of(np.c_[np.ones(nobs), terms - terms.mean(axis=0)])
        spread = centred - basis @ (basis.T @ centred)
        is_exact = not np.abs(spread).max() > 1e-13 * np.abs(endog).max()
        if is_exact or nobs < basis.shape[1] - 1 + _SPARE_ROWS:
            return None
        spread /= spread.std()
        matrix = _with_lags(spread, _lags_by_bic(spread, 1 + min(_MOST_LAGS, nobs // 25)))
        weights = np.linalg.pinv(matrix[:, :-1])
        params = weights @ matrix[:, -1]
        shocks = matrix[:, -1] - matrix[:, :-1] @ params
        spare = len(matrix) - len(params) - basis.shape[1]
        steps = r_factor((weights * shocks).T) * np.sqrt(len(matrix) / max(spare, 1))
        # The root has no derivative where two roots meet, so it is moved by whole errors.
        root, *moved = _largest_roots(np.vstack([params, params + steps, params - steps]))
        error = np.sqrt(((np.array(moved) - root) ** 2).sum() / 2)
        return cls(float(root), float(error), RootDraws.of(basis, shocks))

    def on_shared_draws(self) -> "Persistence":
        """Give up the spread's own regressors and volatility, for draws that are made once."""
        return replace(
            self, draws=_SharedDraws(self.draws.basis, self.draws.sizes, self.draws.stride)
        )

    def half_life(self, alpha: float) -> tuple[float, float, float]:
        """Return the median-unbiased half-life, and the shortest and longest not rejected."""

        def reach(root: float) -> float:
            return self.error * self.draws.critical_value(root, 1 - alpha)

        def bias(root: float) -> float:
            return -self.error * _quantile(self.draws.ratios(root), 0.5)

        own = min(self.root, 1.0)
        upper = inverted(self.root, reach, 1.0, 1.0, _STEPS)
        lower = max(inverted(self.root, lambda root: -reach(root), own, 1.0, _STEPS), 0.0)
        middle = min(max(inverted(self.root, bias, own, 1.0, _STEPS), lower), upper)
        return of_root(middle), of_root(lower) * (lower > 0), of_root(upper)
