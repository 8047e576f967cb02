from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

import statsmodels_breaks as smb

from .. import reference, samples
from .every_model import (
    EVERY_MODEL,
    MODELS,
    ROUTES,
    from_arrays,
    from_columns,
    from_formula,
    numbers,
)

# Whole numbers, so that every dtype holds them exactly.
CLEAN = (samples.frame() * 1000).round()
INDEXES = {
    "years": pd.Index(range(1930, 2010)),
    "float years": pd.Index(1990 + np.arange(80) / 4),
    "months": pd.period_range("2001-01", periods=80, freq="M"),
    "dates": pd.date_range("2001-01-01", periods=80, freq="MS"),
    "no frequency": pd.DatetimeIndex(list(pd.date_range("2001-01-31", periods=80, freq="ME"))),
    "trading days": pd.bdate_range("2020-01-01", periods=90).delete(range(5, 90, 9)),
    "time zone": pd.date_range("2021-03-27", periods=80, freq="h", tz="Europe/Paris"),
    "iso": pd.Index(pd.date_range("2001-01-01", periods=80).strftime("%Y-%m-%d")),
    "day first": pd.Index(pd.date_range("2001-01-01", periods=80).strftime("%d/%m/%Y")),
    "quarters": pd.Index(pd.period_range("1990Q1", periods=80, freq="Q").astype(str)),
    "date objects": pd.Index(pd.date_range("2001-01-01", periods=80).date),
    "names": pd.Index([f"obs{i}" for i in range(80)]),
}


def padded(data):
    longer = data.reindex(pd.period_range("1927", "2011", freq="Y"))
    longer.iloc[2, 1:] = 1.0
    return longer


VARIANTS = {
    **{t: lambda d, t=t: d.astype(t) for t in ("int32", "float32", "Int64", "Float64", "object")},
    "arrow": lambda d: d.astype(
        pd.ArrowDtype(pytest.importorskip("pyarrow", exc_type=ImportError).float64())
    ),
    "decimal": lambda d: d.map(Decimal),
    "text": lambda d: d.astype(str),
    "tiny": lambda d: d * 1e-8,
    "huge": lambda d: d * 1e12,
    "mixed scales": lambda d: d * [1e-8, 1e12, 1],
    "offset": lambda d: d / 1024 + 1e8,
    "nan ends": padded,
    "na ends": lambda d: padded(d).astype("Int64"),
    **{name: lambda d, index=index: d.set_axis(index) for name, index in INDEXES.items()},
}


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("model", EVERY_MODEL)
def test_same_result_as_clean_data(model, variant):
    expected = numbers(from_columns(model, CLEAN))
    for route in ROUTES:
        assert_allclose(numbers(route(model, VARIANTS[variant](CLEAN))), expected, rtol=2e-6)


@pytest.mark.parametrize("variant", ["tiny", "huge", "mixed scales", "offset", "nan ends", "iso"])
def test_report_and_sets_are_the_same_too(variant):
    reports = [
        smb.cointegration_report("y ~ a + b", d, reps=99) for d in (CLEAN, VARIANTS[variant](CLEAN))
    ]
    assert_allclose(*(r.to_frame()[["statistic", "pvalue"]] for r in reports), rtol=1e-5)
    assert_allclose(*(r.regression.break_conf_set()._rows for r in reports))


@pytest.mark.parametrize("model", MODELS)
def test_lists_arrays_and_added_constants(model):
    y, x = CLEAN.y, CLEAN[["a", "b"]]
    expected = numbers(from_columns(model, CLEAN))
    for exog in (
        x.to_numpy().tolist(),
        sm.add_constant(x),
        sm.add_constant(x.to_numpy(), prepend=False),
    ):
        assert_allclose(numbers(from_arrays(model, list(y), exog)), expected)


@pytest.mark.parametrize("name", INDEXES)
def test_dates_come_back_as_labels_and_go_in_again(name):
    data = CLEAN.set_axis(INDEXES[name])
    res = from_columns(smb.BreakRegression, data)
    assert list(res.break_dates) == [data.index[31]]
    assert data.index[31] in res.break_conf_set()
    assert list(from_columns(smb.BreakRegression, data, breaks=res.break_dates).break_indices) == [
        31
    ]
    assert_allclose(res.predict(data.iloc[20:40]), res.predict().iloc[20:40])


