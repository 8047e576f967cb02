"""Copying, printing and saving pandas indexes."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from ..._saved import Plain
from .frequency import starts_its_day


def show(label: Any) -> str:
    """Write a label as a person would."""
    if isinstance(label, pd.Timestamp) and starts_its_day(pd.DatetimeIndex([label]))[0]:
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


def _freq_to_plain(index: pd.DatetimeIndex) -> str | Plain | None:
    freq = index.freq
    if not hasattr(freq, "weekmask") or not type(freq).__name__.startswith("Custom"):
        return index.freqstr
    holidays = np.array(freq.holidays, dtype="M8[D]").astype(np.int32)
    return {
        "offset": type(freq).__name__,
        "n": freq.n,
        "weekmask": freq.weekmask,
        "holidays": holidays,
    }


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
        return plain | {
            "kind": "datetime",
            "values": values,
            "zone": zone,
            "freq": _freq_to_plain(index),
        }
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
    freq = plain["freq"]
    if isinstance(freq, dict):
        holidays = list(freq["holidays"].astype("M8[D]"))
        freq = getattr(pd.offsets, freq["offset"])(
            freq["n"], weekmask=freq["weekmask"], holidays=holidays
        )
    # Some frequencies cannot be rebuilt from their names; the dates are whole without them.
    with suppress(ValueError):
        index = pd.DatetimeIndex(index, freq=freq)
    return index
