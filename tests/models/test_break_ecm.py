import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.stats.diagnostic import acorr_breusch_godfrey, linear_reset
from statsmodels.tsa.ardl import UECM

import statsmodels_breaks as smb
from benchmarks import break_ecm, designs

from .. import reference, samples

pytestmark = pytest.mark.filterwarnings("ignore::statsmodels_breaks.InferenceWarning")


@pytest.mark.parametrize(
    ("breaks", "t", "f"), [([], -2.900610, 3.867364), ([1945], -1.210114, 3.426000)]
)
def test_reference_statistics(money, breaks, t, f):
    res = smb.BreakECM.from_formula("I(m - p) ~ y + r", money, breaks=breaks).fit(1, reps=199)
    bounds = res.bounds_test()
    assert (res.statistic, bounds.statistic) == pytest.approx((t, f), abs=1e-5)
    assert bounds.pvalues["I(0)"] < bounds.pvalues["I(1)"] == bounds.pvalue


def test_without_breaks_it_is_statsmodels_uecm():
    data = samples.frame(jump=0.0)
    past, future = data[:70], data[70:][["a", "b"]]
    ours = smb.BreakECM(past.y, past[["a", "b"]], n_breaks=0).fit(
        (2, 1), cov_type="nonrobust", reps=9
    )
    theirs = UECM(past.y, 3, past[["a", "b"]], 2).fit()
    names = [name if ".L" in name or name == "const" else f"{name}.L0" for name in ours.param_names]
    assert_allclose(ours.params, theirs.params[names])
    assert_allclose(ours.bse, theirs.bse[names])
    assert_allclose(ours.regime_params.iloc[0], -theirs.ci_params.drop("y"))
    assert_allclose(ours.regime_bse.iloc[0], theirs.ci_bse.drop("y"))
    y, x = list(past.y), data[["a", "b"]].to_numpy()
    for t in range(70, 80):
        changes = np.r_[x[t] - x[t - 1], x[t - 1] - x[t - 2], y[-1] - y[-2], y[-2] - y[-3]]
        y.append(y[-1] + ours.params @ np.r_[1, x[t - 1], changes, y[-1]])
    forecast = ours.get_forecast(future)
    assert_allclose(forecast.predicted_mean, y[70:])
    assert forecast.se_mean.iloc[0] == pytest.approx(ours.get_prediction(future).se_obs[0])
    checks = ours.diagnostics()["pvalue"]
    assert checks["serial correlation"] == pytest.approx(
        reference.quietly(acorr_breusch_godfrey, ours.ols, 4)[3]
    )
    assert checks["functional form"] == pytest.approx(
        reference.quietly(linear_reset, ours.ols, 2, use_f=True).pvalue
    )


def test_forecast_variances_accumulate_as_simulated_paths_do():
    y, x = designs.slow_adjustment(np.random.default_rng(0), 20_006)
    res = smb.BreakECM(y[:-6], x[:-6], n_breaks=0).fit(1, reps=1)
    *_, own_lag, speed = res.params
    shocks, gap, change = np.random.default_rng(1).normal(0, res.scale**0.5, (6, 40_000)), 0, 0
    changes, gaps = [], []
    for shock in shocks:
        change = speed * gap + own_lag * change + shock
        gap = gap + change
        changes.append(change.std())
        gaps.append(gap.std())
    assert_allclose(res.get_forecast(x[-6:]).se_mean, gaps, rtol=0.015)
    assert_allclose(res.get_prediction(x[-6:]).se_obs, changes, rtol=0.015)


def by_hand(y, x, trend, shift, dates):
    rows, changes = np.arange(2, len(y)), np.diff(np.c_[y, x], axis=0, prepend=0)
    impulses = [rows == date + lag for date in dates for lag in (0, 1)]
    if shift == "trend":
        # The kink's difference is a step, and its lag needs one impulse.
        impulses[1::2] = [rows >= date for date in dates]
    terms = reference.design(x, trend, shift, dates)[rows - 1]
    matrix = np.column_stack([terms, *impulses, changes[rows, 1:], changes[rows - 1], y[rows - 1]])
    return reference.OLS(changes[rows, 0], matrix).fit()


@pytest.mark.parametrize(("trend", "shift"), reference.FORMS)
def test_every_form_against_plain_regressions(trend, shift):
    y, x = samples.cointegrated(90, 2)
    res = smb.BreakECM(y, x, trend=trend, shift=shift).fit(1, reps=9)
    assert_allclose(
        res.path[::7], [by_hand(y, x, trend, shift, [row + 1]).ssr for row in res.path.index[::7]]
    )
    given = smb.BreakECM(y, x, trend=trend, shift=shift, breaks=[29, 59]).fit(1, reps=9)
    assert given.statistic == pytest.approx(by_hand(y, x, trend, shift, [30, 60]).tvalues[-1])


@pytest.mark.parametrize(("case", "n_exog"), [("iii", 1), ("v", 2)])
def test_the_limit_is_pesaran_shin_and_smiths(case, n_exog):
    assert np.abs(break_ecm.limit_gaps(case, n_exog)).max() < 0.04


def test_a_slow_relation_is_found_with_its_speed_and_regimes():
    y, x = designs.slow_adjustment(np.random.default_rng(0), 300, jump=25.0)
    res = smb.BreakECM(y, x).fit()
    assert res.pvalue < 0.01
    assert 149 in res.break_conf_set()
    assert res.speed_conf_int()[0] < -0.1 < res.speed_conf_int()[1]
    assert res.half_life_conf_int()[0] < res.half_life < res.half_life_conf_int()[1]
    assert (np.abs(res.regime_params - np.array([[0, 1], [25, 1]])) < 3 * res.regime_bse).all(
        axis=None
    )
    causes = res.causality_test()["pvalue"]
    assert causes["long run", "all"] < 0.01 < causes["short run", "x1"]


@pytest.mark.parametrize("n_breaks", [1, 2])
def test_to_ecm_keeps_the_dates_and_repeats_their_search(n_breaks):
    y, x = samples.cointegrated(100, jump=6.0)
    relation = smb.BreakRegression(y, x, n_breaks=n_breaks).fit()
    res = relation.to_ecm(0, "table", reps=999)
    given = smb.BreakECM(y, x, breaks=relation.break_dates).fit(0, "table", reps=999)
    assert (res.statistic, list(res.break_dates)) == (given.statistic, list(relation.break_dates))
    assert res.critical_values["5%"] < given.critical_values["5%"] - 0.2


def test_a_dummy_may_repeat_the_breaks_impulse():
    y, x = samples.cointegrated()
    z = np.c_[np.arange(120) == 48, np.arange(120) >= 80]
    for breaks in (47, None):
        res = smb.BreakECM(y, x, breaks=breaks, covariates=z).fit(1, reps=49)
        assert res.statistic == pytest.approx(res.ols.tvalues[-1])
        assert (res.bse > 0.5 * res.ols.bse).all()
    with pytest.raises(ValueError, match="regime is too short"):
        smb.BreakECM(y, x, breaks=116).fit(4)
