"""The real series that statsmodels, arch and this package ship, by their source."""

from functools import cache

import numpy as np
import pandas as pd
import statsmodels.api as sm
from arch.data import core_cpi, crude, default, frenchdata, nasdaq, sp500

import statsmodels_breaks as smb


@cache
def sources() -> dict[str, pd.DataFrame]:
    """Return macro series and prices in logs, and rates as they are; none is seasonal."""
    macro, money = sm.datasets.macrodata.load_pandas().data, smb.datasets.load_us_money()
    levels = ["realgdp", "realcons", "realinv", "realgovt", "realdpi", "cpi", "m1"]
    closes = pd.DataFrame({"sp500": sp500.load().Close, "nasdaq": nasdaq.load().Close})
    frames = {
        "quarterly": np.log(macro[levels]).assign(tbilrate=macro.tbilrate, unemp=macro.unemp),
        "annual": money.assign(mp=money.m - money.p),
        "oil": np.log(crude.load()),
        "yields": default.load(),
        "prices": np.log(core_cpi.load()),
        "factors": np.log1p(frenchdata.load()[["Mkt-RF", "SMB", "HML"]] / 100).cumsum(),
        "stocks": np.log(closes.resample("MS").last()),
    }
    return {name: frame.reset_index(drop=True) for name, frame in frames.items()}


# Each source, with a dependent variable and its regressors.
RELATIONS = [
    ("quarterly", "realcons", ["realdpi"]),
    ("quarterly", "realcons", ["realgdp"]),
    ("quarterly", "realinv", ["realgdp"]),
    ("quarterly", "realdpi", ["realgdp"]),
    ("annual", "mp", ["y", "r"]),
    ("oil", "Brent", ["WTI"]),
    ("yields", "BAA", ["AAA"]),
    ("stocks", "nasdaq", ["sp500"]),
]


def window(frame, rng, nobs: int):
    start = rng.integers(len(frame) - nobs + 1)
    return frame.iloc[start : start + nobs].reset_index(drop=True)


def strangers(rng, nobs: int) -> list[np.ndarray]:
    """Draw windows of two series from different sources, each at its own place in time."""
    frames = (sources()[name] for name in rng.choice(list(sources()), 2, replace=False))
    return [window(frame[rng.choice(frame.columns)], rng, nobs).to_numpy() for frame in frames]
