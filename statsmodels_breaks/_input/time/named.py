"""Columns that are named like dates, whatever they hold."""

import re
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

_SURE = {"date", "dates", "datetime", "timestamp", "datum", "fecha", "caldt", "ym", "yq"}
# These name a period, or now and then a security.
_LIKELY = {
    *("year", "yr", "period", "time", "quarter", "qtr", "month", "week", "day", "dt", "fy"),
    *("years", "yearmonth", "yearmon", "yearqtr", "fyear", "jahr", "annee", "année", "periode"),
}
_QUALIFIERS = {
    *("fiscal", "financial", "calendar", "crop", "obs", "observation", "ref", "reference"),
    *("trade", "trading", "id", "code", "num", "serial", "excel", "stata", "unix", "end"),
    *("ending", "start", "stamp", "index", "name"),
}
_NO_DATES = ("update", "candidate", "mandate", "validate", "consolidate")


def _words(name: Hashable) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(name)).lower())


def is_named_date(name: Hashable) -> bool:
    """Whether a name can hardly mean anything but dates."""
    words = _words(name)
    if not words or words[-1] in _NO_DATES or words[-2:] == ["to", "date"]:
        return False
    packed = re.fullmatch(r"(yy)+(mm|q)(dd)?|(ddmm|mmdd)(yy)+", "".join(words))
    only_dates = set(words) <= _SURE | _LIKELY | _QUALIFIERS and set(words) & _SURE
    return bool(packed or only_dates or words[-1] in _SURE or words[-1].endswith("date"))


def is_plainly_time(name: Hashable) -> bool:
    """Whether a name says "date" or a period, and not of what event."""
    words = set(_words(name))
    return bool(words & (_SURE | _LIKELY)) and words <= _SURE | _LIKELY | _QUALIFIERS


def is_named_like_time(name: Hashable, column: pd.Series) -> bool:
    """Whether a column is named like dates or periods, and is no series that shares the name."""
    words = set(_words(name))
    if is_named_date(name):
        return column.dtype.kind != "b"
    if not (words <= _LIKELY | _QUALIFIERS and words & _LIKELY) or column.dtype.kind == "b":
        return False
    if column.dtype.kind != "f":
        return True
    values = column.dropna().to_numpy(dtype=float)
    moves = np.sign(np.diff(values))
    return bool(
        np.allclose(12 * values, np.rint(12 * values), 0, 0.06) or abs(moves.sum()) == len(moves)
    )


def packed_readings(values: Any) -> list[pd.DatetimeIndex]:
    """Return each way to read whole numbers as packed dates whose year is short or comes last."""
    if not len(values) or (values != np.rint(values)).any() or values.min() < 0:
        return []
    top, readings = values.max(), []
    layouts = ("%y%m%d", "%d%m%y", "%m%d%y") if top < 10**6 else ("%d%m%Y", "%m%d%Y")
    for layout in ("%y%m",) if top < 10**4 else layouts if top < 10**8 else ():
        width = len(layout) + 2 * ("Y" in layout)
        digits = [f"{int(value):0{width}}" for value in values]
        if pd.to_datetime(digits[:40], format=layout, errors="coerce").hasnans:
            continue
        moments = pd.to_datetime(digits, format=layout, errors="coerce")
        if not moments.hasnans:
            readings.append(moments if "Y" in layout else _in_sequence(moments))
    return readings


def _in_sequence(moments: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Give two-digit years the century that keeps them near their neighbours, ending by now."""
    years = np.unwrap(moments.year.to_numpy() % 100, period=100)
    years = years + (pd.Timestamp.today().year + 5 - years.max()) // 100 * 100
    parts = {"year": years, "month": moments.month, "day": moments.day}
    return pd.DatetimeIndex(pd.to_datetime(pd.DataFrame(parts), errors="coerce"))
