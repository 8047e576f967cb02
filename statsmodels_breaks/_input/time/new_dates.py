"""The dates in a table of new rows. One row shows too little, so the sample says where to look."""

from collections.abc import Hashable

import pandas as pd

from . import dates, text
from .axis import TimeAxis
from .columns import check_column
from .finding import date_column
from .indexes import plain_index
from .named import is_named_like_time, packed_readings


def dates_in(table: pd.DataFrame, time: TimeAxis) -> pd.Index | None:
    """Return the dates in a column of new rows, if ``time`` can place them."""
    own = time.dates
    has_same_column = own.name is not None and own.name in table and table[own.name].ndim == 1
    if has_same_column and (time.has_column or time.is_dated):
        return _read_like(own, table)
    found = date_column(table)
    if found is None:
        return None
    if time.is_dated and not found.is_count:
        return found.labels
    check_column(table, found)
    return None


def _read_like(own: pd.Index, table: pd.DataFrame) -> pd.Index:
    """Read the column that the sample's ``own`` dates came from."""
    column = plain_index(pd.Index(table[own.name]))
    numbers = None if column.dtype.kind == "M" else dates.as_numbers(column)
    if isinstance(own, pd.DatetimeIndex) and numbers is not None:
        readings = packed_readings(numbers)
        return min(readings, key=lambda moments: abs(moments[0] - own[-1]), default=column)
    if own.dtype.kind in "OT" and column.dtype.kind in "iuf":
        return _with_part_of_year(table, own.name, column, own)
    return column


def _with_part_of_year(
    table: pd.DataFrame, name: Hashable, years: pd.Index, own: pd.Index
) -> pd.Index:
    """Join years with their quarters or months, however few, as the sample's ``own`` were."""
    letter = "Q" if "Q" in own[-1] else "M"
    named = {other: is_named_like_time(other, table[other]) for other in table if other != name}
    for other in sorted(named, key=lambda other: not named[other]):
        if table[other].dtype.kind == "f" and not named[other]:
            continue
        parts = table[other].astype(str).str.upper().str.strip().str.removesuffix(".0")
        joints = ["" if part[:1].isalpha() else letter for part in parts]
        labels = pd.Index(map("{:.0f}{}{}".format, years, joints, parts))
        if dates.read(labels, text.latest_year()) is not None:
            return labels
    last_years = [str(label)[:4] for label in own[-3:]]
    if len(set(last_years)) == 3 and last_years[-1].isdigit():
        return years
    raise ValueError(
        f"The new rows need valid months or quarters beside {name!r}, as the sample had."
    )
