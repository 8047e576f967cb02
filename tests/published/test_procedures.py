"""Each model's published procedure equals another program, a paper's table or a slow refit."""

from itertools import product

import numpy as np
import pytest
import statsmodels.api as sm
from arch.unitroot.cointegration import DynamicOLS, FullyModifiedOLS
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.tsa.ardl import UECM
from statsmodels.tsa.stattools import adfuller, coint, kpss
from statsmodels.tsa.vector_ar.vecm import VECM, coint_johansen

import statsmodels_breaks as smb
from benchmarks.study import published as table

from .. import reference, samples
from ..models.test_lm import by_hand as lm_by_hand

pytestmark = pytest.mark.filterwarnings("ignore::statsmodels_breaks.InferenceWarning")
PUBLISHED = {"procedure": "published"}


@pytest.fixture(scope="module")
def relation():
    money = smb.datasets.load_us_money().reset_index(drop=True)
    return (money.m - money.p).rename("mp"), money[["y", "r"]]


@pytest.mark.parametrize(("trend", "shift"), [("c", "level"), ("ct", "level"), ("c", "regime")])
def test_gregory_hansen(relation, trend, shift):
    y, x = (part.to_numpy() for part in relation)
    res = smb.BreakCointegrationTest(y, x, trend=trend, shift=shift).fit(**PUBLISHED)
    every = (reference.residuals(y, x, trend, shift, d) for d in reference.partitions(90, 0.15, 1))
    assert res.statistic == pytest.approx(min(reference.adf(resid, 6, "gts") for resid in every))
    cells = table("gregory_hansen").query(
        "trend == @trend and shift == @shift and regressors == 2 and statistic == 'adf_zt'"
    )
    critical = cells.set_index("quantile")["value"][0.05]
    assert res.critical_values["5%"] == pytest.approx(critical, abs=0.15)


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_without_a_break_the_twins_are_statsmodels(relation, trend):
    y, x = relation
    ours = smb.coint_break(y, x, trend, n_breaks=0, **PUBLISHED)
    assert_allclose(ours[:2], reference.quietly(coint, y, x, trend)[:2])
    model = smb.BreakCointegrationTest(y, x, trend=trend, n_breaks=0).fit(**PUBLISHED)
    assert_allclose([model.statistic, model.pvalue], ours[:2])
    ours = smb.adfuller_break(y, regression=trend, n_breaks=0, **PUBLISHED)
    assert_allclose(ours[:4], reference.quietly(adfuller, y, regression=trend)[:4])
    ours = smb.kpss_break(x.r, trend, n_breaks=0, **PUBLISHED)
    theirs = reference.quietly(kpss, x.r, trend)
    assert (ours[0], ours[2]) == pytest.approx((theirs[0], theirs[2]))
    assert ours[3] == pytest.approx(theirs[3], rel=0.02)


def test_maki_takes_his_lags_and_trim(relation):
    res = smb.BreakCointegrationTest(*relation, n_breaks=3).fit(reps=19, **PUBLISHED)
    named = smb.BreakCointegrationTest(*relation, n_breaks=3, trim=0.1)
    assert res.statistic == named.fit(maxlag=12, autolag="t-stat", reps=19).statistic
    # openecon's value, for one lag.
    one_lag = res.model.fit(maxlag=1, autolag=None, reps=19, **PUBLISHED)
    assert one_lag.statistic == pytest.approx(-6.149363, abs=1e-6)


def test_lee_and_strazicich(relation):
    y = relation[1].y.to_numpy()
    res = smb.BreakLMTest(y).fit(**PUBLISHED)
    assert (res.maxlag, res.autolag) == (8, "t-stat")
    date = [res.break_indices[0] + 1]
    assert res.statistic == pytest.approx(lm_by_hand(y, "level", date, res.usedlag, None))
    # Their table is for T = 100, and the minimum tends slowly to Schmidt and Phillips's law.
    assert -3.566 < res.critical_values["5%"] < -3.02


def kurozumi(resid):
    root = resid[1:] @ resid[:-1] / (resid[:-1] @ resid[:-1])
    root = min(root, 0.8)
    # arch counts the lags, which are one fewer than the kernel's width.
    return 1.1447 * (4 * root**2 * len(resid) / (1 - root**2) ** 2) ** (1 / 3) - 1


