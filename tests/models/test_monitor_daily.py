"""What a trader asks of the monitor: crashes, drifts, the morning's figures, and a new horizon."""

import pickle
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from arch.data import nasdaq, sp500
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import statsmodels_breaks as smb

pytestmark = pytest.mark.filterwarnings("ignore::statsmodels_breaks.InferenceWarning")

NOBS, HORIZON, EVENT = 600, 150, 660
DAYS = pd.bdate_range("2020", periods=NOBS + HORIZON)
LATER = np.arange(len(DAYS)) >= EVENT
FIT = {"reps": 199}


def pair(rho):
    rng = np.random.default_rng(0)
    x = 100 + 1.5 * rng.standard_normal(len(DAYS)).cumsum()
    error = lfilter([1], [1, -rho], rng.standard_t(6, len(DAYS)) / 1.5**0.5)
    return pd.DataFrame({"y": 2 * x + error, "x": x}, DAYS)


def start(data, formula="y ~ x", **options):
    model = smb.CointegrationMonitor.from_formula(formula, data[:NOBS], horizon=HORIZON, **options)
    return model.fit(**FIT)


@pytest.mark.parametrize("leg", ["y", "x"])
@pytest.mark.parametrize("rho", [0.5, 0.97, 0.99])
def test_a_crash_alarms_at_once_and_a_larger_change_never_later(rho, leg):
    data, sizes = pair(rho), (2, 3, 5, 8, 12, 20, 300, 10_000)
    res = start(data)
    moved = [res.update(data.assign(**{leg: data[leg] - size * LATER})[NOBS:]) for size in sizes]
    alarms = [DAYS[-1] if each.alarm is None else each.alarm for each in moved]
    assert all(larger <= smaller for smaller, larger in pairwise(alarms))
    for each in moved[-3:]:
        assert (each.alarm, each.change_date) == (DAYS[EVENT + 1], DAYS[EVENT - 1])


@pytest.mark.parametrize("rho", [0.5, 0.97])
def test_a_drift_is_found_and_one_bad_print_is_not(rho):
    data, rows = pair(rho), np.arange(len(DAYS))
    res, drift = start(data), 12 / (1 - rho**2) ** 0.5 * (rows - NOBS).clip(0) / HORIZON
    assert res.update(data.assign(y=data.y + drift)[NOBS:]).alarm is not None
    assert res.update(data.assign(y=data.y + 300 * (rows == EVENT))[NOBS:]).alarm is None


@pytest.mark.parametrize("left", [0.8, 0.1])
def test_a_fall_put_into_real_prices(left):
    prices = pd.DataFrame({"y": nasdaq.load()["Close"], "x": sp500.load()["Close"]})["2013":]
    model = smb.CointegrationMonitor.from_formula(
        "np.log(y) ~ np.log(x)", prices[:"2016"], horizon=40
    )
    res, new = model.fit(**FIT), prices["2017":][:40]
    fallen = new.assign(y=new.y * np.where(np.arange(40) < 30, 1, left))
    assert res.update(fallen).alarm == new.index[31]


def _with_terms():
    data, rng = pair(0.8), np.random.default_rng(1)
    data = data.assign(z=rng.standard_normal(len(DAYS)), event=1.0 * (DAYS.day == 15))
    data["y"] += 40 * data.z + 30 * data.event + 25 * (DAYS.day_of_week == 4)
    # Two holidays, which the days of the week must survive.
    return data.drop(DAYS[[100, 640]])


def test_the_mornings_figures_are_those_of_least_squares():
    data = _with_terms()
    res = start(data, "y ~ x + event", seasonal=5, covariates="z").update(data[NOBS:])
    terms = np.c_[data[["x", "z", "event"]], np.eye(5)[data.index.day_of_week]]
    params = sm.OLS(data.y[:NOBS].to_numpy(), terms[:NOBS]).fit().params
    spread = data.y - terms @ params
    assert res.hedge_ratio.to_dict() == pytest.approx({"x": params[0]})
    assert res.spread.index.equals(data.index)
    assert_allclose(res.spread, spread, atol=1e-8)
    assert_allclose(res.zscore, spread / spread[:NOBS].std(), atol=1e-8)
    assert res.alarm is None
    assert f"{res.zscore.iloc[-1]:.2f}" in str(res.summary())


