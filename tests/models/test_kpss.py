import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.stattools import kpss

import statsmodels_breaks as smb

from .. import reference, samples

FORMULA = "np.log(front) + np.log(rear) ~ 1"
# Busetti's Table 6. Without a break, his column for m = 14 is really m = 11.
NO_BREAK = {
    0: (13.002, 1.121),
    1: (7.210, 0.855),
    2: (5.081, 0.694),
    3: (3.955, 0.585),
    4: (3.265, 0.513),
    5: (2.785, 0.454),
    11: (1.535, 0.274),
    14: (1.277, 0.233),
}
BREAK = {
    0: (7.992, 0.184, 10.667),
    1: (4.640, 0.171, 6.255),
    2: (3.339, 0.161, 4.537),
    3: (2.640, 0.151, 3.608),
    4: (2.197, 0.146, 3.023),
    5: (1.889, 0.139, 2.612),
    14: (0.881, 0.107, 1.257),
}


@pytest.mark.parametrize("m", NO_BREAK)
def test_busetti_table_6_without_a_break(seatbelts, m):
    res = smb.CommonTrendsTest.from_formula(FORMULA, seatbelts, n_breaks=0, seasonal=12).fit(
        bandwidth=m
    )
    assert_allclose(res.table["statistic"], NO_BREAK[m], atol=0.002)


@pytest.mark.parametrize("m", BREAK)
def test_busetti_table_6_with_the_break(seatbelts, m):
    options = {"breaks": "1983-01", "seasonal": 12}
    trends = smb.CommonTrendsTest.from_formula(FORMULA, seatbelts, **options)
    modified = smb.BreakKPSS.from_formula(FORMULA, seatbelts, **options).fit(
        modified=True, bandwidth=m
    )
    ours = [trends.fit(k, bandwidth=m).statistic for k in (0, 1)] + [modified.statistic]
    assert_allclose(ours, BREAK[m], atol=0.002)


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("lags", [0, 7])
def test_no_break_is_kpss_without_clipping(trend, lags):
    y = samples.walks(300, 0)[0]
    res = smb.BreakKPSS(y, trend=trend, n_breaks=0).fit(bandwidth=lags, pvalue_method="table")
    assert res.statistic == pytest.approx(reference.quietly(kpss, y, trend, lags)[0], abs=1e-10)
    assert 0 < res.pvalue < 0.01
    assert res.pvalue_method == "exact"


@pytest.mark.parametrize(("trend", "shift"), reference.FORMS)
def test_sc_and_sc_plus_by_hand(trend, shift):
    y, x = samples.cointegrated(120, 2)
    model = smb.BreakKPSS(y, x, trend=trend, shift=shift, breaks=47)
    static = reference.residuals(y, x, trend, shift, [48])
    assert model.fit("ols", bandwidth=2).statistic == pytest.approx(reference.kpss(static, 2))
    rows = np.arange(3, 119)
    matrix = np.hstack(
        [reference.design(x, trend, shift, [48])[rows], reference.leads_and_lags(x, 1, 2, rows)]
    )
    res, dynamic = (
        model.fit(leads=1, lags=2, bandwidth=2),
        reference.OLS(y[rows], matrix).fit().resid,
    )
    assert res.statistic == pytest.approx(reference.kpss(dynamic, 2))
    assert_allclose(res.regression.resid, dynamic, atol=1e-9)


def test_covariates_and_several_known_breaks():
    y, z = samples.cointegrated(90)[0], np.random.default_rng(3).standard_normal((90, 2))
    res = smb.BreakKPSS(y, breaks=[59, 19, 39], covariates=z).fit(bandwidth=3)
    matrix = np.hstack([reference.design(z[:, :0], "c", "level", [20, 40, 60]), z])
    assert res.statistic == pytest.approx(reference.kpss(reference.OLS(y, matrix).fit().resid, 3))
    by_name = smb.BreakKPSS.from_formula(
        "y ~ 1", {"y": y, "u": z[:, 0], "v": z[:, 1]}, breaks=[19, 39, 59], covariates=["u", "v"]
    )
    assert by_name.fit(bandwidth=3).statistic == pytest.approx(res.statistic)


@pytest.mark.parametrize(("trend", "shift"), [("c", "level"), ("ct", "level-trend")])
def test_modified_is_four_times_plain_at_one_half(trend, shift):
    data = np.random.default_rng(0).standard_normal((400, 2))
    model = smb.BreakKPSS(data, trend=trend, shift=shift, breaks=199)
    plain, modified = model.fit(), model.fit(modified=True)
    assert modified.statistic == pytest.approx(4 * plain.statistic)
    assert modified.pvalue == pytest.approx(plain.pvalue, abs=1e-3)


