"""The wild bootstrap of stationary errors."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from .._core.arrays import Floats, Ints, recolour, whiten
from .._core.bounded_root import Autoregressions
from .replication import random_signs
from .shortening import block_sizes


def slowed(rho: Floats, ratio: float) -> Floats:
    """Return AR(1) coefficients as they appear when only a share ``ratio`` of the rows is kept."""
    return rho if ratio == 1 else np.maximum(rho, 0.0) ** (1 / ratio)


@dataclass(frozen=True)
class WildErrors:
    """AR(1) errors whose ``innovations``, (nobs, series), take one random sign a date."""

    rho: Floats
    innovations: Floats

    @classmethod
    def like(cls, resid: Floats, rho: Floats) -> "WildErrors":
        """Take the innovations from residuals."""
        return cls(rho, whiten(resid, rho))

    def at(self, rows: Ints) -> "WildErrors":
        """Return the errors' means over the blocks that ``rows`` begin."""
        if (ratio := len(rows) / len(self.innovations)) == 1:
            return self
        # A block's mean has the long-run variance over the block's length.
        slower, sizes = slowed(self.rho, ratio), block_sizes(self.innovations, rows)
        return WildErrors(slower, sizes * ratio**0.5 * (1 - slower) / (1 - self.rho))

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        """Return errors, shape (size, nobs, series)."""
        return recolour(random_signs(rng, size, len(self.innovations)) * self.innovations, self.rho)


@dataclass(frozen=True)
class WildAutoregression:
    """Autoregressive errors whose ``shocks``, (nobs, series), take one random sign a date."""

    model: Autoregressions
    shocks: Floats

    @classmethod
    def like(
        cls, resid: Floats, dates: Ints, n_smooth: float, max_root: float
    ) -> "WildAutoregression":
        """Fit the residuals, and move each root to its unbiased value, at most ``max_root``."""
        fitted = Autoregressions.fit(np.ascontiguousarray(resid.T), dates[None])
        model = fitted.unbiased(n_smooth, len(resid), max_root).stationary(max_root)
        # A row without a shock of its own borrows that of a row just after it.
        known, rows = np.flatnonzero(fitted.used[0]), np.arange(len(resid))
        borrowed = known.searchsorted(rows) + ~fitted.used[0] * (rows % (len(fitted.changes) + 1))
        shocks = fitted.shocks.T[known[borrowed.clip(max=len(known) - 1)]]
        return cls(model, shocks)

    def at(self, rows: Ints) -> "WildAutoregression | WildErrors":
        """Return the errors' means over the blocks that ``rows`` begin, where short lags vanish."""
        if len(rows) == len(self.shocks):
            return self
        return WildErrors(self.model.root, self.shocks / self.model.gain).at(rows)

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        """Return errors, shape (size, nobs, series), from a start like the first stretch."""
        nobs = len(self.shocks)
        lead_in = min(int(2 / (1 - max(self.model.root.max(), 0.8))), nobs)
        rows = np.r_[np.arange(lead_in) % max(nobs // 10, 10) % nobs, :nobs]
        errors = random_signs(rng, size, len(rows)) * self.shocks[rows]
        for series, polynomial in enumerate(self.model.polynomials.T):
            errors[..., series] = lfilter([1.0], polynomial, errors[..., series])
        return errors[:, lead_in:]
