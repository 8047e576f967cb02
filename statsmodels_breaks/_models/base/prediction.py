"""New data for a prediction: its columns, and where its rows fall in time."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..._core.arrays import Floats
from ..._core.design import Gaps, trend_values
from ..._input import options
from ..._input.alignment import check_aligned
from ..._input.columns import Columns, read_columns
from ..._input.dummies import with_dummies
from ..._input.formula import Formula, Names
from ..._input.sample import Sample
from ..._input.tables import as_frame, as_pandas
from ..._input.time import Placed, date_column

# As ``start``: rows without dates follow the sample, however many they are.
AFTER_THE_SAMPLE = object()


def through_formula(formula: Formula, sample: Sample, data: Any, names: Names) -> pd.DataFrame:
    """Transform new data. A loaded formula is first evaluated again, with the caller's names."""
    if not formula.is_evaluated:
        fresh, again = formula.evaluated_again(names)
        fitted = formula.fitted
        if fitted is None:
            again, fitted = again.loc[sample.index, sample.exog_names], sample.exog
        if not np.allclose(again.iloc[: len(fitted)], fitted, rtol=1e-9, atol=0, equal_nan=True):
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


def _unlabelled(sample: Sample, count: int) -> Placed:
    """Place rows by their number: as many as the sample's are its own, and fewer follow it."""
    time = sample.time
    if count in (time.n_given, sample.nobs):
        return time.given() if count == time.n_given else time.own
    doubt = (
        f"The {count} new rows have no dates, and are more than the sample's, so they may begin "
        "with it or after it. Say which with start=, the date of the first row."
    )
    return replace(time.ahead(count), doubt=doubt if count > sample.nobs else "")


def place_rows(
    sample: Sample, count: int, labels: pd.Index | None, start: Any
) -> tuple[Placed, bool]:
    """Place new rows in time, never by their values; also say whether their regime is in doubt."""
    time = sample.time
    default = labels is None or (labels.dtype.kind in "iu" and labels.equals(pd.RangeIndex(count)))
    if start is AFTER_THE_SAMPLE:
        return time.ahead(count) if default else time.place(labels), False
    if start is not None:
        if not default:
            raise ValueError(
                "start= is for rows without dates, and these have their own. Leave it out."
            )
        return time.run(time.period_of(start), count), False
    numbered = (
        sample.index.dtype.kind in "iu" and sample.index.min() < count + time.n_given - sample.nobs
    )
    if labels is None or (default and not numbered):
        placed = _unlabelled(sample, count)
        return placed, bool(placed.doubt)
    placed = time.place(labels)
    if default and count < sample.nobs:
        doubt = (
            f"The new rows are numbered from 0, so they may be the sample's first {count} or the "
            f"{count} after it. Say which with start=0 or start={time.n_given}."
        )
        return replace(placed, doubt=doubt), True
    return placed, False


@dataclass(frozen=True)
class NewRows:
    """Regressors and covariates in time; ``index`` labels the predictions."""

    placed: Placed
    exog: Floats
    covariates: Floats
    index: pd.Index | None
    regime_in_doubt: bool = False


def trend_at(sample: Sample, gaps: Gaps, placed: Placed) -> Floats:
    """Return the fitted trend, which is 1 at the first observation, at any periods."""
    own = sample.time.own.periods
    nearest = (own.searchsorted(placed.periods, "right") - 1).clip(0)
    return trend_values(len(own), gaps)[nearest] + placed.periods - own[nearest]


def dates_of(table: Any, sample: Sample) -> pd.Index | None:
    """Return the dates in a table's own column, if the sample has dates to set them against."""
    column = (
        date_column(table) if isinstance(table, pd.DataFrame) and sample.time.is_dated else None
    )
    return None if column is None else column.labels


def read_new_rows(
    sample: Sample,
    formula: Formula | None,
    exog: Any,
    covariates: Any,
    steps: Any,
    start: Any,
    names: Names,
) -> NewRows:
    """Read what a prediction is given. ``names`` are the caller's, for a loaded formula."""
    exog, covariates = as_pandas(exog), as_pandas(covariates)
    wanted = sample.covariate_names[: len(sample.covariate_names) - len(sample.dummy_columns)]
    if covariates is not None and not wanted:
        raise ValueError("This model has no covariates. Leave out covariates=.")
    if steps is not None and (exog is not None or sample.given_exog_names):
        raise ValueError("steps is for a model without regressors. Pass their values as exog.")
    if exog is None and covariates is None and steps is None:
        if start is not None:
            raise ValueError("start= is the date of the first new row, and none were given.")
        return NewRows(
            sample.time.own,
            sample.exog,
            sample.covariates,
            sample.index if sample.is_pandas else None,
        )
    dates, others = dates_of(exog if exog is not None else covariates, sample), None
    if wanted:
        if covariates is None and not isinstance(exog, pd.DataFrame):
            raise ValueError(f"Pass the new values of {wanted} as covariates=.")
        others = matching_columns(exog if covariates is None else covariates, "covariates", wanted)
    if exog is not None:
        exog = exog if formula is None else through_formula(formula, sample, exog, names)
        new, dummies = regressors_and_dummies(sample, exog)
        values, index = new.values, new.index
    elif steps is not None:
        values = dummies = np.zeros((options.whole_number("steps", steps, 1, options.MAX_NOBS), 0))
        index = None
    else:
        assert others is not None
        values = dummies = others.values[:, :0]
        index = others.index
    if others is not None:
        if len(others.values) != len(values):
            raise ValueError(
                f"There are {len(values)} new rows, and covariates has {len(others.values)}."
            )
        if index is not None and others.index is not None:
            check_aligned("exog", index, "covariates", others.index)
        index = others.index if index is None else index
    if steps is not None:
        first = sample.time.own.periods[-1] + 1 if start is None else sample.time.period_of(start)
        placed, in_doubt = sample.time.run(int(first), len(values)), False
        if index is not None and not index.equals(pd.RangeIndex(len(values))):
            if not np.array_equal(sample.time.place(index).periods, placed.periods):
                raise ValueError("The covariates are not on the dates that steps= forecasts.")
        elif sample.is_pandas:
            index = sample.time.labels_of(placed)
    else:
        placed, in_doubt = place_rows(sample, len(values), index if dates is None else dates, start)
    if exog is None and sample.given_exog_names:
        rows = pd.Index(sample.time.own.periods).get_indexer(placed.periods)
        if (rows < 0).any():
            raise ValueError(
                "The covariates are not on the sample's dates. Pass exog for them too."
            )
        values, dummies = sample.exog[rows], sample.covariates[rows, len(wanted) :]
    fixed = dummies if others is None else np.hstack([others.values, dummies])
    return NewRows(placed, values, fixed, index, in_doubt)


def future_covariates(sample: Sample, covariates: Any, steps: int) -> Floats:
    """Read the covariates of the ``steps`` periods after the sample."""
    names = sample.covariate_names
    if (covariates is None) == bool(names):
        raise ValueError(
            f"Pass the future values of {names} as covariates=."
            if names
            else "This model has no covariates. Leave out covariates=."
        )
    if not names:
        return np.zeros((steps, 0))
    new = matching_columns(as_pandas(covariates), "covariates", names)
    if len(new.values) != steps:
        raise ValueError(f"There are {steps} steps, and covariates has {len(new.values)} rows.")
    dated = new.index is not None and not new.index.equals(pd.RangeIndex(steps))
    if dated and (sample.time.place(new.index).periods != sample.time.ahead(steps).periods).any():
        raise ValueError("The covariates are not on the dates that follow the sample.")
    return new.values
