"""The spread of a least-squares relation, and a detector of its leaving its range.

Data have shape (samples, rows, series), y first, and the ``fixed`` terms (rows, terms).
"""

from dataclasses import dataclass

import numpy as np

from .arrays import Floats, Ints, join_columns
from .monitor import combined, least_squares


def fixed_terms(periods: Ints, nobs: int, n_deterministic: int, seasons: Floats) -> Floats:
    """Return the constant, any trend, and the seasons."""
    return np.asarray(np.c_[(periods[:, None] / nobs) ** np.arange(n_deterministic), seasons])


@dataclass(frozen=True)
class Spread:
    """Each sample's coefficients, on the other series and then the fixed terms."""

    params: Floats
    deviation: Floats

    @classmethod
    def fit(cls, data: Floats, fixed: Floats) -> "Spread":
        """Estimate them on calibration samples."""
        triangle, inverse = least_squares(join_columns(data[..., 1:], fixed[None]), data[..., :1])
        params = (inverse @ triangle[:, :-1, -1:])[..., 0]
        return cls(params, np.abs(triangle[:, -1, -1]) / np.sqrt(len(fixed) - 1))

    def zscores(self, data: Floats, fixed: Floats) -> Floats:
        """Return the spread at any rows, in its deviations in the calibration."""
        fitted = combined(join_columns(data[..., 1:], fixed[None]), self.params[:, None])
        return np.asarray((data[..., 0] - fitted) / self.deviation[:, None])


def distances(zscores: Floats) -> Floats:
    """Return how far out, on one side, each row after the first and the one before it both lie."""
    side = np.sign(zscores[..., 1:])
    return np.asarray(np.minimum(side * zscores[..., 1:], side * zscores[..., :-1]).clip(0))
