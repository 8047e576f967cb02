import numpy as np
import pandas as pd
import pytest

import statsmodels_breaks as smb

from .. import samples
from .every_model import EVERY_MODEL, MODELS, ROUTES, from_columns

DATA = samples.frame()
Y, X = DATA.y, DATA[["a", "b"]]


def with_value(value):
    data = DATA.astype(object if isinstance(value, str) else float)
    data.loc["1950", "a"] = value
    return data


def dated(labels):
    return DATA.set_axis(pd.Index(labels))


DAYS = pd.date_range("2001-01-01", periods=80)
BAD_DATA = {
    "nan": (with_value(np.nan), r"'a' is missing \(NaN\) at 1950.*missing='drop'"),
    "infinity": (with_value(-np.inf), "'a' is infinite at 1950"),
    "text": (with_value("1,5"), "'a' holds text.*'1,5' at 1950.*decimal"),
    "empty column": (DATA.assign(a=np.nan), "'a' has no observations"),
    "dates as a column": (DATA.assign(a=DAYS), "'a' holds dates"),
    "newest first": (DATA.iloc[::-1], "newest first.*sort_index"),
    "iso newest first": (dated(DAYS.strftime("%Y-%m-%d")[::-1]), "newest first"),
    "us newest first": (dated(DAYS.strftime("%m/%d/%Y")[::-1]), "newest first"),
    "unsorted": (DATA.iloc[np.r_[:10, 11, 10, 12:80]], "1940 comes after 1941"),
    "repeated": (DATA.iloc[np.r_[:10, 9:80]], "1939 is repeated"),
    "missing date": (dated([pd.NaT, *DAYS[1:]]), "no date in row 0"),
    "panel": (DATA.set_index(np.arange(80), append=True), "MultiIndex"),
    "constant regressor": (DATA.assign(b=3.0), "'b' is constant"),
    "named ones": (DATA.assign(b=1.0), "'b' is constant"),
    "constant endog": (DATA.assign(y=0.0), "'y' is constant"),
    "trend": (DATA.assign(b=np.arange(80.0)), "'b' is collinear with a linear trend"),
    "collinear": (DATA.assign(b=2 * DATA.a + 1), "'b' is collinear with 'a'"),
    "offset collinear": (DATA.assign(a=DATA.a + 1e8, b=DATA.a), "'b' is collinear with 'a'"),
    "float32 collinear": (DATA.assign(b=DATA.a / 3).astype("float32"), "'b' is collinear"),
    "exact fit": (DATA.assign(y=DATA.a - DATA.b), "collinear with"),
    "too few": (DATA.iloc[:10], r"Too few observations: there are 10.*at least \d\d"),
}


@pytest.mark.parametrize("case", BAD_DATA)
def test_bad_data_is_named_on_every_route(case):
    data, message = BAD_DATA[case]
    for model in EVERY_MODEL:
        for route in ROUTES:
            with pytest.raises(ValueError, match=message):
                route(model, data)
    with pytest.raises(ValueError, match=message):
        smb.cointegration_report("y ~ a + b", data)


