"""Zivot and Andrews's test and Perron's, against their tables, statsmodels and slow refits."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.stattools import zivot_andrews

import statsmodels_breaks as smb

from .. import reference, samples

pytestmark = pytest.mark.filterwarnings("ignore::statsmodels_breaks.InferenceWarning")
# Nelson and Plosser's (1982) series, as in R's urca.
NELSON_PLOSSER = np.log(pd.read_csv(Path(__file__).with_name("nelson_plosser.csv"), index_col=0))
THEIR_NAMES = {"level": "c", "trend": "t", "level-trend": "ct"}
FEW = {"outlier": "innovational", "pvalue_method": "simulate", "reps": 19}


def published(y, lags, shift="level", **keywords):
    return smb.adfuller_break(y, lags, "ct", None, shift, procedure="published", **keywords).results


# Zivot and Andrews's Table 6.
@pytest.mark.parametrize(
    ("series", "shift", "lags", "statistic", "year", "rejects"),
    [
        ("real GNP", "level", 8, -5.58, 1929, True),
        ("nominal GNP", "level", 8, -5.82, 1929, True),
        ("GNP per head", "level", 7, -4.61, 1929, False),
        ("industrial production", "level", 8, -5.95, 1929, True),
        ("employment", "level", 7, -4.95, 1929, True),
        ("wages", "level", 7, -5.30, 1929, True),
        ("stock prices", "level-trend", 1, -5.61, 1936, True),
        ("real wages", "level-trend", 8, -4.74, 1940, False),
    ],
)
def test_the_nelson_plosser_series(series, shift, lags, statistic, year, rejects):
    res = published(NELSON_PLOSSER[series].dropna(), lags, shift)
    assert res.statistic == pytest.approx(statistic, abs=0.005)
    assert (list(res.break_dates), res.pvalue <= 0.05) == ([year], rejects)


# Perron's Table VII.
@pytest.mark.parametrize(
    ("series", "lags", "statistic"),
    [("real GNP", 8, -5.03), ("nominal GNP", 8, -5.42), ("industrial production", 8, -5.47)],
)
def test_the_great_crash_as_a_known_date(series, lags, statistic):
    res = smb.adfuller_break(NELSON_PLOSSER[series].dropna(), lags, "ct", None, breaks=1929, **FEW)
    assert res[0] == pytest.approx(statistic, abs=0.005)


# Statistics from R's ur.za, and the 5% points of the paper's Tables 2 to 4.
@pytest.mark.parametrize(
    ("shift", "statistic", "critical"),
    [("level", -5.045117, -4.80), ("trend", -4.190970, -4.42), ("level-trend", -5.009833, -5.08)],
)
def test_the_reference_values_and_limits(money, shift, statistic, critical):
    res = published(money.y, 1, shift)
    assert res.statistic == pytest.approx(statistic, abs=1e-6)
    assert res.critical_values["5%"] == pytest.approx(critical, abs=0.06)


# The 5% points of Perron's Tables IV.B and VI.B, from 5,000 draws.
@pytest.mark.parametrize(
    ("shift", "fraction", "critical"),
    [("level", 0.2, -3.77), ("level", 0.5, -3.76), ("level-trend", 0.5, -4.24)],
)
def test_perrons_limit_depends_on_the_date(shift, fraction, critical):
    res = published(samples.walks(100, 0)[0], 0, shift, breaks=int(100 * fraction) - 1)
    assert res.critical_values["5%"] == pytest.approx(critical, abs=0.08)


@pytest.mark.parametrize("shift", ["level", "level-trend"])
@pytest.mark.parametrize("autolag", ["aic", "bic", "t-stat"])
@pytest.mark.parametrize("series", ["real GNP", "industrial production", "stock prices"])
def test_chosen_lags_are_those_of_statsmodels(series, autolag, shift):
    y = NELSON_PLOSSER[series].dropna().to_numpy()
    theirs = reference.quietly(zivot_andrews, y, 0.15, 8, THEIR_NAMES[shift], autolag)
    ours = smb.adfuller_break(y, 8, "ct", autolag, shift, **FEW)
    assert (ours[0], ours[2], ours.break_dates[0]) == pytest.approx((theirs[0], *theirs[3:]))


@pytest.mark.parametrize("shift", ["level", "level-trend"])
def test_one_keyword_gives_statsmodels_default(money, shift):
    ours = smb.adfuller_break(money.y, regression="ct", shift=shift, procedure="published")
    theirs = reference.quietly(zivot_andrews, money.y, regression=THEIR_NAMES[shift])
    assert (ours[0], ours[2]) == pytest.approx((theirs[0], theirs[3]))
    assert ours[1] == pytest.approx(theirs[1], abs=0.02)


def by_hand(y, trend, shift, dates, lags, impulses):
    rows, changes = np.arange(lags + 1, len(y)), np.r_[np.nan, np.diff(y)]
    columns = [y[rows - 1], *(changes[rows - j] for j in range(1, lags + 1))]
    columns += [rows == date for date in dates if impulses and shift != "trend"]
    terms = reference.design(np.zeros((len(y), 0)), trend, shift, dates)[rows]
    return reference.OLS(changes[rows], np.column_stack([*columns, terms])).fit().tvalues[0]


@pytest.mark.parametrize(("trend", "shift"), reference.FORMS[:4])
@pytest.mark.parametrize("dates", [[30], [20, 45]])
def test_known_dates_by_hand(trend, shift, dates):
    y = samples.walks(70, 0)[0]
    res = smb.adfuller_break(y, 2, trend, None, shift, breaks=[d - 1 for d in dates], **FEW)
    assert res[0] == pytest.approx(by_hand(y, trend, shift, dates, 2, impulses=True))


@pytest.mark.parametrize(("trend", "shift"), reference.FORMS[:4])
@pytest.mark.parametrize("n_breaks", [1, 2])
def test_searched_dates_by_hand(trend, shift, n_breaks):
    y = samples.walks(40, 0, seed=n_breaks)[0]
    res = smb.adfuller_break(y, 1, trend, None, shift, n_breaks=n_breaks, **FEW)
    every = reference.partitions(40, 0.15, n_breaks)
    assert res[0] == pytest.approx(min(by_hand(y, trend, shift, d, 1, False) for d in every))


def test_units_and_trends_do_not_matter():
    y = samples.walks(80, 0)[0]
    moved = 1e6 * y + 1e8 + 1e5 * np.arange(80)
    first, second = (smb.adfuller_break(v, regression="ct", **FEW) for v in (y, moved))
    assert_allclose(first[:3], second[:3], rtol=1e-7)


@pytest.mark.parametrize("breaks", [{"n_breaks": 0}, {"n_breaks": 1}, {"breaks": 30}])
def test_a_covariates_effect_on_the_level_does_not_matter(breaks):
    y, rng = samples.walks(80, 0)[0], np.random.default_rng(1)
    covariates = np.c_[rng.standard_normal(80), np.arange(80) == 50, np.arange(80) > 60]
    first, second = (
        smb.adfuller_break(v, covariates=covariates, store=True, **breaks, **FEW)
        for v in (y, y + covariates @ [5.0, -20.0, 9.0])
    )
    assert_allclose(first[:2], second[:2])
    assert second[-1].resols.tvalues[0] == pytest.approx(second[0])


def test_the_default_p_value_is_for_the_samples_length():
    y = samples.walks(40, 0)[0]
    res = smb.adfuller_break(y, regression="ct", outlier="innovational", reps=1999).results
    assert res.pvalue_method != "asymptotic"
    assert -6 < res.critical_values["5%"] < res.published.critical_values["5%"] - 0.1


def test_the_table_and_the_report_take_lag_options(money):
    fixed = {"maxlag": 1, "autolag": None}
    table = smb.unit_root_table(money[["y"]], outlier="innovational", reps=19, **fixed)
    row = table.loc["y", "level"]
    assert (row["ADF"], row["plain ADF"]) == pytest.approx((-5.045117, -3.799925), abs=1e-6)
    assert (row["ADF date"], row["LM lags"]) == ("1929", 1)
    report = smb.cointegration_report("I(m - p) ~ y + r", money, maxlag=3, autolag=None, lags=2)
    assert report.tests["Gregory-Hansen"].usedlag == 3
    assert {test.lags for test in report.tests.values() if hasattr(test, "speed_conf_int")} == {
        (2, 2)
    }


def test_a_relation_has_no_innovational_form(money):
    with pytest.raises(ValueError, match="innovational"):
        smb.coint_break(money.m, money.y, outlier="innovational")
