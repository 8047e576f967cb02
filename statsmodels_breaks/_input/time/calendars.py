"""Regular calendars: how many periods lie between two dates, and which dates come next."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
import pandas as pd

from ..._core.arrays import Floats

_DAY = np.timedelta64(1, "D")


class Calendar(Protocol):
    """Counts the periods from one moment to others; NaN where a moment is off the calendar."""

    def count(self, origin: Any, moments: Any) -> Floats:
        """Return the signed number of periods from ``origin`` to each of ``moments``."""

    def following(self, moments: Any, steps: int) -> Any:
        """Return the ``steps`` moments after the last of ``moments``."""


def _whole(counts: Floats, slack: float) -> Floats:
    return np.where(np.abs(counts - np.rint(counts)) <= slack, np.rint(counts), np.nan)


def _wall(moments: pd.DatetimeIndex, unit: str) -> Any:
    return moments.tz_localize(None).to_numpy().astype(f"M8[{unit}]")


def in_zone(wall: pd.DatetimeIndex, zone: Any) -> pd.DatetimeIndex:
    """Read wall-clock times in a zone. One that its clocks skip becomes the first after it."""
    return wall.tz_localize(zone, np.ones(len(wall), bool), "shift_forward") if zone else wall


def _by_the_wall_clock(freq: Any) -> bool:
    """Whether a frequency counts days, which a change of clocks makes shorter or longer."""
    within_days = isinstance(freq, pd.offsets.Tick | pd.offsets.BusinessHour)
    return isinstance(freq, pd.offsets.Day) or not within_days


def last_on_the_wall(moments: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Return the last moment without its zone; at its usual hour, if its clocks skipped that."""
    wall = moments[-2:].tz_localize(None)
    usual = wall[-1:].normalize() + (wall[0] - wall[0].normalize())
    return usual if in_zone(usual, moments.tz)[0] == moments[-1] else wall[-1:]


def _after(moments: pd.DatetimeIndex, steps: int, freq: Any) -> pd.DatetimeIndex:
    if moments.tz and _by_the_wall_clock(freq):
        return in_zone(_after(last_on_the_wall(moments), steps, freq), moments.tz)
    # Without the unit, pandas 2 counts nanoseconds, which reach only from 1677 to 2262.
    return pd.date_range(moments[-1], periods=steps + 1, freq=freq, unit=moments.unit)[1:]


@dataclass(frozen=True)
class Numbers:
    """Evenly spaced numbers."""

    step: float

    def count(self, origin: Any, moments: Any) -> Floats:
        """Count steps."""
        return _whole((moments - origin[0]) / self.step, 0.02)

    def following(self, moments: Any, steps: int) -> Any:
        """Add steps."""
        return moments[-1] + self.step * np.arange(1, steps + 1)