@pytest.mark.parametrize("model", MODELS)
def test_misaligned_arguments(model):
    with pytest.raises(
        ValueError, match="different indexes: one has 1931 where the other has 1930"
    ):
        model(Y.iloc[1:], X.iloc[:-1])
    with pytest.raises(ValueError, match="80 observations and exog has 79"):
        model(Y, X.to_numpy()[1:])
    with pytest.raises(ValueError, match="one dependent variable"):
        model(DATA[["y", "a"]], DATA.b)
    with pytest.raises(ValueError, match="exact fit"):
        model(X.sum(axis=1), X)
    with pytest.raises(TypeError, match="trnd"):
        model.from_formula("y ~ a", DATA, trnd="c")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"shift": "regim"}, "Did you mean 'regime'"),
        ({"trend": "n"}, "trend must be one of"),
        ({"shift": "trend"}, "Use trend='ct'"),
        ({"trim": 15}, "trim must be a number between 0 and 0.5"),
        ({"n_breaks": 1.5}, "n_breaks must be a whole number"),
        ({"n_breaks": 2, "trim": 0.4}, "2 breaks do not fit"),
        ({"breaks": 1800}, "1800 is not in the index, which runs from 1930 to 2009"),
        ({"breaks": 31}, "31 is not in the index"),
        ({"breaks": 2009}, "leaves regime 2 too short"),
        ({"breaks": [1950, "1950"]}, "leaves regime 2 too short"),
        ({"breaks": 1931, "shift": "regime"}, "leaves regime 1 too short: it has 2.*at least 3"),
        ({"missing": "skip"}, "missing must be one of"),
    ],
)
@pytest.mark.parametrize("model", MODELS[:3])
def test_bad_model_options(model, options, message):
    with pytest.raises(ValueError, match=message):
        model(Y, X, **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "pp"}, "method must be one of"),
        ({"autolag": "hqic"}, "autolag must be one of"),
        ({"maxlag": -1}, "maxlag must be"),
        ({"maxlag": 50}, "maxlag=50 needs at least 104"),
        ({"kernel": "bartlet"}, "Did you mean 'bartlett'"),
        ({"bandwidth": np.nan}, "bandwidth must be"),
        ({"bandwidth": "auto"}, "bandwidth must be one of"),
        ({"prewhiten": "False"}, "True or False"),
        ({"pvalue_method": "boot"}, "pvalue_method must be"),
        ({"reps": 0}, "reps must be"),
        ({"rng": "seed"}, "rng must be"),
        ({"n_jobs": 0}, "n_jobs must not be 0"),
    ],
)
def test_bad_fit_options(options, message):
    with pytest.raises(ValueError, match=message):
        smb.BreakCointegrationTest(Y, X).fit(**options)


def test_a_label_must_name_one_observation():
    with pytest.raises(ValueError, match="matches 28 observations"):
        from_columns(smb.BreakKPSS, dated(DAYS), breaks="2001-02")


def test_regime_shift_needs_regressors():
    with pytest.raises(ValueError, match="there are none"):
        smb.BreakKPSS(Y, shift="regime")


@pytest.mark.parametrize("model", MODELS[:3])
def test_no_number_from_a_singular_regime_or_an_exact_broken_fit(model):
    dummy = 1.0 * (np.arange(80) >= 50)
    with pytest.raises(ValueError, match="constant within a regime"):
        from_columns(model, DATA.assign(b=dummy * DATA.b), shift="regime", breaks=1970)
    with pytest.raises(ValueError, match="exact fit with the break at 1979"):
        from_columns(model, DATA.assign(y=DATA.a + 5 * dummy))


def test_formula_errors():
    with pytest.raises(ValueError, match=r"cannot be evaluated.*gdp"):
        smb.BreakKPSS.from_formula("y ~ gdp", DATA)
    with pytest.raises(ValueError, match="A formula is text"):
        smb.BreakKPSS.from_formula("y", DATA)
    with pytest.raises(ValueError, match=r"'np.log\(a\)' is infinite at 1950"):
        smb.BreakKPSS.from_formula("y ~ np.log(a)", with_value(0.0).abs())
    with pytest.raises(ValueError, match="outside the domain"):
        smb.BreakKPSS.from_formula("y ~ np.log(a)", DATA.assign(a=np.linspace(-1, 9, 80) ** 3))


def test_limits_are_refused_at_once():
    with pytest.raises(ValueError, match="limit is 1,000,000"):
        smb.BreakKPSS(np.zeros(1_000_001))
    with pytest.raises(ValueError, match="limit is 20"):
        smb.BreakKPSS(*samples.walks(100, 21))
    with pytest.raises(ValueError, match="limited to 3,000"):
        smb.BreakCointegrationTest(*samples.walks(3001, 1), n_breaks=2)
    with pytest.raises(ValueError, match="limited to 10,000"):
        smb.BreakRegression(*samples.walks(10_001, 1), n_breaks=3)


@pytest.mark.parametrize(
    "dates", [{"Year": np.arange(1930, 2010)}, {"t": DAYS}, {"date": DAYS.astype(str)}]
)
def test_a_spreadsheet_with_its_date_column_newest_first(dates):
    sheet = DATA.reset_index(drop=True).assign(**dates)
    assert smb.BreakRegression.from_formula("y ~ a + b", sheet).fit().break_indices[0] == 31
    with pytest.raises(ValueError, match="runs newest first"):
        smb.BreakRegression.from_formula("y ~ a + b", sheet[::-1].reset_index(drop=True))
