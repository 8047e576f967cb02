"""Turn whatever a user passes into named columns of float64."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from .._core.arrays import Floats
from .dummies import categories_of, expand_categories
from .options import MAX_NOBS
from .tables import as_pandas
from .time import TimeAxis, is_named_like_time, plain_index, read_time, show

# Relative differences below these are rounding, in double and in single precision.
DOUBLE_ROUNDING = 1e-13
_SINGLE_ROUNDING = 1e-7


@dataclass(frozen=True)
class Columns:
    """One argument's data. Only pandas objects have an index; ``time`` is a date column's."""

    role: str
    values: Floats
    names: list[str]
    named: bool
    index: pd.Index | None
    rounding: float = DOUBLE_ROUNDING
    time: TimeAxis | None = None
    categories: dict[str, list[str]] = field(default_factory=dict)

    def emptied(self) -> "Columns":
        """Return as many rows without any columns, for an argument that was left out."""
        return Columns(self.role, self.values[:, :0], [], False, None)


def to_numbers(column: pd.Series, name: str) -> Floats:
    """Convert one column to float64, with NaN wherever a value is missing."""
    kind = column.dtype.kind
    if kind in "iufb":
        return np.array(column.to_numpy(dtype=float, na_value=np.nan))
    if kind in "Mm" or isinstance(column.dtype, pd.PeriodDtype):
        raise ValueError(
            f"{name!r} holds dates, not numbers. Make it the index with data.set_index({name!r})."
        )
    items = column.astype(object)
    numbers = pd.to_numeric(items.where(items.notna(), np.nan), errors="coerce")
    if numbers.dtype.kind == "c":
        raise ValueError(f"{name!r} holds complex numbers. Pass real ones.")
    unread = (numbers.isna() & items.notna()).to_numpy()
    if unread.any():
        row = int(unread.argmax())
        raise ValueError(
            f"{name!r} holds text that is not a number: {items.iloc[row]!r} at "
            f"{show(column.index[row])}. Convert the column first, for example with "
            "pd.read_csv's decimal=',', thousands= or na_values=. If it names "
            "categories, use astype('category'), or C() in a formula."
        )
    return np.array(numbers.to_numpy(dtype=float))


def _as_array(data: Any, role: str) -> Floats:
    if np.ma.isMaskedArray(data):
        data = np.ma.filled(data.astype(float), np.nan)
    try:
        array = np.asarray(data)
    except ValueError as error:
        raise ValueError(
            f"The rows of {role} differ in length. Pass a rectangular table."
        ) from error
    if array.ndim not in (1, 2):
        raise ValueError(
            f"{role} must be a series, or a table with a column for each series; got "
            f"{type(data).__name__} with {array.ndim} dimensions. For a formula use from_formula."
        )
    return array[:, None] if array.ndim == 1 else array


def _may_hold_dates(table: pd.DataFrame) -> bool:
    """Whether a column beside the series may be their dates; floats only if they are so named."""
    return table.shape[1] > 1 and any(
        column.dtype.kind != "f" or is_named_like_time(name, column)
        for name, column in table.items()
    )


def read_columns(data: Any, role: str, stem: str, allow_wide: bool = False) -> Columns:
    """Read one argument; columns without names are called ``stem`` and a number."""
    data, time, categories = as_pandas(data), None, {}
    if isinstance(data, pd.DataFrame) and not allow_wide and _may_hold_dates(data):
        found, dated = read_time(data, keep_terms=role != "endog")
        time, data = found if dated else None, data.drop(columns=dated)
    is_pandas = isinstance(data, pd.Series | pd.DataFrame)
    if is_pandas and role in ("exog", "covariates") and not allow_wide:
        categories, data = categories_of(data), expand_categories(data)
    table: Any = data if is_pandas else _as_array(data, role)
    if len(table) > MAX_NOBS:
        raise ValueError(
            f"{role} has {len(table):,} observations, and the limit is {MAX_NOBS:,}. "
            "Sample the series less often."
        )
    width = 1 if table.ndim == 1 else table.shape[1]
    if width > max(len(table), 1) and not allow_wide:
        raise ValueError(
            f"{role} has {len(table)} observations of {width} series. Put each series in a "
            "column: transpose it, or add observations."
        )
    names = ["y"] if stem == "y" and width == 1 else [f"{stem}{j + 1}" for j in range(width)]
    named = False
    if is_pandas:
        given = [table.name] if table.ndim == 1 else list(table.columns)
        named = given != [None] and given != list(range(width))
        names = [str(name) for name in given] if named else names
        series = [table] if table.ndim == 1 else [column for _, column in table.items()]
    elif table.dtype.kind not in "iufb":
        series = [pd.Series(column) for column in table.T]
    else:
        rounding = rounding_of([table.dtype])
        return Columns(role, table.astype(float), names, False, None, rounding)
    values = np.empty((len(table), width))
    for j, column in enumerate(series):
        values[:, j] = to_numbers(column, names[j])
    index = plain_index(table.index) if is_pandas else None
    rounding = rounding_of([column.dtype for column in series])
    return Columns(role, values, names, named, index, rounding, time, categories)


def rounding_of(dtypes: list[Any]) -> float:
    """Return the rounding error to expect of data in these types."""
    single = any(dtype.kind == "f" and dtype.itemsize < 8 for dtype in dtypes)
    return _SINGLE_ROUNDING if single else DOUBLE_ROUNDING


def read_named_column(column: pd.Series) -> Columns:
    """Read one column of a table whose time has been checked already."""
    found = read_columns(column.rename(str(column.name)), "data", "x")
    return Columns("data", found.values, found.names, True, None, found.rounding)
