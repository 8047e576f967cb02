"""Refusing dates that are missing, repeated or out of order, with a remedy that works."""

from typing import Any

import numpy as np
import pandas as pd

from . import dates, text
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


def _remedy(index: pd.Index, are_dates: bool, column: Any) -> str:
    sortable = isinstance(index, pd.DatetimeIndex | pd.PeriodIndex) or index.dtype.kind in "iufm"
    if not sortable:
        return "Sort the rows oldest first with smb.sort_by_date(data)."
    if column is not None:
        return f"Sort the rows oldest first with data.sort_values({column!r})."
    if are_dates or index.dtype.kind not in "iu":
        return "Sort them oldest first with data.sort_index()."
    return (
        "If they are row numbers that sorting left behind, and the rows are oldest first, use "
        "data.reset_index(drop=True). Only if they count time, use data.sort_index()."
    )


def check_order(
    index: pd.Index, reading: text.Reading | None, latest: int, column: Any = None
) -> None:
    """Refuse an index, or the date ``column`` of a table, that does not run oldest first."""
    where = "the index" if column is None else f"the column {column!r}"
    if index.hasnans:
        row = int(np.argmax(index.isna()))
        raise ValueError(
            f"{where.capitalize()} has no date in row {row}. Fill it in, or drop the row."
        )
    keys = sort_keys(index, reading, latest)
    dated = ~np.isnan(keys)
    if not index.is_unique or (np.diff(np.sort(keys[dated])) == 0).any():
        repeated = index.duplicated() | (pd.Index(keys).duplicated() & dated)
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
    remedy = _remedy(index, reading is not None, column)
    if (steps < 0).all():
        span = f"{show(index[0])} to {show(index[-1])}"
        subject = "The dates in the index run" if column is None else f"The column {column!r} runs"
        raise ValueError(f"{subject} newest first ({span}). {remedy}")
    row = int(np.argmax(steps < 0))
    raise ValueError(
        f"The dates in {where} are not sorted: {show(index[row + 1])} comes after "
        f"{show(index[row])}. {remedy}"
    )
