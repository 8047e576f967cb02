"""Tell dummies and categories from integrated regressors."""

from typing import Any

import numpy as np
import pandas as pd

from .._core.arrays import Floats, Ints

_FEW_VALUES = 3
_LONGEST_CYCLE = 366


def _are_codes(values: Floats) -> bool:
    """Whether a few distinct values mark groups, as no price's would."""
    low, high = values[[0, -1]]
    if (values == np.rint(values)).all():
        return bool(low <= 0 <= high or high <= _FEW_VALUES)
    centred = len(values) == 2 and low < 0 < high and np.isclose(high - low, 1)
    return bool(centred or (low, high) == (0, 1))


def is_dummy(column: Floats) -> bool:
    """Whether a column takes two or three codes, or runs through a fixed cycle."""
    head = column[:8].tolist()
    if len(set(head)) > _FEW_VALUES and head[0] not in column[1 : _LONGEST_CYCLE + 1]:
        return False
    values = np.unique(column)
    if len(values) == 1:
        return False
    if len(values) <= _FEW_VALUES:
        is_centred = abs(column.mean()) < 1e-9 * np.ptp(values)
        if _are_codes(values) or is_centred:
            return True
    if values[0] * values[-1] > 0 and not np.array_equal(values, 1 + np.arange(len(values))):
        return False
    periods = np.flatnonzero(column[1 : min(_LONGEST_CYCLE, len(column) // 3) + 1] == column[0]) + 1
    return any((column[p:] == column[:-p]).all() for p in periods)


def categories_of(table: pd.Series | pd.DataFrame) -> dict[str, list[str]]:
    """Return the categories in use in each categorical column."""
    columns = [table] if table.ndim == 1 else [column for _, column in table.items()]
    return {
        str(column.name): [f"{c}" for c in column.cat.remove_unused_categories().cat.categories]
        for column in columns
        if isinstance(column.dtype, pd.CategoricalDtype)
    }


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


def known_categories(column: pd.Series, known: list[Any], name: Any) -> Ints:
    """Return the position of each value among the ``known`` categories, and refuse any other."""

    def spelt(value: Any) -> str:
        return f"{value}".removesuffix(".0")

    positions = {spelt(category): position for position, category in enumerate(known)}
    values = column.tolist()
    for value in values:
        if spelt(value) not in positions:
            raise ValueError(
                f"{name!r} has the category {value!r} in the new rows, which the sample did not "
                f"have. Its categories are {sorted(known, key=str)}."
            )
    return np.array([positions[spelt(value)] for value in values], dtype=int)


def with_dummies(
    table: pd.DataFrame, names: list[str], categories: dict[str, list[str]] | None
) -> pd.DataFrame:
    """Add the dummies among ``names`` that `expand_categories` made from a column of ``table``.

    Older files lack the ``categories``, and with them the name of the first.
    """
    made: dict[str, Floats] = {}
    for source, column in table.items():
        prefix = f"{source}[T."
        wanted = [n[len(prefix) : -1] for n in names if n.startswith(prefix) and n not in table]
        if not wanted:
            continue
        others = [
            f"{value}" for value in column.dropna() if f"{value}".removesuffix(".0") not in wanted
        ]
        lower = [category.lower() for category in wanted]
        known = [*[other for other in others[:1] if other.lower() not in lower], *wanted]
        known = (categories or {}).get(str(source), known)
        found = np.array(known)[known_categories(column, known, source)]
        made |= {f"{prefix}{category}]": 1.0 * (found == category) for category in wanted}
    return table.assign(**made) if made else table
