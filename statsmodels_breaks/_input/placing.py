"""Where new rows fall in time."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .sample import Sample
from .time import Placed, dates_in

# As ``start``: rows without dates follow the sample, however many they are.
AFTER_THE_SAMPLE = object()


def is_default(index: pd.Index | None) -> bool:
    """Whether rows have no labels but the numbers that pandas gives them."""
    return index is None or (index.dtype.kind in "iu" and index.equals(pd.RangeIndex(len(index))))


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
    sample: Sample,
    count: int,
    index: pd.Index | None,
    dates: pd.Index | None,
    start: Any,
    as_run: bool,
) -> tuple[Placed, bool]:
    """Place new rows in time, never by their values; also say whether their regime is in doubt."""
    time, labels, how = sample.time, index if dates is None else dates, (as_run, dates is not None)
    default = dates is None and is_default(index)
    if start is AFTER_THE_SAMPLE:
        return time.ahead(count) if default else time.place(labels, *how), False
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
    placed = time.place(labels, *how)
    if default and count < sample.nobs:
        doubt = (
            f"The new rows are numbered from 0, so they may be the sample's first {count} or the "
            f"{count} after it. Say which with start=0 or start={time.n_given}."
        )
        return replace(placed, doubt=doubt), True
    return placed, False


def place_steps(
    sample: Sample, count: int, index: pd.Index | None, dates: pd.Index | None, start: Any
) -> Placed:
    """Place some periods in a row, and check any dates that their covariates have."""
    time, follows = sample.time, start is None or start is AFTER_THE_SAMPLE
    placed = time.ahead(count) if follows else time.run(time.period_of(start), count)
    if dates is None and is_default(index):
        return placed
    dated = time.place(index if dates is None else dates, True, dates is not None)
    if not np.array_equal(dated.periods, placed.periods):
        raise ValueError(
            "The covariates are not on the dates that are forecast"
            + (", which follow the sample." if follows else ".")
        )
    return dated


def own_dates(sample: Sample, *tables: Any) -> pd.Index | None:
    """Return the dates in a column of the first table that has some."""
    found = (dates_in(t, sample.time) for t in tables if isinstance(t, pd.DataFrame))
    return next((dates for dates in found if dates is not None), None)
