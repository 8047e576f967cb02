"""New data for a prediction: its columns, and where its rows fall in time."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .._core.arrays import Floats, Ints
from .._input.columns import Columns, read_columns
from .._input.dummies import with_dummies
from .._input.formula import Formula, Names, as_frame
from .._input.labels import show, steps_ahead
from .._input.sample import Sample


def through_formula(formula: Formula, sample: Sample, data: Any, names: Names) -> pd.DataFrame:
    """Transform new data. A loaded formula is first evaluated again, with the caller's names."""
    if not formula.is_evaluated:
        fresh = Formula(formula.text, formula.engine, formula.columns)
        again = fresh.evaluate(names)[1].loc[sample.index, sample.exog_names]
        if not np.allclose(again, sample.exog, rtol=1e-9, atol=0):
            raise ValueError(
                f"The formula {formula.text!r} no longer gives the regressors that were fitted. "
                "Define the functions and variables that it names as they were."
            )
        formula = fresh
    return formula.transform(as_frame(data))


def matching_columns(
    data: Any, role: str, names: list[str], constant: int | None = None
) -> Columns:
    """Read new data and put its columns in the fitted order."""
    if isinstance(data, pd.Series) and len(names) > 1:
        data = data.to_frame().T
    if isinstance(data, pd.DataFrame | Mapping):
        frame = with_dummies(as_frame(data).rename(columns=str), names)
        if set(names) <= set(frame.columns) and frame.columns.is_unique:
            data = frame[names]
    elif not isinstance(data, pd.Series) and np.ndim(data) < 2:
        data = np.reshape(data, (1, -1) if len(names) > 1 else (-1, 1))
    found = read_columns(data, role, "x", allow_wide=True)
    values = found.values
    if constant is not None and values.shape[1] == len(names) + 1:
        values = np.delete(values, constant, axis=1)
    elif isinstance(data, pd.DataFrame | Mapping) and found.named and found.names != names:
        values = values[:, :0]
    if values.shape[1] != len(names):
        raise ValueError(f"The new {role} must have the columns {names}; got {found.names}.")
    return Columns(role, values, names, found.named, found.index)


def regressors_and_dummies(sample: Sample, data: Any) -> tuple[Columns, Floats]:
    """Read new data laid out as the user's exog was, and split off its dummies."""
    moved = sample.dummy_columns
    new = matching_columns(data, "exog", sample.given_exog_names, sample.constant_column)
    return replace(new, values=np.delete(new.values, moved, 1)), new.values[:, moved]


def rows_in_time(sample: Sample, exog: Floats, index: pd.Index | None) -> Ints:
    """Return each new row's position, counted from the first observation of the sample.

    Dated rows fall where their dates do. Rows without dates follow the sample, unless
    they are the sample's own first rows.
    """
    following = sample.nobs + np.arange(len(exog))
    if index is None or index.equals(pd.RangeIndex(len(exog))):
        rows = np.arange(len(exog))
        if index is not None and sample.index.dtype.kind in "iu":
            rows = sample.index.get_indexer(index)
        inside = (rows >= 0) & (rows < sample.nobs)
        same = inside.any() and np.allclose(exog[inside], sample.exog[rows[inside]], 1e-12, 0)
        if not same or (exog.shape[1] == 0 and len(exog) < sample.nobs):
            return following
        if index is None or sample.index.dtype.kind not in "iu":
            return rows
    rows = sample.index.get_indexer(index)
    outside = index[rows < 0]
    if len(outside):
        try:
            later = outside.is_monotonic_increasing and bool(outside[0] > sample.index[-1])
        except (TypeError, ValueError):
            later = False
        if not later:
            raise ValueError(
                f"The new data's date {show(outside[0])} is neither in the sample ({sample.span}) "
                "nor in order after it. Give it an index of the same kind, or pass an array."
            )
        steps = steps_ahead(sample.index, outside)
        rows = rows.astype(float)
        rows[rows < 0] = following[: len(outside)] if steps is None else sample.nobs - 1 + steps
    return np.rint(rows).astype(int)
