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
from . import calendars, dates, frequency, spacing, text
from .indexes import index_from_plain, index_to_plain, plain_index, show
from .named import is_named_like_time
from .order import are_dates, check_order, check_strays, sort_keys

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
        if self._calendar is None and self._counted is None and last - first > 1:
            return self._uneven_note(first, last)
        unread = self._reading is None and self._column is None and self._counted is None
        if (unread and not self._looks_dated) or self._ticks[last] - self._ticks[
            first
        ] == last - first:
            return None
        row = first + int(np.argmax(np.diff(self._ticks[first:]) > 1))
        return (
            f"The index skips periods, first after {self.written(self._dates[row])}. Trends and "
            "seasons follow the dates; lags join the rows on either side."
        )

    @cached_property
    def _looks_dated(self) -> bool:
        """Whether numbers that were not read as dates are named so, or are mostly years."""
        labels = self._dates
        if self._reading is not None or labels.dtype.kind not in "iuf" or not len(labels):
            return False
        if self._column is not None or is_named_like_time(labels.name, labels.to_series()):
            return True
        # Row numbers that a filter has left are no years, unless they begin among them.
        first = labels[0] if labels.dtype.kind in "iu" else np.median(labels)
        return bool(dates.YEARS[0] <= first and labels[-1] <= self._latest + 100)

    def _uneven_note(self, first: int, last: int) -> str | None:
        """Say where rows without a calendar are unevenly spaced."""
        if self._moments is None or not (self.is_dated or self._looks_dated):
            return None
        moments, hint = self._moments[first : last + 1], ""
        if self.is_dated:
            rows = spacing.uneven_days(moments)
            if len(rows) and spacing.has_day_and_month_swapped(moments):
                hint = " The days and months seem swapped: read the dates with dayfirst=True."
        else:
            steps = np.diff(moments)
            rows = spacing.uneven_rows(steps, in_days=np.median(steps) == 1 and self._are_serials)
            rows = spacing.outside_a_cycle(steps, rows)
        if not len(rows):
            return None
        before, after = (self.written(self._dates[first + rows[0] + step]) for step in (0, 1))
        return (
            f"The dates have no regular frequency: there is an uneven gap from {before} to {after}"
            + (f", and {len(rows) - 1} more" if len(rows) > 1 else "")
            + f". Trends, seasons and lags count the rows as they are.{hint}"
        )

    @property
    def _are_serials(self) -> bool:
        """Whether numbers are too large for years, and so may count days."""
        return bool(self._moments[0] > dates.YEARS[1])

    def counted_by(self: _R, labels: pd.Index) -> _R:
        """Count the periods by ``labels``, which are dates but for blanks or notes at the ends."""
        dated = np.flatnonzero(are_dates(labels))
        if len(dated) < 3 or np.ptp(dated) >= len(dated):
            return self
        inner = Rows(plain_index(labels[dated].astype(object)))
        if inner._reading is None or inner._ticks[-1] < len(dated):
            return self
        other, ticks = type(self)(self._labels, self._column, self._latest), inner._ticks + dated[0]
        after = ticks[-1] + np.arange(1, len(labels) - dated[-1])
        other._counted, other.remarks = np.r_[: dated[0], ticks, after], self.remarks
        return other

    def check_kept(self) -> None:
        """Refuse a row that has values, and whose label is no period like the others."""
        if self._reading is None and self._column is None:
            check_strays(self.index, "the index")

    @cached_property
    def notes(self) -> list[str]:
        """What had to be assumed about the labels."""
        return [*self.remarks, *self._assumed]

    @property
    def _assumed(self) -> list[str]:
        if self._reading is not None:
            return list(self._reading.notes)
        if self._looks_dated and self._calendar is None and self._counted is None:
            ends = f"{self.show(0)} to {self.show(-1)}"
            return [f"The labels {ends} were not read as dates, so each row counts as one period."]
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

    @cached_property
    def _plain_labels(self) -> Plain:
        """The same object each time, so that a report's many tests store it once."""
        return index_to_plain(self._labels)

    def to_plain(self) -> Plain:
        """Return the saved form."""
        return {
            "labels": self._plain_labels,
            "column": None if self._column is None else index_to_plain(self._column),
            "latest": self._latest,
            "left_out": np.setdiff1d(np.arange(self.n_given), self._kept),
            "counted": self._counted,
        }

    @classmethod
    def from_plain(cls: type[_R], plain: Plain) -> _R:
        """Rebuild the saved form. ``counted`` periods overrule the calendar."""
        column = plain["column"] and index_from_plain(plain["column"])
        axis = cls(index_from_plain(plain["labels"]), column, plain["latest"])
        axis._kept, axis._counted = np.delete(axis._kept, plain["left_out"]), plain["counted"]
        return axis
