import warnings
from itertools import product

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.stats.diagnostic import acorr_breusch_godfrey

import statsmodels_breaks as smb
from statsmodels_breaks._core.ecm import Equation

from .. import reference, samples

pytestmark = pytest.mark.filterwarnings("ignore::statsmodels_breaks.SerialCorrelationWarning")
DATA = samples.frame(100, jump=0.0)
EXOG = DATA[["a", "b"]]


def by_hand(vector, trend, p, q, extended, skip=0):
    error, k = DATA.y - EXOG @ vector, max(p, q)
    columns = [EXOG.diff().shift(j) for j in range(q + 1)]
    columns += [DATA.y.diff().shift(i) for i in range(1, p + 1)]
    columns += [error.shift(1), *[error.shift(k + 2)] * extended]
    regressors = pd.concat(columns, axis=1, ignore_index=True).iloc[skip:].dropna()
    matrix = sm.tsa.add_trend(regressors.to_numpy(), trend, prepend=True)
    return sm.OLS(DATA.y.diff()[regressors.index], matrix).fit()


@pytest.mark.parametrize("extended", [False, True])
@pytest.mark.parametrize("lags", [(0, 0), (2, 1), (0, 3)])
@pytest.mark.parametrize("trend", ["n", "c", "ct"])
@pytest.mark.parametrize("known", [False, True])
def test_regression_equals_ols_by_hand(known, trend, lags, extended):
    static = sm.OLS(DATA.y, sm.tsa.add_trend(EXOG, trend)).fit().params[["a", "b"]].to_numpy()
    vector = np.array([2.0, 2.1]) if known else static
    res = smb.ExtendedECM(
        DATA.y, EXOG, coint_vector=vector if known else None, trend=trend, extended=extended
    ).fit(lags, reps=9, cov_type="nonrobust")
    ols, plain = by_hand(vector, trend, *lags, extended), by_hand(vector, trend, *lags, False)
    for name in ("params", "bse", "resid", "fittedvalues"):
        assert_allclose(getattr(res, name), getattr(ols, name), rtol=0, atol=1e-10)
    expected = np.where(res.pvalues.index == "ec.L1", res.pvalue, ols.pvalues)
    assert_allclose(res.pvalues, expected, rtol=0, atol=1e-10)
    assert res.resid.index.equals(ols.resid.index)
    assert res.statistic == pytest.approx(ols.tvalues.iloc[-1 - extended], abs=1e-10)
    assert res.speed_of_adjustment == pytest.approx(plain.params.iloc[-1], abs=1e-10)
    assert abs(1 + res.speed_of_adjustment) ** res.half_life == pytest.approx(0.5)
    contrasts = np.eye(len(ols.params))[:2]
    assert res.wald_test(contrasts).pvalue == pytest.approx(ols.f_test(contrasts).pvalue)


def test_serial_check_is_breusch_godfrey_on_the_plain_equation():
    res = smb.ExtendedECM(DATA.y, EXOG, coint_vector={"b": 2.1, "a": 2}).fit(1, reps=9)
    theirs = reference.quietly(acorr_breusch_godfrey, by_hand([2, 2.1], "c", 1, 1, False), 2)
    assert res.serial_correlation_pvalue == pytest.approx(theirs[3])


def test_bic_chooses_on_the_plain_equation(money):
    res = smb.ExtendedECM(DATA.y, EXOG, coint_vector=[1, 2]).fit("bic", maxlag=3, reps=9)
    orders = product(range(4), repeat=2)
    assert res.lags == min(orders, key=lambda pq: by_hand([1, 2], "c", *pq, False, skip=4).bic)
    assert smb.ExtendedECM(money.m - money.p, money[["y", "r"]]).fit("bic", reps=9).lags[0] > 0


def test_warning_on_moving_average_errors():
    shocks = np.random.default_rng(0).standard_normal((301, 2))
    x = shocks[1:, 0].cumsum()
    y = x + (shocks[1:, 1] - 0.5 * shocks[:-1, 1]).cumsum()
    with pytest.warns(smb.SerialCorrelationWarning, match="serial correlation") as caught:
        res = smb.ExtendedECM(y, x, coint_vector=1).fit()
    assert caught[0].filename == __file__
    assert "unreliable" in str(res.summary())


