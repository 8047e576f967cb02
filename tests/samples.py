"""Seeded data for the tests."""

import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy.signal import lfilter


def walks(nobs, n_exog, seed=0):
    data = np.random.default_rng(seed).standard_normal((nobs, n_exog + 1)).cumsum(axis=0)
    return data[:, 0], data[:, 1:]


def cointegrated(nobs=120, n_exog=1, jump=4.0, slope_change=0.0, seed=0):
    """Slopes of 2, and a break after the first 40% of the observations."""
    rng = np.random.default_rng(seed)
    x = rng.standard_normal((nobs, n_exog)).cumsum(axis=0)
    after = np.arange(nobs) >= int(0.4 * nobs)
    shift = after * (jump + slope_change * x[:, :1].sum(axis=1))
    return 1 + 2 * x.sum(axis=1) + shift + rng.standard_normal(nobs), x


def frame(nobs=80, **keywords):
    y, x = cointegrated(nobs, 2, **keywords)
    index = pd.period_range("1930", periods=nobs, freq="Y")
    return pd.DataFrame({"y": y, "a": x[:, 0], "b": x[:, 1]}, index)


def danish():
    """Johansen and Juselius's money, income, bond rate and deposit rate."""
    return sm.datasets.danish_data.load_pandas().data[["lrm", "lry", "ibo", "ide"]].to_period("Q")


def system(nobs=200, rank=2, n_series=4, seed=0):
    """The first ``rank`` series follow the last, and the rest are random walks."""
    shocks = np.random.default_rng(seed).standard_normal((nobs, n_series))
    data = shocks.cumsum(axis=0)
    data[:, :rank] = data[:, -1:] + lfilter([1], [1, -0.4], shocks[:, :rank], axis=0)
    index = pd.period_range("1950Q1", periods=nobs, freq="Q")
    return pd.DataFrame(data, index, list("abcdefgh")[:n_series])
