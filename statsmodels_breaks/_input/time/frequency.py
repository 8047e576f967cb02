"""Frequencies: their names, and the period of a sample's frequency that a stamp belongs to."""

from typing import Any

import numpy as np
import pandas as pd

from . import calendars

DAY = np.timedelta64(1, "D")
_NAMES = (
    (0.8, "intraday"),
    (4, "daily"),
    (20, "weekly"),
    (70, "monthly"),
    (140, "quarterly"),
    (270, "half-yearly"),
    (np.inf, "annual"),
)
_SHORTEST_RUN = 8


def name_of(days: float) -> str:
    """Name the frequency of periods that are so long."""
    return next(name for longest, name in _NAMES if days < longest)


def gaps_in_days(moments: pd.DatetimeIndex) -> Any:
    """Return the days between successive moments."""
    return np.diff(moments.tz_localize(None).to_numpy()) / DAY


def spacing(moments: pd.DatetimeIndex) -> float:
    """Return the usual number of days between the latest moments."""
    return float(np.median(np.abs(gaps_in_days(moments[-200:])))) if len(moments) > 1 else 1.0


def change_of_frequency(moments: pd.DatetimeIndex) -> tuple[str, str] | None:
    """Return the frequencies of the first and the last rows, if they plainly differ."""
    if len(moments) <= 2 * _SHORTEST_RUN:
        return None
    first, last = (
        gaps_in_days(p) for p in (moments[: _SHORTEST_RUN + 1], moments[-_SHORTEST_RUN - 1 :])
    )
    slow, fast = sorted((first, last), key=np.median)[::-1]
    names = name_of(np.median(first)), name_of(np.median(last))
    return names if slow.min() > 1.9 * np.median(fast) and names[0] != names[1] else None


def starts_its_day(moments: pd.DatetimeIndex) -> Any:
    """Flag the midnights, and the first moments of the days whose clocks skip midnight."""
    wall = moments.tz_localize(None)
    return wall == calendars.in_zone(wall.normalize(), moments.tz).tz_localize(None)


def in_zone_of(own: pd.DatetimeIndex, new: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Put stamps in the sample's zone. A midnight that is none there names its own day."""
    if own.tz and new.tz:
        converted = new.tz_convert(own.tz)
        midnights = spacing(own) > 0.8 and starts_its_day(new).all()
        if not midnights or converted[0].time() == own[-1].time():
            return converted
    return calendars.in_zone(new.tz_localize(None), own.tz)


def _is_weekly(freq: Any) -> bool:
    return isinstance(freq, pd.offsets.Week) or getattr(freq, "freqstr", "") in ("7D", "14D")


def stamped_like(
    own: pd.DatetimeIndex, calendar: calendars.Calendar | None, new: pd.DatetimeIndex
) -> pd.DatetimeIndex:
    """Return the stamp that the sample has, or would have, for the period of each of ``new``."""
    new, days = in_zone_of(own, new), spacing(own)
    if isinstance(calendar, calendars.Months):
        return new
    freq = getattr(calendar, "freq", None)
    if days < 0.8:
        if not isinstance(freq, pd.offsets.Tick):
            return new
        return own[-1] + (new - own[-1]) // pd.Timedelta(freq) * pd.Timedelta(freq)
    dates, last = new.tz_localize(None).normalize(), calendars.last_on_the_wall(own)[0]
    if isinstance(calendar, calendars.Weeks) or _is_weekly(freq):
        # A holiday moves a weekly stamp by a day or two; otherwise it stays within its week.
        apart = last.weekday() - dates.day_of_week.to_numpy()
        apart = np.where(np.abs(apart) >= 5, apart - 7 * np.sign(apart), apart)
        dates = dates + pd.to_timedelta(apart, "D")
    stamps = in_zone_of(own, dates + (last - last.normalize()))
    known = own[own.searchsorted(stamps.min() - pd.Timedelta(days=2)) :]
    known = known[~known.tz_localize(None).normalize().duplicated()]
    rows = known.tz_localize(None).normalize().get_indexer(dates)
    return stamps.where(rows < 0, known[rows]) if (rows >= 0).any() else stamps