def test_the_warning_comes_sooner_for_negative_correlation():
    seen = set()
    for seed in range(300):
        y, x = samples.walks(61, 1, seed=seed)
        # Mild moving averages of either sign put many p-values near the two levels.
        y, x = y[1:] + (-1) ** seed * 0.3 * y[:-1], x[1:]
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            res = smb.ExtendedECM(y, x, coint_vector=0, extended=False).fit()
        regressors = np.column_stack(
            [np.ones(59), np.diff(x[:, 0]), y[:-1], np.r_[0, res.resid[:-1]]]
        )
        negative = np.linalg.lstsq(regressors, res.resid, rcond=None)[0][-1] < 0
        pvalue = res.serial_correlation_pvalue
        caught = [w for w in caught if w.category is smb.SerialCorrelationWarning]
        assert bool(caught) == (pvalue < (0.08 if negative else 0.05))
        if 0.05 < pvalue < 0.08:
            seen.add(bool(negative))
    assert seen == {False, True}


def test_null_distributions():
    y, x = samples.walks(100, 1, seed=1)
    model = smb.ExtendedECM(y, x, coint_vector=1)
    table, normal = model.fit(pvalue_method="table"), model.fit(pvalue_method="asymptotic")
    # Arranz and Escribano's Tables 1 and 3 at a = 1, T = 100.
    assert_allclose(table.all_statistics()["5%"], [-2.89, -2.10], atol=0.05)
    assert normal.pvalue == pytest.approx(stats.norm.cdf(normal.statistic))
    assert normal.all_statistics().loc["plain", "5%"] == pytest.approx(-2.86, abs=0.03)
    simulated = model.fit(pvalue_method="simulate")
    assert_allclose(simulated.all_statistics()["5%"], table.all_statistics()["5%"], atol=0.12)


def test_estimating_the_vector_and_drift_each_move_the_null_left():
    y, x = samples.walks(100, 1, seed=1)
    trending = x + np.arange(100)[:, None]
    models = [
        smb.ExtendedECM(y, x, coint_vector=0),
        smb.ExtendedECM(y, x),
        smb.ExtendedECM(y, trending),
    ]
    critical = [model.fit(pvalue_method="table").critical_values["5%"] for model in models]
    assert critical[0] > critical[1] > critical[2]


def test_unequal_lags_are_simulated_with_the_data_s_own_loading():
    y, x = samples.walks(100, 1, seed=1)
    rng, equation = np.random.default_rng(0), Equation("c", 4, 0)
    direct = rng.standard_normal((4000, 100, 2)).cumsum(axis=1) @ [[1, 0], [3, 1]]
    expected = np.quantile(equation.t_ratios(direct, np.array([[3.0]])), 0.05, axis=0)
    res = smb.ExtendedECM(y + 3 * x[:, 0], x, coint_vector=3).fit((4, 0), "simulate")
    assert_allclose(res.all_statistics()["5%"], expected, atol=0.12)


def test_long_samples_simulate_towards_the_normal():
    y, x = samples.walks(25_000, 1, seed=1)
    res = smb.ExtendedECM(y, x, coint_vector=0).fit((0, 1), reps=999)
    assert res.pvalue_method == "simulate"
    assert -0.08 < res.null_distribution.mean() < 0


def test_bootstrap_imposes_the_null():
    res = smb.ExtendedECM(DATA.y, EXOG).fit(1, "bootstrap", reps=999)
    assert res.pvalue == 0.001
    y, x = samples.walks(200, 1)
    common_factor = smb.ExtendedECM(y + x[:, 0], x, coint_vector=1).fit(0, "bootstrap", reps=2999)
    assert common_factor.all_statistics().loc["plain", "5%"] == pytest.approx(-2.87, abs=0.2)


@pytest.mark.parametrize("vector", [1, [1, -2, -2], [1, np.nan], {"a": 1, "c": 2}, "one"])
def test_bad_vector(vector):
    with pytest.raises(ValueError, match="one finite number for each regressor"):
        smb.ExtendedECM(DATA.y, EXOG, coint_vector=vector)
