"""Tables of any library as pandas ones, without importing those libraries."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from .time.columns import time_order


def _library(data: Any) -> str:
    return type(data).__module__.partition(".")[0]


def _foreign_column(column: Any, name: str | None) -> pd.Series:
    kind = str(getattr(column, "dtype", None) or column.type).lower()
    if kind.startswith(("categorical", "enum", "dictionary")):
        values = column.to_list() if _library(column) == "polars" else column.to_pylist()
        return pd.Series(values, name=name, dtype="category")
    if _library(column) == "pyarrow":
        return column.to_pandas(date_as_object=False).rename(name)
    series = pd.Series(column.to_numpy(), name=name)
    zone = getattr(column.dtype, "time_zone", None)
    return series.dt.tz_localize("UTC").dt.tz_convert(zone) if zone else series


def _dense(data: Any) -> Any:
    """Write out any sparse columns of a pandas object."""
    if isinstance(data, pd.Series) and isinstance(data.dtype, pd.SparseDtype):
        return data.sparse.to_dense()
    if isinstance(data, pd.DataFrame) and any(isinstance(d, pd.SparseDtype) for d in data.dtypes):
        columns = [_dense(column) for _, column in data.items()]
        return pd.concat(columns, axis=1).set_axis(data.columns, axis=1)
    return data


def has_labels(data: Any) -> bool:
    """Whether the rows have labels of their own, and not only those that `as_pandas` gives."""
    if isinstance(data, Mapping):
        return any(map(has_labels, data.values()))
    from_pandas = _library(data) == "pyarrow" and getattr(data, "schema", None) is not None
    if from_pandas:
        return bool(data.schema.pandas_metadata)
    return isinstance(data, pd.Series | pd.DataFrame)


def with_text_names(table: pd.DataFrame) -> pd.DataFrame:
    """Name the columns as a sample does: a number or a tuple by its text."""
    return table.set_axis([str(name) for name in table.columns], axis=1)


def as_pandas(data: Any) -> Any:
    """Convert dicts, record arrays, and polars and Arrow objects; leave anything else."""
    if isinstance(data, np.ndarray) and not data.dtype.names:
        return data
    if isinstance(data, Mapping | np.ndarray):
        return _dense(pd.DataFrame(data))
    if _library(data) not in ("polars", "pyarrow"):
        return _dense(data)
    if hasattr(data, "collect"):
        data = data.collect()
    if getattr(getattr(data, "schema", None), "pandas_metadata", None):
        return data.to_pandas(date_as_object=False)
    if data.__class__.__name__ not in ("DataFrame", "Table", "RecordBatch"):
        return _foreign_column(data, getattr(data, "name", None) or None)
    names = data.column_names if _library(data) == "pyarrow" else data.columns
    return pd.DataFrame({name: _foreign_column(data[name], name) for name in names})


def as_frame(data: Any) -> pd.DataFrame:
    """Return the data of a formula as a DataFrame."""
    if isinstance(frame := as_pandas(data), pd.DataFrame):
        return frame
    raise ValueError(
        f"A formula needs a DataFrame or a dict of columns; got {type(data).__name__}."
    )


def sort_by_date(data: Any) -> Any:
    """Sort a series or a table oldest first, by the dates in its index or in a column.

    Unlike ``sort_index``, it reads dates that are text, such as "Q1 1995" or "31.01.95".

    Parameters
    ----------
    data : Series or DataFrame
        A polars or Arrow table comes back as a pandas one.

    Returns
    -------
    Series or DataFrame
        The rows in order, with their labels as they were. Blank rows and footnotes come last.

    Raises
    ------
    ValueError
        If no dates can be read, or a row has values but no date.

    Examples
    --------
    >>> import pandas as pd
    >>> import statsmodels_breaks as smb
    >>> smb.sort_by_date(pd.Series([2, 1], ["Jan-00", "Dec-99"])).tolist()
    [1, 2]
    """
    data = data if isinstance(data, pd.Series) else as_frame(data)
    return data.iloc[time_order(data)]