@pytest.mark.parametrize(
    ("name", "label"),
    [
        ("years", "1961"),
        ("months", "2003-08"),
        ("months", pd.Timestamp("2003-08-15")),
        ("no frequency", "2003-08"),
        ("dates", pd.Period("2003-08")),
        ("dates", np.datetime64("2003-08-01")),
        ("time zone", pd.Timestamp("2021-03-28 08:00")),
        ("iso", pd.Timestamp("2001-02-01")),
        ("date objects", "2001-02-01"),
    ],
)
def test_other_spellings_of_a_date(name, label):
    res = from_columns(smb.BreakRegression, CLEAN.set_axis(INDEXES[name]), breaks=label)
    assert list(res.break_indices) == [31]


@pytest.mark.parametrize("model", EVERY_MODEL)
def test_trimmed_and_dropped_rows_are_reported(model):
    assert "3 at the start and 2 at the end" in str(from_formula(model, padded(CLEAN)).summary())
    holed = CLEAN.copy()
    holed.loc["1950", "a"] = np.nan
    res = from_formula(model, holed, missing="drop")
    assert_allclose(
        numbers(res), numbers(from_columns(model, holed.dropna().reset_index(drop=True)))
    )
    assert "dropped (1, the first at 1950)" in " ".join(str(res.summary()).split())


def test_skipped_periods_warn():
    with pytest.warns(UserWarning, match="skips periods, first after 1949"):
        smb.BreakKPSS(CLEAN.y.drop(pd.Period("1950", "Y")))


@pytest.mark.parametrize("model", EVERY_MODEL)
@pytest.mark.parametrize("route", ROUTES)
def test_the_callers_data_and_the_result_are_independent(model, route):
    data = CLEAN.copy()
    res = route(model, data)
    pd.testing.assert_frame_equal(data, CLEAN)
    data.iloc[:] = 0.0
    assert str(res.summary()) == str(route(model, CLEAN).summary())


def test_arrays_are_copied():
    y, x = samples.cointegrated()
    model = smb.BreakRegression(y, x)
    expected = model.fit().params
    y[:], x[:] = 0, 0
    assert_allclose(model.fit().params, expected)
    assert isinstance(expected, np.ndarray)


def test_any_names():
    data = CLEAN.set_axis(["Δ money", "trend", "利率 é"], axis=1)
    res = smb.BreakRegression.from_formula(
        "Q('Δ money') ~ trend + Q('利率 é')", data, trend="ct"
    ).fit()
    assert list(res.params.index[:3]) == ["const", "trend", "trend.1"]
    assert_allclose(res.params, from_columns(smb.BreakRegression, data, trend="ct").params)


@pytest.mark.parametrize("engine", ["patsy", "formulaic"])
def test_formulas_see_local_names_under_either_engine(monkeypatch, engine):
    pytest.importorskip(engine)
    import statsmodels.formula

    if hasattr(statsmodels.formula, "options"):
        monkeypatch.setattr(statsmodels.formula.options, "formula_engine", engine)
    elif engine == "formulaic":
        pytest.skip("this statsmodels has only patsy")
    factor, local = 2.0, CLEAN.b  # noqa: F841

    def scaled(values):
        return factor * values

    res = smb.BreakRegression.from_formula("I(y / factor) ~ scaled(a) + local", CLEAN).fit()
    assert res.model._formula.engine == engine
    assert_allclose(numbers(res), numbers(from_columns(smb.BreakRegression, CLEAN)))
    assert_allclose(res.predict(CLEAN), res.predict())
    assert smb.cointegration_report("y ~ scaled(a) + local", CLEAN, reps=99).verdict == "break"
    assert len(smb.BreakKPSS.from_formula("y + a ~ 1", padded(CLEAN)).endog) == 80
    with pytest.raises(ValueError, match="removes the intercept"):
        smb.BreakKPSS.from_formula("y ~ a - 1", CLEAN)


def test_a_regressor_that_is_constant_in_some_candidate_regimes():
    y, x = samples.cointegrated(100, 2, jump=8)
    y[75:] -= 2 * (x[75:, 1] - x[75, 1])
    x[75:, 1] = x[75, 1]
    res = smb.BreakCointegrationTest(y, x, shift="regime").fit(maxlag=0)
    resids = (reference.residuals(y, x, "c", "regime", [row + 1]) for row in res.path.index)
    assert_allclose(res.path, [reference.adf(resid, 0, None) for resid in resids], atol=1e-8)