def test_carrion_i_silvestre_and_sanso(relation):
    y, x = (part.to_numpy() for part in relation)
    res = smb.BreakKPSS(y, x, shift="regime", breaks=44).fit(**PUBLISHED)

    def dols(order, most):
        rows = np.arange(most + 1, 90 - most)
        terms = reference.design(x, "c", "regime", [45])[rows]
        changes = reference.leads_and_lags(x, order, order, rows)
        return reference.OLS(y[rows], np.hstack([terms, changes])).fit()

    order = min(range(5), key=lambda k: dols(k, 4).bic)
    resid = dols(order, order).resid
    assert (res.leads, res.lags) == (order, order)
    assert res.statistic == pytest.approx(reference.kpss(resid, kurozumi(resid)), rel=1e-3)
    cells = table("carrion_sanso").query("model == 'D' and regressors == 2 and fraction == 0.5")
    critical = cells.set_index("quantile")["value"][0.95]
    assert res.critical_values["5%"] == pytest.approx(critical, rel=0.05)


def test_busettis_table_6(seatbelts):
    logs = np.log(seatbelts[["front", "rear"]])
    model = smb.CommonTrendsTest(logs, breaks="1983-01", seasonal=12)
    res = model.fit(bandwidth=5, **PUBLISHED)
    assert_allclose(res.table["statistic"], [1.889, 0.139], atol=0.002)
    assert model.fit(**PUBLISHED).statistic == model.fit(kernel="bartlett", reps=9).statistic


def test_arranz_and_escribano(relation):
    y, x = relation
    res = smb.ExtendedECM(y, x[["y"]], coint_vector=[1.0]).fit(**PUBLISHED)
    assert res.lags == res.model.fit("bic", reps=9).lags
    (p, q), error = res.lags, y - x.y
    columns = [error.shift(1), error.shift(max(p, q) + 2)]
    columns += [x.y.diff().shift(j) for j in range(q + 1)]
    columns += [y.diff().shift(j) for j in range(1, p + 1)]
    matrix = sm.add_constant(np.column_stack(columns), prepend=False)
    ols = sm.OLS(y.diff().to_numpy(), matrix, missing="drop").fit()
    assert (res.statistic, res.bse["ec.L1"]) == pytest.approx((ols.tvalues[0], ols.bse[0]))
    assert res.pvalue == pytest.approx(stats.norm.cdf(res.statistic))


def test_kourogenis_panopoulou_and_pittis(relation):
    y, x = relation
    res = smb.VarianceBreakOLS(y, x.y, trend="n").fit(**PUBLISHED)
    y, change, x = y.to_numpy()[1:], np.diff(x.y), x.y.to_numpy()[1:]
    error, date = sm.OLS(y, x).fit().resid, res.break_indices[0]
    numerator, variance = x @ y, 0.0
    for rows in (slice(date), slice(date, None)):
        fit = sm.OLS(error[rows], change[rows]).fit()
        numerator -= fit.params[0] * x[rows] @ change[rows]
        variance += fit.ssr / fit.nobs * x[rows] @ x[rows]
    assert_allclose([res.params.item(), res.bse.item()], np.r_[numerator, variance**0.5] / (x @ x))
    with pytest.raises(ValueError, match="is for one regressor"):
        smb.VarianceBreakOLS(*relation).fit(**PUBLISHED)


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("method", ["dols", "fmols"])
@pytest.mark.parametrize("data", ["money", "denmark"])
def test_the_long_run_estimators_are_archs(relation, data, method, trend):
    danish = samples.danish()
    y, x = relation if data == "money" else (danish.lrm, danish[["lry", "ibo"]])
    res = smb.BreakRegression(y, x, trend=trend, n_breaks=0).fit(method, **PUBLISHED)
    if method == "dols":
        theirs = DynamicOLS(y, x, trend, max_lag=4, max_lead=4).fit()
    else:
        theirs = FullyModifiedOLS(y, x, trend).fit()
    assert_allclose(res.params[x.columns], theirs.params[x.columns], rtol=1e-8)
    assert_allclose(res.bse[x.columns], theirs.std_errors[x.columns], rtol=1e-8)


def test_the_ecm_is_statsmodels_uecm(relation):
    y, x = relation
    res = smb.BreakECM(y, x, n_breaks=0).fit((1, 1), **PUBLISHED)
    theirs = UECM(y, 2, x, 2).fit()
    assert res.statistic == pytest.approx(theirs.tvalues["mp.L1"])
    assert_allclose(res.regime_params[["y", "r"]].iloc[0], -theirs.ci_params[["y", "r"]])
    assert_allclose(res.regime_bse[["y", "r"]].iloc[0], theirs.ci_bse[["y", "r"]])
    bounds = res.bounds_test()
    assert bounds.statistic == pytest.approx(theirs.f_test("mp.L1, y.L1, r.L1").fvalue)
    # Pesaran, Shin and Smith's case III, for two regressors.
    assert res.critical_values["5%"] == pytest.approx(-3.53, abs=0.06)
    assert bounds.critical_values["5%"] == pytest.approx(4.85, abs=0.15)


