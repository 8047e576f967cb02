"""Rows that arrive after a sample, a few at a time."""

import numpy as np
import pandas as pd

from ..._core.arrays import Floats
from . import calendars, frequency
from .axis import TimeAxis
from .indexes import show
from .rows import Placed


class Watched(TimeAxis):
    """A sample's time, which can order, count and append the labels of later rows."""

    @classmethod
    def after(cls, time: TimeAxis) -> "Watched":
        """Return the same axis, with these abilities."""
        axis = cls.__new__(cls)
        vars(axis).update(vars(time))
        return axis

    def period_keys(self, labels: pd.Index) -> Floats | None:
        """Return numbers that are equal within a period, and rise; None if labels have no order."""
        if self._moments is None:
            return None
        moments = self._moments_like_own(labels)
        if moments is not None and isinstance(self._calendar, calendars.Months):
            moments = self._calendar.count(self._moments[-1:], moments)
        if moments is None or pd.isna(moments).any():
            raise ValueError(
                f"The new rows' labels, from {show(labels[0])}, are not of the same kind as the "
                f"sample's, which end at {self.show(-1)}. Give them the same kind of index."
            )
        if isinstance(moments, pd.DatetimeIndex):
            moments = (moments.tz_convert(None) if moments.tz else moments).as_unit("us").asi8
        return np.asarray(moments)

    def in_own_zone(self, labels: pd.Index) -> pd.Index:
        """Return stamps in the sample's time zone, and any other labels as they are."""
        if not isinstance(labels, pd.DatetimeIndex) or not self.is_dated:
            return labels
        return frequency.in_zone_of(self._moments, labels)

    def skips(self, labels: pd.Index, seen: int, of_column: bool) -> bool:
        """Say whether rows that come ``seen`` after the sample leave out a regular period."""
        if self._calendar is None or self._trading_days:
            return False
        last = self.place(labels[-1:], of_column=of_column).periods[0]
        return bool(last != self.own.periods[-1] + seen + len(labels))

    def later(self, labels: pd.Index | None, seen: int, count: int, of_column: bool) -> Placed:
        """Place ``count`` rows that come ``seen`` after the sample."""
        if labels is None or (self._calendar is None and not self._trading_days):
            return self.run(int(self.own.periods[-1]) + 1 + seen, count)
        if not self._trading_days:
            return self.place(labels, of_column=of_column)
        ticks = self._ticks[self._kept[-1]] + 1 + seen + np.arange(count)
        return self._placed(ticks, self._moments_like_own(labels))

    def steps(self, previous: pd.Index, labels: pd.Index) -> Floats:
        """Return the periods from each row to the next, where a holiday counts for nothing."""
        if self._moments is None:
            return np.ones(len(labels))
        before, moments = map(self._moments_like_own, (previous, labels))
        moments = before.append(moments) if self.is_dated else np.r_[before, moments]
        if self._trading_days:
            steps = np.diff(calendars.weekdays_from(moments, moments))
            return np.where(steps > self._longest_holiday, steps, 1.0)
        if self._calendar is not None:
            steps = np.diff(self._calendar.count(moments[:1], moments))
            return np.nan_to_num(steps, nan=1.0).clip(1.0)
        gaps = frequency.gaps_in_days if self.is_dated else np.diff
        own, steps = gaps(self._moments), gaps(moments)
        return np.where(steps > 1.5 * own.max(), steps / own.mean(), 1.0)

    def continued(self, labels: pd.Index | None, count: int) -> pd.Index:
        """Return the sample's dates and those of ``count`` later rows, as labels of one kind."""
        own = self.index if labels is None else self.dates
        labels = self.following(count) if labels is None else labels
        if not count:
            return self.dates
        if own.dtype == labels.dtype or own.dtype.kind == labels.dtype.kind in "iuf":
            both = own.append(labels)
        elif self.is_dated and (moments := self._moments_like_own(labels)) is not None:
            both = self._moments[self._kept].append(moments)
        else:
            both = None
        is_sound = both is not None and both.is_unique
        return both.rename(own.name) if is_sound else pd.RangeIndex(len(own) + count)
