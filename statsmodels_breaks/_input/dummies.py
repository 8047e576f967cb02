"""Tell dummies and categories from integrated regressors."""

import numpy as np
import pandas as pd

from .._core.arrays import Floats

_FEW_VALUES = 3
_LONGEST_CYCLE = 366


def is_dummy(column: Floats) -> bool:
    """Whether a column takes two or three values, or runs through a fixed cycle."""
    head = column[:8].tolist()
    if len(set(head)) > _FEW_VALUES and head[0] not in column[1 : _LONGEST_CYCLE + 1]:
        return False
    count = len(np.unique(column))
    periods = np.flatnonzero(column[1 : min(_LONGEST_CYCLE, len(column) // 3) + 1] == column[0]) + 1
    return 1 < count <= _FEW_VALUES or (
        count > 1 and any((column[p:] == column[:-p]).all() for p in periods)
    )


def expand_categories(table: pd.Series | pd.DataFrame) -> pd.Series | pd.DataFrame:
    """Replace each categorical column by a dummy for every category in use but the first."""
    columns = [table] if table.ndim == 1 else [column for _, column in table.items()]
    if not any(isinstance(column.dtype, pd.CategoricalDtype) for column in columns):
        return table
    parts = []
    for column in columns:
        if not isinstance(column.dtype, pd.CategoricalDtype):
            parts.append(column)
            continue
        for category in column.cat.remove_unused_categories().cat.categories[1:]:
            dummy = (column == category).astype(float).where(column.notna())
            parts.append(dummy.rename(f"{column.name}[T.{category}]"))
    return pd.concat(parts, axis=1) if parts else table


def with_dummies(table: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """Add the dummies among ``names`` that `expand_categories` made from a column of ``table``."""
    made = {}
    for name in (name for name in names if name not in table and name.endswith("]")):
        source, _, category = name[:-1].partition("[T.")
        if source in table:
            made[name] = (table[source].astype(str) == category).astype(float)
    return table.assign(**made)
