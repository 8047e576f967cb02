import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

import statsmodels_breaks as smb
from benchmarks.designs import kourogenis_panopoulou_pittis

from .. import reference


def sample(nobs=150, a=10.0, **keywords):
    return kourogenis_panopoulou_pittis(np.random.default_rng(0), nobs, a, 0.6, 0.6, **keywords)


def test_kpp_is_equations_7_3_and_8():
    y, x = sample()
    res = smb.VarianceBreakOLS(y, x, trend="n").fit("kpp")
    y, change, x = y[1:], np.diff(x[:, 0]), x[1:, 0]
    gaps = {k: abs(np.mean(change[:k] ** 2) - np.mean(change[k:] ** 2)) for k in range(6, 142)}
    assert_allclose(res.path, list(gaps.values()))
    k = max(gaps, key=gaps.get)
    assert res.break_indices[0] == k
    error = sm.OLS(y, x).fit().resid
    numerator, variance = x @ y, 0.0
    for rows in (slice(k), slice(k, None)):
        s11, s12, s22 = (
            np.mean(u[rows] * v[rows])
            for u, v in ((error, error), (error, change), (change, change))
        )
        numerator -= s12 / s22 * x[rows] @ change[rows]
        variance += (s11 - s12**2 / s22) * x[rows] @ x[rows]
    assert res.params[0] == pytest.approx(numerator / (x @ x), abs=1e-10)
    assert res.t_test("x1 = 1").tvalue.item() == pytest.approx(
        (numerator - x @ x) / variance**0.5, abs=1e-10
    )


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_gls_is_wls_on_each_regimes_own_differences(trend):
    y, x = sample(n_exog=2, rho=0.5)
    res = smb.VarianceBreakOLS(y, x, trend=trend, breaks=89).fit(leads=1, lags=2)
    rows = np.arange(3, 149)
    changes, late = reference.leads_and_lags(x, 1, 2, rows), (rows >= 90)[:, None]
    levels = sm.tsa.add_trend(x, trend, prepend=True)[rows]
    matrix = np.hstack([levels, changes * ~late, changes * late])
    wls = sm.WLS(y[rows], matrix, res.weights).fit()
    assert_allclose(res.params, wls.params[: levels.shape[1]], rtol=0, atol=1e-10)
    assert_allclose(res.resid, wls.resid, rtol=0, atol=1e-10)
    leverage = sm.OLS(wls.model.wendog, wls.model.wexog).fit().get_influence().hat_matrix_diag
    for own in (late[:, 0], ~late[:, 0]):
        variance = wls.resid[own] @ wls.resid[own] / (1 - leverage[own]).sum()
        assert_allclose(1 / res.weights[own], variance, rtol=1e-6)


def test_standard_errors_are_those_of_wls_in_a_long_sample():
    y, x = sample(3000)
    res = smb.VarianceBreakOLS(y, x).fit(leads=0, lags=0, bandwidth=0)
    change, late = np.diff(x, axis=0), (np.arange(1, 3000) > res.break_indices[0])[:, None]
    matrix = np.hstack([sm.add_constant(x[1:]), change * ~late, change * late])
    wls = sm.WLS(y[1:], matrix, res.weights).fit()
    assert_allclose(res.bse, wls.bse[:2], rtol=2e-3)
    assert_allclose(res.conf_int(), wls.conf_int()[:2], rtol=0, atol=5e-3 * wls.bse[0])
    for covariance, variance in zip(res.regime_covariances, (1, 100), strict=True):
        assert_allclose(covariance / variance, [[1, 0.6], [0.6, 1]], atol=0.12)


def test_the_summary_tells_the_error_from_the_residual():
    y, x = sample(3000)
    lines = str(smb.VarianceBreakOLS(y, x).fit().summary()).splitlines()
    # The regressor's difference explains 0.6 ** 2 of the error's variance.
    for name, expected in (("error", [1, 10]), ("residual", [0.8, 8])):
        (row,) = (line for line in lines if line.startswith(f"std. dev. of {name}"))
        assert_allclose(np.array(row.split()[-2:], dtype=float), expected, rtol=0.06)


