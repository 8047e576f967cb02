"""The monitor, against a slow obvious detector, and its promises about updates."""

import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.signal import lfilter

import statsmodels_breaks as smb

FIT = {"reps": 199}


def pair(index=None, change=None):
    rng = np.random.default_rng(0)
    x, shocks = rng.standard_normal(300).cumsum() + 30, rng.standard_normal(300)
    error, after = lfilter([1], [1, -0.5], shocks), np.arange(300) >= 230
    changes = {
        None: 0,
        "level": 5 * after,
        "slope": 0.2 * x * after,
        "walk": (shocks * after).cumsum() * 2,
    }
    return pd.DataFrame({"y": 2 * x + error + changes[change], "x": x}, index)


def start(data, **options):
    return smb.CointegrationMonitor(data.y[:200], data.x[:200], horizon=100, **options).fit(**FIT)


def test_the_detector_equals_a_slow_obvious_one():
    y, x = pair().to_numpy().T
    res = (
        smb.CointegrationMonitor(y[:200], x[:200], horizon=100).fit(**FIT).update(y[200:], x[200:])
    )
    terms = np.column_stack([np.ones(299), x[:-1], np.diff(x)])
    plain = sm.OLS(y[1:200], np.c_[terms, y[:-1]][:199]).fit()
    rho = plain.params[-1]
    rho += (2 * rho + 2 * (1 + rho)) / 199 * min(200 * plain.bse[-1] ** 2 / (1 - rho**2), 1)
    fit = sm.OLS((y[1:] - rho * y[:-1])[:199], terms[:199]).fit()
    errors, scale = y[1:] - rho * y[:-1] - terms @ fit.params, fit.ssr / 195
    errors = errors.clip(-3 * scale**0.5, 3 * scale**0.5)
    squares = np.diff(errors, prepend=0) ** 2 / np.mean(np.diff(errors[:199]) ** 2)
    share = 0.2 if "Gaussian" in str(res.summary()) else 0.7
    variance = scale * (
        1
        - share
        + share * pd.Series([1, *squares]).ewm(alpha=0.15, adjust=False).mean()[1:].to_numpy()
    )
    # The changes count at their mean.
    at_mean = np.c_[terms[:, :2], np.full(299, terms[:199, 2].mean())]
    covariance = scale * fit.normalized_cov_params

    def standardised(rows):
        total = at_mean[rows].sum(axis=0)
        return abs(errors[rows].sum()) / np.sqrt(variance[rows].sum() + total @ covariance @ total)

    windows = (4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128)
    slow = [max(standardised(slice(max(t - n, 199), t)) for n in windows) for t in range(200, 300)]
    np.testing.assert_allclose(res.path, slow, rtol=1e-8)
    assert res.alarm is res.change_date is None


@pytest.mark.parametrize("change", ["level", "slope", "walk"])
def test_each_kind_of_change_is_found(change):
    data = pair(change=change)
    res = start(data).update(data.y[200:], data.x[200:])
    assert 230 <= res.alarm < (280 if change == "walk" else 237)
    assert res.change_date < res.alarm
    assert change == "walk" or abs(res.change_date - 229) <= 2
    assert res.alarm == res.path.index[res.path > res.threshold][0]
    assert f"Alarm at {res.alarm}" in str(res.summary())


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize(
    "index",
    [
        None,
        pd.bdate_range("2020", periods=300, tz="Europe/Paris"),
        pd.period_range("1990", periods=300, freq="M"),
        pd.date_range("1990", periods=300, freq="MS").strftime("%Y-%m-%d"),
        pd.Index(np.arange(1700, 2000)),
    ],
)
def test_one_row_at_a_time_through_a_saved_file_equals_all_at_once(index, trend):
    data = pair(index, "level")
    first = res = start(data, trend=trend)
    for row in range(200, 240):
        res = res.update(data.y.iloc[row : row + 1], data.x.iloc[row : row + 1])
        res = pickle.loads(pickle.dumps(res)) if row % 16 == 0 else res
    whole = first.update(data.y.iloc[200:240], data.x.iloc[200:240])
    pd.testing.assert_series_equal(res.path, whole.path, check_exact=True)
    assert (res.alarm, res.change_date, first.nobs) == (whole.alarm, whole.change_date, 0)
    assert res.alarm in data.index[230:237]
    assert list(res.path.index) == list(data.index[200:240])


def test_two_updates_of_one_result_do_not_disturb_each_other():
    first = start(pair())
    calm = first.update(pair().y[200:250], pair().x[200:250])
    before = calm.path
    assert first.update(pair().y[200:] + 9, pair().x[200:]).alarm is not None
    assert calm.path.equals(before)
    assert calm.update(pair().y[250:], pair().x[250:]).alarm is None


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([209, 210], "repeats"),
        ([199], "repeats"),
        ([212, 212], "repeats"),
        ([212, 211], "backwards"),
        ([205], "backwards"),
    ],
)
def test_rows_out_of_order_are_refused(rows, message):
    data = pair(pd.bdate_range("2020", periods=300))
    res = start(data).update(data.y.iloc[[200, 209]], data.x.iloc[[200, 209]])
    with pytest.raises(ValueError, match=message):
        res.update(data.y.iloc[rows], data.x.iloc[rows])
    assert res.update(data.y.iloc[[210]], data.x.iloc[[210]]).nobs == 3


