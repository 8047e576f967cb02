import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from arch.unitroot.cointegration import DynamicOLS
from numpy.testing import assert_allclose

import statsmodels_breaks as smb
from statsmodels_breaks._inference.date_sets import jump_limit

from .. import reference, samples


@pytest.fixture
def nile():
    data = sm.datasets.nile.load_pandas().data
    volume = data["volume"].set_axis(data["year"].astype(int))
    return smb.BreakRegression(volume).fit(bandwidth=0)


def test_nile_matches_strucchange(nile):
    assert list(nile.break_dates) == [1898]
    assert nile.stability_test().statistic == pytest.approx(75.93, abs=0.005)
    assert nile.break_conf_set(method="bai").intervals == [(1895, 1902)]


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize(
    ("kernel", "bandwidth"),
    [("bartlett", 4), ("quadratic-spectral", "andrews"), ("parzen", "newey-west")],
)
def test_no_break_is_archs_dols(money, trend, kernel, bandwidth):
    y, x = money.m - money.p, money[["y", "r"]]
    ours = smb.BreakRegression(y, x, trend=trend, n_breaks=0).fit(
        leads=2, lags=2, kernel=kernel, bandwidth=bandwidth
    )
    option = {"bandwidth_method" if isinstance(bandwidth, str) else "bandwidth": bandwidth}
    theirs = DynamicOLS(y, x, trend, 2, 2).fit(kernel=kernel, **option)
    assert_allclose(ours.params[theirs.params.index], theirs.params, rtol=0, atol=1e-8)
    assert_allclose(ours.bse[theirs.params.index], theirs.std_errors, rtol=0, atol=1e-8)
    assert ours.resid.index.equals(theirs.resid.index)


@pytest.mark.parametrize(("trend", "shift"), reference.FORMS)
def test_ols_with_two_breaks_is_statsmodels(trend, shift):
    y, x = samples.cointegrated(90, 2)
    res = smb.BreakRegression(y, x, trend=trend, shift=shift, breaks=[29, 59]).fit(
        "ols", bandwidth=0, df_adjust=True
    )
    ols = sm.OLS(y, reference.design(x, trend, shift, [30, 60])).fit(use_t=False)
    for name in ("params", "bse", "tvalues", "pvalues", "resid", "fittedvalues", "ssr"):
        assert_allclose(getattr(res, name), getattr(ols, name), rtol=1e-7, atol=1e-10)
    assert_allclose(res.conf_int(0.1), ols.conf_int(0.1), rtol=1e-7)
    assert_allclose(res.predict(), ols.fittedvalues)
    contrasts = np.eye(len(ols.params))[-2:]
    assert_allclose(res.t_test((contrasts, [1, 2])).pvalue, ols.t_test((contrasts, [1, 2])).pvalue)
    assert res.wald_test(contrasts).pvalue == pytest.approx(
        ols.wald_test(contrasts, scalar=True).pvalue
    )


def test_regime_params_are_separate_regressions():
    data = samples.frame(slope_change=1.0)
    res = smb.BreakRegression.from_formula(
        "y ~ a + b", data, trend="ct", shift="regime", breaks=1961
    ).fit("ols")
    terms = sm.add_constant(data.assign(trend=np.arange(1, 81)))[["const", "trend", "a", "b"]]
    for regime, rows in ((1, slice(32)), (2, slice(32, None))):
        expected = sm.OLS(data.y.iloc[rows], terms.iloc[rows]).fit().params
        assert_allclose(res.regime_params.loc[regime], expected, atol=1e-8)
    assert res.t_test("a + a:break1 = 3").sd.item() == pytest.approx(res.regime_bse.loc[2, "a"])
    assert "Endogeneity" in str(res.summary())
    assert list(res.regimes["first"].astype(str)) == ["1930", "1962"]


def test_bad_hypotheses_are_explained():
    res = smb.BreakRegression(*samples.cointegrated()).fit()
    with pytest.raises(ValueError, match="const:break1"):
        res.t_test("slope = 1")
    with pytest.raises(ValueError, match="linearly dependent"):
        res.wald_test("x1 = 1, 2 * x1 = 2")