def test_a_break_in_the_error_alone_is_found():
    rng = np.random.default_rng(0)
    x = rng.standard_normal(200).cumsum()
    res = smb.VarianceBreakOLS(x + rng.standard_normal(200) * np.repeat([1, 8], [120, 80]), x).fit()
    assert abs(res.break_indices[0] - 119) <= 3
    assert 119 in res.break_conf_set()
    assert len(res.break_conf_set()) < 12
    assert res.variance_test().pvalue == 0.001


def test_likelihood_ratio_by_hand_and_without_a_break():
    y, x = sample(a=1.0)
    test = smb.VarianceBreakOLS(y, x, breaks=59).fit().variance_test()
    errors = np.column_stack([sm.OLS(y[1:], sm.add_constant(x[1:])).fit().resid, np.diff(x[:, 0])])
    errors -= errors.mean(axis=0)
    whole, *parts = (
        len(e) * np.linalg.slogdet(e.T @ e / len(e))[1] for e in (errors, errors[:59], errors[59:])
    )
    assert test.statistic == pytest.approx(whole - sum(parts))
    # At a given date the limit is chi-square with 3 degrees of freedom.
    assert test.critical_values["10%"] == pytest.approx(6.25, rel=0.25)


def test_refusals():
    y, x = sample(n_exog=2)
    with pytest.raises(ValueError, match="one regressor"):
        smb.VarianceBreakOLS(y, x).fit("kpp")
    with pytest.raises(ValueError, match="has one break"):
        smb.VarianceBreakOLS(y, x, breaks=[40, 80])
    with pytest.raises(ValueError, match="too short"):
        smb.VarianceBreakOLS(y, x, breaks=9).fit(leads=2, lags=2)
    x[-30:, 1] = x[-30, 1]
    with pytest.raises(ValueError, match="'x2' is constant"):
        smb.VarianceBreakOLS(y, x, breaks=len(y) - 20).fit()


def test_the_search_leaves_room_for_given_leads_and_lags():
    y, x = kourogenis_panopoulou_pittis(np.random.default_rng(0), 100, 10, 0.95, 0.6)
    res = smb.VarianceBreakOLS(y, x).fit(leads=2, lags=2)
    assert (res.path.index[0], res.path.index[-1]) == (11, 88)
    assert res.break_on_edge


def test_the_papers_date_is_inside_its_own_set():
    for seed in range(8):
        shocks = (
            np.random.default_rng(seed).standard_normal((150, 2))
            * np.repeat([1, 3], [100, 50])[:, None]
        )
        x = shocks[:, 1].cumsum()
        res = smb.VarianceBreakOLS(x + shocks[:, 0], x).fit("kpp")
        assert res.break_dates[0] in res.break_conf_set(reps=39)


@pytest.mark.parametrize("flat", [slice(-11, None), slice(0, 30)])
def test_dates_beside_a_flat_end_are_skipped(flat):
    rng = np.random.default_rng(5)
    x = 3 + 0.2 * rng.standard_normal(200).cumsum()
    x[flat] = x[flat].mean()
    y = 2 + 0.8 * x + np.repeat([0.1, 0.4], 100) * rng.standard_normal(200)
    res = smb.VarianceBreakOLS(y, x).fit()
    assert res.params[1] == pytest.approx(0.8, abs=0.06)
    assert "The search covers" in str(res.summary())


def test_each_variance_date_says_what_it_dates(money):
    res = smb.VarianceBreakOLS.from_formula("I(m - p) ~ y + r", money).fit()
    assert "weighted fit" in str(res.summary())
    assert "OLS residual" in res.variance_test(reps=19).null_hypothesis


def test_the_test_without_prewhitening_is_that_of_release_bf44712(money):
    res = smb.VarianceBreakOLS.from_formula("I(m - p) ~ y + r", money).fit()
    plain, default = (res.variance_test(prewhiten=p, reps=99) for p in (False, None))
    assert plain.statistic == pytest.approx(79.8089948859897)
    assert "innovations" in str(default.summary())
    assert "innovations" not in str(plain.summary())
