"""Which source "auto" picks, what it says, and that the p-values then hold."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import statsmodels_breaks as smb
from benchmarks import designs

from .. import reference, samples

quiet = pytest.mark.filterwarnings("ignore::UserWarning")
TESTS = {
    "gregory-hansen": lambda y, x, **o: smb.BreakCointegrationTest(y, x).fit(**o),
    "kpss": lambda y, x, **o: smb.BreakKPSS(y, x).fit(**o),
    "common trends": lambda y, x, **o: smb.CommonTrendsTest(pd.concat([y, x], axis=1)).fit(1, **o),
    "ecm": lambda y, x, **o: smb.ExtendedECM(y, x).fit(**o),
    "stability": lambda y, x, **o: smb.BreakRegression(y, x).fit().stability_test(**o),
    "hansen": lambda y, x, **o: (
        smb.BreakRegression(y, x).fit().stability_test(method="hansen", **o)
    ),
}


def related(seed, scale=1.0):
    shocks = np.random.default_rng(seed).standard_normal((200, 2))
    shocks[120:] *= scale
    data = pd.DataFrame(
        {"x": shocks[:, 0].cumsum()}, pd.period_range("1950Q1", periods=200, freq="Q")
    )
    return (data.x + shocks[:, 1]).rename("y"), data.x


@quiet
@pytest.mark.parametrize("test", TESTS)
def test_a_variance_break_selects_the_bootstrap_and_is_named(test):
    res = TESTS[test](*related(0, 6.0), reps=39)
    assert res.pvalue_method == "bootstrap"
    assert any("rises by a factor" in text and "19" in text for text in res.cautions)
    assert re.search(r"\] The (standard deviation|volatility) .*rises", res.summary().extra_txt)
    table = TESTS[test](*related(0, 6.0), reps=39, pvalue_method="table")
    assert (table.cautions, table.statistic) == ([], res.statistic)
    assert table.pvalue_method != "bootstrap"


@quiet
@pytest.mark.parametrize("test", [name for name in TESTS if name != "stability"])
def test_clean_data_mostly_keep_the_gaussian_source(test):
    methods = [TESTS[test](*related(seed), reps=9).pvalue_method for seed in range(60)]
    assert methods.count("bootstrap") <= 8


@pytest.mark.filterwarnings("ignore::statsmodels_breaks.SerialCorrelationWarning")
@pytest.mark.parametrize("test", TESTS)
def test_outliers_and_flat_stretches_warn_with_their_dates(test):
    y, x = related(1)
    with pytest.warns(smb.InferenceWarning, match="y has outliers at 1975Q1.*covariates="):
        TESTS[test](y.mask(y.index == "1975Q1", 500.0), x, reps=19)
    with pytest.warns(smb.InferenceWarning, match="y stands still from 1950Q1 to 1969Q4"):
        TESTS[test](y.mask(y.index < "1970Q1", y.iloc[79]), x, reps=19)


def test_a_dummy_is_the_remedy_for_an_outlier():
    y, x = related(1)
    at = y.index == "1975Q1"
    fits = [
        smb.BreakCointegrationTest(y + size * at, x, covariates=at).fit(reps=99)
        for size in (0, 500)
    ]
    assert fits[1].statistic == pytest.approx(fits[0].statistic)
    assert (fits[1].cautions, fits[1].pvalue) == ([], 0.01)


@quiet
@pytest.mark.parametrize(("kind", "nobs"), [("dip", 140), ("flat", 200), ("mis-scaled", 700)])
def test_disturbed_walks_are_not_cointegrated(kind, nobs):
    rng = np.random.default_rng(0)
    models = [
        smb.BreakCointegrationTest(*designs.disturbed_walks(rng, nobs, kind)) for _ in range(40)
    ]
    assert (
        sum(model.fit("adf", None, "bic", pvalue_method="table").pvalue <= 0.05 for model in models)
        >= 10
    )
    assert sum(model.fit(reps=39, rng=rng).pvalue <= 0.05 for model in models) <= 6


def test_maic_is_ng_and_perrons_and_its_table_holds():
    y, x = designs.independent_walks(np.random.default_rng(0), 80, ma=-0.5)
    model = smb.BreakCointegrationTest(y, x)
    res = model.fit(autolag="maic", pvalue_method="table")
    resids = (reference.residuals(y, x, "c", "level", [row + 1]) for row in res.path.index)
    assert_allclose(res.path, [reference.adf(e, res.maxlag, "maic") for e in resids])
    draws = model.fit(autolag="maic", pvalue_method="simulate", reps=4000).null_distribution
    assert res.pvalue_method == "table"
    assert np.mean(draws < res.critical_values["5%"]) == pytest.approx(0.05, abs=0.012)


@pytest.mark.parametrize(
    ("nobs", "model", "options"),
    [
        (100, {"breaks": 49}, {"bandwidth": 12}),
        (100, {"breaks": [15, 32, 49, 66, 83]}, {}),
        (48, {"breaks": 23, "seasonal": 12}, {}),
        (200, {"n_breaks": 0, "covariates": np.arange(200) > 90}, {}),
    ],
)
def test_kpss_leaves_its_limit_law_where_that_fails(nobs, model, options):
    rng = np.random.default_rng(0)
    fits = [
        smb.BreakKPSS(rng.standard_normal(nobs), trend="ct", shift="level-trend", **model).fit(
            pvalue_method="table", **options
        )
        for _ in range(300)
    ]
    assert fits[0].pvalue_method == "simulate"
    assert 0.02 < np.mean([res.pvalue <= 0.05 for res in fits]) < 0.09


def test_common_trends_hold_their_size_and_find_unrelated_walks():
    rng, rejected, ranks = np.random.default_rng(0), 0, []
    for _ in range(60):
        data = rng.standard_normal((100, 3))
        data[:, 0] = data[:, 0].cumsum()
        model = smb.CommonTrendsTest(data, trend="ct", shift="level-trend", breaks=49)
        rejected += model.fit(1, reps=199).pvalue <= 0.05
    for _ in range(30):
        model = smb.CommonTrendsTest(rng.standard_normal((200, 4)).cumsum(axis=0), breaks=100)
        ranks.append(model.fit(reps=39).select_rank())
    assert rejected <= 8
    assert ranks.count(0) >= 18


def test_nearly_collinear_series():
    noise, x = np.random.default_rng(5).standard_normal((2, 120))
    x = 50 + x.cumsum()
    tables = [np.column_stack([2 * x + size * noise, x]) for size in (1.0, 1e-7)]
    fits = [smb.CommonTrendsTest(t, breaks=59).fit(1, pvalue_method="table") for t in tables]
    assert fits[1].statistic == pytest.approx(fits[0].statistic, rel=1e-4)
    with pytest.raises(ValueError, match="collinear with the series before it"):
        smb.CommonTrendsTest(tables[1])


@quiet
@pytest.mark.parametrize("test", ["gregory-hansen", "kpss", "ecm", "stability", "hansen"])
def test_a_shortened_bootstrap_agrees_with_the_table_on_clean_data(test):
    y, x = (
        samples.walks(4000, 1)
        if test in ("gregory-hansen", "ecm")
        else samples.cointegrated(4000, jump=0.0)
    )
    # The KPSS table takes the date as known, while its bootstrap would repeat a search.
    fit = (
        (lambda y, x, **o: smb.BreakKPSS(y, x, breaks=2000).fit(**o))
        if test == "kpss"
        else TESTS[test]
    )
    wild, table = (fit(y, x, pvalue_method=m, reps=999) for m in ("bootstrap", "table"))
    assert wild.critical_values["10%"] == pytest.approx(table.critical_values["10%"], rel=0.12)


def test_screening_does_not_pair_a_mis_scaled_price():
    prices = pd.DataFrame(300 + samples.walks(250, 6)[1], columns=list("abcdef"))
    prices.loc[88, "a"] *= 100
    prices["f"] = prices.e + np.random.default_rng(1).normal(0, np.repeat([0.2, 1], 125))
    frame = smb.screen_pairs(prices).set_index(["y", "x"])
    assert list(frame.index[frame["pvalue_adjusted"] < 0.05]) == [("e", "f")]
    by_pair = smb.screen_pairs(prices, [("e", "f")], n_breaks=1, calibrate="pair")
    assert by_pair.loc[0, "pvalue_method"] == "bootstrap"
    assert "a has outliers at 88" in frame.loc[("a", "b"), "cautions"]
