"""Rows whose spacing no calendar has."""

from typing import Any

import numpy as np
import pandas as pd

from ..._core.arrays import Floats
from . import calendars, frequency

# A step is regular within this factor of the usual one, as a month is beside February.
_TOLERANCE = 1.5
# Markets close for weekends and holidays, but for no longer than this many days.
_LONGEST_CLOSURE = 14


def uneven_rows(steps: Floats, in_days: bool) -> Any:
    """Return the rows after which the step is far from the usual one."""
    usual = np.median(steps)
    has_closures = in_days and usual < _TOLERANCE
    longest = _LONGEST_CLOSURE if has_closures else _TOLERANCE * usual
    return np.flatnonzero((steps > longest) | (_TOLERANCE * steps < usual))


def uneven_days(moments: pd.DatetimeIndex) -> Any:
    """Return `uneven_rows` for dates; those of a day or more apart count by their days."""
    steps = frequency.gaps_in_days(moments)
    if np.median(steps) > 0.8:
        steps = frequency.gaps_in_days(moments.tz_localize(None).normalize())
    elif moments.tz:
        steps = frequency.gaps_in_days(moments.tz_convert(None))
    return uneven_rows(steps, in_days=True)


def outside_a_cycle(steps: Floats, rows: Any) -> Any:
    """Leave out of the uneven ``rows`` those of a step that recurs, as from 1990.12 to 1991.01."""
    if len(rows) < 3:
        return rows
    recurs = np.isclose(steps[rows], np.median(steps[rows]))
    if recurs.all():
        return rows if np.diff(rows, 2).any() else rows[:0]
    return rows[~recurs] if recurs.mean() > 0.5 else rows


def has_day_and_month_swapped(moments: pd.DatetimeIndex) -> bool:
    """Whether the dates would have a calendar with their days as months, and the reverse."""
    if moments.day.max() > 12:
        return False
    parts = pd.DataFrame({"year": moments.year, "month": moments.day, "day": moments.month})
    swapped = pd.DatetimeIndex(pd.to_datetime(parts, errors="coerce"))
    return swapped.is_monotonic_increasing and calendars.of_dates(swapped) is not None
