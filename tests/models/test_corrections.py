"""Each small-sample correction, against a calculation that does not use it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import statsmodels_breaks as smb
from benchmarks import designs

from .. import reference


def persistent(seed, nobs, rho):
    shocks = np.random.default_rng(seed).standard_normal(nobs + 50)
    return designs.autoregression(shocks, rho)[50:]


def test_recolouring_removes_the_bias_of_the_long_run_variance():
    # The truth is 1 / (1 - 0.7)^2. Without the correction the median is 35% too low.
    models = (
        smb.BreakRegression(persistent(s, 60, 0.7), trend="ct", breaks=29) for s in range(300)
    )
    variances = [model.fit().long_run_variance for model in models]
    assert np.median(variances) == pytest.approx(1 / 0.3**2, rel=0.2)


def wald_quantile(errors):
    """Return the 90% point of the sup-Wald statistic over samples that truly have no break."""
    fits = (smb.BreakRegression(e, n_breaks=0).fit(bandwidth=2) for e in errors)
    return np.quantile(
        [f.stability_test(pvalue_method="table", reps=1).statistic for f in fits], 0.9
    )


def test_the_stability_null_is_as_persistent_as_the_errors():
    # With independent draws the 10% point would be near 9, a third of the truth.
    truth = wald_quantile(persistent(seed, 400, 0.7) for seed in range(300))
    res = smb.BreakRegression(persistent(1000, 400, 0.7), n_breaks=0).fit(bandwidth=2)
    assert res.stability_test(pvalue_method="table").critical_values["10%"] == pytest.approx(
        truth, rel=0.3
    )


def test_the_wild_stability_null_keeps_a_variance_break():
    spread = np.repeat([1.0, 6.0], [320, 80])
    truth = wald_quantile(spread * persistent(seed, 400, 0.0) for seed in range(300))
    res = smb.BreakRegression(spread * persistent(1000, 400, 0.0), n_breaks=0).fit(bandwidth=2)
    wild, gaussian = (res.stability_test(pvalue_method=m) for m in ("bootstrap", "table"))
    assert wild.critical_values["10%"] == pytest.approx(truth, rel=0.25)
    assert gaussian.critical_values["10%"] < 0.7 * truth


def test_the_kpss_bootstrap_is_recoloured():
    # Independent errors would give 0.35.
    y = persistent(1000, 500, 0.6)
    errors = (persistent(seed, 500, np.corrcoef(y[1:], y[:-1])[0, 1]) for seed in range(1000))
    truth = np.quantile([reference.kpss(e - e.mean(), 1) for e in errors], 0.9)
    res = smb.BreakKPSS(y, n_breaks=0).fit(bandwidth=1)
    assert res.critical_values["10%"] == pytest.approx(truth, rel=0.25)


def by_hand(res, y, x, date):
    """Return each regime's share of the information, its dof, and the WLS covariance."""
    late = np.arange(1, len(y)) >= date
    changes = np.diff(x, axis=0)
    matrix = np.column_stack(
        [np.ones(len(late)), x[1:], changes * ~late[:, None], changes * late[:, None]]
    )
    weighted = matrix * np.sqrt(res.weights)[:, None]
    covariance = np.linalg.inv(weighted.T @ weighted)
    information = [weighted[rows].T @ weighted[rows] for rows in (~late, late)]
    dof = [
        rows.sum() - np.trace(covariance @ part)
        for rows, part in zip((~late, late), information, strict=True)
    ]
    return information, np.array(dof), covariance


def test_kackar_harville_and_satterthwaite():
    y, x = designs.kourogenis_panopoulou_pittis(np.random.default_rng(0), 30, 3, 0.3, 0.5)
    res = smb.VarianceBreakOLS(y, x, breaks=8).fit(leads=0, lags=0, bandwidth=0)
    information, dof, covariance = by_hand(res, y, x, 9)
    # Meier's (1953) form of the variance that estimated weights add.
    parts = np.array(
        [
            np.diag(covariance @ (own + 4 / n * (own - own @ covariance @ own)) @ covariance)[:2]
            for own, n in zip(information, dof, strict=True)
        ]
    )
    assert_allclose(res.bse**2, parts.sum(axis=0), rtol=1e-6)
    satterthwaite = parts.sum(axis=0) ** 2 / (parts**2 / dof[:, None]).sum(axis=0)
    assert_allclose(
        (res.conf_int()[:, 1] - res.params) / res.bse, stats.t.isf(0.025, satterthwaite), rtol=1e-6
    )


def test_gls_standard_errors_allow_for_serial_correlation():
    # Without the long-run ratio they would be half the estimates' true spread.
    rng = np.random.default_rng(0)
    data = (
        designs.kourogenis_panopoulou_pittis(rng, 300, 3, 0.5, 0.0, rho=0.6) for _ in range(150)
    )
    fits = [smb.VarianceBreakOLS(y, x, breaks=149).fit(leads=0, lags=0) for y, x in data]
    assert np.std([(res.params[1] - 1) / res.bse[1] for res in fits]) == pytest.approx(1, abs=0.2)
