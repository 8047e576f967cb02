"""Periods that repeat behind dates that do not, as in a table of releases."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from . import dates, text
from .finding import holds_dates
from .indexes import plain_index, show
from .named import is_named_date, is_plainly_time


def _lie_after(own: text.Reading, periods: text.Reading) -> bool:
    """Whether most rows are dated after their period, and not within it as days are in a month."""
    starts = np.unique(periods.starts)
    following = starts.searchsorted(periods.starts, "right")
    known = following < len(starts)
    return bool((own.starts[known] >= starts[following[known]]).mean() > 0.5)


def repeated_periods(table: pd.DataFrame, time: pd.Index, used: list[Hashable]) -> str | None:
    """Say so if another column looks like the rows' true periods, and repeats them."""
    latest = text.latest_year()
    for position, (name, dtype) in enumerate(table.dtypes.items()):
        if name in used or (dtype.kind == "f" and not is_plainly_time(name)):
            continue
        column = table.iloc[:, position]
        if not holds_dates(name, column) or column.dropna().is_unique:
            continue
        known = column.notna().to_numpy() & ~time.isna()
        labels = plain_index(pd.Index(column[known]))
        own, periods = dates.read(time[known], latest), dates.read(labels, latest)
        if own is None or periods is None or labels.nunique() < 2:
            continue
        is_the_date = is_plainly_time(name) and is_named_date(name)
        if _lie_after(own, periods) or (
            is_the_date and time.name and not is_plainly_time(time.name)
        ):
            by = "the index" if not used else f"the column {used[0]!r}"
            return (
                f"The rows were dated by {by}, but the column {name!r} repeats "
                f"{show(labels[labels.duplicated()][0])}. If these are releases of one period, "
                f"keep one of each, as with data.drop_duplicates({name!r}, keep='last')"
                f".set_index({name!r}). Otherwise drop that column."
            )
    return None