def test_johansen_and_the_vecm_are_statsmodels():
    data = samples.danish()
    res = smb.BreakJohansenTest(data, n_breaks=0, k_ar_diff=1, drift=True).fit(**PUBLISHED)
    theirs = reference.quietly(coint_johansen, data, 0, 1)
    assert_allclose(res.table["statistic"], theirs.lr1)
    assert_allclose(res.table["5%"], theirs.cvt[:, 1], rtol=0.03)
    ours = res.to_vecm(rank=1)
    theirs = VECM(data, k_ar_diff=1, coint_rank=1, deterministic="co").fit()
    for name in ("beta", "stderr_beta", "pvalues_beta", "alpha", "stderr_alpha"):
        assert_allclose(getattr(ours, name)[1:], getattr(theirs, name)[1:], rtol=1e-6, atol=1e-12)
    test = ours.test_beta("lrm = -lry")
    assert test.pvalue == pytest.approx(stats.chi2.sf(test.statistic, 1))


def test_toda_and_yamamoto():
    data = samples.danish().iloc[:, :3]
    res = smb.BreakCausalityTest(data, n_breaks=0).fit(**PUBLISHED)
    lagged = sm.tsa.lagmat(data.to_numpy(), res.lags + 1, trim="both")
    for (effect, y), (j, cause) in product(data.items(), enumerate(data)):
        if cause != effect:
            fit = sm.OLS(y.to_numpy()[res.lags + 1 :], sm.add_constant(lagged, False)).fit()
            contrasts = np.eye(len(fit.params))[j : 3 * res.lags : 3]
            wald = fit.wald_test(contrasts, use_f=False, scalar=True)
            row = res.table.loc[(effect, cause), ["statistic", "pvalue"]]
            assert_allclose(row.astype(float), [wald.statistic, wald.pvalue])


# The 5% points of Andrews (2003) for a mean, and of Hansen's (1992) Table 1 for one regressor.
@pytest.mark.parametrize(("n_exog", "critical"), [(0, 8.68), (1, 12.4)])
def test_the_limit_of_the_stability_test(n_exog, critical):
    y, x = samples.cointegrated(100, n_exog, jump=0)
    model = smb.BreakRegression(y, x if n_exog else None, shift="regime" if n_exog else "level")
    test = model.fit(**PUBLISHED).stability_test()
    assert test.critical_values["5%"] == pytest.approx(critical, rel=0.05)


def test_a_known_date_has_a_simulated_limit(relation):
    def critical(**breaks):
        model = smb.BreakCointegrationTest(*relation, **breaks)
        return model.fit(pvalue_method="asymptotic").critical_values["5%"]

    assert critical() + 0.3 < critical(breaks=44) < critical(n_breaks=0) - 0.2


def test_the_table_and_the_report_hold_the_published_tests(relation):
    y, x = relation
    row = smb.unit_root_table(x[["y"]], **PUBLISHED).loc["y", "level"]
    expected = smb.adfuller_break(x.y, regression="ct", **PUBLISHED)
    assert (row["ADF"], row["ADF p-value"]) == pytest.approx(expected[:2])
    assert row["plain ADF"] == pytest.approx(reference.quietly(adfuller, x.y, regression="ct")[0])
    report = smb.cointegration_report("mp ~ y + r", x.assign(mp=y), **PUBLISHED)
    for name, expected in [
        ("Gregory-Hansen", smb.coint_break(y, x, shift="regime", **PUBLISHED)),
        ("Engle-Granger", reference.quietly(coint, y, x)),
    ]:
        assert (report.tests[name].statistic, report.tests[name].pvalue) == pytest.approx(
            expected[:2]
        )


def test_a_named_option_overrides_the_preset_and_leaves_the_model_as_it_was(relation):
    model = smb.BreakCointegrationTest(*relation)
    before = model.fit(reps=19)
    res = model.fit(maxlag=2, pvalue_method="table", reps=19, **PUBLISHED)
    assert (res.maxlag, res.autolag) == (2, "gts")
    assert res.pvalue_method != "asymptotic"
    assert str(res.model.fit(reps=19).summary()) == str(before.summary())
    with pytest.raises(ValueError, match="procedure must be"):
        model.fit(procedure="paper")
