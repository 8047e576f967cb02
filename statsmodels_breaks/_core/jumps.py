"""A detector of lasting jumps, which the size of a jump cannot blunt.

A move is the change in y that the regressors' changes leave. The gap is the distance between the
last two rows and the two before them, so one bad print makes none. It is measured in deviations
that were known beforehand. Data have shape (samples, rows, series), y first.
"""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from .arrays import Floats, join_columns
from .monitor import combined, least_squares

# The rate at which the moving average of volatility forgets.
_DECAY = 0.92


def _terms(data: Floats) -> tuple[Floats, Floats]:
    changes = np.diff(data, axis=1)
    return join_columns(np.ones_like(changes[..., :1]), changes[..., 1:]), changes[..., 0]


@dataclass(frozen=True)
class Moves:
    """The regression of the change in y on the other changes, in each sample."""

    params: Floats
    deviation: Floats

    @classmethod
    def fit(cls, data: Floats) -> "Moves":
        """Estimate it on calibration samples."""
        terms, changes = _terms(data)
        triangle, inverse = least_squares(terms, changes[..., None])
        params = (inverse @ triangle[:, :-1, -1:])[..., 0]
        return cls(
            params, np.abs(triangle[:, -1, -1]) / np.sqrt(data.shape[1] - triangle.shape[-1])
        )

    def gaps(
        self,
        data: Floats,
        state: Floats,
        share: float,
        spans: Floats | float = 1.0,
    ) -> tuple[Floats, Floats]:
        """Return the gap at each row after the first, and the state.

        The state is the last two moves, then the moving average of their squares at each. That
        average has this ``share`` in the variance. A move is divided by its row's ``spans``.
        """
        terms, changes = _terms(data)
        new = (changes - combined(terms, self.params[:, None])) / self.deviation[:, None] / spans
        local = lfilter([1 - _DECAY], [1, -_DECAY], new**2, zi=_DECAY * state[:, 3:])[0]
        moves, local = np.c_[state[:, :2], new], np.c_[state[:, 2:], local]
        along = np.sign(moves[:, 1:-1])
        undone = (along * moves[:, :-2]).clip(None, 0) + (along * moves[:, 2:]).clip(None, 0)
        gaps = (np.abs(moves[:, 1:-1]) + undone).clip(0) / np.sqrt(
            1 - share + share * local[:, :-2]
        )
        return gaps, np.c_[moves[:, -2:], local[:, -2:]]

    def from_start(self, data: Floats, share: float) -> tuple[Floats, Floats]:
        """Return the gaps of data that begin with the calibration sample."""
        return self.gaps(data, np.tile([0.0, 0.0, 1.0, 1.0], (len(data), 1)), share)
