"""The wild bootstrap of stationary errors."""

from dataclasses import dataclass

import numpy as np

from .._core.arrays import Floats, Ints, recolour, whiten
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