def test_stability_statistics_by_hand():
    y, x = samples.cointegrated(80, jump=0.5)
    test = smb.BreakRegression(y, x, shift="regime").fit("ols", bandwidth=0).stability_test()
    ssr = np.array(
        [
            np.sum(reference.residuals(y, x, "c", "regime", d) ** 2)
            for d in [(), *reference.partitions(80, 0.15, 1)]
        ]
    )
    wald = (ssr[0] - ssr[1:]) / (ssr.min() / 76)
    expected = [wald.max(), wald.mean(), np.log(np.mean(np.exp(wald / 2)))]
    assert_allclose(test.all_statistics()["statistic"], expected)
    assert_allclose(test.path, wald)


def test_stability_null_is_andrews_for_a_mean(nile):
    # Andrews (1993): 8.85 at 5% for one coefficient and 15% trimming, a little less at T = 100.
    assert 7.9 < nile.stability_test(reps=4999).critical_values["5%"] < 9.3


@pytest.mark.parametrize("pvalue_method", ["auto", "bootstrap"])
@pytest.mark.parametrize("nobs", [120, 3000])
def test_stability_statistic_grows_with_the_break(nobs, pvalue_method):
    tests = [
        smb.BreakRegression(*samples.cointegrated(nobs, jump=jump))
        .fit()
        .stability_test(pvalue_method=pvalue_method, reps=99)
        for jump in (3, 30, 3000)
    ]
    assert tests[0].statistic < tests[1].statistic < tests[2].statistic
    assert [test.pvalue for test in tests] == [0.01] * 3


@pytest.mark.parametrize("nobs", [120, 3000])
def test_sets_are_nested_and_shrink_with_the_break(nobs):
    weak, strong = (
        smb.BreakRegression(*samples.cointegrated(nobs, jump=j)).fit() for j in (1.5, 20)
    )
    narrow, wide = (weak.break_conf_set(alpha, reps=199) for alpha in (0.3, 0.01))
    assert weak.break_dates[0] in narrow
    assert set(narrow) < set(wide)
    assert list(strong.break_conf_set(reps=199)) == [0.4 * nobs - 1]


def test_set_holds_every_date_within_the_limit_cutoff(nile):
    ratios = (nile.path - nile.path.min()) / nile.long_run_variance
    assert set(ratios.index[ratios <= 7.35]) <= set(nile.break_conf_set())
    assert set(nile.break_conf_set()) <= set(ratios.index[ratios <= 11])


def test_set_with_holes_and_labels():
    index = pd.period_range("2000-01", periods=10, freq="M")
    found = smb.BreakDateSet(index, np.array([1, 2, 3, 7]), 0.05, "lr")
    assert str(found) == "2000-02 to 2000-04, 2000-08"
    assert found.intervals == [(index[1], index[3]), (index[7], index[7])]
    labels = ("2000-03", pd.Timestamp("2000-08-15"), "2000-05", "1990-01", "junk", None, 3)
    assert [label in found for label in labels] == [True, True] + [False] * 5


def test_each_of_several_breaks_has_its_set():
    y, x = samples.cointegrated(150, jump=5)
    y[110:] -= 5
    res = smb.BreakRegression(y, x, n_breaks=2).fit()
    assert 59 in res.break_conf_set(which=0)
    assert 109 in res.break_conf_set(which=1)
    assert 59 not in res.break_conf_set(which=1)
    with pytest.raises(ValueError, match="which"):
        res.break_conf_set(which=2)


def test_sets_need_estimated_dates():
    y, x = samples.cointegrated()
    with pytest.raises(ValueError, match="given, not estimated"):
        smb.BreakRegression(y, x, breaks=40).fit().break_conf_set()
    with pytest.raises(ValueError, match="no break"):
        smb.BreakRegression(y, x, n_breaks=0).fit().break_conf_set()


@pytest.mark.parametrize("jump", [0.5, 1.0, 2.0])
def test_jump_limit_matches_the_maximum_of_a_two_sided_random_walk(jump):
    steps = 2 * jump * np.random.default_rng(0).standard_normal((2, 10_000, 200)) - jump**2
    ratios = steps.cumsum(axis=-1).max(axis=(0, 2))
    # It is a tail approximation: close at the 95% cut-off, and on the safe side below.
    assert jump_limit(7.35, jump) == pytest.approx((ratios <= 7.35).mean(), abs=0.005)
    assert jump_limit(3.0, jump) < (ratios <= 3.0).mean() + 0.012
