"""The one object that owns a sample's time, within the sample and past its end."""

from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..._core.arrays import Floats
from . import calendars, dates, frequency
from .indexes import show
from .lookup import LabelledRows
from .rows import Placed

# From one trading day to the next, over Easter or Christmas.
_WEEKDAYS_OVER_HOLIDAYS = 3


class TimeAxis(LabelledRows):
    """Rows that can also place new ones in time, and continue their own labels."""

    def given(self) -> Placed:
        """Place every row that the user gave, whether kept or not."""
        return self._placed(self._ticks, self._moments if self._trading_days else None)

    def run(self, first: int, count: int) -> Placed:
        """Place ``count`` rows from period ``first`` on: the sample's own, then those after it."""
        own = self.given()
        rows = np.flatnonzero(own.periods >= first)[:count]
        if len(rows) and own.periods[rows[0]] != first:
            raise ValueError("The rows would start in a gap of the sample. Give them dates.")
        beyond = max(first, own.periods[-1] + 1) + np.arange(count - len(rows))
        weekdays = None
        if own.weekdays is not None:
            ahead = beyond - own.periods[-1]
            later = own.weekdays[-1] + ahead
            if self._calendar is not None and len(ahead):
                moments = self._calendar.following(self._moments, int(ahead[-1]))[ahead - 1]
                later = calendars.weekdays_from(self._moments[self._kept[0] :], moments)
            weekdays = np.r_[own.weekdays[rows], later]
        return Placed(np.r_[own.periods[rows], beyond], weekdays)

    def ahead(self, steps: int) -> Placed:
        """Place the periods that follow the last observation."""
        return self.run(int(self.own.periods[-1]) + 1, steps)

    def following(self, steps: int) -> pd.Index:
        """Label the periods after the last observation; by position if there is no calendar."""
        index, stop = self.index, self._kept[-1] + 1
        if isinstance(self._labels, pd.RangeIndex):
            step = self._labels.step
            return pd.RangeIndex(
                index[-1] + step, index[-1] + step * (steps + 1), step, name=index.name
            )
        if self._calendar is None:
            return pd.RangeIndex(len(index), len(index) + steps)
        moments = self._calendar.following(self._moments[:stop], steps)
        if isinstance(index, pd.PeriodIndex):
            return pd.PeriodIndex(moments.to_period(index.freq), name=index.name)
        if self._column is None and index.dtype.kind in "iuf":
            if self.is_dated and index[-1] < 10_000:
                moments = moments.year + (moments.month - 1) / 12
            elif self.is_dated:
                moments = moments.strftime("%Y%m" if index[-1] < 1_000_000 else "%Y%m%d")
            return pd.Index(moments, name=index.name).astype(index.dtype)
        return pd.Index(moments, name=self._dates.name)

    def plotted_with(self, steps: int) -> Any:
        """Return a plot's time axis, continued for some periods at the usual spacing."""
        times = self.plotted()
        usual = (times[-1] - times[0]) / max(int(self.own.periods[-1]), 1)
        return np.concatenate([times, times[-1] + usual * np.arange(1, steps + 1)])

    def labels_of(self, placed: Placed) -> pd.Index:
        """Label rows that are the sample's own, or lie after it."""
        own, periods = self.own.periods, placed.periods
        inside = self.index[own.searchsorted(periods[periods <= own[-1]])]
        if periods[-1] <= own[-1]:
            return inside
        later = self.following(int(periods[-1] - own[-1]))[-(len(periods) - len(inside)) :]
        return inside.append(later) if len(inside) else later

    def _read_like_own(self, labels: pd.Index) -> Any:
        """Read new labels; text together with the sample's, which settles day and century."""
        if (
            labels.dtype.kind in "OT"
            and self._dates.dtype.kind in "OT"
            and self._reading
            and not isinstance(labels, pd.PeriodIndex)
        ):
            both = dates.read_text([*self._dates.tolist(), *labels.tolist()], self._latest + 45)
            if both is not None:
                shift = both.starts[0].astype("M8[Y]") - self._reading.starts[0].astype("M8[Y]")
                moments = pd.DatetimeIndex(both.starts[self.n_given :])
                return moments - pd.DateOffset(years=int(shift.astype(int)))
        reading = dates.read(labels, self._latest + 45) if self.is_dated else None
        moments = self._moments_of(labels, reading)
        same_kind = moments is not None and isinstance(moments, pd.DatetimeIndex) == self.is_dated
        return moments if same_kind else None

    def _moments_like_own(self, labels: pd.Index) -> Any:
        """Read new labels, and stamp each as the sample would stamp its period."""
        moments = self._read_like_own(labels)
        if not isinstance(moments, pd.DatetimeIndex) or moments.hasnans:
            return moments
        freq = self._dates.freq if isinstance(self._dates, pd.PeriodIndex) else None
        if freq is not None and freq.n == 1 and not isinstance(freq, pd.offsets.BusinessDay):
            return pd.DatetimeIndex(
                dates.of_periods(moments.tz_localize(None).to_period(freq)).starts
            )
        return frequency.stamped_like(self._moments, self._calendar, moments)

    def check_frequency(self, labels: pd.Index, as_run: bool) -> None:
        """Refuse labels of longer periods than the sample's; in a run of rows, any other too."""
        reading = dates.read(labels[:200], self._latest + 45) if self.is_dated else None
        if reading is None:
            return
        own, days = (
            frequency.spacing(self._moments),
            (reading.ends - reading.starts)[0] / frequency.DAY,
        )
        is_period = isinstance(labels, pd.PeriodIndex) or days > 1
        gaps = frequency.gaps_in_days(pd.DatetimeIndex(np.unique(reading.starts)))
        if not is_period or self._dates.dtype == labels.dtype:
            if not as_run or len(gaps) < 2:
                return
            days = gaps.min() if gaps.min() > max(1.9 * own, 4) else min(np.median(gaps), own)
        mine, theirs = frequency.name_of(own), frequency.name_of(days)
        if mine != theirs and (as_run or days > own):
            raise ValueError(
                f"The frequencies are mixed: the new rows are {theirs}, and the sample is {mine}. "
                "Pass one row for each of its periods."
            )

    def _over_holidays(self, moments: pd.DatetimeIndex, as_run: bool) -> Floats | None:
        """Count later trading days one by one, if no more than holidays part them."""
        is_custom = type(getattr(self._calendar, "freq", None)).__name__.startswith("Custom")
        later = moments[moments > self._moments[-1]].unique().sort_values()
        if not self._trading_days or is_custom or not len(later):
            return None
        gaps = np.diff(np.r_[0, calendars.weekdays_from(self._moments[-1:], later)])
        is_run = as_run or (len(gaps) > 1 and np.median(gaps) == 1)
        if not is_run or gaps.max() > self._longest_holiday:
            return None
        return np.where(moments > self._moments[-1], later.searchsorted(moments) + 1.0, np.nan)

    @cached_property
    def _longest_holiday(self) -> int:
        weekdays = calendars.weekdays_from(self._moments, self._moments)
        return max(int(np.diff(weekdays).max()), _WEEKDAYS_OVER_HOLIDAYS)

    def place(self, labels: pd.Index, as_run: bool = False, of_column: bool = False) -> Placed:
        """Place rows by their labels, or by those ``of_column``, in the sample or after it.

        Rows that come ``as_run`` should skip no period, so a short gap is taken for a holiday.
        """
        self.check_frequency(labels, as_run)
        by_number = labels.dtype.kind in "iu" and self._labels.dtype.kind in "iu" and not of_column
        own = self._labels if by_number else self._dates
        rows = (
            own.get_indexer(labels)
            if own.dtype == labels.dtype or own is not self._dates
            else np.full(len(labels), -1)
        )
        if (rows >= 0).all():
            return self._placed(
                self._ticks[rows], self._moments[rows] if self._trading_days else None
            )
        if (
            own is not self._dates
            and isinstance(own, pd.RangeIndex)
            and labels.max() < own.stop + 10 * len(own)
            and dates.read(labels, self._latest) is None
        ):
            # Row numbers that continue those of a table with a date column.
            counted = TimeAxis(own).place(labels).periods
            every = self.run(int(self.given().periods[0]), int(counted.max()) + 1)
            return Placed(
                every.periods[counted], None if every.weekdays is None else every.weekdays[counted]
            )
        moments = None if self._moments is None else self._moments_like_own(labels)
        ticks, doubt = np.where(rows >= 0, self._ticks[rows], np.nan), ""
        if moments is not None and self._calendar is not None:
            counts = self._calendar.count(self._moments[-1:], moments) + self._ticks[-1]
            if self.is_dated and (run := self._over_holidays(moments, as_run)) is not None:
                counts = np.where(np.isnan(run), counts, run + self._ticks[-1])
            ticks = np.where(rows >= 0, ticks, counts)
        elif moments is not None:
            ticks, doubt = self._without_calendar(moments)
        elif self._moments is None and dates.read(labels, self._latest) is None:
            ticks[rows < 0] = self._ticks[-1] + 1 + np.arange((rows < 0).sum())
        if (lost := ~(ticks >= self._ticks[0])).any():
            raise ValueError(
                f"The new data's date {show(labels[lost][0])} is neither in the sample "
                f"({self.show(0)} to {self.show(-1)}) nor on its calendar after it. Give it an "
                "index of the same kind, or pass an array and start=."
            )
        return self._placed(ticks.astype(int), moments, doubt)

    def _without_calendar(self, moments: Any) -> tuple[Floats, str]:
        """Take later rows as the next ones; doubt it if they leave a longer gap than any seen."""
        own, new = (
            m.tz_localize(None).to_numpy().astype("M8[us]") if self.is_dated else m
            for m in (self._moments, moments)
        )
        rows = pd.Index(own).get_indexer(new)
        later = np.unique(new[new > own[-1]])
        ticks = np.where(rows >= 0, self._ticks[rows], np.nan)
        ticks = np.where(new > own[-1], self._ticks[-1] + 1 + later.searchsorted(new), ticks)
        steps, doubt = np.diff(np.r_[own[-1:], later]), ""
        if self._trading_days and len(later):
            days = pd.DatetimeIndex(np.r_[own[-1:], later])
            leap = np.diff(calendars.weekdays_from(days, days)).max() > self._longest_holiday
        else:
            leap = len(later) and steps.max() > np.diff(own).max()
        if leap:
            doubt = (
                "The sample's dates have no regular calendar, so the periods up to the new rows "
                "cannot be counted. Pass every row since the end of the sample."
            )
        return ticks, doubt

    def period_of(self, label: Any) -> int:
        """Return the period that a label names, in the sample or after it."""
        if len(rows := self.matching(label)):
            return int(self.own.periods[rows[0] if len(rows) == 1 else self.locate(label, "start")])
        labels = pd.Index([label])
        if (
            self.is_dated
            and not (self._column is not None and isinstance(label, Real))
            and (spans := self._spans(label))
        ):
            labels = pd.DatetimeIndex(spans[0].starts)
        placed = self.place(labels)
        if placed.doubt:
            raise ValueError(placed.doubt)
        return int(placed.periods[0])

    def regular_index(self) -> pd.Index:
        """Return an index with a frequency, as statsmodels' time-series models need, or a range."""
        index = self.index
        if (
            not self.gaps
            and isinstance(index, pd.PeriodIndex)
            and np.ptp(np.diff(index.asi8)) == 0 == np.diff(index.asi8)[0] - index.freq.n
        ):
            return index
        if isinstance(index, pd.DatetimeIndex):
            regular = index if index.freq else pd.DatetimeIndex(index, freq="infer")
            if regular.freq:
                return regular
        return pd.RangeIndex(len(index))
