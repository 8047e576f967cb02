"""A column that is named like a date is checked or remarked on, and prices stay prices."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tools.sm_exceptions import ValueWarning

import statsmodels_breaks as smb

NOBS = 96
MONTHS = pd.date_range("1995-01-01", periods=NOBS, freq="MS")
COLUMNS = {
    "Excel": {"date": (MONTHS - pd.Timestamp("1899-12-30")).days},
    "Stata months": {"ym": 420 + np.arange(NOBS)},
    "Unix": {"timestamp": MONTHS.as_unit("s").asi8},
    "YYMMDD": {"Date": MONTHS.strftime("%y%m%d").astype(int)},
    "DDMMYYYY": {"obs_date": MONTHS.strftime("%d%m%Y").astype(int)},
    "straddling years": {"period": [f"{y}-{y + 1}" for y in range(1900, 1900 + NOBS)]},
    "year and M01": {"year": MONTHS.year, "period": MONTHS.strftime("M%m")},
}


def _table(**columns):
    rng = np.random.default_rng(0)
    x = 40 + rng.standard_normal(NOBS).cumsum()
    y = x + rng.standard_normal(NOBS) + 5 * (np.arange(NOBS) >= 60)
    return pd.DataFrame({**columns, "y": y, "x": x})


READERS = {
    "formula": lambda table: smb.BreakRegression.from_formula("y ~ x", table).fit().params,
    "exog": lambda table: smb.BreakRegression(table["y"], table.drop(columns="y")).fit().params,
    "screening": lambda table: smb.screen_pairs(table)["statistic"],
}


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("kind", COLUMNS)
def test_dates_are_no_series_and_may_not_run_backwards(kind, reader):
    table, read = _table(**COLUMNS[kind]), READERS[reader]
    assert_allclose(read(table), read(_table()))
    with pytest.raises(ValueError, match="newest first"):
        read(table[::-1].reset_index(drop=True))


@pytest.mark.parametrize("kind", COLUMNS)
def test_the_unit_root_table_has_no_row_for_dates(kind):
    table = smb.unit_root_table(_table(**COLUMNS[kind]).drop(columns="y"), reps=19)
    assert table.index.unique("series").tolist() == ["x"]


@pytest.mark.parametrize("reader", READERS)
def test_annual_averages_among_months_are_refused(reader):
    rows = np.arange(NOBS)
    table = _table(year=2000 + rows // 13, period=[f"M{row % 13 + 1:02}" for row in rows])
    with pytest.raises(ValueError, match="M13"):
        READERS[reader](table)


@pytest.mark.parametrize("reader", READERS)
def test_dates_that_cannot_be_read_are_remarked_on(reader):
    table = _table(
        date=["".join(word) for word in np.random.default_rng(0).choice([*"xyz"], (NOBS, 9))]
    )
    with pytest.warns(ValueWarning, match="'date' could not be read as dates"):
        READERS[reader](table)


def test_mixed_frequencies_are_named():
    quarters = pd.date_range("1980", periods=40, freq="QS")
    table = _table(date=quarters.append(MONTHS[: NOBS - 40] - pd.DateOffset(years=5)))
    with pytest.warns(ValueWarning, match="quarterly at first, and monthly at the end"):
        READERS["formula"](table)


@pytest.mark.filterwarnings("ignore::statsmodels_breaks.InferenceWarning")
@pytest.mark.parametrize("prices", [(9.99, 10.0, 10.01), (10, 11, 12), (0.25, 0.5)])
def test_a_price_with_few_values_is_a_regressor(prices):
    rng = np.random.default_rng(0)
    x = rng.choice(prices, NOBS)
    table = pd.DataFrame({"y": 3 + 2 * x + 1e-3 * np.ptp(x) * rng.standard_normal(NOBS), "x": x})
    assert_allclose(smb.screen_pairs(table)[["slope_before", "slope_after"]], 2, 1e-2)
    assert "Dummies" not in str(smb.BreakRegression.from_formula("y ~ x", table).fit().summary())