def test_seasons_and_covariates_leave_the_detector_as_it_is():
    data = _with_terms()
    louder = data.assign(y=data.y - 900 * data.z + 500 * (data.index.day_of_week == 1))
    paths = []
    for frame in (data, louder):
        model = smb.CointegrationMonitor(
            frame.y[:NOBS],
            frame.x[:NOBS],
            horizon=HORIZON,
            seasonal=5,
            covariates=frame[["z", "event"]][:NOBS],
        )
        res, new = model.fit(**FIT), frame[NOBS:]
        for rows in (new[:1], new[1:]):
            res = res.update(rows.y + 20 * (rows.index >= DAYS[EVENT]), rows.x, covariates=rows)
        paths.append(res.path)
        assert res.alarm == DAYS[EVENT + 1]
    assert_allclose(*paths, 1e-5)
    with pytest.raises(ValueError, match=r"new values of \['z', 'event'\] as covariates"):
        model.fit(**FIT).update(new.y, new.x)


@pytest.mark.parametrize("formula", ["y ~ x", "I(y / y.iloc[0]) ~ I(x.rolling(2).mean())"])
def test_a_restart_is_a_new_monitor_on_the_latest_rows(formula):
    data = pair(0.8)
    columns = (
        data
        if formula == "y ~ x"
        else data.assign(y=data.y / data.y.iloc[0], x=data.x.rolling(2).mean())
    )
    res = start(data, formula).update(data[NOBS:630]).restart(**FIT).update(data[630:650])
    res = pickle.loads(pickle.dumps(res.restart(200, nobs=400, **FIT))).update(data[650:])
    model = smb.CointegrationMonitor.from_formula("y ~ x", columns[250:650], horizon=200)
    expected = model.fit(**FIT).update(columns[650:])
    assert_allclose(res.path, expected.path, 1e-7)
    assert res.zscore.index.equals(DAYS[250:])
    with pytest.raises(ValueError, match="repeats"):
        res.restart(**FIT).update(data[-1:])


def test_after_an_alarm_a_restart_takes_the_rows_since_the_change():
    data = pair(0.8)
    data["y"] += 50 * LATER
    res = start(data).update(data[NOBS:670])
    with pytest.raises(ValueError, match="10 have come since the change"):
        res.restart()
    assert res.update(data[670:]).restart(**FIT).spread.index.equals(DAYS[EVENT:])


def test_a_long_gap_is_noted_and_allowed_for():
    data = pair(0.99)
    data["y"] += 14 * LATER
    res = start(data)
    assert res.update(data[NOBS : EVENT + 3]).alarm is not None
    resumed = res.update(data[NOBS:605]).update(data[EVENT : EVENT + 3])
    assert resumed.alarm is None
    assert "56 periods after the one before" in " ".join(str(resumed.summary()).split())


def test_one_pair_has_one_half_life():
    data = pair(0.9)[:NOBS]
    relation, res = smb.BreakRegression(data.y, data.x, n_breaks=0).fit(), start(data)
    row = smb.screen_pairs(data, n_breaks=0).iloc[0]
    assert_allclose([relation.half_life.iloc[0], row.half_life_after], res.half_life)
    assert_allclose(relation.half_life_conf_int().iloc[0], res.half_life_conf_int())
    assert_allclose([row.half_life_lower, row.half_life_upper], res.half_life_conf_int())
    assert "y's own adjustment" in " ".join(str(relation.to_ecm(reps=19).summary()).split())


def test_the_half_life_is_median_unbiased_and_its_interval_covers():
    rng, truth, found = np.random.default_rng(0), np.log(0.5) / np.log(0.95), []
    for _ in range(200):
        x, error = (
            rng.standard_normal(200).cumsum(),
            lfilter([1], [1, -0.95], rng.standard_normal(300)),
        )
        res = smb.BreakRegression(x + error[100:], x, n_breaks=0).fit("ols")
        found.append([res.half_life.iloc[0], *res.half_life_conf_int().iloc[0]])
    life, lower, upper = np.transpose(found)
    assert 0.38 < np.mean(life > truth) < 0.62
    assert np.mean((lower < truth) & (truth < upper)) > 0.9
