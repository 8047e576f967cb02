"""Finding the dates of a table in a column of any name and type."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from . import dates, text
from .indexes import plain_index
from .named import is_named_date, is_named_like_time, packed_readings
from .order import are_packed, no_period, sort_keys

_PLAUSIBLE_YEARS = (1600, 2200)


@dataclass(frozen=True)
class DateColumn:
    """The dates of a table's rows, and the columns that they come from."""

    names: list[Hashable]
    labels: pd.Index
    note: str = ""
    # Whether the labels differ from the column's own values, which pandas would sort otherwise.
    is_decoded: bool = False

    @property
    def is_count(self) -> bool:
        """Whether the labels are numbers that order the rows, and name no dates."""
        return self.labels.dtype.kind in "iuf" and not dates.read(self.labels.dropna(), 0)


def _counts_time(name: Hashable, values: Any) -> bool:
    """Whether numbers are years or packed dates, by their name or by how evenly they are spread."""
    low, high = _PLAUSIBLE_YEARS
    if not any(low * scale <= values[0] <= high * scale for scale in (1, 100, 10_000)):
        return False
    if (reading := dates.read(pd.Index(values), 0)) is None:
        # Among packed dates there may be years or totals, which the checks then refuse.
        packed = values[(values > 100 * low) & np.isin(values % 100, np.arange(1, 13))]
        has_others = are_packed(pd.Index(values)) and len(values) < 2 * len(packed) < 2 * len(
            values
        )
        return has_others and _counts_time(name, packed)
    if is_named_like_time(name, pd.Series(values)):
        return True
    distinct, counts = np.unique(reading.starts, return_counts=True)
    gaps, moves = np.diff(distinct).astype(float), np.sign(np.diff(values))
    even = len(gaps) > 3 and np.mean(gaps < 1.15 * np.median(gaps)) > 0.75
    # A price in that range goes up and down, and does not take each value equally often.
    steady = abs(moves.sum()) >= 0.8 * np.abs(moves).sum() or np.ptp(counts[1:-1]) == 0
    return bool(even and steady)


def holds_dates(name: Hashable, column: pd.Series) -> bool:
    """Whether a column's values are dates, whatever its name."""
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


def _refuse_strays(column: pd.Series, is_part: pd.Series, name: Hashable, a_year: int) -> None:
    """Refuse other rows among a year's months or quarters, unless they are many, as weeks are."""
    strays = column[~is_part.to_numpy()]
    if strays.nunique() <= (7 if a_year == 12 else 1):
        raise no_period(strays.tolist()[0], f"the column {name!r}")


def _with_part_of_year(table: pd.DataFrame, name: Hashable, years: Any) -> DateColumn | None:
    """Join a column of repeated years with one of quarters or months."""
    for other, column in table.items():
        parts = column.astype(str).str.lower().str.strip().str.removesuffix(".0")
        for a_year, letter in ((4, "q"), (12, "m")):
            names = parts.str.removeprefix(letter).str.lstrip("0")
            numbered = set(names) == {str(part) for part in range(1, a_year + 1)}
            is_part = names.isin([str(part) for part in range(1, a_year + 1)])
            if a_year == 12:
                is_part |= parts.str[:3].isin(text.MONTHS)
            has_strays = names[is_part].nunique() == a_year and 0.55 < is_part.mean() < 1
            if has_strays and (is_named_like_time(other, column) or parts.str.match("[a-z]").all()):
                _refuse_strays(column, is_part, other, a_year)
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


def index_is_dated(index: pd.Index) -> bool:
    """Whether an index holds dates, rather than row numbers or names."""
    numbered = index.dtype.kind in "iu" and (len(index) == 0 or index.min() < _PLAUSIBLE_YEARS[0])
    return not (numbered or dates.read(plain_index(index)[:8], text.latest_year()) is None)


def counted(name: Hashable, column: pd.Series) -> DateColumn | None:
    """Read numbers that are named like dates: packed dates, or any count of days or periods.

    Those that go round, as the months of a year do, are no dates by themselves.
    """
    labels = plain_index(pd.Index(column, name=name))
    numbers = dates.as_numbers(labels)
    if numbers is None or labels.nunique() < 2:
        return None
    readings = [] if labels.hasnans else packed_readings(numbers)
    # Under any reading, dates that run backwards are refused.
    for moments in sorted(readings, key=lambda moments: moments[0] < moments[-1]):
        if moments.is_monotonic_decreasing or (
            moments.is_monotonic_increasing and len(labels) > 12
        ):
            note = f"The column {name!r} was read as {moments[0].date()} to {moments[-1].date()}."
            return DateColumn([name], moments.rename(name), note, True)
    if not is_named_date(name) and 2 * labels.nunique() <= len(labels):
        return None
    if labels.dtype.kind in "iuf":
        return DateColumn([name], labels)
    return DateColumn([name], pd.Index(numbers, name=name), is_decoded=True)


def _candidates(table: pd.DataFrame) -> list[DateColumn]:
    found = []
    for name, column in table.items():
        if not holds_dates(name, column):
            numbers = is_named_like_time(name, column) and counted(name, column)
            found += [numbers] if numbers else []
            continue
        labels = plain_index(pd.Index(column, name=name))
        years = dates.as_numbers(labels) if labels.dtype.kind != "M" else None
        if years is None or labels.dropna().is_unique or np.nanmax(years) > _PLAUSIBLE_YEARS[1]:
            found.append(DateColumn([name], labels))
        elif joined := _with_part_of_year(table, name, years):
            found.append(joined)
        elif not labels.dropna().is_monotonic_increasing or _is_stacked(table, years):
            found.append(DateColumn([name], labels))
    return found


def date_column(table: pd.DataFrame) -> DateColumn | None:
    """Return a table's column of dates, unless its index holds dates already.

    Of several, one that runs oldest first is preferred, and any dates to a mere count.
    """
    if index_is_dated(table.index):
        return None
    found = _candidates(table)
    found = [column for column in found if not column.is_count] or found
    found.sort(key=lambda column: column.labels.duplicated().sum())
    return next((column for column in found if _rises(column.labels)), found[0] if found else None)
