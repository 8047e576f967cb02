"""What a monitor has seen, shared by its successive results so that an update copies nothing."""

from collections.abc import Sequence
from threading import Lock
from typing import Any

import numpy as np

from ..._core.arrays import Floats

_APPENDING = Lock()


class History:
    """Running totals, after a first row of zeros, and the rows' labels.

    Rows are only ever appended, and each result reads no further than its own count.
    """

    def __init__(self, totals: Floats, labels: Sequence[Any], horizon: int) -> None:
        self.totals = np.zeros((horizon + 1, totals.shape[1]))
        self.totals[: len(totals)] = totals
        self.labels = list(labels)

    def extended(self, count: int, increments: Floats, labels: Sequence[Any]) -> "History":
        """Append to the first ``count`` rows; in a copy, if another update has already done so."""
        with _APPENDING:
            history = self
            if count != len(self.labels):
                history = History(
                    self.totals[: count + 1], self.labels[:count], len(self.totals) - 1
                )
            rows = history.totals[count : count + len(increments) + 1]
            rows[1:] = np.vstack([rows[:1], increments]).cumsum(axis=0)[1:]
            history.labels += labels
            return history
