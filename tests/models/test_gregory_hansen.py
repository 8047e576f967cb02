import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.stattools import coint

import statsmodels_breaks as smb

from .. import samples


@pytest.mark.parametrize(
    ("trend", "shift", "statistics", "fractions"),
    [
        ("c", "level", (-5.73, -5.61, -53.35), (0.47, 0.47, 0.48)),
        ("ct", "level", (-5.91, -5.82, -55.53), (0.47, 0.47, 0.46)),
        ("c", "regime", (-6.43, -6.52, -60.68), (0.48, 0.47, 0.47)),
    ],
)
def test_us_money(money, trend, shift, statistics, fractions):
    model = smb.BreakCointegrationTest.from_formula(
        "I(m - p) ~ y + r", money.loc["1901":"1985"], trend=trend, shift=shift
    )
    fits = [model.fit(method, maxlag=6, autolag="gts") for method in ("adf", "zt", "za")]
    assert_allclose([res.statistic for res in fits], statistics, atol=0.005)
    assert_allclose([res.break_fractions[0] for res in fits], fractions, atol=0.005)
    assert_allclose(fits[0].all_statistics()["pvalue"], [res.pvalue for res in fits])


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_no_break_is_coint(trend):
    y, x = samples.walks(120, 2)
    res = smb.BreakCointegrationTest(y, x, trend=trend, n_breaks=0).fit(
        maxlag=4, autolag="aic", reps=1
    )
    assert res.statistic == pytest.approx(coint(y, x, trend, maxlag=4, autolag="aic")[0], abs=1e-10)
    assert len(res.break_dates) == len(res.path) == 0


def test_given_date_is_a_point_on_the_path_with_a_milder_null():
    data = samples.frame()
    searched = smb.BreakCointegrationTest(data.y, data[["a", "b"]]).fit(pvalue_method="table")
    given = smb.BreakCointegrationTest(data.y, data[["a", "b"]], breaks=1970, n_breaks=2).fit(
        pvalue_method="table"
    )
    assert given.statistic == pytest.approx(searched.path["1970"])
    assert (given.pvalue_method, searched.pvalue_method) == ("simulate", "table")
    assert given.critical_values["5%"] > searched.critical_values["5%"] + 0.5
    assert given.regression.break_dates.equals(given.break_dates)


@pytest.mark.parametrize(
    ("nobs", "model", "fit", "method"),
    [
        (30, {"trim": 0.05, "trend": "ct", "shift": "regime"}, {"autolag": "gts"}, "table"),
        (29, {}, {}, "simulate"),
        (60, {"trim": 0.2}, {}, "simulate"),
        (60, {}, {"maxlag": 2}, "simulate"),
        (60, {}, {"maxlag": 0}, "table"),
        (60, {}, {"maxlag": 6, "autolag": "aic"}, "table"),
        (200, {}, {"maxlag": 3}, "table"),
        (200, {}, {"maxlag": 3, "autolag": None}, "simulate"),
        (60, {}, {"method": "zt", "kernel": "bartlett"}, "simulate"),
        (60, {}, {"kernel": "bartlett"}, "table"),
        (2500, {}, {"method": "za", "kernel": "bartlett", "bandwidth": 4}, "table"),
        (60, {"n_breaks": 2}, {}, "table"),
        (60, {"n_breaks": 2, "trend": "ct", "shift": "trend"}, {}, "simulate"),
    ],
)
def test_a_table_serves_only_its_own_case(nobs, model, fit, method):
    res = smb.BreakCointegrationTest(*samples.walks(nobs, 2), **model).fit(
        pvalue_method="table", reps=9, **fit
    )
    assert res.pvalue_method == method
    assert (res.null_distribution is None) == (method == "table")


@pytest.mark.parametrize(
    ("method", "autolag"), [("adf", "gts"), ("adf", None), ("zt", "bic"), ("za", "bic")]
)
def test_table_agrees_with_fresh_draws(method, autolag):
    model = smb.BreakCointegrationTest(*samples.walks(44, 2), shift="regime", trim=0.1)
    draws = model.fit(
        method, autolag=autolag, pvalue_method="simulate", reps=4000
    ).null_distribution
    critical = model.fit(method, autolag=autolag).critical_values["10%"]
    assert np.mean(draws < critical) == pytest.approx(0.10, abs=4 * np.sqrt(0.09 / 4000))


def test_asymptotic_ignores_sample_size_and_lags():
    fits = [
        smb.BreakCointegrationTest(*samples.walks(nobs, 1)).fit(
            maxlag=lags, pvalue_method="asymptotic"
        )
        for nobs, lags in ((25, 1), (300, 9))
    ]
    assert fits[0].critical_values == fits[1].critical_values
    untabled = smb.BreakCointegrationTest(*samples.walks(50, 1), trim=0.2)
    simulated = untabled.fit(pvalue_method="asymptotic").critical_values
    assert simulated["5%"] == pytest.approx(fits[0].critical_values["5%"], abs=0.12)


def test_clear_cointegration_gets_a_bound_and_the_true_date():
    res = smb.BreakCointegrationTest(*samples.cointegrated(200, jump=10)).fit(pvalue_method="table")
    assert (res.pvalue, res.pvalue_is_bound) == (0.001, True)
    assert "< 0.001" in str(res.summary())
    assert list(res.regression.break_dates) == [79]
    assert 79 in res.break_conf_set()


def test_bootstrap_moves_with_a_variance_break():
    steps = (
        np.random.default_rng(0).standard_normal((100, 2)) * np.repeat([1, 0.1], [20, 80])[:, None]
    )
    model = smb.BreakCointegrationTest(*steps.cumsum(axis=0).T)
    res = model.fit(pvalue_method="bootstrap", reps=399)
    assert res.critical_values["5%"] < model.fit(pvalue_method="table").critical_values["5%"] - 0.7
    assert res.pvalue == (1 + (res.null_distribution <= res.statistic).sum()) / 400


def test_long_samples_simulate_a_shorter_one():
    res = smb.BreakCointegrationTest(*samples.walks(20_000, 1), breaks=9999).fit(reps=999)
    short = smb.BreakCointegrationTest(*samples.walks(400, 1), breaks=199).fit(reps=999)
    assert res.critical_values["10%"] == pytest.approx(short.critical_values["10%"], abs=0.2)


def test_edge_and_narrowed_search_are_flagged():
    y, x = samples.cointegrated(100, jump=0.0)
    y[15:] += 20
    res = smb.BreakCointegrationTest(y, x).fit()
    assert res.break_on_edge
    assert "edge" in str(res.summary())
    crowded = smb.BreakCointegrationTest(*samples.walks(40, 4), shift="regime", trim=0.05).fit()
    assert crowded.path.index[0] + 1 == 5
    assert "less than trim=0.05" in " ".join(str(crowded.summary()).split())
