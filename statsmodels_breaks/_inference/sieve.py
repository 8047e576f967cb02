"""A sieve wild bootstrap of the joint differences, which imposes no cointegration."""

from dataclasses import dataclass

import numpy as np

from .._core.arrays import Floats
from .._core.unitroot import default_maxlag
from .replication import random_signs

_LARGEST_ROOT = 0.98


def _lagged(changes: Floats, order: int) -> Floats:
    """Return lags 1 to ``order`` side by side, with zeros before the sample."""
    padded = np.pad(changes, ((order, 0), (0, 0)))
    lags = [padded[order - lag : len(padded) - lag] for lag in range(1, order + 1)]
    return np.hstack([changes[:, :0], *lags])


def _stationary(slopes: Floats) -> Floats:
    """Shrink the roots of a VAR, if need be, so that its differences cannot explode."""
    size, n_series = slopes.shape
    companion = np.vstack([slopes.T, np.eye(size)[: size - n_series]])
    shrink = min(_LARGEST_ROOT / max(np.abs(np.linalg.eigvals(companion)).max(), 1e-12), 1.0)
    return slopes * shrink ** (1 + np.arange(size) // n_series)[:, None]


@dataclass(frozen=True)
class Sieve:
    """A VAR for the differences: its slopes and its residuals."""

    slopes: Floats
    shocks: Floats

    @classmethod
    def fit(cls, data: Floats) -> "Sieve":
        """Fit the VAR by least squares, with its order by BIC."""
        changes = np.diff(data, axis=0)
        changes = changes - changes.mean(axis=0)
        changes = changes / changes.std(axis=0).clip(1e-300)
        nobs, n_series = changes.shape
        # Observations are weighted by their local variance, or a turbulent stretch
        # would decide the order and the slopes on its own.
        window = np.ones(min(max(nobs // 10, 10), 200, nobs))
        local = np.convolve((changes**2).mean(axis=1), window, "same")
        local /= np.convolve(np.ones(nobs), window, "same")
        spread = np.sqrt(local.clip(1e-6))[:, None]
        best, slopes = np.inf, np.zeros((0, n_series))
        for order in range(min(default_maxlag(nobs, 0), 12, nobs // (4 * n_series)) + 1):
            lags = _lagged(changes, order)
            fitted = np.linalg.lstsq(lags / spread, changes / spread, rcond=None)[0]
            resid = (changes - lags @ fitted) / spread
            bic = nobs * np.linalg.slogdet(resid.T @ resid)[1] + fitted.size * np.log(nobs)
            if bic < best:
                best, slopes = bic, fitted
        shocks = changes - _lagged(changes, len(slopes) // n_series) @ slopes
        return cls(_stationary(slopes) if len(slopes) else slopes, shocks)

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        """Draw levels, shape (size, nobs, series). One sign a date keeps the covariance."""
        nobs, n_series = self.shocks.shape
        order = len(self.slopes) // n_series
        changes = np.zeros((size, order + 1 + nobs, n_series))
        changes[:, order + 1 :] = random_signs(rng, size, nobs) * self.shocks
        oldest_first = self.slopes.reshape(order, n_series, n_series)[::-1].reshape(-1, n_series)
        for t in range(order + 1, changes.shape[1]) if order else ():
            changes[:, t] += changes[:, t - order : t].reshape(size, -1) @ oldest_first
        return changes[:, order:].cumsum(axis=1)
