"""A table's time, from its index or a column, with every column of dates checked."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd
from statsmodels.tools.sm_exceptions import ValueWarning

from .. import options
from . import dates, text
from .axis import TimeAxis
from .finding import DateColumn, counted, date_column, index_is_dated
from .indexes import plain_index
from .named import is_named_date, is_named_like_time
from .order import are_dates, check_order, no_period, sort_keys
from .vintages import repeated_periods


def check_column(table: pd.DataFrame, column: DateColumn) -> None:
    """Refuse dates that are out of order, and rows that are no periods."""
    present, latest = column.labels.dropna(), text.latest_year()
    name = column.names[0] if len(column.names) == 1 else tuple(column.names)
    reading = dates.read(present, latest)
    check_order(present, reading, latest, name, column.is_decoded)
    if reading is None and present.dtype.kind in "OT":
        # A footnote has no values beside it, and a total has.
        labels = column.labels[_has_values(table)].dropna()
        if not (dated := are_dates(labels)).all():
            raise no_period(labels[~dated][0], f"the column {name!r}")


def _has_values(table: pd.DataFrame) -> Any:
    return table.select_dtypes("number").notna().any(axis=1).to_numpy()


def _packed(index: pd.Index) -> DateColumn | None:
    """Read an index of numbers that is named like dates, as such a column would be read."""
    is_unread = index.dtype.kind in "iuf" and index.name is not None and not index_is_dated(index)
    if not is_unread or not is_named_like_time(index.name, values := index.to_series()):
        return None
    found = counted(index.name, values)
    return found if found and found.note else None


def time_of_index(index: pd.Index) -> TimeAxis:
    """Return the time of rows that have only their index, checked as a column of dates is."""
    if packed := _packed(index):
        latest = text.latest_year()
        check_order(packed.labels, dates.read(packed.labels, latest), latest, is_decoded=True)
        return TimeAxis(index).counted_by(packed.labels)
    time = TimeAxis.checked(index)
    if time.is_dated or index.dtype.kind not in "OT":
        return time
    if is_named_like_time(index.name, values := index.to_series()):
        time.remarks += _remarks(values.to_frame(), [index.name], False, "index")
    return time.counted_by(index)


def _direction(column: pd.Series) -> int | None:
    """Return 1 if a column mostly runs forwards, -1 if backwards, and else 0; None if unread."""
    labels, latest = plain_index(pd.Index(column.dropna())), text.latest_year()
    keys = sort_keys(labels, dates.read(labels, latest), latest).astype(float)
    if np.isnan(keys).all():
        # The names of months or quarters go round as their numbers do.
        words = labels.astype(str).str.lower().str.strip()
        months = pd.Index(text.MONTHS).get_indexer(words.str[:3]).astype(float)
        digits = words.str.extract(r"^[a-z]*[ _]?(\d+)$", expand=False).astype(float).to_numpy()
        keys = np.where(months >= 0, months, digits)
    moves = np.sign(np.diff(keys[~np.isnan(keys)]))
    if not len(moves):
        return None
    return int(np.sign(moves.sum())) if abs(moves.sum()) > 0.4 * np.abs(moves).sum() else 0


def _remarks(
    table: pd.DataFrame, names: list[Hashable], is_dated: bool, part: str = "column"
) -> list[str]:
    """Check the other columns that are named like dates, and say which could not be."""
    remarks = []
    for name, column in table.items():
        if name not in names:
            continue
        direction = _direction(column)
        # A count of the days or years that are left runs backwards by right.
        if direction == -1 and (not is_dated or is_named_date(name)):
            raise ValueError(
                f"The {part} {name!r} runs newest first. Put the rows oldest first, as with "
                "data[::-1].reset_index(drop=True). If it is no date, rename it."
            )
        if not direction and not is_dated and column.nunique() > 1:
            remarks.append(
                f"The {part} {name!r} could not be read as dates, so the order of the rows was not "
                "checked."
            )
            options.warn(remarks[-1], ValueWarning)
    return remarks


def _is_term(column: pd.Series) -> bool:
    """Whether a column that is named like time may be meant as a regressor: a season or a trend."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return bool(2 * column.nunique() <= len(column))
    return column.dtype.kind in "iuf" and bool(column.min() <= 1 and column.max() <= len(column))


def read_time(
    table: pd.DataFrame, as_labels: bool = False, keep_terms: bool = False
) -> tuple[TimeAxis, list[Hashable]]:
    """Return a table's checked time, and the columns that are dates and no series.

    Dates in a column order the rows, and name them in words. With ``as_labels`` they
    replace the index too. With ``keep_terms``, seasons and trends count as series.
    """
    index, column = plain_index(table.index), date_column(table)
    used = column.names if column else []
    named = [name for name, values in table.items() if is_named_like_time(name, values)]
    others = [name for name in named if name not in used]
    if column is None:
        time = time_of_index(index)
    else:
        check_column(table, column)
        as_labels |= not index.is_unique
        if column.labels.hasnans:
            # The rows are in order, but some have no date to go by.
            time = TimeAxis(index if index.is_unique else pd.RangeIndex(len(index)))
        else:
            time = TimeAxis(column.labels) if as_labels else TimeAxis(index, column.labels)
        time = time if time.is_dated else time.counted_by(column.labels)
        time.remarks += [column.note] * bool(column.note)
    if repeats := repeated_periods(table, column.labels if column else index, used):
        time.remarks.append(repeats)
        options.warn(repeats, ValueWarning)
    time.remarks += _remarks(table, others, bool(column) or index_is_dated(index))
    terms = [
        name for name, values in table.items() if keep_terms and name in named and _is_term(values)
    ]
    dated = [*used, *others] if len(used) < 2 else others
    return time, [*used * (len(used) > 1), *(name for name in dated if name not in terms)]


def time_order(data: pd.Series | pd.DataFrame) -> Any:
    """Return the positions that put the rows oldest first."""
    column = date_column(data) if isinstance(data, pd.DataFrame) else None
    column = column or _packed(plain_index(data.index))
    labels, latest = column.labels if column else plain_index(data.index), text.latest_year()
    is_count = bool(column and column.is_count) or (
        labels.dtype.kind in "OT" and dates.as_numbers(labels.dropna()) is not None
    )
    dated = ~labels.isna() if is_count else are_dates(labels)
    own = plain_index(labels[dated])
    reading = dates.read(own, latest)
    if (reading is None and not is_count) or 2 * len(own) < len(labels):
        raise ValueError("Neither the index nor a column holds dates that can all be read.")
    # Blank rows and footnotes go last, where a model trims them.
    if (lost := ~dated & _has_values(pd.DataFrame(data))).any():
        row = int(lost.argmax())
        label = (
            "no date" if pd.isna(labels[row]) else f"the label {labels[row]!r}, which is no date"
        )
        raise ValueError(
            f"There are values in row {row}, but it has {label}. Correct it, or drop it."
        )
    order = np.argsort(sort_keys(own, reading, latest), kind="stable")
    return np.r_[np.flatnonzero(dated)[order], np.flatnonzero(~dated)]
