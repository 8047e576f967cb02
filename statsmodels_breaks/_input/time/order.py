"""Refusing dates that are missing, repeated or out of order, with a remedy that works."""

from typing import Any

import numpy as np
import pandas as pd

from . import dates, frequency, text
from .indexes import show


def sort_keys(index: pd.Index, reading: text.Reading | None, latest: int) -> Any:
    """Return a number for each label that rises with time, or NaN where it is no date."""
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex):
        return index.asi8
    if reading is not None:
        return reading.starts.astype(np.int64)
    if (numbers := dates.as_numbers(index)) is not None:
        return numbers
    # A stray label, such as a footnote, must not hide that the others are out of order.
    keys, fields = np.full(len(index), np.nan), text.split(index.tolist())
    read = [f for f in fields if f]
    if 2 * len(read) > len(fields) and (reading := text.settle(read, latest)):
        keys[[f is not None for f in fields]] = reading.starts.astype(np.int64)
    return keys


def frequency_of(index: pd.Index) -> str | None:
    """Name the frequency of an index, if it holds dates."""
    reading = dates.read(index[-200:], text.latest_year()) if len(index) > 2 else None
    if reading is None:
        return None
    return frequency.name_of(frequency.spacing(pd.DatetimeIndex(reading.starts)))


def are_dates(index: pd.Index) -> Any:
    """Flag the labels that are written as dates."""
    if index.dtype.kind in "OT" and not isinstance(index, pd.PeriodIndex):
        return np.array([fields is not None for fields in text.split(index.tolist())], dtype=bool)
    return ~index.isna()


def are_packed(index: pd.Index) -> bool:
    """Whether whole numbers are all written as dates, and some as 199501 or 19950131."""
    if index.dtype.kind not in "iuf" or isinstance(index, pd.RangeIndex) or not len(index):
        return False
    values = index.to_numpy(dtype=float)
    years = values / np.select([values > 1e7, values > 1e5], [1e4, 1e2], 1.0)
    are_years = (dates.YEARS[0] <= years) & (years <= dates.YEARS[1])
    return bool(values.max() > 1e5 and are_years.all() and (values == np.rint(values)).all())


def check_strays(labels: pd.Index, where: str) -> None:
    """Refuse a label that is no date, if most are."""
    dated = are_dates(labels)
    if len(labels) < 2 * dated.sum() < 2 * len(labels):
        raise no_period(labels[~dated][0], where)


def _check_periods(index: pd.Index, reading: text.Reading | None, latest: int, where: str) -> None:
    """Refuse text that mixes periods of different lengths, or has some that do not exist."""
    if reading is None and are_packed(index):
        index = index.astype(int).astype(str)
    if index.dtype.kind not in "OT" or isinstance(index, pd.PeriodIndex):
        return
    if reading is None and 2 * (dated := are_dates(index)).sum() > len(index):
        # Notes among the labels must not hide what is wrong with the others.
        index = index[dated]
        reading = dates.read(index, latest)
    if reading is not None:
        days = (reading.ends - reading.starts) / frequency.DAY
        if days.max() > max(1.5 * days.min(), 2):
            one, other = (
                f"{index[row]!r} is {frequency.name_of(days[row])}"
                for row in (days.argmax(), days.argmin())
            )
            raise ValueError(
                f"There are mixed frequencies in {where}: {one}, and {other}. Keep the rows of one."
            )
        return
    fields = text.split(index.tolist())
    if 2 * sum(map(bool, fields)) > len(fields):
        unread = [row for row, f in enumerate(fields) if f and not text.readings([f], latest, 12)]
        if 0 < 2 * len(unread) < len(fields):
            raise no_period(index[unread[0]], where)


def no_period(label: Any, where: str) -> ValueError:
    """Return the error for a row, such as an annual average, that is among the periods."""
    return ValueError(
        f"{label!r} in {where} is no period like the others. If it marks an average or a total, "
        "drop its rows; otherwise correct it."
    )


def _remedy(index: pd.Index, is_dated: bool, column: Any, is_decoded: bool) -> str:
    sortable = isinstance(index, pd.DatetimeIndex | pd.PeriodIndex) or index.dtype.kind in "iufm"
    if is_decoded or not sortable:
        return "Sort the rows oldest first with smb.sort_by_date(data)."
    if column is not None:
        return f"Sort the rows oldest first with data.sort_values({column!r})."
    if is_dated or index.dtype.kind not in "iu":
        return "Sort them oldest first with data.sort_index()."
    return (
        "If they are row numbers that sorting left behind, and the rows are oldest first, use "
        "data.reset_index(drop=True). Only if they count time, use data.sort_index()."
    )


def check_order(
    index: pd.Index,
    reading: text.Reading | None,
    latest: int,
    column: Any = None,
    is_decoded: bool = False,
) -> None:
    """Refuse an index, or the date ``column`` of a table, that does not run oldest first.

    If the labels were decoded from the user's own, pandas would sort those wrongly.
    """
    where = "the index" if column is None else f"the column {column!r}"
    if index.hasnans:
        row = int(np.argmax(index.isna()))
        raise ValueError(
            f"{where.capitalize()} has no date in row {row}. Fill it in, or drop the row."
        )
    _check_periods(index, reading, latest, where)
    keys = sort_keys(index, reading, latest)
    dated = ~np.isnan(keys)
    if not index.is_unique or (np.diff(np.sort(keys[dated])) == 0).any():
        repeated = index.duplicated() | (pd.Index(keys).duplicated() & dated)
        if index.is_unique:
            first, second = index[keys == keys[repeated][0]][:2]
            raise ValueError(
                f"{first!r} and {second!r} in {where} are the same date, repeated. Keep one row."
            )
        keep = (
            "data[~data.index.duplicated()]"
            if column is None
            else f"data.drop_duplicates({column!r})"
        )
        raise ValueError(
            f"The date {show(index[repeated][0])} is repeated in {where}. If several units are "
            f"stacked, select one. Otherwise keep one row for each date, as with {keep}."
        )
    index, steps = index[dated], np.diff(keys[dated])
    if (steps > 0).all():
        return
    remedy = _remedy(index, reading is not None, column, is_decoded)
    if (steps < 0).all():
        span = f"{show(index[0])} to {show(index[-1])}"
        subject = "The dates in the index run" if column is None else f"The column {column!r} runs"
        raise ValueError(f"{subject} newest first ({span}). {remedy}")
    row = int(np.argmax(steps < 0))
    raise ValueError(
        f"The dates in {where} are not sorted: {show(index[row + 1])} comes after "
        f"{show(index[row])}. {remedy}"
    )
