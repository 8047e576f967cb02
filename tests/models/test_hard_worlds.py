"""Worlds of the audit in which a default once failed, a few seeded samples of each."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import statsmodels_breaks as smb
from benchmarks.audit import hypotheses
from benchmarks.audit.registry import REGISTRY
from benchmarks.audit.run import measure
from benchmarks.audit.world import World
from statsmodels_breaks._core.design import DateRange
from statsmodels_breaks._core.dynamic_relation import beside_jumps
from statsmodels_breaks._inference.monitor import MonitorCase
from statsmodels_breaks._inference.shocks import GAUSSIAN, Surge, described

from .. import reference, samples

pytestmark = pytest.mark.filterwarnings("ignore::statsmodels_breaks.InferenceWarning")

X_JUMPS = World(errors="AR(0.5)", endogenous=True, trend="ct", dates=(30, 72), size=1.5)
SHORT = World(nobs=50, errors="AR(0.8)", trend="ct", dates=(27,), given=True, seasonal=12)
SEASONAL = World(trend="ct", errors="MA(-0.5)", seasonal=4, covariates=("step",), endogenous=True)


def rate(entry, world, task, count=40):
    figures = measure(REGISTRY[entry], world, task, count).figures
    (found,) = (value for name, value in figures.items() if name.startswith(task))
    return found


def share(trial, world, sample=hypotheses.related, count=40):
    return np.mean([trial(sample(world, np.random.default_rng(seed))) for seed in range(count)])


def fitted(model, data):
    return model(data.y, data.x, **data.world.keywords())


def covers_slope(res):
    return abs(res.regime_params.x1.iloc[-1] - 1) <= 1.96 * res.regime_bse.x1.iloc[-1]


@pytest.mark.parametrize("which", [0, 1, 2])
def test_rearrangements_are_the_partitions_that_keep_another_date(which):
    dates, found = np.array([8, 19, 30]), DateRange.trimmed(40, 0.15, 3).rearrangements
    others = set(np.delete(dates, which).tolist())
    expected = [list(p) for p in reference.partitions(40, 0.15, 3) if others & set(p)]
    assert found(dates, which).tolist() == sorted(expected)
    assert set(map(tuple, found(dates, which, budget=10).tolist())) < set(map(tuple, expected))


def test_a_date_set_lets_the_other_break_move():
    """A faint first break often goes unseen, and the first estimate is then the second break."""
    world = World(trend="ct", shift="trend", dates=(35, 55), size=1.5, size_in_x=1.5, seed=1)

    def covers(data):
        return 34 in fitted(smb.BreakRegression, data).fit().break_conf_set(reps=99)

    assert share(covers, world) >= 0.9


def test_plain_breaks_keep_sharp_date_sets():
    y, x = samples.cointegrated(jump=10.0)
    res = smb.BreakRegression(y + 10.0 * (np.arange(120) >= 90), x, n_breaks=2).fit()
    assert [list(res.break_conf_set(which=j, reps=99)) for j in (0, 1)] == [[47], [89]]


def test_a_date_set_beside_common_trends_lets_each_date_choose_its_relation():
    world = World(n_exog=3, errors="AR(0.5)", endogenous=True, dates=(45,), size=1.5, size_in_x=1.5)

    def covers(data):
        return 44 in smb.CommonTrendsTest(data.frame).fit(3, reps=1).break_conf_set(reps=99)

    assert share(covers, world) >= 0.9


def test_a_set_holds_the_dates_that_had_no_room_for_a_fit():
    world = World(nobs=50, n_exog=3, trend="ct")
    data = hypotheses.constant_variance(world, np.random.default_rng(0), "blatant")
    res = smb.VarianceBreakOLS(data.y, data.x, trend="ct").fit()
    assert res.path.index[0] > 9
    assert 9 in res.break_conf_set(reps=99)


def test_a_jump_in_x_does_not_make_a_slope_seem_well_known():
    def covers(data):
        return covers_slope(fitted(smb.BreakRegression, data).fit())

    assert 0.87 <= share(covers, X_JUMPS, count=100) < 1


def test_nor_does_it_in_a_vecm():
    def covers(data):
        limits = fitted(smb.BreakRegression, data).fit().to_vecm().conf_int_beta()[1, 0]
        return limits["lower"] <= -1 <= limits["upper"]

    assert share(covers, replace(X_JUMPS, nobs=50, dates=(23,), seasonal=4)) >= 0.87
    assert share(covers, replace(X_JUMPS, dates=(46,), seasonal=4)) >= 0.87


def test_an_ecms_long_run_errors_allow_for_the_bias_of_its_speed():
    world = World(80, 2, slow=True, trend="ct", shift="level-trend", dates=(40,), given=True)

    def covers(cov_type):
        def trial(data):
            return covers_slope(fitted(smb.BreakECM, data).fit(cov_type=cov_type, reps=1))

        return share(trial, world, count=60)

    assert covers("nonrobust") < 0.8 < 0.85 <= covers("auto")


def test_persistent_changes_are_no_relation():
    assert rate("johansen", SHORT, "null") <= 20
    data = hypotheses.unit_root(SHORT, np.random.default_rng(0), "null")
    res = smb.BreakJohansenTest(data.frame, **SHORT.keywords()).fit(reps=39)
    assert res.k_ar_diff == 0
    assert "so the draws have" in res.methods()


def test_seasons_do_not_hide_a_moving_average_and_a_step_does_not_feign_one():
    assert rate("johansen", SEASONAL, "null", 100) <= 27
    stepped = World(trend="ct", shift="level-trend", dates=(35, 65), given=True, size=18.0)
    assert rate("johansen", stepped, "blatant") >= 85


def test_covariates_without_room_for_their_lags_warn():
    world = replace(SHORT, covariates=("impulse", "noise"))
    data = hypotheses.unit_root(world, np.random.default_rng(0), "null")
    with pytest.warns(smb.InferenceWarning, match="no room for the lags"):
        smb.BreakJohansenTest(data.frame, **world.keywords(), k_ar_diff=3)


def test_persistent_errors_are_no_variance_break():
    world = World(nobs=80, slow=True, endogenous=True, trend="ct")
    assert rate("variance_break", world, "null", 100) <= 15
    assert rate("variance_break", world, "blatant", 20) >= 85


def test_the_monitor_draws_a_late_rise_in_volatility_and_still_finds_a_shift():
    world = World(nobs=150, n_exog=3, errors="variance break", trend="ct", loud=(0.8, 4.0))
    data = hypotheses.holds_on(world, np.random.default_rng(0), "null")
    shocks, surge = described(np.diff(data.x.x1), np.diff(data.x, axis=0))
    assert shocks == GAUSSIAN
    assert_allclose([surge.share, surge.in_errors, surge.in_regressors], [0.2, 4, 4], rtol=0.3)
    summary = REGISTRY["monitor"].fit(data, reps=99).summary()
    assert "times as large during the calibration" in " ".join(str(summary).split())
    assert rate("monitor", world, "blatant", 10) >= 90


def test_a_stable_relation_stands_though_noise_makes_y_look_stationary():
    rng = np.random.default_rng(2)
    x = rng.standard_normal(200).cumsum()
    y = x + lfilter([1], [1, -0.5], rng.standard_normal(200))
    report = smb.cointegration_report("y ~ x", {"y": y, "x": x}, reps=99)
    assert report.tests["ADF, y"].pvalue <= 0.01
    assert report.verdict == "stable"


def test_the_monitors_draws_are_louder_from_the_surge_on():
    case = MonitorCase(100, 50, 1, 1, (1.0, 0.0), GAUSSIAN, None, 0, Surge(0.2, 4.0, 2.0))
    drawn = case.samples(np.random.default_rng(0), 500)
    errors, steps = drawn[..., 0], np.diff(drawn[..., 1])
    assert_allclose([errors[:, :80].std(), errors[:, 80:].std()], [1, 4], rtol=0.03)
    assert_allclose([steps[:, :79].std(), steps[:, 79:].std()], [1, 2], rtol=0.03)


def test_the_stability_tests_impulse_is_at_the_row_into_which_x_jumps():
    y, x = samples.cointegrated(jump=0.0)
    x[70:] += 30
    (impulse,) = beside_jumps(smb.BreakRegression(y, x)._static).fixed[0].T
    assert np.flatnonzero(impulse).tolist() == [70]
