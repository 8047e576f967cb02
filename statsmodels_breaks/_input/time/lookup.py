"""From a label to its rows."""

from collections.abc import Hashable
from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from . import calendars, dates, text
from .rows import Rows


class LabelledRows(Rows):
    """Rows in which a label means the period that it names, however the index was built."""

    def _spans(self, label: Any) -> list[text.Reading]:
        months = self._calendar.step if isinstance(self._calendar, calendars.Months) else 1
        last_year = int(self._moments.year[-1]) + 1
        parts = 12 // months if months in (3, 6) and ":" in str(label) else 12
        return dates.label_readings(label, getattr(self._dates, "tz", None), last_year, parts)

    def matching(self, label: Any) -> list[int]:
        """Return the rows that a label names: "1983-01" names one month, or all its days."""
        if isinstance(label, bool) or not isinstance(label, Hashable):
            return []
        index = self.index
        if isinstance(index, pd.DatetimeIndex):
            if isinstance(label, pd.Timestamp) and label.tz and index.tz and label in index:
                return [index.get_loc(label)]
        elif isinstance(index, pd.PeriodIndex):
            # A fiscal quarter prints like a calendar one.
            if isinstance(label, str) and index.freqstr[:-3].endswith(("Q-", "Y-", "A-")):
                with suppress(ValueError):
                    return [index.astype(str).tolist().index(label)]
        elif label in index:
            return [index.get_loc(label)]
        elif isinstance(label, str | Real) and (numbers := dates.as_numbers(index)) is not None:
            with suppress(ValueError):
                if len(rows := np.flatnonzero(numbers == float(label))):
                    return rows.tolist()
        if not self.is_dated or self._reading is None:
            counts = self._column is not None and isinstance(label, Real)
            return np.flatnonzero(self.dates == label).tolist() if counts else []
        starts, ends = self._reading.starts[self._kept], self._reading.ends[self._kept]
        found = {
            tuple(np.flatnonzero((starts < span.ends[0]) & (ends > span.starts[0])).tolist())
            for span in self._spans(label)
        } - {()}
        if len(found) > 1:
            raise ValueError(
                f"The date {label!r} is ambiguous: the day or the month may come first. Write it "
                "as year-month-day."
            )
        return list(found.pop()) if found else []

    def locate(self, label: Any, role: str = "The break date") -> int:
        """Return the position of the one row that a label names."""
        rows = self.matching(label)
        if len(rows) == 1:
            return rows[0]
        if rows:
            raise ValueError(
                f"{role} {label!r} matches {len(rows)} observations, {self.show(rows[0])} to "
                f"{self.show(rows[-1])}. Name one: for a break, the last of the old regime."
            )
        hint = f"Give a label such as {self.show(len(self._kept) // 2)}."
        after = 0
        if self.is_dated and self._reading is not None and (spans := self._spans(label)):
            after = int(self._reading.starts[self._kept].searchsorted(spans[0].starts[0]))
        elif self._moments is not None and not self.is_dated and isinstance(label, Real):
            after = int(self._moments[self._kept].searchsorted(label))
        if 0 < after < len(self._kept):
            hint = f"It falls between {self.show(after - 1)} and {self.show(after)}."
        raise ValueError(
            f"{role} {label!r} is not in the index, which runs from {self.show(0)} to "
            f"{self.show(-1)}. {hint} A break date is the last observation of the old regime."
        )
