import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import statsmodels_breaks as smb

from .. import samples

DATA = samples.frame(90, slope_change=1.0)
PAST, FUTURE = DATA.iloc[:80], DATA.iloc[80:]
OPTIONS = {"trend": "ct", "shift": "regime"}


def last_regime(res, times, *columns):
    return np.column_stack([np.ones(len(times)), times, *columns]) @ res.regime_params.iloc[-1]


def test_dated_rows_fall_where_their_dates_do():
    res = smb.BreakRegression(PAST.y, PAST[["a", "b"]], **OPTIONS).fit("ols")
    expected = last_regime(res, np.arange(81, 91), FUTURE.a, FUTURE.b)
    assert_allclose(res.predict(FUTURE[["b", "a"]]), expected)
    assert_allclose(res.predict(FUTURE.iloc[5:]), expected[5:])
    assert_allclose(res.predict(DATA), np.r_[res.fittedvalues, expected])
    assert res.predict(FUTURE).index.equals(FUTURE.index)


def test_undated_rows_follow_the_sample_unless_they_are_as_many():
    x = PAST[["a", "b"]].to_numpy()
    res = smb.BreakRegression(PAST.y.to_numpy(), x, **OPTIONS).fit("ols")
    expected = last_regime(res, np.arange(81, 91), FUTURE.a, FUTURE.b)
    assert_allclose(res.predict(FUTURE[["a", "b"]].to_numpy()), expected)
    assert_allclose(res.predict(FUTURE[["a", "b"]].to_numpy()[0]), expected[:1])
    assert_allclose(res.predict(x), res.fittedvalues)
    plain = smb.BreakRegression.from_formula(
        "y ~ a + b", PAST.reset_index(drop=True), **OPTIONS
    ).fit("ols")
    with pytest.raises(ValueError, match="start=0 or start=80"):
        plain.predict(FUTURE.reset_index(drop=True))
    assert_allclose(plain.predict(FUTURE.reset_index(drop=True), start=80), expected)
    assert_allclose(
        plain.predict(PAST.reset_index(drop=True).head(), start=0), res.fittedvalues[:5]
    )
    assert_allclose(plain.predict(DATA.reset_index(drop=True)), np.r_[res.fittedvalues, expected])


def test_dols_prediction_is_the_long_run_relation():
    res = smb.BreakRegression(PAST.y, PAST[["a", "b"]], **OPTIONS).fit(leads=1, lags=2)
    assert_allclose(res.predict(FUTURE), last_regime(res, np.arange(78, 88), FUTURE.a, FUTURE.b))
    assert_allclose(res.predict() + res.equilibrium_error, PAST.y)
    assert res.resid.index.equals(PAST.index[3:-1])


def test_formula_transforms_survive_saving():
    def double(values):
        return 2 * values

    res = smb.BreakRegression.from_formula("y ~ center(a) + double(b)", PAST, **OPTIONS).fit("ols")
    expected = last_regime(res, np.arange(81, 91), FUTURE.a - PAST.a.mean(), 2 * FUTURE.b)
    assert_allclose(res.predict(FUTURE[["a", "b"]]), expected)
    loaded = pickle.loads(pickle.dumps(res))
    assert_allclose(loaded.predict(FUTURE), expected)
    double = np.negative  # noqa: F811, F841
    with pytest.raises(ValueError, match="no longer gives"):
        loaded.predict(FUTURE)


def test_steps_continue_trend_and_seasons():
    index = pd.period_range("2000Q1", periods=62, freq="Q")
    pattern = np.resize([3.0, -1, 0, -2], 66) + 0.5 * np.arange(66)
    noise = 1e-3 * np.random.default_rng(0).standard_normal(62)
    res = smb.BreakRegression(
        pd.Series(pattern[:62] + noise, index), trend="ct", n_breaks=0, seasonal=4
    ).fit()
    assert_allclose(res.predict(steps=4), pattern[62:], atol=0.01)
    assert str(res.predict(steps=4).index[0]) == "2015Q3"


def test_bad_new_data():
    res = smb.BreakRegression(PAST.y.iloc[5:], PAST[["a", "b"]].iloc[5:]).fit()
    with pytest.raises(ValueError, match="must have the columns"):
        res.predict(FUTURE[["a", "y"]])
    with pytest.raises(ValueError, match="1930 is neither in the sample"):
        res.predict(PAST)
    with pytest.raises(ValueError, match="steps is for"):
        res.predict(steps=2)
