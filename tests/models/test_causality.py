"""Toda and Yamamoto's test, against reference values and statsmodels' OLS."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy.stats import chi2

import statsmodels_breaks as smb

FEW = {"reps": 19}


def _walks(nobs=120, count=3):
    values = np.random.default_rng(0).standard_normal((nobs, count)).cumsum(axis=0)
    return pd.DataFrame(values, columns=list("abcd"[:count]))


@pytest.mark.parametrize(
    ("breaks", "expected"),
    [({"n_breaks": 0}, [4.846421, 6.450351]), ({"breaks": 1945}, [1.304296, 11.311141])],
)
def test_the_reference_values(money, breaks, expected):
    model = smb.BreakCausalityTest.from_formula("I(m - p) + y + r ~ 1", money, **breaks)
    table = model.fit(2, **FEW).table
    assert_allclose(table.loc[[("I(m - p)", "r"), ("y", "I(m - p)")], "statistic"], expected, 1e-6)


@pytest.mark.parametrize("extra", [0, 1, 2])
def test_every_row_is_an_ols_wald_test(extra):
    data, time, z = _walks(), np.arange(120), np.random.default_rng(1).standard_normal(120)
    options = {"trend": "ct", "shift": "level-trend", "breaks": [39, 79], "seasonal": 4}
    res = smb.BreakCausalityTest(data, covariates=z, **options).fit(2, extra, "asymptotic")
    terms = [time, z, *np.eye(4)[time % 4].T]
    for date in (40, 80):
        terms += [
            time >= date,
            time * (time >= date),
            *(time == date + j for j in range(2 + extra)),
        ]
    lags = pd.concat({j: data.shift(j) for j in range(1, 3 + extra)}, axis=1)
    matrix = np.c_[lags, np.transpose(terms)][2 + extra :]
    assert len(res.table) == 9
    for (caused, causing), row in res.table.iterrows():
        wanted = [j <= 2 and (s != caused if causing == "all" else s == causing) for j, s in lags]
        fit = sm.OLS(data[caused].to_numpy()[2 + extra :], matrix).fit()
        test = fit.wald_test(
            np.eye(matrix.shape[1])[np.flatnonzero(wanted)], use_f=False, scalar=True
        )
        assert_allclose(row.iloc[:3], [test.statistic, sum(wanted), test.pvalue], 1e-6)


def test_bic_is_that_of_statsmodels():
    data = _walks(300)
    data["a"] += 0.9 * data["b"].diff().shift(2).fillna(0).cumsum()
    res = smb.BreakCausalityTest(data, n_breaks=0).fit(maxlag=6, **FEW)
    assert res.lags == sm.tsa.VAR(data).select_order(6).bic == 3


@pytest.mark.parametrize("dates", [[49], [39, 84]])
def test_shared_shifts_are_dated_and_are_no_cause(dates):
    data = _walks().add(sum(30.0 * (np.arange(120) > date) for date in dates), axis=0)
    res = smb.BreakCausalityTest(data, n_breaks=len(dates)).fit(**FEW)
    given = smb.BreakCausalityTest(_walks(), breaks=dates).fit(**FEW)
    assert list(res.break_dates) == dates
    assert_allclose(res.table["statistic"], given.table["statistic"])
    assert res.path.idxmin() == (dates[0] if len(dates) == 1 else tuple(dates))


@pytest.mark.parametrize("method", ["auto", "simulate"])
@pytest.mark.parametrize("nobs", [300, 20_000])
def test_one_direction_is_found_and_the_draws_are_chi_square(nobs, method):
    data = _walks(nobs, 2)
    data["b"] += 0.5 * data["a"].shift(fill_value=0)
    res = smb.BreakCausalityTest(data, n_breaks=0).fit(2, pvalue_method=method, reps=999)
    assert res.table.pvalue["b", "a"] == 0.001
    assert res.critical_values["5%"] == pytest.approx(chi2.ppf(0.95, 2), abs=1)


@pytest.mark.parametrize(
    ("model", "fit", "message"),
    [
        ({"endog": _walks()["a"]}, {}, "two or more series"),
        ({"exog": _walks(count=4)["d"]}, {}, "no regressors"),
        ({"n_breaks": 3}, {}, "n_breaks"),
        ({}, {"lags": 0}, "lags"),
        ({}, {"lags": 30}, "Too few observations"),
        ({"breaks": 3}, {"lags": 4}, "regime is too short"),
        ({}, {"lags": 2, "maxlag": 4}, "maxlag applies only"),
        ({"endog": _walks().assign(c=lambda d: d.a.shift())}, {}, "collinear"),
    ],
)
def test_bad_input_is_refused(model, fit, message):
    with pytest.raises(ValueError, match=message):
        smb.BreakCausalityTest(**{"endog": _walks()} | model).fit(**fit)


def test_the_ecm_calls_only_lagged_changes_causality():
    data = _walks(count=2)
    y = data["a"] + np.random.default_rng(1).standard_normal(120)
    model = smb.BreakECM(y, data["a"], n_breaks=0)
    without, lagged = model.fit(0, **FEW), model.fit(1, **FEW)
    one_more = model.fit((0, 1), cov_type="nonrobust", **FEW).pvalues["D.a.L1"]
    assert without.causality_test().pvalue["short run", "a"] == pytest.approx(one_more)
    assert without.causality_test().pvalue["same period", "a"] == pytest.approx(
        without.pvalues["D.a"]
    )
    assert lagged.causality_test().pvalue["short run", "a"] == pytest.approx(
        lagged.pvalues["D.a.L1"]
    )


def test_a_draw_searches_for_its_own_date():
    data = _walks(240)
    first, second = (smb.BreakCausalityTest(d).fit(2, **FEW) for d in (data[:120], data[120:]))
    assert first.break_indices[0] != second.break_indices[0]
    drawn = first._case(0, (1,)).statistics(second.model._data[None])
    assert_allclose(drawn[0, 0], second.table.loc[("a", "b"), "statistic"], 1e-6)
