"""What a monitor has seen, shared by its successive results so that an update copies nothing."""

from collections.abc import Sequence
from threading import Lock
from typing import Any

import numpy as np

from ..._core.arrays import Floats

_APPENDING = Lock()
# The last columns of a history's rows. The series' own values come before them.
ZSCORE, GAP, DISTANCE = -3, -2, -1


class History:
    """Running totals, after a first row of zeros; and each row's figures and label.

    Rows are only ever appended, and each result reads no further than its own count.
    """

    def __init__(self, totals: Floats, rows: Floats, labels: Sequence[Any], horizon: int) -> None:
        room = max(horizon, len(rows))
        self.totals = np.zeros((room + 1, totals.shape[1]))
        self.rows = np.zeros((room, rows.shape[1]))
        self.totals[: len(totals)], self.rows[: len(rows)] = totals, rows
        self.labels = list(labels)

    def extended(
        self, count: int, increments: Floats, rows: Floats, labels: Sequence[Any]
    ) -> "History":
        """Append to the first ``count`` rows; in a copy, if another update has already done so."""
        with _APPENDING:
            history = self
            # After an alarm, rows may come beyond the horizon.
            is_full = count + len(rows) > len(self.rows)
            if count != len(self.labels) or is_full:
                kept = (self.totals[: count + 1], self.rows[:count], self.labels[:count])
                history = History(*kept, 2 * (count + len(rows)) if is_full else len(self.rows))
            totals = history.totals[count : count + len(rows) + 1]
            totals[1:] = np.vstack([totals[:1], increments]).cumsum(axis=0)[1:]
            history.rows[count : count + len(rows)] = rows
            history.labels += labels
            return history
