"""Rows held back and passed later give what the same columns, computed by hand, give."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula
from numpy.testing import assert_allclose

import statsmodels_breaks as smb

NOBS, HELD = 96, 6
ROWS = NOBS + HELD


def zscore(values):
    return (values - values.mean()) / values.std()


def _standardised(x, own):
    return (x - own.mean()) / own.std()


# Each term, and its values on every row, given the sample's own.
TERMS = {
    "{}": lambda x, own: x,
    "np.log({})": lambda x, own: np.log(x),
    "I(100 * {0} / {0}.iloc[0])": lambda x, own: 100 * x / own.iloc[0],
    "I({0} / {0}.iloc[-1])": lambda x, own: x / own.iloc[-1],
    "I({0} - {0}.mean())": lambda x, own: x - own.mean(),
    "I(({0} - np.mean({0})) / {0}.std())": _standardised,
    "np.log({0} / {0}.max())": lambda x, own: np.log(x / own.max()),
    "center({})": lambda x, own: x - own.mean(),
    "zscore({})": _standardised,
    "{}.shift(2)": lambda x, own: x.shift(2),
    "I({0}.shift(1) - {0}.median())": lambda x, own: x.shift(1) - own.median(),
    "I({}.rolling(3).mean())": lambda x, own: x.rolling(3).mean(),
    "I({}.ewm(span=2).mean())": lambda x, own: x.ewm(span=2).mean(),
    "I(np.log({}).diff().cumsum())": lambda x, own: np.log(x / x.iloc[0]).where(x.shift().notna()),
    "zscore({}.shift(1))": lambda x, own: _standardised(x.shift(1), own.shift(1)),
}


def _trading_days():
    days = pd.bdate_range("2021-01-04", periods=ROWS + 3)
    return days.delete([30, 61, NOBS + 4])


def _dated(index):
    return lambda frame: frame.set_axis(index)


def _with_column(**columns):
    return lambda frame: frame.assign(**columns)


_MONTHS = pd.date_range("2001-01-01", periods=ROWS, freq="MS")
CALENDARS = {
    "numbered": lambda frame: frame,
    "years": _dated(pd.Index(1900 + np.arange(ROWS))),
    "quarters": _dated(pd.period_range("1990Q2", periods=ROWS, freq="Q")),
    "month ends": _dated(_MONTHS + pd.offsets.MonthEnd()),
    "weeks": _dated(pd.date_range("2020-01-03", periods=ROWS, freq="W-FRI")),
    "holidays": _dated(_trading_days()),
    "summer time": _dated(pd.date_range("2020-12-20", periods=ROWS, tz="Europe/Paris")),
    "text": _with_column(date=_MONTHS.strftime("%b-%y")),
    "year and month": _with_column(year=_MONTHS.year, period=_MONTHS.strftime("M%m")),
    "packed": _with_column(date=_MONTHS.strftime("%y%m%d").astype(int)),
}
ESTIMATORS = {
    "dols": lambda model: model(smb.BreakRegression).fit(),
    "fmols": lambda model: model(smb.BreakRegression, seasonal=4).fit("fmols"),
    "variance": lambda model: model(smb.VarianceBreakOLS).fit(),
    "ecm": lambda model: model(smb.BreakECM).fit(reps=19),
    "extended": lambda model: model(smb.ExtendedECM).fit(),
}


@pytest.fixture(autouse=True)
def _no_cautions():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", smb.InferenceWarning)
        warnings.simplefilter("ignore", smb.SerialCorrelationWarning)
        yield


@pytest.fixture(params=["patsy", "formulaic"])
def engine(request, monkeypatch):
    pytest.importorskip(request.param)
    if hasattr(statsmodels.formula, "options"):
        monkeypatch.setattr(statsmodels.formula.options, "formula_engine", request.param)
    elif request.param == "formulaic":
        pytest.skip("this statsmodels has only patsy")
    return request.param


class Draw:
    """Random data on a calendar, a random formula, and that formula's columns by hand."""

    def __init__(self, calendar, *seed):
        rng = np.random.default_rng([*map(ord, "".join([calendar, *seed]))])
        a, b = 60 + rng.standard_normal((2, ROWS)).cumsum(axis=1)
        y = a + b + rng.standard_normal(ROWS) + 6 * (np.arange(ROWS) > 50)
        plain = pd.DataFrame({"y": y, "a": a, "b": b})
        terms = dict(zip(plain, rng.choice(list(TERMS), 3), strict=True))
        left, *right = (term.format(name) for name, term in terms.items())
        self.formula = f"{left} ~ {' + '.join(right)}"
        by_hand = {name: TERMS[t](plain[name], plain[name][:NOBS]) for name, t in terms.items()}
        self.data, self.by_hand = CALENDARS[calendar](plain), pd.DataFrame(by_hand).to_numpy()
        self.trend = rng.choice(["c", "ct"]).item()

    def both(self, fit):
        """Fit by the formula, and on bare arrays, which have neither formula nor calendar."""

        def by_formula(kind, **options):
            return kind.from_formula(self.formula, self.data[:NOBS], trend=self.trend, **options)

        def by_hand(kind, **options):
            own = self.by_hand[:NOBS]
            return kind(own[:, 0], own[:, 1:], trend=self.trend, **options)

        return fit(by_formula), fit(by_hand)