@dataclass(frozen=True)
class Months:
    """One date every ``step`` months, on whatever day."""

    step: int

    def count(self, origin: Any, moments: Any) -> Floats:
        """Count by the months alone; a date within a quarter or year belongs to it."""
        first, months = (_wall(m, "M").astype(int) for m in (origin, moments))
        if 12 % self.step == 0 and first[0] % self.step in (0, self.step - 1):
            return (months // self.step - first[0] // self.step).astype(float)
        return _whole((months - first[0]) / self.step, 0.0)

    def following(self, moments: Any, steps: int) -> Any:
        """Keep to the start or end of the month, if the dates do."""
        offsets = (
            pd.offsets.MonthBegin,
            pd.offsets.MonthEnd,
            pd.offsets.BMonthBegin,
            pd.offsets.BMonthEnd,
        )
        for offset in offsets:
            if all(map(offset().is_on_offset, moments[-24:].tz_localize(None))):
                return _after(moments, steps, offset(self.step))
        last = last_on_the_wall(moments)[0]
        later = [last + pd.DateOffset(months=self.step * (i + 1)) for i in range(steps)]
        return in_zone(pd.DatetimeIndex(later), moments.tz)


@dataclass(frozen=True)
class Weeks:
    """One date every ``step`` weeks, which a holiday may move by a day or two."""

    step: int

    def count(self, origin: Any, moments: Any) -> Floats:
        """Count to the nearest week."""
        days = (_wall(moments, "D") - _wall(origin, "D")[0]) / _DAY
        return _whole(days / (7 * self.step), 2.5 / (7 * self.step))

    def following(self, moments: Any, steps: int) -> Any:
        """Add weeks."""
        return _after(moments, steps, pd.DateOffset(weeks=self.step))


@dataclass(frozen=True)
class Offset:
    """Any other frequency of pandas: days, hours, business days, or a holiday calendar."""

    freq: Any

    def count(self, origin: Any, moments: Any) -> Floats:
        """Look the moments up in the calendar, laid out from ``origin`` both ways."""
        if moments.tz and origin.tz:
            moments = moments.tz_convert(origin.tz)
        elif moments.tz or origin.tz:
            moments = in_zone(moments.tz_localize(None), origin.tz)
        if origin.tz and _by_the_wall_clock(self.freq):
            return self.count(*(m.tz_localize(None).normalize() for m in (origin[:1], moments)))
        counts = np.full(len(moments), np.nan)
        unit = "ns" if "ns" in (origin.unit, moments.unit) else "us"
        for sign, end in ((1, moments.max()), (-1, moments.min())):
            laid_out = pd.date_range(origin[0], end, freq=sign * self.freq, unit=unit)
            found = laid_out.get_indexer(moments)
            counts = np.where(found >= 0, sign * found, counts)
        return counts

    def following(self, moments: Any, steps: int) -> Any:
        """Continue the calendar."""
        return _after(moments, steps, self.freq)


def _mostly_regular(steps: Floats, share: float, skipped: float) -> bool:
    """Whether ``share`` of the steps are single, and the gaps add at most ``skipped`` to them."""
    single = (steps >= 1).all() and np.mean(steps == 1) >= share
    return bool(single and steps.sum() <= (1 + skipped) * len(steps))


def of_numbers(values: Floats) -> Calendar | None:
    """Return the calendar of increasing numbers, if they have one."""
    gaps = np.diff(values)
    if not len(gaps) or gaps.min() <= 0:
        return None
    calendar = Numbers(float(np.median(gaps)))
    return calendar if _mostly_regular(np.diff(calendar.count(values, values)), 0.85, 1.0) else None


def are_weekdays(moments: pd.DatetimeIndex) -> bool:
    """Whether the dates are trading days: one a day, from Monday to Friday."""
    days = _wall(moments, "D")
    gaps = np.diff(days) / _DAY
    return (
        len(days) > 5
        and gaps.min() >= 1
        and np.median(gaps) == 1
        and bool(np.is_busday(days).all())
    )


def weekdays_from(origin: pd.DatetimeIndex, moments: pd.DatetimeIndex) -> Any:
    """Count Mondays to Fridays from ``origin``, holidays included."""
    return np.busday_count(_wall(origin, "D")[0], _wall(moments, "D"))


def _at_one_hour(moments: pd.DatetimeIndex) -> bool:
    """Whether the moments are at the same time of day, wherever their clocks have it."""
    wall = moments.tz_localize(None)
    usual = wall.normalize() + (wall - wall.normalize()).min()
    return bool((in_zone(usual, moments.tz).tz_localize(None) == wall).all())


def of_dates(moments: pd.DatetimeIndex) -> Calendar | None:
    """Return the calendar of increasing dates, if they have one, with or without gaps."""
    if len(moments) < 3:
        return None
    days, months = np.diff(_wall(moments, "D")) / _DAY, np.diff(_wall(moments, "M")).astype(int)
    weeks = int(np.rint(np.median(days) / 7))
    four_weekly = np.median(days) == 7 * weeks and np.mean(days == 7 * weeks) > 0.8
    if months.min() >= 1 and not four_weekly:
        step = int(np.gcd.reduce(months))
        return Months(step) if _mostly_regular(months // step, 0.5, np.inf) else None
    if moments.freq is not None:
        return Offset(moments.freq)
    if are_weekdays(moments):
        # Holidays are no gaps, and cannot be foreseen.
        complete = weekdays_from(moments, moments[-1:])[0] == len(days)
        return Offset(pd.offsets.BusinessDay()) if complete else None
    if weeks and _mostly_regular(np.diff(Weeks(weeks).count(moments, moments)), 0.75, 1.0):
        return Weeks(weeks)
    if _mostly_regular(days, 0.9, 1.0) and _at_one_hour(moments[:50]):
        return Offset(pd.offsets.Day())
    gaps = np.diff(moments.asi8)
    if (
        np.median(days) < 1
        and gaps.min() > 0
        and _mostly_regular(_whole(gaps / gaps.min(), 0.0), 0.9, 0.1)
    ):
        return Offset(pd.tseries.frequencies.to_offset(pd.Timedelta(int(gaps.min()), moments.unit)))
    with suppress(TypeError, ValueError):
        if freq := pd.DatetimeIndex(moments, freq="infer").freq:
            return Offset(freq)
    return None
