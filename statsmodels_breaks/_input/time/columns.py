"""Finding the dates of a table: in its index, or in a column of any name and type."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from . import dates, text
from .axis import TimeAxis
from .indexes import plain_index
from .order import check_order, sort_keys

_DATE_NAMES = (
    "date",
    "year",
    "yr",
    "period",
    "time",
    "timestamp",
    "time_period",
    "quarter",
    "month",
)
_PLAUSIBLE_YEARS = (1600, 2200)


@dataclass(frozen=True)
class DateColumn:
    """The dates of a table's rows, and the columns that they come from."""

    names: list[Hashable]
    labels: pd.Index


def _counts_time(name: Hashable, values: Any) -> bool:
    """Whether numbers are years or packed dates, by their name or by how evenly they are spread."""
    low, high = _PLAUSIBLE_YEARS
    if not any(low * scale <= values[0] <= high * scale for scale in (1, 100, 10_000)):
        return False
    if (reading := dates.read(pd.Index(values), 0)) is None:
        return False
    if str(name).lower() in _DATE_NAMES:
        return True
    distinct, counts = np.unique(reading.starts, return_counts=True)
    gaps, moves = np.diff(distinct).astype(float), np.sign(np.diff(values))
    even = len(gaps) > 3 and np.mean(gaps < 1.15 * np.median(gaps)) > 0.75
    # A price in that range goes up and down, and does not take each value equally often.
    steady = abs(moves.sum()) >= 0.8 * np.abs(moves).sum() or np.ptp(counts[1:-1]) == 0
    return bool(even and steady)


def _holds_dates(name: Hashable, column: pd.Series) -> bool:
    if column.dtype.kind == "M" or isinstance(column.dtype, pd.PeriodDtype):
        return bool(column.nunique() > 1)
    if column.dtype.kind in "bmc" or not len(present := column.dropna()):
        return False
    if column.dtype.kind in "iuf":
        return _counts_time(name, present.to_numpy(dtype=float))
    if (numbers := dates.as_numbers(pd.Index(present))) is not None:
        return _counts_time(name, numbers)
    return (
        sum(map(bool, text.split(present.iloc[:8].tolist()))) > min(len(present), 8) / 2
        and present.nunique() > 1
    )


def _with_part_of_year(table: pd.DataFrame, name: Hashable, years: Any) -> DateColumn | None:
    """Join a column of repeated years with one of quarters or months."""
    for other, column in table.items():
        parts = column.astype(str).str.lower().str.strip().str.removesuffix(".0")
        for a_year, letter in ((4, "q"), (12, "m")):
            names = parts.str.removeprefix(letter).str.lstrip("0")
            numbered = set(names) == {str(part) for part in range(1, a_year + 1)}
            labels = [
                f"{year:.0f}{letter.upper()}{part}" for year, part in zip(years, names, strict=True)
            ]
            if a_year == 12 and not numbered:
                labels = [
                    f"{part.title()} {year:.0f}" for year, part in zip(years, parts, strict=True)
                ]
            named = a_year == 12 and parts.str.isalpha().all() and all(text.split(labels[:12]))
            if (numbered or named) and len(set(labels)) > 0.9 * a_year * (len(set(years)) - 2):
                return DateColumn([name, other], pd.Index(labels, name=name))
    return None


def _is_stacked(table: pd.DataFrame, years: Any) -> bool:
    """Whether some column of names, such as countries, tells the rows of a year apart."""
    for _, column in table.select_dtypes(exclude="number").items():
        words = column.astype(str)
        few = 1 < words.nunique() <= len(words) // 4 and not words.str.contains(r"\d").any()
        if few and not pd.MultiIndex.from_arrays([years, words]).has_duplicates:
            return True
    return False


def _rises(labels: pd.Index) -> bool:
    labels, latest = labels.dropna(), text.latest_year()
    return bool((np.diff(sort_keys(labels, dates.read(labels, latest), latest)) > 0).all())


def date_column(table: pd.DataFrame) -> DateColumn | None:
    """Return a table's column of dates, unless its index holds dates already.

    Of several, one that runs oldest first is preferred.
    """
    index = table.index
    numbered = index.dtype.kind in "iu" and (len(index) == 0 or index.min() < _PLAUSIBLE_YEARS[0])
    if not (numbered or dates.read(plain_index(index)[:8], text.latest_year()) is None):
        return None
    found = []
    for name, column in table.items():
        if not _holds_dates(name, column):
            continue
        labels = plain_index(pd.Index(column, name=name))
        years = dates.as_numbers(labels) if labels.dtype.kind != "M" else None
        if years is None or labels.dropna().is_unique or np.nanmax(years) > _PLAUSIBLE_YEARS[1]:
            found.append(DateColumn([name], labels))
        elif joined := _with_part_of_year(table, name, years):
            found.append(joined)
        elif not labels.dropna().is_monotonic_increasing or _is_stacked(table, years):
            found.append(DateColumn([name], labels))
    found.sort(key=lambda column: column.labels.duplicated().sum())
    return next((column for column in found if _rises(column.labels)), found[0] if found else None)


def read_time(table: pd.DataFrame, as_labels: bool = False) -> tuple[TimeAxis, list[Hashable]]:
    """Return a table's checked time, and the columns that gave it.

    Dates in a column order the rows, and name them in words. With ``as_labels`` they
    replace the index too.
    """
    index, column = plain_index(table.index), date_column(table)
    if column is None:
        return TimeAxis.checked(index), []
    present, latest = column.labels.dropna(), text.latest_year()
    name = column.names[0] if len(column.names) == 1 else tuple(column.names)
    check_order(present, dates.read(present, latest), latest, name)
    if not index.is_unique:
        as_labels = True
    if column.labels.hasnans:
        # The rows are in order, but some have no date to go by.
        return TimeAxis(index if index.is_unique else pd.RangeIndex(len(index))), column.names
    return TimeAxis(
        column.labels if as_labels else index, None if as_labels else column.labels
    ), column.names


def time_order(data: pd.Series | pd.DataFrame) -> Any:
    """Return the positions that put the rows oldest first."""
    column = date_column(data) if isinstance(data, pd.DataFrame) else None
    labels, latest = column.labels if column else plain_index(data.index), text.latest_year()
    reading = dates.read(labels, latest)
    if reading is None:
        raise ValueError("Neither the index nor a column holds dates that can all be read.")
    return np.argsort(sort_keys(labels, reading, latest), kind="stable")
