"""Dates written as text, as statistical offices, databases and spreadsheets write them."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from ..._core.arrays import Ints

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_ROMAN = ("i", "ii", "iii", "iv")
_PARTS = {
    "YEAR": r"(?P<year>\d{4})",
    "YY": r"'?(?P<year>\d{4}|\d\d)",
    "MON": rf"(?P<name>{'|'.join(MONTHS)})[a-z]*\.?",
    "DAY": r"(?P<day>\d\d?)(?:st|nd|rd|th)?",
    "_": r"[-/.,:_ ]*",
    "TIME": (
        r"(?:[t ]+(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d+)?))?"
        r" ?(?P<noon>am|pm)? ?(?:z|utc|(?P<zone>[-+]\d\d):?\d\d)?)?"
    ),
}
_PATTERNS = [
    re.compile(re.sub("|".join(_PARTS), lambda part: _PARTS[part[0]], pattern))
    for pattern in (
        r"YEAR[-/.m](?P<month>\d\d?)[-/.d]DAYTIME",
        r"YEAR(?P<month>\d\d)(?P<day>\d\d)TIME",
        r"(?P<one>\d\d?)(?P<mark>[-/.])(?P<two>\d\d?)[-/.]YYTIME",
        r"(?:(?:yr|fy|cy|y) ?)?YEAR(?: \[yr\d{4}\]|a1?)?",
        r"YY_(?:q|qtr|t)0?(?P<quarter>[1-4])",
        r"(?:q|qtr|t)(?P<quarter>[1-4])_YY",
        r"(?P<quarter>[1-4])(?:st|nd|rd|th)? ?(?:q|qtr|quarter)_YY",
        r"YEAR_(?P<roman>iv|i{1,3})",
        r"YEAR_[sh](?P<half>[12])",
        r"[sh](?P<half>[12])_YEAR",
        r"YY_m(?P<month>\d\d?)",
        r"YEAR(?P<month>\d\d)",
        r"YEAR[-/.:](?P<part>\d\d?)",
        r"(?P<part>\d\d?)[-/.]YEAR",
        r"(?:fy ?)?YEAR ?[-/\u2013] ?(?P<until>\d{4}|\d\d)",
        r"YEAR_w(?P<week>\d\d?)",
        r"MON_YY",
        r"YY_MON",
        r"(?:[a-z]+,? )?DAY_MON_YYTIME",
        r"(?:[a-z]+,? )?MON_DAY[-/, ]+YYTIME",
        r"YEAR_MON_DAYTIME",
    )
]
# Two-digit years are taken to end no later than this many years from now.
_YEARS_AHEAD = 5
_LONGEST_JUMP = 25

Fields = dict[str, str]


@dataclass(frozen=True)
class Reading:
    """When each label starts and ends, in wall-clock microseconds, and what was assumed."""

    starts: Any
    ends: Any
    notes: tuple[str, ...] = ()


def latest_year() -> int:
    """Return the latest year that two digits may stand for."""
    return date.today().year + _YEARS_AHEAD


def split(labels: Sequence[object]) -> list[Fields | None]:
    """Split each label into its fields, or give None if it is no date."""
    found: list[Fields | None] = []
    for label in labels:
        text = " ".join(str(label).lower().split())
        match = next(filter(None, (pattern.fullmatch(text) for pattern in _PATTERNS)), None)
        found.append({k: v for k, v in match.groupdict().items() if v} if match else None)
    return found


def _years(fields: Sequence[Fields], latest: int) -> Ints:
    """Read the years. Two-digit ones lie as near their neighbours as they can."""
    years = np.array([int(f["year"]) for f in fields])
    if (years >= 100).any():
        return np.where(years < 100, latest - (latest - years) % 100, years)
    steps = (np.diff(years) + 50) % 100 - 50
    if (
        np.abs(steps).max(initial=0) <= _LONGEST_JUMP
        and steps.min(initial=0) * steps.max(initial=0) == 0
    ):
        years = years[0] + np.r_[0, steps.cumsum()]
    else:
        # Out of order, the years cannot follow their neighbours. The longest gap parts them.
        distinct = np.unique(years)
        last = distinct[np.diff(distinct, append=distinct[0] + 100).argmax()]
        years = last - (last - years) % 100
    return years + (latest - years.max()) // 100 * 100


def _span(f: Fields, year: int, order: str, parts_a_year: int) -> tuple[Any, Any]:
    """Return the start and end of one label; a ValueError if there is no such date."""
    if "week" in f:
        start = np.datetime64(date.fromisocalendar(year, int(f["week"]), 1))
        return start, start + np.timedelta64(7, "D")
    month, day = MONTHS.index(f["name"]) + 1 if "name" in f else f.get("month"), f.get("day")
    if "one" in f:
        month, day = (f["one"], f["two"]) if order == "month" else (f["two"], f["one"])
    if day is None:
        quarter = _ROMAN.index(f["roman"]) + 1 if "roman" in f else f.get("quarter")
        counts = ((month, 12), (quarter, 4), (f.get("half"), 2), (f.get("part"), parts_a_year))
        number, a_year = next(((int(n), size) for n, size in counts if n is not None), (1, 1))
        if not 1 <= number <= a_year:
            raise ValueError
        start = np.datetime64(12 * (year - 1970) + (number - 1) * 12 // a_year, "M")
        return start, start + np.timedelta64(12 // a_year, "M")
    start = np.datetime64(date(year, int(month or 0), int(day)))
    if "hour" not in f:
        return start, start + np.timedelta64(1, "D")
    hour = int(f["hour"]) % 12 + 12 * (f["noon"] == "pm") if "noon" in f else int(f["hour"])
    seconds = 3600 * hour + 60 * int(f["minute"]) + float(f.get("second", 0))
    start = start + np.timedelta64(round(seconds * 1e6), "us")
    return start, start + np.timedelta64(1, "us")


def readings(
    fields: Sequence[Fields], latest: int, parts_a_year: int | None = None
) -> list[Reading]:
    """Return each way to read the labels: day first or month first, the more usual one first."""
    ends = [(f.get("until") or f.get("part"), int(f["year"]) + 1) for f in fields]
    straddle = all(end and int(end) in (year, year % 100) and len(end) > 1 for end, year in ends)
    # A year may straddle two, as 1986-87. Alone, 2001-02 is a month.
    if straddle and (len(fields) > 1 or "until" in fields[0] or int(fields[0]["part"]) > 12):
        fields = [{"year": f["year"]} for f in fields]
    if any("until" in f for f in fields):
        return []
    if parts_a_year is None:
        parts = {f["part"] for f in fields if "part" in f}
        parts_a_year = 2 if parts == {"1", "2"} else 4 if parts <= set("1234") else 12
    marks = {f["mark"] for f in fields if "mark" in f}
    orders = ("day", "month") if "." in marks else ("month", "day")[: 1 + bool(marks)]
    years, found = _years(fields, latest).tolist(), []
    notes: tuple[str, ...] = ()
    if len(fields[0]["year"]) == 2:
        notes = (
            f"The century is not written; the years were read as {min(years)} to {max(years)}.",
        )
    for order in orders:
        with suppress(ValueError):
            spans = [_span(f, y, order, parts_a_year) for f, y in zip(fields, years, strict=True)]
            starts, ends = np.array(spans, dtype="M8[us]").T
            if len({(f.get("hour"), f.get("minute")) for f in fields}) > 2:
                # Within a day, only the offsets put the hours around a change of clocks in order.
                zones = np.array([int(f.get("zone", 0)) for f in fields], dtype="m8[h]")
                starts, ends = starts - (zones - zones[0]), ends - (zones - zones[0])
            found.append(Reading(starts, ends, notes))
    return found


def _unevenness(reading: Reading) -> float:
    gaps = np.diff(np.unique(reading.starts)).astype(float)
    return float(gaps.max() / np.median(gaps)) if len(gaps) else 1.0


def settle(fields: Sequence[Fields], latest: int) -> Reading | None:
    """Read a whole column. Of day first and month first, the more evenly spaced one wins."""
    found = readings(fields, latest)
    if len(found) < 2 or (found[0].starts == found[1].starts).all():
        return found[0] if found else None
    uneven = [_unevenness(reading) for reading in found]
    if max(uneven) > 1.5 * min(uneven):
        return found[int(np.argmin(uneven))]
    rising = [reading for reading in found if (np.diff(reading.starts).astype(int) > 0).all()]
    if len(rising) == 1:
        return rising[0]
    note = (
        "It is ambiguous whether the day or the month comes first in the dates; the first was "
        f"read as {found[0].starts[0].astype('M8[D]')}."
    )
    return Reading(found[0].starts, found[0].ends, (*found[0].notes, note))
