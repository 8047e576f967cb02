"""The index of a time series: its order, looking dates up in it, and saving it."""

import warnings
from collections.abc import Hashable
from contextlib import suppress
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from .._saved import Plain

_DATE_NAMES = ("date", "year", "quarter", "month", "period")


def show(label: Any) -> str:
    """Write a label as a person would."""
    if isinstance(label, pd.Timestamp) and label == label.normalize():
        return str(label.date())
    return str(label)


def plain_index(index: pd.Index) -> pd.Index:
    """Copy an index into the NumPy-backed type that suits its labels."""
    if isinstance(index, pd.MultiIndex):
        raise ValueError(
            "The data have a MultiIndex, and a time series needs one date a row. Select one "
            "unit of a panel, or combine the levels into a PeriodIndex."
        )
    if isinstance(index.dtype, pd.ArrowDtype | pd.CategoricalDtype) or index.dtype == object:
        return pd.Index(index.tolist(), name=index.name, tupleize_cols=False)
    return index.copy(deep=True)


def _readings(index: pd.Index) -> list[pd.Index]:
    """Return each way to read the labels as points in time; text may have several."""
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex) or index.dtype.kind in "iufm":
        return [index]
    text = pd.Index(index.astype(str)).str.strip()
    if text.str.fullmatch(r"-?\d+").all():
        return [text.astype("int64")]
    quarters = text.str.extract(r"^(\d{4})\W?[Qq]([1-4])$")
    if quarters.notna().all(axis=None):
        return [pd.PeriodIndex(quarters[0] + "Q" + quarters[1], freq="Q")]
    months = text.str.extract(r"^(\d{4})\W?[Mm](\d\d?)$")
    if months.notna().all(axis=None):
        text = pd.Index(months[0] + "-" + months[1].str.zfill(2))
    with suppress(ValueError):
        return [pd.to_datetime(text, format="ISO8601", utc=True).tz_localize(None)]
    readings = []
    for dayfirst in (False, True):
        # pandas warns when it must guess a format; a guess only serves the order check.
        with suppress(ValueError, OverflowError), warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            readings.append(pd.to_datetime(text, dayfirst=dayfirst))
    return readings


def timeline(index: pd.Index) -> pd.Index | None:
    """Return the labels as increasing points in time, if they can be read as such."""
    return next((times for times in _readings(index) if times.is_monotonic_increasing), None)


def check_order(index: pd.Index) -> None:
    """Refuse dates that are missing, repeated, newest first or unsorted."""
    if index.hasnans:
        row = int(np.argmax(index.isna()))
        raise ValueError(f"The index has no date in row {row}. Fill it in, or drop the row.")
    if not index.is_unique:
        repeated = show(index[index.duplicated()][0])
        raise ValueError(
            f"The date {repeated} is repeated in the index. Keep one row for each date, for "
            "example with data[~data.index.duplicated()]."
        )
    readings = _readings(index)
    if not readings or any(times.is_monotonic_increasing for times in readings):
        return
    remedy = "Sort them oldest first with data.sort_index()"
    if readings[0] is not index:
        remedy = "Convert them with pd.to_datetime, then sort with data.sort_index()"
    elif index.dtype.kind in "iu":
        remedy += ", or use reset_index(drop=True) if these labels are not dates"
    if any(times.is_monotonic_decreasing for times in readings):
        span = f"{show(index[0])} to {show(index[-1])}"
        raise ValueError(f"The dates in the index run newest first ({span}). {remedy}.")
    row = int(np.argmax(np.asarray(readings[0][1:] < readings[0][:-1])))
    raise ValueError(
        f"The dates in the index are not sorted: {show(index[row + 1])} comes after "
        f"{show(index[row])}. {remedy}."
    )


def check_date_columns(data: pd.DataFrame) -> None:
    """Refuse a table, not indexed by date, whose own date column runs newest first."""
    if not isinstance(data.index, pd.RangeIndex) or len(data) < 3:
        return
    for name, column in data.items():
        holds_dates = column.dtype.kind == "M" or isinstance(column.dtype, pd.PeriodDtype)
        if (holds_dates or str(name).lower() in _DATE_NAMES) and column.notna().all():
            readings = _readings(plain_index(pd.Index(column)))
            if any(t.is_monotonic_decreasing and t[0] > t[-1] for t in readings):
                raise ValueError(
                    f"The column {name!r} runs newest first. Make it the index and sort: "
                    f"data.set_index({name!r}).sort_index()."
                )


