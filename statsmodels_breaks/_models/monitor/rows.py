"""Reading and checking the rows that a monitor is given."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._core.arrays import Floats
from ..._input.alignment import check_aligned
from ..._input.formula import Formula, Names
from ..._input.new_columns import (
    as_table,
    left_side,
    matching_columns,
    new_covariates,
    regressors_and_dummies,
    right_side,
)
from ..._input.new_rows import rows_among
from ..._input.placing import own_dates
from ..._input.sample import Sample
from ..._input.tables import as_pandas, has_labels
from ..._input.time import Watched, frequency_of, show

Seen = dict[Any, Floats]


@dataclass(frozen=True)
class Rows:
    """New values, y first, and any labels. ``seen`` holds the columns that later lags need."""

    values: Floats
    labels: pd.Index | None
    of_column: bool
    seen: Seen | None = None


def _through_formula(
    sample: Sample, formula: Formula, table: Any, names: Names, count: int, seen: Seen | None
) -> tuple[list[pd.DataFrame], pd.DataFrame, Seen | None]:
    """Return both sides' terms, the table, and its columns after the ``count`` rows ``seen``."""
    sides = [side(formula, sample, names) for side in (left_side, right_side)]
    own = pd.concat([side.columns for side in sides], axis=1)
    own = own.loc[:, ~own.columns.duplicated()]
    table = as_table(table, own.columns)
    new = formula.read_like(own, table)
    remembering = [side for side in sides if side.remembers.any()]
    if not len(new):
        raise ValueError("There are no new rows. Pass at least one.")
    if not remembering:
        return [side.at(new[side.columns.columns], None) for side in sides], table, None
    if count and seen is None:
        raise remembering[0].without("the release that saved this monitor did not keep those")
    seen = {
        name: np.append((seen or {}).get(name, []), c) if count else np.array(c)
        for name, c in new.items()
    }
    placed = sample.time.ahead(count + len(new))
    labels = sample.time.following(len(placed.periods))
    if (
        labels.dtype == new.index.dtype
        and not count
        and not new.index.equals(pd.RangeIndex(len(new)))
    ):
        labels = new.index
    every = formula.read_like(own, pd.DataFrame(seen, labels))
    terms = [
        side.at(every[side.columns.columns], rows_among(side, sample, placed)) for side in sides
    ]
    return [part.iloc[count:].set_axis(new.index) for part in terms], table, seen


def read_rows(
    model: Any, new: tuple[Any, Any, Any], names: Names, count: int, seen: Seen | None
) -> Rows:
    """Read the ``new`` endog, exog and covariates, which come ``count`` rows after the model's."""
    sample, formula = model._sample, model._formula
    labelled = any(map(has_labels, new))
    endog, exog, covariates = (given if formula else as_pandas(given) for given in new)
    if covariates is not None and not sample.given_covariate_names:
        raise ValueError("This monitor has no covariates. Leave out covariates=.")
    table = exog
    if formula is None:
        dates = own_dates(sample, endog, exog, covariates)
    else:
        # Bare values might be from before or after the formula's transformations.
        if exog is not None or np.isscalar(endog) or isinstance(endog, list | tuple | np.ndarray):
            raise ValueError(
                "This monitor has a formula. Pass one table of new rows, with its columns."
            )
        (endog, exog), table, seen = _through_formula(sample, formula, endog, names, count, seen)
        dates, exog = own_dates(sample, table), exog if sample.given_exog_names else None
        labelled = not table.index.equals(pd.RangeIndex(len(table)))
    of_column = dates is not None
    if (exog is None) == bool(sample.given_exog_names):
        raise ValueError(
            f"Pass the new values of {sample.given_exog_names} as exog."
            if sample.given_exog_names
            else "This monitor has no regressors. Leave out exog."
        )
    if not np.size(endog):
        raise ValueError("There are no new rows. Pass at least one.")
    parts = [matching_columns(endog, sample, "endog", sample.endog_names)]
    dummies = []
    if exog is not None:
        regressors, moved = regressors_and_dummies(sample, exog)
        parts, dummies = [*parts, regressors], [moved]
    if (others := new_covariates(sample, table, as_pandas(covariates))) is not None:
        parts.append(others)
    for part in parts[1:]:
        if len(part.values) != len(parts[0].values):
            raise ValueError(
                f"endog has {len(parts[0].values)} new rows and {part.role} has {len(part.values)}."
            )
    indexes = [(part.role, part.index) for part in parts if part.index is not None]
    for other in indexes[1:]:
        check_aligned(*indexes[0], *other)
    if dates is None and indexes and labelled and sample.is_pandas:
        dates = indexes[0][1]
    values = np.hstack([*(part.values for part in parts), *dummies])
    if not np.isfinite(values).all():
        row, j = np.argwhere(~np.isfinite(values))[0]
        raise ValueError(
            f"{[*sample.endog_names, *sample.exog_names, *sample.covariate_names][j]!r} is "
            f"{'missing (NaN)' if np.isnan(values[row, j]) else 'infinite'} "
            f"{f'in new row {row}' if dates is None else f'at {show(dates[row])}'}. Correct that "
            "row or leave it out."
        )
    return Rows(
        values, None if dates is None else model._baseline.time.in_own_zone(dates), of_column, seen
    )


def check_order(time: Watched, labels: pd.Index, history: Sequence[Any], seen: int) -> None:
    """Refuse rows whose periods repeat or run backwards, or are of another frequency.

    The first ``seen`` labels of the ``history`` have been watched.
    """
    time.check_frequency(labels, as_run=True)
    keys = time.period_keys(labels)
    if keys is None:
        again = labels.duplicated() | labels.isin(time.dates) | labels.isin(history[:seen])
    else:
        last = time.period_keys(pd.Index([history[seen - 1]]) if seen else time.dates[-1:])
        if not (back := np.diff(np.r_[last, keys]) <= 0).any():
            return
        watched = history[:seen]
        earlier: list[Any] = [
            time.period_keys(part) for part in (time.dates, pd.Index(watched)) if len(part)
        ]
        again = pd.Index(keys).duplicated() | np.isin(keys, np.concatenate(earlier))
        if not again.any():
            raise ValueError(
                f"The rows run backwards at {show(labels[back][0])}, which is not later than the "
                "row before it. Pass only new rows, oldest first."
            )
    if again.any():
        often = f", since the sample is {name}" if (name := frequency_of(time.dates)) else ""
        raise ValueError(
            f"The row for {show(labels[again][0])} repeats a period that was already given{often}. "
            "Pass only new rows, one for each period."
        )
