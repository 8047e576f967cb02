"""What an index, or one label, means in time."""

from datetime import date, datetime
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from . import text
from .text import Reading

_INSTANT = np.timedelta64(1, "us")
YEARS = (1000, 2400)


def of_periods(index: pd.PeriodIndex) -> Reading:
    """Return when each period starts and ends, in any century."""
    starts, ends = (index.asfreq("s", how).asi8 for how in ("start", "end"))
    return Reading(
        starts.astype("M8[s]").astype("M8[us]"), (ends + 1).astype("M8[s]").astype("M8[us]")
    )


def _of_numbers(values: Any, latest: int) -> Reading | None:
    """Read years, fractional years as 1995.25, and dates written as 199501 or 19950131."""
    low, high = values.min(), values.max()
    if YEARS[0] <= low and high <= YEARS[1]:
        for a_year in (1, 4, 12):
            parts = (values - 1970.0) * a_year
            if np.abs(parts - np.rint(parts)).max() < 0.06 * (a_year > 1) + 1e-9:
                months = (np.rint(parts).astype(int) * (12 // a_year)).astype("M8[M]")
                ends = months + np.timedelta64(12 // a_year, "M")
                return Reading(months.astype("M8[us]"), ends.astype("M8[us]"))
    packed = any(1600 * scale < low and high < 2400 * scale for scale in (100, 10_000))
    if packed and (values == np.rint(values)).all():
        return read_text(values.astype(int).tolist(), latest)
    return None


def read_text(labels: list[Any], latest: int) -> Reading | None:
    """Read labels as text, if all of them are dates."""
    if not text.split(labels[:1])[0]:
        return None
    fields = text.split(labels)
    return text.settle([f for f in fields if f], latest) if all(fields) else None


def read(index: pd.Index, latest: int) -> Reading | None:
    """Return when each label starts and ends, or None if the labels are no dates."""
    if not len(index) or index.hasnans:
        return None
    if isinstance(index, pd.PeriodIndex):
        return of_periods(index)
    if isinstance(index, pd.DatetimeIndex):
        starts = index.tz_localize(None).to_numpy().astype("M8[us]")
        return Reading(starts, starts + _INSTANT)
    if index.dtype.kind in "iuf":
        return _of_numbers(index.to_numpy(dtype=float), latest)
    return None if index.dtype.kind in "mb" else read_text(index.tolist(), latest)


def as_numbers(index: pd.Index) -> Any:
    """Return labels that are numbers, or text of numbers, as floats; otherwise None."""
    if index.dtype.kind == "m":
        return index.to_numpy() / np.timedelta64(1, "s")
    try:
        return np.array(index.to_numpy(), dtype=float)
    except (TypeError, ValueError):
        return None


def label_readings(label: Any, zone: Any, latest: int, parts_a_year: int) -> list[Reading]:
    """Return what one label may mean, in the wall-clock time of ``zone``."""
    if isinstance(label, pd.Period):
        return [of_periods(pd.PeriodIndex([label]))]
    if isinstance(label, str) and (fields := text.split([label])[0]):
        if "hour" not in fields or not (zone and ("zone" in fields or label[-1] in "zZ")):
            return text.readings([fields], latest, parts_a_year)
        label = pd.Timestamp(label)
    if isinstance(label, datetime | np.datetime64) and not pd.isna(label):
        moment = pd.Timestamp(label)
        moment = moment.tz_convert(zone) if zone and moment.tz else moment
        found = read(pd.DatetimeIndex([moment]), latest)
        return [found] if found else []
    if isinstance(label, date | Integral):
        fields = text.split([label])[0]
        return text.readings([fields], latest, parts_a_year) if fields else []
    return []
