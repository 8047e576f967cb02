"""What new rows may not be, and the terms and names that they must keep."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import statsmodels_breaks as smb

NOBS = 120


def _data(index=None):
    rng = np.random.default_rng(0)
    x = 50 + rng.standard_normal(NOBS + 8).cumsum()
    groups = np.resize(["a", "b", "c", "b", "c"], len(x))
    y = 2 * x + 3 * (groups == "b") + rng.standard_normal(len(x))
    index = pd.date_range("2000-01-01", periods=len(x), freq="MS") if index is None else index
    return pd.DataFrame({"y": y, "x": x, "g": pd.Categorical(groups)}, index)


DATA = _data()
OWN, NEW = DATA[:NOBS], DATA[NOBS:]


def _ecm(formula):
    return smb.BreakECM.from_formula(formula, OWN, n_breaks=0).fit(reps=19)


def _regression(formula):
    return smb.BreakRegression.from_formula(formula, OWN, n_breaks=0).fit()


def _monitor(data):
    return smb.CointegrationMonitor(data["y"][:NOBS], data["x"][:NOBS], horizon=40).fit(reps=39)


def backwards(values):
    return values[::-1].expanding().mean()[::-1]


def test_a_rebased_regressor_predicts_what_the_plain_one_does():
    assert_allclose(
        _regression("y ~ I(x / x.iloc[0])").predict(NEW), _regression("y ~ x").predict(NEW)
    )


@pytest.mark.filterwarnings("ignore::statsmodels_breaks.InferenceWarning")
@pytest.mark.parametrize(
    "term",
    ["x.shift(-1)", "x.rank()", "I(x.rolling(5, center=True).mean())", "backwards(x)"],
)
def test_a_term_that_looks_ahead_is_refused_by_name(term):
    res = _regression(f"y ~ {term}")
    with pytest.raises(ValueError, match="cannot be carried forward") as refusal:
        res.predict(NEW)
    assert term[:6] in str(refusal.value)


def test_a_lag_needs_every_row_since_the_sample():
    with pytest.raises(ValueError, match=r"x.shift\(1\).*missing; pass them too"):
        _regression("y ~ x.shift(1)").predict(NEW[2:])


def test_a_lag_forecasts_as_far_as_the_sample_reaches():
    res = _ecm("y ~ x.shift(2)")
    assert_allclose(res.get_forecast(2).predicted_mean, res.get_forecast(NEW[:2]).predicted_mean)
    with pytest.raises(ValueError, match=r"needs the values of \['x'\]"):
        res.get_forecast(3)


def test_a_whole_number_is_a_number_of_steps():
    with pytest.raises(ValueError, match=r"needs the values of \['x'\] in those 8 periods"):
        smb.BreakECM(OWN["y"], OWN["x"], n_breaks=0).fit(reps=19).get_forecast(8)
    forecast = smb.BreakRegression(OWN["y"], n_breaks=0).fit().get_forecast(8)
    assert forecast.predicted_mean.index.equals(NEW.index)
    assert_allclose(forecast.predicted_mean, OWN["y"].mean())


def test_a_series_of_the_callers_is_needed_for_new_rows():
    outside = OWN["x"]  # noqa: F841
    res = smb.BreakRegression.from_formula("y ~ outside", OWN, n_breaks=0).fit()
    assert_allclose(res.predict(OWN[5:9]), res.predict()[5:9])
    with pytest.raises(ValueError, match=r"lack the columns \['outside'\]"):
        res.predict(NEW)


@pytest.mark.parametrize("by_formula", [True, False])
def test_categories_keep_the_samples_order_and_admit_no_other(by_formula):
    res = smb.BreakRegression(OWN["y"], OWN[["x", "g"]], n_breaks=0).fit()
    res = pickle.loads(pickle.dumps(_regression("y ~ x + g") if by_formula else res))
    expected, new = res.predict(NEW[["x", "g"]]), NEW[["x", "g"]]
    reordered = new.assign(g=new["g"].cat.reorder_categories(["c", "a", "b"]))
    assert_allclose(res.predict(reordered), expected)
    assert_allclose(res.predict(new[1:2].astype({"g": str})), expected[1:2])
    with pytest.raises(ValueError, match=r"category 'd'.*\['a', 'b', 'c'\]"):
        res.predict(new.assign(g="d"))


def test_a_series_of_categories_forecasts_as_its_frame_does():
    res = smb.BreakECM(OWN["y"], OWN["x"], covariates=OWN["g"], n_breaks=0).fit(reps=19)
    one, other = (res.get_forecast(NEW["x"], covariates=g) for g in (NEW["g"], NEW[["g"]]))
    assert_allclose(one.predicted_mean, other.predicted_mean)


def test_the_name_of_a_series_is_checked():
    with pytest.raises(ValueError, match=r"must have the columns \['y'\]; got \['x'\]"):
        _monitor(DATA).update(NEW["x"], NEW["y"])
    with pytest.raises(ValueError, match=r"must have the columns \['x'\]; got \['y'\]"):
        smb.BreakRegression(OWN["y"], OWN["x"]).fit().predict(NEW["y"])


@pytest.mark.parametrize(
    ("index", "again"),
    [
        (DATA.index, lambda last: last + pd.offsets.MonthEnd()),
        (pd.bdate_range("2020", periods=NOBS + 8), lambda last: last + pd.Timedelta(hours=16)),
        (
            pd.date_range("2020-01-01 16:00", periods=NOBS + 8, tz="America/New_York"),
            lambda last: last.tz_convert("Asia/Tokyo"),
        ),
        (
            pd.date_range("2020-01-03", periods=NOBS + 8, freq="W-FRI"),
            lambda last: last + pd.Timedelta(days=1),
        ),
    ],
)
def test_a_period_under_another_stamp_is_a_repeat(index, again):
    data = _data(index)
    row = data[NOBS : NOBS + 1]
    res = _monitor(data).update(row["y"], row["x"])
    row = row.set_axis(pd.DatetimeIndex([again(row.index[0])]))
    with pytest.raises(ValueError, match="repeats a period"):
        res.update(row["y"], row["x"])


def test_daily_rows_do_not_feed_a_monthly_model():
    daily = NEW.set_axis(pd.date_range(NEW.index[0], periods=len(NEW)))
    with pytest.raises(ValueError, match="new rows are daily, and the sample is monthly"):
        _monitor(DATA).update(daily["y"], daily["x"])
    with pytest.raises(ValueError, match="new rows are daily, and the sample is monthly"):
        _ecm("y ~ x").get_forecast(daily)


def test_a_holiday_is_no_missing_row_but_a_month_is():
    days = pd.bdate_range("2020", periods=NOBS + 30)
    res = smb.BreakECM.from_formula("y ~ x", OWN.set_axis(days[:NOBS]), trend="ct").fit(reps=19)
    usual, holiday = (
        res.get_forecast(NEW.set_axis(days[first : first + 8])).predicted_mean
        for first in (NOBS, NOBS + 1)
    )
    assert_allclose(holiday, usual)
    with pytest.raises(ValueError, match="every date from the end of the sample"):
        res.get_forecast(NEW.set_axis(days[-8:]))


@pytest.mark.parametrize("year", [1500, 2300])
@pytest.mark.parametrize("freq", ["Y", "Q", "M", "W", "D"])
def test_periods_of_any_century_take_new_rows(year, freq):
    index = pd.period_range(pd.Period(f"{year}-01-01", freq), periods=len(DATA))
    forecasts = []
    for data in (_data(index), DATA):
        own, new = data[:NOBS][["y", "x"]], data[NOBS:]
        line = smb.BreakRegression.from_formula("y ~ x", own, trend="ct").fit().predict(new)
        system = smb.BreakJohansenTest(own).fit(reps=9).to_vecm(rank=1)
        forecasts.append(system.get_forecast(len(new)).predicted_mean.assign(line=line))
    assert forecasts[0].index.equals(index[NOBS:])
    assert_allclose(*forecasts)
