import pickle
from inspect import signature

import numpy as np
import pytest
from statsmodels.tsa import stattools
from statsmodels.tsa.stattools import adfuller

import statsmodels_breaks as smb

from . import reference, samples


def test_coint_break_unpacks_like_coint():
    y, x = samples.cointegrated()
    found = smb.coint_break(y, x, "ct", "regime", trim=0.1, autolag="AIC")
    statistic, pvalue, critical = found
    res = smb.BreakCointegrationTest(y, x, trend="ct", shift="regime", trim=0.1).fit(autolag="aic")
    assert (statistic, pvalue, list(critical)) == (
        res.statistic,
        res.pvalue,
        list(res.critical_values.values()),
    )
    assert critical[0] < critical[1] < critical[2]
    assert found.break_dates.equals(res.break_dates)


@pytest.mark.parametrize("autolag", ["aic", "bic", "t-stat", None])
def test_adfuller_break_is_adfuller_on_the_residuals(money, autolag):
    ours = smb.adfuller_break(money.p, 6, "ct", autolag)
    resid = reference.residuals(
        money.p.to_numpy(), np.zeros((90, 0)), "ct", "level", ours.results.break_indices + 1
    )
    theirs = reference.quietly(adfuller, resid, 6, "n", autolag)
    assert len(ours) == len(theirs)
    assert [ours[0], *ours[2:4], *ours[5:]] == pytest.approx([theirs[0], *theirs[2:4], *theirs[5:]])
    assert ours[4].keys() == theirs[4].keys()


def test_kpss_break_unpacks_like_kpss(money):
    statistic, pvalue, lags, critical = smb.kpss_break(money.r, "ct", 4, breaks=1945)
    res = smb.BreakKPSS(money.r, trend="ct", breaks=1945).fit(bandwidth=4)
    assert res.critical_values["5%"] < critical.pop("2.5%") < res.critical_values["1%"]
    assert (statistic, pvalue, lags, critical) == (
        res.statistic,
        res.pvalue,
        4,
        res.critical_values,
    )


def test_keywords_are_never_swallowed(money):
    with pytest.raises(TypeError, match="max_lag"):
        smb.adfuller_break(money.r, max_lag=3)
    with pytest.raises(TypeError, match="regression="):
        smb.kpss_break(money.r, trend="ct")


Y, X = samples.walks(150, 1, seed=3)
CALLS = [
    ("coint", (Y, X), {}),
    ("coint", (Y, X, "ct", "aeg", 4, None), {}),
    ("coint", (Y, X), {"method": "aeg", "autolag": "BIC", "return_results": False}),
    ("coint", (Y, X), {"trend": "n"}),
    ("coint", (Y, X, "ctt"), {}),
    ("adfuller", (Y,), {}),
    ("adfuller", (Y, None, "ct", "AIC", False), {}),
    ("adfuller", (Y, 4.0, "c", None, True), {}),
    ("adfuller", (Y,), {"regresults": True, "autolag": "t-stat"}),
    ("adfuller", (Y,), {"regression": "n"}),
    ("adfuller", (Y,), {"regression": "ctt"}),
    ("adfuller", (Y,), {"result_object": True}),
    ("kpss", (Y,), {}),
    ("kpss", (Y,), {"nlags": "legacy"}),
    ("kpss", (Y, "ct", "auto", True), {}),
    ("kpss", (Y,), {"result_object": True, "store": True, "nlags": 3}),
]


@pytest.mark.parametrize(("name", "args", "keywords"), CALLS)
def test_every_call_of_the_twin_works_and_agrees_without_a_break(name, args, keywords):
    twin, ours = getattr(stattools, name), getattr(smb, f"{name}_break")
    if not keywords.keys() <= signature(twin).parameters.keys():
        pytest.skip("this statsmodels has no result objects")
    theirs, classical = (
        reference.quietly(twin, *args, **keywords),
        ours(*args, **keywords, n_breaks=0),
    )
    assert classical[0] == pytest.approx(next(iter(theirs)))
    assert [type(item) is dict for item in classical] == [type(item) is dict for item in theirs]
    for item, expected in zip(classical, theirs, strict=True):
        if isinstance(expected, dict):
            assert item.keys() == expected.keys()
        elif isinstance(expected, int | np.integer):
            assert item == expected
    assert all(hasattr(classical, field) for field in dir(theirs) if field[0] != "_")
    assert pickle.loads(pickle.dumps(classical))[:2] == classical[:2]
    if {"n", "ctt"} & {value for value in (*args, *keywords.values()) if isinstance(value, str)}:
        with pytest.raises(ValueError, match="cannot hold a break"):
            ours(*args, **keywords)
    else:
        broken = ours(*args, **keywords)
        assert (len(broken), len(broken.break_dates)) == (len(classical), 1)
