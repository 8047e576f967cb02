"""A table's time, from its index or a column, with every column of dates checked."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd
from statsmodels.tools.sm_exceptions import ValueWarning

from .. import options
from . import dates, text
from .axis import TimeAxis
from .finding import DateColumn, date_column, index_is_dated
from .indexes import plain_index
from .named import is_named_date, is_named_like_time
from .order import check_order, no_period, sort_keys


def check_column(table: pd.DataFrame, column: DateColumn) -> None:
    """Refuse dates that are out of order, and rows that are no periods."""
    present, latest = column.labels.dropna(), text.latest_year()
    name = column.names[0] if len(column.names) == 1 else tuple(column.names)
    reading = dates.read(present, latest)
    check_order(present, reading, latest, name)
    if reading is None and present.dtype.kind in "OT":
        # A footnote has no values beside it, and a total has.
        has_values = table.select_dtypes("number").notna().any(axis=1).to_numpy()
        for label, fields in zip(
            labels := column.labels[has_values].dropna(), text.split(labels.tolist()), strict=True
        ):
            if not fields:
                raise no_period(label, f"the column {name!r}")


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


def _remarks(table: pd.DataFrame, names: list[Hashable], is_dated: bool) -> list[str]:
    """Check the other columns that are named like dates, and say which could not be."""
    remarks = []
    for name, column in table.items():
        if name not in names:
            continue
        direction = _direction(column)
        # A count of the days or years that are left runs backwards by right.
        if direction == -1 and (not is_dated or is_named_date(name)):
            raise ValueError(
                f"The column {name!r} runs newest first. Put the rows oldest first, as with "
                "data[::-1].reset_index(drop=True). If it is no date, rename it."
            )
        if not direction and not is_dated and column.nunique() > 1:
            remarks.append(
                f"The column {name!r} could not be read as dates, so the order of the rows was not "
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
        time = TimeAxis.checked(index)
    else:
        check_column(table, column)
        as_labels |= not index.is_unique
        if column.labels.hasnans:
            # The rows are in order, but some have no date to go by.
            time = TimeAxis(index if index.is_unique else pd.RangeIndex(len(index)))
        else:
            time = TimeAxis(column.labels) if as_labels else TimeAxis(index, column.labels)
        time.remarks += [column.note] * bool(column.note)
    time.remarks += _remarks(table, others, bool(column) or index_is_dated(index))
    terms = [
        name for name, values in table.items() if keep_terms and name in named and _is_term(values)
    ]
    dated = [*used, *others] if len(used) < 2 else others
    return time, [*used * (len(used) > 1), *(name for name in dated if name not in terms)]


def time_order(data: pd.Series | pd.DataFrame) -> Any:
    """Return the positions that put the rows oldest first."""
    column = date_column(data) if isinstance(data, pd.DataFrame) else None
    labels, latest = column.labels if column else plain_index(data.index), text.latest_year()
    reading = dates.read(labels, latest)
    if reading is None and not (column and column.is_count):
        raise ValueError("Neither the index nor a column holds dates that can all be read.")
    return np.argsort(sort_keys(labels, reading, latest), kind="stable")