def _spellings(times: pd.Index, label: Any) -> list[Any]:
    """List the forms in which ``label`` might stand in an index of this type."""
    if not isinstance(times, pd.DatetimeIndex | pd.PeriodIndex):
        return [label, int(label)] if isinstance(label, str) and label.isdigit() else [label]
    if isinstance(label, Integral):
        return [str(label)] if 1000 <= int(label) <= 9999 else []
    if isinstance(label, str | pd.Period):
        return [str(label)]
    with suppress(TypeError, ValueError):
        moment, zone = pd.Timestamp(label), getattr(times, "tz", None)
        return [moment if zone and moment.tz else moment.tz_localize(None).tz_localize(zone)]
    return []


def matching_rows(index: pd.Index, label: Any) -> list[int]:
    """Return the rows that a label names: "1983-01" names one month, or all its days."""
    if isinstance(label, bool) or not isinstance(label, Hashable):
        return []
    for times in (times for times in (index, timeline(index)) if times is not None):
        for spelling in _spellings(times, label):
            with suppress(KeyError, TypeError, ValueError, OverflowError):
                if rows := np.atleast_1d(np.arange(len(index))[times.get_loc(spelling)]).tolist():
                    return list(rows)
    return []


def locate(index: pd.Index, label: Any) -> int:
    """Return the row of a break date."""
    rows = matching_rows(index, label)
    if len(rows) == 1:
        return rows[0]
    if rows:
        raise ValueError(
            f"The break date {label!r} matches {len(rows)} observations, {show(index[rows[0]])} to "
            f"{show(index[rows[-1]])}. Name one: the last observation of the old regime."
        )
    raise ValueError(
        f"The break date {label!r} is not in the index, which runs from {show(index[0])} to "
        f"{show(index[-1])}. Give the label of the last observation of the old regime, such as "
        f"{show(index[len(index) // 2])}."
    )


def steps_ahead(index: pd.Index, later: pd.Index) -> Any:
    """Count the periods from the sample's end to each later label; None if not regular."""
    if isinstance(index, pd.PeriodIndex):
        return later.asi8 - index.asi8[-1]
    if isinstance(index, pd.DatetimeIndex) and (freq := index.freq or index.inferred_freq):
        steps = pd.date_range(index[-1], later.max(), freq=freq).get_indexer(later)
        return steps if (steps > 0).all() else None
    if index.dtype.kind in "iu" and len(gaps := np.unique(np.diff(index))) == 1:
        return (later.to_numpy() - index[-1]) / gaps[0]
    return None


def following(index: pd.Index, steps: int) -> pd.Index:
    """Label the periods after the sample, by position if its dates are not regular."""
    if isinstance(index, pd.PeriodIndex):
        return pd.period_range(index[-1], periods=steps + 1, name=index.name)[1:]
    if isinstance(index, pd.DatetimeIndex) and (freq := index.freq or index.inferred_freq):
        return pd.date_range(index[-1], periods=steps + 1, freq=freq, name=index.name)[1:]
    if index.dtype.kind in "iu" and len(gaps := np.unique(np.diff(index))) == 1:
        return pd.Index(index[-1] + gaps[0] * np.arange(1, steps + 1), name=index.name)
    return pd.RangeIndex(len(index), len(index) + steps)


def index_to_plain(index: pd.Index) -> Plain:
    """Describe an index without pandas objects, whose pickles change between releases."""
    plain: Plain = {"name": index.name}
    if isinstance(index, pd.RangeIndex):
        return plain | {"kind": "range", "values": (index.start, index.stop, index.step)}
    if isinstance(index, pd.PeriodIndex):
        return plain | {"kind": "period", "values": index.asi8, "freq": index.freqstr}
    if isinstance(index, pd.DatetimeIndex):
        zone = index.tz
        with suppress(KeyError, ValueError, TypeError):
            zone = zone and pd.Timestamp(0, tz=str(zone)).tz and str(zone)
        values = (index.tz_convert(None) if zone else index).to_numpy()
        return plain | {"kind": "datetime", "values": values, "zone": zone, "freq": index.freqstr}
    values = index.to_numpy()
    return plain | {
        "kind": "labels",
        "values": values.tolist() if values.dtype == object else values,
    }


def index_from_plain(plain: Plain) -> pd.Index:
    """Rebuild what `index_to_plain` described."""
    kind, values, name = plain["kind"], plain["values"], plain["name"]
    if kind == "range":
        return pd.RangeIndex(*values, name=name)
    if kind == "period":
        return pd.PeriodIndex.from_ordinals(values, freq=plain["freq"], name=name)
    if kind == "labels":
        return pd.Index(values, name=name, tupleize_cols=False)
    index = pd.DatetimeIndex(values, name=name)
    if plain["zone"]:
        index = index.tz_localize("UTC").tz_convert(plain["zone"])
    # A custom calendar cannot be rebuilt from its name; the dates are whole without it.
    with suppress(ValueError):
        index = pd.DatetimeIndex(index, freq=plain["freq"])
    return index