def _reloaded(results):
    return pickle.loads(pickle.dumps(results))


@pytest.mark.parametrize("calendar", CALENDARS)
@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_predictions_and_forecasts(estimator, calendar, engine):
    draw = Draw(calendar, estimator, engine)
    ours, theirs = draw.both(ESTIMATORS[estimator])
    new, columns = draw.data[NOBS:], draw.by_hand[NOBS:, 1:]
    expected, forecast = theirs.get_prediction(columns), theirs.get_forecast(columns)
    for res in (ours, _reloaded(ours)):
        assert_allclose(res.predict(new), expected.predicted_mean, 1e-6, 1e-8, err_msg=draw.formula)
        assert res.predict(new).index.equals(new.index)
        assert_allclose(res.get_prediction(new).se_obs, expected.se_obs, 1e-6)
        assert_allclose(res.get_forecast(new).conf_int(), forecast.conf_int(), 1e-6, 1e-8)
        assert_allclose(res.predict(new[:1]), expected.predicted_mean[:1], 1e-6, 1e-8)


@pytest.mark.parametrize("calendar", CALENDARS)
@pytest.mark.parametrize("number", "12")
def test_monitors(calendar, number, engine):
    draw = Draw(calendar, number, engine)
    ours, theirs = draw.both(lambda m: m(smb.CointegrationMonitor, horizon=20).fit(reps=39))
    expected = theirs.update(draw.by_hand[NOBS:, 0], draw.by_hand[NOBS:, 1:]).path
    batch = ours.update(draw.data[NOBS:])
    assert_allclose(batch.path, expected, 1e-6, err_msg=draw.formula)
    for row in range(NOBS, ROWS):
        ours = (_reloaded(ours) if row % 2 else ours).update(draw.data[row : row + 1])
    assert_allclose(ours.path, expected, 1e-6, err_msg=draw.formula)
    assert ours.path.index.equals(batch.path.index)
    with pytest.raises(ValueError, match="repeats a period"):
        ours.update(draw.data[-1:])


@pytest.mark.parametrize("calendar", CALENDARS)
def test_the_covariates_of_a_system(calendar):
    draw, rng = Draw(calendar, "system"), np.random.default_rng(0)
    groups = pd.Categorical(rng.choice(["low", "mid", "top"], ROWS))
    data = draw.data.assign(group=groups, z=rng.standard_normal(ROWS))
    by_hand = np.c_[groups == "mid", groups == "top", data["z"]]

    def fitted(covariates):
        model = smb.BreakJohansenTest.from_formula(
            "y + a + b ~ 1", data[:NOBS], covariates=covariates, seasonal=4
        )
        return model.fit(reps=19).to_vecm(rank=1)

    ours, theirs = fitted(["group", "z"]), fitted(by_hand[:NOBS])
    expected = theirs.get_forecast(HELD, covariates=by_hand[NOBS:]).predicted_mean
    for res in (ours, _reloaded(ours)):
        forecast = res.get_forecast(HELD, covariates=data[NOBS:].astype({"group": str}))
        assert_allclose(forecast.predicted_mean, expected, 1e-8)
