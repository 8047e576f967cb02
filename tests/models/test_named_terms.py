"""Breaks, seasons and covariates that are really in the data, in the regressors too."""

import numpy as np
import pandas as pd
import pytest
from arch.unitroot.cointegration import FullyModifiedOLS
from numpy.testing import assert_allclose
from statsmodels.tsa.vector_ar.vecm import VECM

import statsmodels_breaks as smb
from benchmarks import designs

from .. import reference, samples

pytestmark = pytest.mark.filterwarnings("ignore::statsmodels_breaks.InferenceWarning")
ROWS = np.arange(200)
STEP, KINK = 1.0 * (ROWS >= 100), np.maximum(ROWS - 99.0, 0)


def endogenous(seed=0):
    """Return a walk, and an AR(0.5) error that shares its shocks."""
    shocks = np.random.default_rng(seed).standard_normal((200, 2))
    return shocks[:, 0].cumsum(), designs.autoregression(0.7 * shocks.sum(axis=1), 0.5)


@pytest.mark.parametrize("lags", [0, 1, (2, 1)])
def test_the_ecm_absorbs_a_kink_in_y_alone(lags):
    y, x = samples.walks(200, 1)
    fits = [
        smb.BreakECM(y + size * KINK, x, trend="ct", shift="trend", breaks=99).fit(lags, reps=39)
        for size in (0, 1)
    ]
    assert (fits[1].statistic, fits[1].pvalue) == pytest.approx((fits[0].statistic, fits[0].pvalue))


@pytest.mark.parametrize("breaks", [99, None])
def test_the_ecms_short_run_shifts_with_a_slope_that_plainly_does(breaks):
    y, x = (series.ravel() for series in samples.walks(200, 1))
    y, rows = y + 3 * STEP * (x - x[99]) + 20 * STEP, ROWS[2:]
    res = smb.BreakECM(y, x, shift="regime", breaks=breaks).fit(1, reps=19, cov_type="nonrobust")
    dy, dx = np.diff(y, prepend=0), np.diff(x, prepend=0)
    changes = np.c_[dx[rows], dx[rows - 1]]
    relation = reference.design(x[:, None], "c", "regime", [100])[rows - 1]
    shifts = np.c_[rows == 100, rows == 101, STEP[rows, None] * changes]
    theirs = reference.OLS(
        dy[rows], np.c_[relation, shifts, changes, dy[rows - 1], y[rows - 1]]
    ).fit()
    assert_allclose(res.params, theirs.params)
    assert res.param_names[6:8] == ["D.x1:break1", "D.x1.L1:break1"]
    assert (res.statistic, res.path.min()) == pytest.approx((theirs.tvalues[-1], theirs.ssr))
    assert res.causality_test().statistic["Granger", "x1"] == pytest.approx(
        theirs.f_test(np.eye(12)[[7, 9]]).fvalue
    )
    assert np.isfinite(res.get_forecast(x[-1] + np.arange(3.0)).predicted_mean).all()


@pytest.mark.parametrize("method", ["fmols", "dols"])
@pytest.mark.parametrize(
    ("term", "options"),
    [
        (np.tile([3, -1, 1, -3], 50), {"breaks": 99, "seasonal": 4}),
        (4 * np.sin(ROWS**2), {"n_breaks": 0, "covariates": np.sin(ROWS**2)}),
        (30 * STEP, {"breaks": 99}),
        (30 * STEP, {}),
        (2 * KINK, {"breaks": 99, "trend": "ct", "shift": "trend"}),
    ],
    ids=["seasons", "covariate", "jump", "searched jump", "kink"],
)
def test_a_named_term_in_x_leaves_the_slope_alone(method, term, options):
    walk, error = endogenous()
    error = error + 8 * STEP * (not options)
    slopes = [
        smb.BreakRegression(x + error, x, **options).fit(method).regime_params["x1"].iloc[0]
        for x in (walk, walk + term)
    ]
    assert slopes[1] == pytest.approx(slopes[0], abs=0.005)


def test_fmols_is_archs_on_series_that_are_seasonally_adjusted():
    walk, error = endogenous()
    x = walk + np.tile([3, -1, 1, -3], 50)
    ours = smb.BreakRegression(x + error, x, n_breaks=0, seasonal=4).fit("fmols", bandwidth=6)
    theirs = FullyModifiedOLS(pd.Series(walk + error), pd.DataFrame({"x1": walk})).fit(bandwidth=6)
    assert ours.params[1] == pytest.approx(theirs.params["x1"], abs=0.003)


@pytest.mark.parametrize("in_levels", [False, True])
def test_a_system_lags_its_covariates_only_if_they_act_on_the_levels(in_levels):
    z, walks = np.random.default_rng(1).standard_normal(200), samples.walks(200, 2)[1]
    data = walks + np.outer(z if in_levels else z.cumsum(), [3, -2])
    res = smb.BreakJohansenTest(data, n_breaks=0, k_ar_diff=1, covariates=z).fit(reps=99)
    exog = np.column_stack([np.roll(z, lag) for lag in range(1 + 2 * in_levels)])
    theirs = VECM(data, exog, deterministic="ci").fit()
    assert_allclose(res.to_vecm(rank=1, deterministic="ci").beta, theirs.beta)
    assert res.pvalue > 0.05
    assert ("lags of the covariates" in str(res.summary())) == in_levels


@pytest.mark.parametrize("shift", ["level", "regime"])
def test_a_covariate_in_the_levels_does_not_make_y_lead_x(shift):
    (walk, error), z = endogenous(), np.random.default_rng(1).standard_normal(200)
    models = [
        smb.BreakRegression(x + error - size * z, x, shift=shift, breaks=99, covariates=z)
        for size, x in ((3, walk + 3 * z), (30, walk + 3 * z))
    ]
    first, second = (model.fit().to_vecm().test_granger_causality("x1").pvalue for model in models)
    assert first == pytest.approx(second)
    assert first > 0.05


def test_common_trends_find_a_break_that_every_series_has():
    for seed in range(6):
        noise, walks = (
            np.random.default_rng(seed).standard_normal(200),
            samples.walks(200, 2, seed + 9)[1],
        )
        x = walks + 15 * STEP[:, None]
        res = smb.CommonTrendsTest(np.c_[x.sum(axis=1) + noise - 8 * STEP, x]).fit(2, reps=1)
        assert list(res.break_indices) == [99]
