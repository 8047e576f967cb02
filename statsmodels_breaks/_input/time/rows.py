"""A sample's rows: their labels, their calendar, and the periods that they fall in."""

from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from ..._core.arrays import Floats, Ints
from ..._core.design import Gaps, seasonal_dummies
from ..._saved import Plain
from . import calendars, dates, frequency, text
from .indexes import index_from_plain, index_to_plain, show
from .order import check_order, sort_keys

_R = TypeVar("_R", bound="Rows")


@dataclass(frozen=True)
class Placed:
    """Rows in time, counted from the sample's first observation.

    Trading days also have ``weekdays``, which count holidays too. ``doubt`` says why rows
    after the sample may lie further ahead than ``periods`` has them.
    """

    periods: Ints
    weekdays: Ints | None = None
    doubt: str = ""

    def seasons(self, seasonal: int | None) -> Floats:
        """Return the seasonal dummies. A cycle of five trading days is the week."""
        by_week = seasonal == 5 and self.weekdays is not None
        return seasonal_dummies(self.weekdays if by_week else self.periods, seasonal)  # type: ignore[arg-type]


class Rows:
    """The labels of the rows that the user gave, their dates, and which rows are kept.

    Positions count the kept rows. ``column`` holds the dates, where the labels do not.
    """

    def __init__(self, labels: pd.Index, column: pd.Index | None = None, latest: int = 0) -> None:
        self._labels, self._column = labels, column
        self._dates = labels if column is None else column
        self._latest = latest or text.latest_year()
        self._kept: Ints = np.arange(len(labels))
        self._counted: Ints | None = None
        # About a table's other columns. A sample copies them to its notes.
        self.remarks: list[str] = []

    @classmethod
    def checked(cls: type[_R], index: pd.Index) -> _R:
        """Return the axis of an index that runs oldest first, and refuse any other."""
        axis = cls(index)
        if not (isinstance(index, pd.RangeIndex) and index.step > 0):
            check_order(index, axis._reading, axis._latest)
        return axis

    def keeping(self: _R, rows: Ints) -> _R:
        """Return the axis of some of the kept rows. The calendar stays."""
        if len(rows) == len(self._kept):
            return self
        other = copy(self)
        other._ticks, other._kept = self._ticks, self._kept[rows]
        for name in ("index", "own"):
            vars(other).pop(name, None)
        return other

    @cached_property
    def index(self) -> pd.Index:
        """The labels of the kept rows."""
        first, last = self._kept[[0, -1]] if len(self._kept) else (0, -1)
        contiguous = last - first < len(self._kept)
        return self._labels[first : last + 1] if contiguous else self._labels[self._kept]

    @property
    def dates(self) -> pd.Index:
        """The dates of the kept rows: their labels, or the values of a date column."""
        return self.index if self._column is None else self._column[self._kept]

    @property
    def has_column(self) -> bool:
        """Whether the dates are apart from the labels."""
        return self._column is not None

    @property
    def n_given(self) -> int:
        """The number of rows before any were left out."""
        return len(self._labels)

    def show(self, position: int) -> str:
        """Write the date of a row."""
        return self.written(self._dates[self._kept[position]])

    def written(self, label: Any) -> str:
        """Write a label; in monthly data, as its month."""
        is_stamp = isinstance(label, pd.Timestamp) and self.is_dated
        return (
            f"{label:%Y-%m}" if is_stamp and self._calendar == calendars.Months(1) else show(label)
        )

    @cached_property
    def _reading(self) -> text.Reading | None:
        if isinstance(self._dates, pd.RangeIndex) and self._dates.start == 0:
            return None
        return dates.read(self._dates, self._latest)

    def _moments_of(self, index: pd.Index, reading: text.Reading | None) -> Any:
        if isinstance(index, pd.DatetimeIndex):
            return index
        return dates.as_numbers(index) if reading is None else pd.DatetimeIndex(reading.starts)

    @cached_property
    def _moments(self) -> Any:
        """Every given row as a date or a number, or None if the labels are neither."""
        moments = self._moments_of(self._dates, self._reading)
        return (
            moments if moments is not None and pd.Index(moments).is_monotonic_increasing else None
        )

    @property
    def is_dated(self) -> bool:
        """Whether the rows have dates, rather than numbers or names."""
        return isinstance(self._moments, pd.DatetimeIndex)

    @cached_property
    def _calendar(self) -> calendars.Calendar | None:
        if self._moments is None:
            return None
        return (calendars.of_dates if self.is_dated else calendars.of_numbers)(self._moments)

    @cached_property
    def _ticks(self) -> Ints:
        """The period of every given row; without a calendar, rows are consecutive."""
        if self._counted is not None:
            return self._counted
        if not isinstance(self._dates, pd.RangeIndex) and self._calendar is not None:
            counts = self._calendar.count(self._moments, self._moments)
            if (np.diff(counts) >= 1).all():
                return counts.astype(int)
        return np.arange(self.n_given)

    @cached_property
    def _trading_days(self) -> bool:
        return (
            self._counted is None
            and self._reading is not None
            and self.is_dated
            and calendars.are_weekdays(self._moments)
        )

    def _placed(self, ticks: Ints, moments: Any, doubt: str = "") -> Placed:
        first, weekdays = self._kept[0], None
        if self._trading_days and moments is not None:
            weekdays = calendars.weekdays_from(self._moments[first:], moments)
        return Placed(ticks - self._ticks[first], weekdays, doubt)

    @cached_property
    def own(self) -> Placed:
        """The kept rows."""
        moments = self._moments[self._kept] if self._trading_days else None
        return self._placed(self._ticks[self._kept], moments)

    @property
    def gaps(self) -> Gaps:
        """The position of each row that follows a gap, and the periods skipped before it."""
        steps = np.diff(self.own.periods)
        return tuple((int(row) + 1, int(steps[row]) - 1) for row in np.flatnonzero(steps > 1))

    @property
    def skip_note(self) -> str | None:
        """A warning that regular dates skip periods; rows that were dropped do not count."""
        first, last = self._kept[[0, -1]]
        is_read = self._reading is not None and self.is_dated
        if is_read and (names := frequency.change_of_frequency(self._moments[first : last + 1])):
            return (
                f"The dates have mixed frequencies: {names[0]} at first, and {names[1]} at the "
                "end. Lags join the rows as they are. Bring them to one, as with resample()."
            )
        unread = self._reading is None and self._column is None
        if unread or self._ticks[last] - self._ticks[first] == last - first:
            return None
        row = first + int(np.argmax(np.diff(self._ticks[first:]) > 1))
        return (
            f"The index skips periods, first after {self.written(self._dates[row])}. Trends and "
            "seasons follow the dates; lags join the rows on either side."
        )

    @cached_property
    def notes(self) -> list[str]:
        """What had to be assumed about the labels."""
        return [*self.remarks, *self._assumed]

    @property
    def _assumed(self) -> list[str]:
        if self._reading is not None:
            return list(self._reading.notes)
        if (
            self._dates.dtype.kind in "iufm"
            or not np.isnan(sort_keys(self._dates, None, self._latest)).any()
        ):
            return []
        return ["The labels could not be read as dates, so their order was not checked."]

    def plotted(self) -> Any:
        """Return what a plot has on its time axis."""
        if self._moments is None:
            return np.arange(len(self._kept))
        if not self.is_dated:
            return self._moments[self._kept]
        if self._calendar == calendars.Months(12):
            return self._moments.year.to_numpy()[self._kept]
        return self._moments.tz_localize(None).to_numpy()[self._kept]

    def to_plain(self) -> Plain:
        """Return the saved form."""
        return {
            "labels": index_to_plain(self._labels),
            "column": None if self._column is None else index_to_plain(self._column),
            "latest": self._latest,
            "left_out": np.setdiff1d(np.arange(self.n_given), self._kept),
            "counted": self._counted,
        }

    @classmethod
    def from_plain(cls: type[_R], plain: Plain) -> _R:
        """Rebuild the saved form. ``counted`` periods, from older files, overrule the calendar."""
        column = plain["column"] and index_from_plain(plain["column"])
        axis = cls(index_from_plain(plain["labels"]), column, plain["latest"])
        axis._kept, axis._counted = np.delete(axis._kept, plain["left_out"]), plain["counted"]
        return axis
