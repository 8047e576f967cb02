"""Checking that several arguments are on the same dates."""

from collections.abc import Sequence

import pandas as pd

from .columns import Columns
from .time import TimeAxis, frequency_of, show, time_of_index


def _kind(index: pd.Index) -> str:
    if isinstance(index, pd.DatetimeIndex):
        return (
            f"timestamps in the time zone {index.tz}"
            if index.tz
            else "timestamps without a time zone"
        )
    if isinstance(index, pd.PeriodIndex):
        return f"periods of frequency {index.freqstr}"
    return "numbers" if index.dtype.kind in "iuf" else "text"


def check_aligned(first_role: str, first: pd.Index, role: str, index: pd.Index) -> None:
    """Refuse two indexes that differ, naming what differs: their type, or their dates."""
    zoned = [getattr(labels, "tz", None) is not None for labels in (first, index)]
    if all(zoned):
        index = index.tz_convert(first.tz)
    kinds = _kind(first), _kind(index)
    if kinds[0] == kinds[1] and index.equals(first):
        return
    opening = f"{first_role} and {role} are on different indexes"
    if (
        None not in (often := [frequency_of(labels) for labels in (first, index)])
        and len(set(often)) > 1
    ):
        raise ValueError(
            f"{opening}, with mixed frequencies: one is {often[0]} and the other {often[1]}. Bring "
            "them to the lower one first, as with resample()."
        )
    if kinds[0] != kinds[1]:
        remedy = f"If the rows are the same dates, use {role}.set_axis({first_role}.index)."
        if any(zoned) and all(kind.startswith("timestamps") for kind in kinds):
            remedy = f"Drop the time zone with {(first_role, role)[zoned[1]]}.tz_localize(None)."
        elif len(index) != len(first):
            remedy = "Convert one to the other's type, and then align them."
        raise ValueError(f"{opening}: one has {kinds[0]}, and the other has {kinds[1]}. {remedy}")
    pair = next(((a, b) for a, b in zip(first, index, strict=False) if a != b), None)
    detail = f"they have {len(first)} and {len(index)} rows"
    if pair is not None:
        detail = f"one has {show(pair[0])} where the other has {show(pair[1])}"
    raise ValueError(
        f"{opening}: {detail}. Align them first, for example with "
        f"{first_role}.align({role}, join='inner', axis=0)."
    )


def common_time(parts: Sequence[Columns], time: TimeAxis | None) -> TimeAxis | None:
    """Return the checked time of arguments that share it; None if none has labels."""
    labelled = [(part.role, part.index) for part in parts if part.index is not None]
    dated = [(part.role, part.time) for part in parts if part.time is not None]
    time = time or (dated[0][1] if dated else None)
    if time is None and labelled:
        time = time_of_index(labelled[0][1])
    for other in labelled[1:]:
        check_aligned(*labelled[0], *other)
    for role, axis in dated[1:]:
        check_aligned(dated[0][0], dated[0][1].dates, role, axis.dates)
    for part in parts[1:]:
        if len(part.values) != len(parts[0].values):
            raise ValueError(
                f"endog has {len(parts[0].values)} observations and {part.role} has "
                f"{len(part.values)}. Give them the same length."
            )
    return time