def test_modified_is_refused_where_it_does_not_exist():
    y, x = samples.cointegrated()
    for model in (smb.BreakKPSS(y, x), smb.BreakKPSS(y, trend="ct")):
        with pytest.raises(ValueError, match="modified statistic exists only"):
            model.fit(modified=True)


def test_invariance_to_mixing_the_series():
    data = np.column_stack(samples.walks(100, 2))
    mixed = data @ np.random.default_rng(1).standard_normal((3, 3)) + 7
    tables = [smb.CommonTrendsTest(d).fit(bandwidth=4).table for d in (data, mixed)]
    assert_allclose(tables[0]["statistic"], tables[1]["statistic"], rtol=1e-8)


@pytest.mark.parametrize("n_exog", [0, 2])
def test_known_laws_agree_with_fresh_draws(n_exog):
    y, x = samples.cointegrated(200, n_exog)
    model = smb.BreakKPSS(y, x, trend="ct", shift="trend", breaks=143)
    draws = model.fit(pvalue_method="simulate").null_distribution
    res = model.fit(pvalue_method="table")
    assert res.pvalue_method == ("table" if n_exog else "exact")
    assert np.mean(draws > res.critical_values["10%"]) == pytest.approx(0.10, abs=0.02)


def test_cases_beyond_the_tables_are_simulated():
    y, x = samples.cointegrated(200, 7)
    draws = {"pvalue_method": "table", "reps": 99}
    assert smb.BreakKPSS(y, x).fit(**draws).pvalue_method == "simulate"
    assert smb.BreakKPSS(y, x[:, :1], n_breaks=2).fit(**draws).pvalue_method == "simulate"
    assert smb.BreakKPSS(y, x[:, :1]).fit(bandwidth=30, **draws).pvalue_method == "simulate"
    assert smb.CommonTrendsTest(x).fit(3, **draws).pvalue_method == "simulate"
    limits = [
        smb.CommonTrendsTest(x[:, :3], breaks=breaks).fit(1, pvalue_method="asymptotic", reps=1999)
        for breaks in ([99], [0, 99])
    ]
    assert limits[1].critical_values["10%"] == pytest.approx(
        limits[0].critical_values["10%"], rel=0.06
    )


def test_bootstrap_repeats_the_search():
    y = np.random.default_rng(0).standard_normal(150)
    searched = smb.BreakKPSS(y).fit(pvalue_method="bootstrap", reps=999)
    held = smb.BreakKPSS(y, breaks=searched.break_dates).fit(pvalue_method="bootstrap", reps=999)
    assert searched.statistic == held.statistic
    assert searched.critical_values["5%"] < 0.9 * held.critical_values["5%"]


@pytest.mark.parametrize("pvalue_method", ["auto", "simulate", "bootstrap"])
def test_seatbelts_have_one_common_trend(seatbelts, pvalue_method):
    model = smb.CommonTrendsTest.from_formula(FORMULA, seatbelts, breaks="1983-01", seasonal=12)
    res = model.fit(bandwidth=5, pvalue_method=pvalue_method, reps=499)
    assert res.select_rank(0.01) == 1
    assert list(res.table["rank"]) == [2, 1]
    vecm = res.to_vecm(alpha=0.01)
    assert (vecm.coint_rank, vecm.seasons) == (1, 12)


def test_extreme_ranks_say_what_to_fit():
    noise = np.random.default_rng(0).standard_normal((400, 2))
    with pytest.raises(ValueError, match="VAR in levels"):
        smb.CommonTrendsTest(noise).fit().to_vecm()
    with pytest.raises(ValueError, match="VAR in first differences"):
        smb.CommonTrendsTest(noise.cumsum(axis=0)).fit(bandwidth=0).to_vecm()


def test_a_common_trend_does_not_draw_the_search_from_the_true_break():
    for seed in range(10):
        walk, noise = np.random.default_rng(seed).standard_normal((2, 300))
        data = np.column_stack([walk.cumsum(), walk.cumsum() + noise + 2 * (np.arange(300) >= 100)])
        res = smb.CommonTrendsTest(data).fit(1, pvalue_method="table")
        assert abs(res.break_indices[0] - 99) <= 5
        assert res.break_dates[0] == res.path.idxmin()
        assert res.table.equals(res.model.fit(0, pvalue_method="table").table)
