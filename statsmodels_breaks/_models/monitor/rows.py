"""Reading and checking the rows that a monitor is given."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..._core.arrays import Floats
from ..._input.alignment import check_aligned
from ..._input.formula import Formula, Names
from ..._input.sample import Sample
from ..._input.tables import as_frame, as_pandas
from ..._input.time.indexes import show
from ..base.prediction import dates_of, matching_columns, through_formula


def _as_table(data: Any, needed: Any) -> pd.DataFrame:
    """Read a table, one row of it, or the one column of it that is ``needed``."""
    if isinstance(data, pd.Series):
        if not set(needed) <= set(data.index):
            return data.to_frame()
        return pd.DataFrame([data.to_dict()], None if data.name is None else [data.name])
    is_row = isinstance(data, Mapping) and not any(map(np.ndim, data.values()))
    return pd.DataFrame([data]) if is_row else as_frame(data)


def _left_side(formula: Formula, sample: Sample, table: pd.DataFrame, names: Names) -> Any:
    """Evaluate the dependent variable as a regressor, so that a transformation keeps its state."""
    left = formula.text.split("~")[0]
    mirror = Formula.on(f"{left} ~ {left}", formula.columns)
    fitted = mirror.evaluate({**names, **formula.names})[0].loc[sample.index]
    if not np.allclose(fitted, sample.endog, rtol=1e-9, atol=0):
        raise ValueError(
            f"The formula {formula.text!r} no longer gives the series that was fitted. Define the "
            "functions and variables that it names as they were."
        )
    return mirror.transform(table)


def _dates_in(sample: Sample, *tables: Any) -> pd.Index | None:
    """Return the dates in a table's own column, if the sample has dates to set them against."""
    name = sample.time.dates.name
    for table in tables:
        # One row is too few to recognise as dates, so the name comes first.
        if isinstance(table, pd.DataFrame) and sample.time.is_dated and name in table:
            return pd.Index(table[name])
        if (dates := dates_of(table, sample)) is not None:
            return dates
    return None


def read_rows(
    sample: Sample, formula: Formula | None, endog: Any, exog: Any, names: Names
) -> tuple[Floats, pd.Index | None]:
    """Return the new values, y first, and their labels if they and the sample have any."""
    labelled = True
    if formula is None:
        endog, exog = as_pandas(endog), as_pandas(exog)
        dates = _dates_in(sample, endog, exog)
    else:
        # Bare values might be from before or after the formula's transformations.
        if exog is not None or np.isscalar(endog) or isinstance(endog, list | tuple | np.ndarray):
            raise ValueError(
                "This monitor has a formula. Pass one table of new rows, with its columns."
            )
        table = _as_table(endog, formula.columns)
        dates = _dates_in(sample, table)
        labelled = not table.index.equals(pd.RangeIndex(len(table)))
        endog = _left_side(formula, sample, table, names)
        exog = through_formula(formula, sample, table, names) if sample.exog_names else None
    if (exog is None) == bool(sample.exog_names):
        raise ValueError(
            f"Pass the new values of {sample.exog_names} as exog."
            if sample.exog_names
            else "This monitor has no regressors. Leave out exog."
        )
    if not np.size(endog):
        raise ValueError("There are no new rows. Pass at least one.")
    if isinstance(exog, pd.Series) and np.ndim(endog) == 0 and sample.exog_names[0] in exog.index:
        exog = _as_table(exog, sample.exog_names[:1])
    parts = [matching_columns(endog, "endog", sample.endog_names)]
    if exog is not None:
        parts.append(matching_columns(exog, "exog", sample.exog_names, sample.constant_column))
        if len(parts[0].values) != len(parts[1].values):
            raise ValueError(
                f"endog has {len(parts[0].values)} new rows and exog has {len(parts[1].values)}."
            )
    indexes = [part.index for part in parts if part.index is not None]
    if len(indexes) == 2:
        check_aligned("endog", indexes[0], "exog", indexes[1])
    if dates is None and indexes and labelled and sample.is_pandas:
        dates = indexes[0]
    values = np.hstack([part.values for part in parts])
    if not np.isfinite(values).all():
        row, j = np.argwhere(~np.isfinite(values))[0]
        raise ValueError(
            f"{[*sample.endog_names, *sample.exog_names][j]!r} is "
            f"{'missing (NaN)' if np.isnan(values[row, j]) else 'infinite'} "
            f"{f'in new row {row}' if dates is None else f'at {show(dates[row])}'}. Correct that "
            "row or leave it out."
        )
    return values, dates


def check_order(sample: Sample, labels: pd.Index, last: list[Any], repeated: list[bool]) -> None:
    """Refuse labels that repeat or run backwards; ``last`` is the newest seen since calibration."""
    again = np.array(repeated) | labels.duplicated() | labels.isin(sample.time.dates)
    if again.any():
        raise ValueError(
            f"The row for {show(labels[again][0])} repeats one that was already given. Pass "
            "only new rows."
        )
    joined = pd.Index([*last, *labels])
    moments = sample.time.ordering(joined)
    if moments is not None and (back := moments[1:] <= moments[:-1]).any():
        raise ValueError(
            f"The rows run backwards at {show(joined[back][0])}, which is not later than the row "
            "before it. Pass only new rows, oldest first."
        )