@pytest.mark.parametrize(
    ("new", "message"),
    [
        ((np.nan, 1.0), "NaN"),
        ((1.0, np.inf), "infinite"),
        ((np.ones(101), np.ones(101)), "horizon"),
        ((1.0, None), "exog"),
        (([1.0, 2.0], [1.0]), "2 new rows"),
        (([], []), "no new rows"),
    ],
)
def test_bad_rows_are_refused(new, message):
    with pytest.raises(ValueError, match=message):
        start(pair()).update(*new)


def test_it_warns_without_a_relation():
    walks = np.random.default_rng(0).standard_normal((200, 2)).cumsum(axis=0)
    with pytest.warns(smb.InferenceWarning, match="no cointegration"):
        res = smb.CointegrationMonitor(walks[:, 0], walks[:, 1], horizon=20).fit(**FIT)
    assert "Caution" in str(res.summary())


def test_fat_tails_are_named_and_do_not_set_it_off():
    spread = np.random.default_rng(0).standard_t(3, 800)
    res = smb.CointegrationMonitor(spread[:600], horizon=200).fit(**FIT).update(spread[600:])
    assert "t(3)" in str(res.summary())
    assert res.alarm is None


@pytest.mark.parametrize("dated_by", ["index", "column"])
def test_a_regression_starts_one_on_its_last_regime(dated_by, pyplot):
    data = pair(pd.period_range("1990", periods=300, freq="M").rename("date"), "level")
    logs = np.log(data)
    expected = (
        smb.CointegrationMonitor(logs.y[60:200], logs.x[60:200], horizon=100)
        .fit(**FIT)
        .update(logs.y[200:], logs.x[200:])
    )
    table = data if dated_by == "index" else data.reset_index()
    fitted = smb.BreakRegression.from_formula(
        "np.log(y) ~ np.log(x)", table[:200], breaks="1994-12"
    ).fit()
    res = (
        pickle.loads(pickle.dumps(fitted.monitor(100, **FIT)))
        .update(table.iloc[200])
        .update(table[201:])
    )
    np.testing.assert_allclose(res.path, expected.path)
    assert res.alarm == expected.alarm is not None
    np.testing.assert_array_equal(res.plot().axes[1].lines[0].get_ydata(), res.path)


def test_a_formula_transforms_new_values_however_they_come():
    data = pd.DataFrame(
        {"ratio": np.exp(np.random.default_rng(0).standard_normal(101)), "other": 1.0}
    )
    res = smb.CointegrationMonitor.from_formula("np.log(ratio) ~ 1", data[:100], horizon=9).fit(
        **FIT
    )
    logs = np.log(data.ratio)
    expected = smb.CointegrationMonitor(logs[:100], horizon=9).fit(**FIT).update(logs[100]).path
    for new in (data[100:], data.ratio[100:], data.iloc[100], data.iloc[100].to_dict()):
        np.testing.assert_allclose(res.update(new).path, expected)
    with pytest.raises(ValueError, match="has a formula"):
        res.update(1.0)


@pytest.mark.parametrize("seasonal", [None, 4])
def test_a_trend_that_the_model_holds_changes_nothing(seasonal):
    values, time = pair(change="level").to_numpy(), np.arange(300)[:, None]
    covariate = np.random.default_rng(1).standard_normal(300)
    fits = []
    for drifts in ([0, 0], [10, 10], [-3, 50]):
        y, x = (values + time * drifts).T
        terms = {"trend": "ct", "seasonal": seasonal, "covariates": covariate[:200]}
        res = smb.CointegrationMonitor(y[:200], x[:200], horizon=100, **terms).fit(**FIT)
        fits.append(res.update(y[200:], x[200:], covariates=covariate[200:]))
    for res in fits[1:]:
        np.testing.assert_allclose(res.path, fits[0].path, rtol=1e-6)
        assert res.alarm == fits[0].alarm is not None


def test_a_drift_in_the_regressor_does_not_blind_a_monitor_without_a_trend():
    rng, time = np.random.default_rng(0), np.arange(160)
    x = rng.standard_normal(160).cumsum() + 10 * time
    y = x + rng.standard_normal(160) + 2 * (time >= 110)
    res = smb.CointegrationMonitor(y[:100], x[:100], horizon=60).fit(**FIT)
    assert 110 <= res.update(y[100:], x[100:]).alarm < 130


@pytest.mark.filterwarnings("ignore:The calibration sample shows no")
def test_after_a_late_alarm_rows_pass_the_horizon_until_a_restart(tmp_path):
    y, x = pair().to_numpy().T
    y = y - 30 * (np.arange(300) >= 215)
    calm = smb.CointegrationMonitor(y[:200], x[:200], horizon=20).fit(**FIT)
    late = calm.update(y[200:220], x[200:220])
    with pytest.raises(ValueError, match="Watch 31 more rows"):
        late.restart()
    late.update(y[220:240], x[220:240]).save(tmp_path / "monitor")
    more = smb.MonitorResults.load(tmp_path / "monitor").update(y[240:251], x[240:251])
    assert (more.alarm, more.nobs) == (late.alarm, 51)
    assert more.path.equals(calm.update(y[200:251], x[200:251]).path)
    np.testing.assert_array_equal(more.restart(**FIT).model.endog, y[215:251])
