"""However the dates are written, the numbers are those of the clean PeriodIndex."""

import copy
import pickle
import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.tseries.holiday import USFederalHolidayCalendar
from statsmodels.tools.sm_exceptions import ValueWarning

import statsmodels_breaks as smb

from .. import reference
from .every_model import EVERY_MODEL, from_formula, numbers


def text(pattern):
    return lambda p: pd.Index(p.strftime(pattern))


def stamped(pattern):
    return lambda p: pd.Index(p.to_timestamp().strftime(pattern))


ANY_FREQUENCY = {
    "starts": lambda p: p.to_timestamp(),
    "ends": lambda p: p.to_timestamp(how="end").normalize(),
    "mid-month": lambda p: p.to_timestamp() + pd.Timedelta(days=14),
    "zoned": lambda p: p.to_timestamp().tz_localize("Asia/Tokyo"),
    "dates": lambda p: pd.Index(p.to_timestamp().date),
    "as printed": lambda p: pd.Index(p.astype(str)),
    "packed": lambda p: pd.Index(p.to_timestamp().strftime("%Y%m%d").astype(int)),
    "fractional years": lambda p: pd.Index(p.year + (p.asfreq("M", "start").month - 1) / 12),
    **{
        f: stamped(f)
        for f in ("%Y-%m-%d", "%d%b%Y", "%B %d, %Y", "%m/%d/%y", "%d.%m.%Y", "%d/%m/%Y")
    },
}
SPELLINGS = {
    "Y": {f: text(f) for f in ("YR%Y", "%Y [YR%Y]")} | {"integers": lambda p: pd.Index(p.year)},
    "Q": {f: text(f) for f in ("Q%q %Y", "%Y:%q", "%Y-Q%q", "%yQ%q", "%Y Q%q", "%qQ%y")},
    "M": {f: text(f) for f in ("%YM%m", "%b-%y", "%Y:%m", "%Y %b", "%Y%m", "%m/%Y", "%B %Y")},
}
CASES = [(freq, name) for freq in SPELLINGS for name in (*ANY_FREQUENCY, *SPELLINGS[freq])]


def relation(periods, seed=0):
    rng, time = np.random.default_rng(seed), np.arange(len(periods))
    x = rng.standard_normal(len(time)).cumsum()
    y = x + 0.3 * time + 3 * (time > 39) + np.resize([2, -1, 0, -1], len(time))
    return pd.DataFrame({"y": y + 0.3 * rng.standard_normal(len(time)), "x": x}, periods)


def fit(data, **options):
    model = smb.BreakRegression.from_formula("y ~ x", data, trend="ct", seasonal=4, **options)
    return model.fit("ols")


@pytest.mark.parametrize(("freq", "name"), CASES)
def test_every_spelling_gives_the_numbers_of_the_period_index(freq, name):
    rng = np.random.default_rng(CASES.index((freq, name)))
    periods = pd.period_range(
        {"Y": "1930", "Q": "1985Q2", "M": "1995-07"}[freq], periods=90, freq=freq
    )
    clean, labels = relation(periods), (ANY_FREQUENCY | SPELLINGS[freq])[name](periods)
    spelt, gap = clean.set_axis(labels), rng.integers(45, 70) + np.arange(rng.integers(4))
    rows, ahead = np.setdiff1d(np.arange(80), gap), [82, 87]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        expected = fit(clean.iloc[rows], breaks=periods[39])
        fits = [fit(spelt.iloc[rows], breaks=label) for label in (labels[39], str(periods[39]))]
        fits.append(fit(spelt.iloc[rows].rename_axis("when").reset_index(), breaks=periods[39]))
    assert [w.category for w in caught] == [ValueWarning] * 4 * bool(len(gap))
    assert_allclose(expected.params[["trend", "x"]], [0.3, 1], atol=0.06)
    for res in (*fits, pickle.loads(pickle.dumps(fits[0])), copy.deepcopy(fits[1])):
        assert_allclose(res.params, expected.params)
        assert_allclose(res.predict(spelt.iloc[ahead]), expected.predict(clean.iloc[ahead]))
    assert_allclose(expected.predict(clean.iloc[ahead]), clean.y.iloc[ahead], atol=1.2)
    assert fits[0].break_dates[0] == labels[39]
    for scrambled in (spelt.iloc[::-1], spelt.iloc[rng.permutation(90)]):
        with pytest.raises(ValueError, match=r"newest first|not sorted"):
            fit(scrambled)
        pd.testing.assert_frame_equal(smb.sort_by_date(scrambled), spelt, check_freq=False)


@pytest.mark.parametrize("freq", ["2MS", "2W-FRI", "3D", "B", "6h", "BQE", "SMS", "holidays"])
def test_multiples_and_calendars_continue_after_dropping_and_saving(freq):
    if freq == "holidays":
        freq = pd.offsets.CustomBusinessDay(calendar=USFederalHolidayCalendar())
    index = pd.date_range("2001-01-02", periods=100, freq=freq)
    dated, periods = relation(index), relation(pd.period_range("1900", periods=100, freq="Y"))
    dated.iloc[60, 0] = periods.iloc[60, 0] = np.nan
    res, expected = (fit(d.iloc[:80], missing="drop") for d in (dated, periods))
    for other in (res, pickle.loads(pickle.dumps(res)), copy.deepcopy(res)):
        assert_allclose(
            other.predict(dated.iloc[[60, 95]]), expected.predict(periods.iloc[[60, 95]])
        )
    alone = smb.BreakRegression(dated.y.iloc[:80], missing="drop").fit()
    assert list(pickle.loads(pickle.dumps(alone)).predict(steps=20).index) == list(index[80:])


def test_the_trend_and_its_break_count_skipped_periods():
    data = relation(pd.period_range("1900", periods=90, freq="Y"))
    data.iloc[[20, 21, 60], 0] = np.nan
    res = smb.BreakRegression(data.y, data.x, trend="ct", shift="trend", missing="drop").fit("ols")
    kept = data.dropna()
    time = kept.index.year.to_numpy() - 1899.0

    def ols(date):
        return reference.OLS(kept.y, np.c_[time**0, time, kept.x, (time - date).clip(0)]).fit()

    best = min(time[res.path.index.map(kept.index.get_loc)], key=lambda date: ols(date).ssr)
    assert_allclose(res.params, ols(best).params)
    assert_allclose(res.predict(), ols(best).fittedvalues)


def test_trading_days_keep_their_weekdays_and_need_every_row():
    days = pd.bdate_range("2020-01-06", periods=130).delete(range(5, 130, 11))
    y = pd.Series(
        days.day_of_week + 0.01 * np.random.default_rng(0).standard_normal(len(days)), days
    )
    res = smb.BreakRegression(y[:100], trend="ct", n_breaks=0, seasonal=5).fit()
    assert_allclose(res.predict(y[100:].to_frame()[[]]), y[100:], atol=0.05)
    with pytest.raises(ValueError, match="Pass every row since"):
        res.predict(y[110:].to_frame()[[]])


def test_seasons_of_the_vecm_follow_the_dates():
    data = relation(pd.period_range("1950Q1", periods=200, freq="Q"))
    whole = fit(data, breaks="1959Q4").to_vecm()
    data.iloc[120, 0] = np.nan
    holed = fit(data, breaks="1959Q4", missing="drop").to_vecm()
    assert_allclose(holed.sigma_u, whole.sigma_u, rtol=0.1)


def test_labels_name_periods_and_missing_days_get_their_neighbours():
    quarters = relation(pd.date_range("1985-01-01", periods=90, freq="QS")).resample("QS").mean()
    assert fit(quarters, breaks="1994Q4").break_dates[0] == pd.Timestamp("1994-10-01")
    fiscal = relation(pd.period_range("1985Q1", periods=90, freq="Q-MAR"))
    assert str(fit(fiscal, breaks="1994Q4").break_dates[0]) == "1994Q4"
    daily = relation(pd.bdate_range("2008-06-02", periods=150))
    with pytest.raises(ValueError, match="between 2008-09-12 and 2008-09-15"):
        fit(daily, breaks="2008-09-14")
    with pytest.raises(ValueError, match="ambiguous"):
        fit(daily, breaks="07/08/2008")


@pytest.mark.parametrize(
    ("labels", "note"),
    [
        ([f"01/02/{year}" for year in range(1930, 2020)], "ambiguous whether the day or the month"),
        ([f"Jan-{year % 100:02}" for year in range(1930, 2020)], "read as 1930 to 2019"),
        ([f"wave {i}" for i in range(90)], "order was not checked"),
    ],
)
def test_assumptions_are_noted(labels, note):
    assert note in " ".join(str(fit(relation(labels)).summary()).split())


MONTHS = pd.date_range("1995-01-01", periods=84, freq="MS")
TABLE = relation(pd.RangeIndex(84)).assign(
    a=lambda d: d.x, b=np.random.default_rng(1).normal(size=84).cumsum()
)
TABLE = TABLE.assign(y=TABLE.x + 3 * (TABLE.index > 39) + np.random.default_rng(2).normal(size=84))
COLUMNS = {
    "timestamps": {"when": MONTHS},
    "text": {"TIME_PERIOD": MONTHS.strftime("%b-%y")},
    "years": {"jahr": np.arange(1930, 2014)},
    "year and month": {"year": MONTHS.year, "month": MONTHS.month},
}


@pytest.mark.filterwarnings("ignore::statsmodels_breaks.InferenceWarning")
@pytest.mark.parametrize("kind", COLUMNS)
def test_a_date_column_is_checked_like_an_index(kind):
    table = TABLE.assign(**COLUMNS[kind])
    newest_first = table[::-1].reset_index(drop=True)
    stacked = pd.concat([table[:48].assign(unit=u) for u in "AB"], ignore_index=True)
    for bad in (newest_first, table.sample(frac=1, random_state=0).reset_index(drop=True), stacked):
        for model in EVERY_MODEL:
            with pytest.raises(ValueError, match=r"newest first|not sorted|repeated"):
                from_formula(model, bad)
        with pytest.raises(ValueError, match=r"newest first|not sorted|repeated"):
            smb.screen_pairs(bad)
    for model in EVERY_MODEL:
        assert_allclose(
            numbers(from_formula(model, newest_first[::-1])), numbers(from_formula(model, TABLE))
        )
    assert len(smb.screen_pairs(table.drop(columns="x"))) == 3


@pytest.mark.parametrize("library", ["polars", "pyarrow"])
def test_polars_and_arrow_tables_work_as_pandas_ones(library):
    # The latest pyarrow installs beside NumPy 1, but cannot be imported there.
    module = pytest.importorskip(library, exc_type=ImportError)
    table = TABLE.drop(columns="x").assign(when=MONTHS)
    convert = module.from_pandas if library == "polars" else module.table
    foreign = convert(table)
    for model in EVERY_MODEL:
        assert str(from_formula(model, foreign).summary()) == str(
            from_formula(model, table).summary()
        )
    pd.testing.assert_frame_equal(
        smb.screen_pairs(foreign), smb.screen_pairs(table), check_dtype=False
    )
    assert smb.CommonTrendsTest(foreign).endog_names == ["y", "a", "b"]
    res = smb.BreakRegression(foreign["y"], foreign.select(["when", "a"]), breaks="1998-04").fit()
    assert_allclose(res.predict(foreign[50:53]), res.predict()[50:53])
    with pytest.raises(ValueError, match="newest first"):
        smb.cointegration_report("y ~ a", convert(table[::-1].reset_index(drop=True)))


def test_a_rows_date_never_depends_on_its_values():
    data = relation(pd.RangeIndex(90))
    res, edited = fit(data), data.round(3).astype("float32")
    assert_allclose(res.predict(edited), res.predict(), atol=0.01)
    y, x = data.y.mask(data.index == 0).to_numpy(), data.x.to_numpy()
    res = smb.BreakRegression(y, x, trend="ct").fit()
    assert_allclose(res.predict(x)[1:], res.predict())
    assert_allclose(res.predict(x[10:13], start=10), res.predict()[9:12])
    with pytest.raises(ValueError, match="start="):
        res.predict(np.r_[x, x])


def test_no_argument_is_ignored():
    data = relation(pd.period_range("1900", periods=90, freq="Y")).assign(z=np.sin(np.arange(90)))
    res = smb.BreakRegression(data.y[:80], data.x[:80], covariates=data.z[:80]).fit()
    assert_allclose(res.predict(covariates=data.z[:80] + 1) - res.predict(), res.params["z"])
    with pytest.raises(ValueError, match="different indexes"):
        res.predict(data.x[80:83], covariates=data.z[10:13])
    with pytest.raises(ValueError, match="no covariates"):
        fit(data).predict(data, covariates=data.z)
    with pytest.raises(ValueError, match="have their own"):
        fit(data).predict(data, start=1950)
    with pytest.raises(ValueError, match="or a kernel"):
        smb.VarianceBreakOLS(data.y, data.x).fit("kpp", kernel="parzen")
    with pytest.raises(TypeError, match="no exog"):
        smb.adfuller_break(data.y, exog=data.x)


def remedy(call, names):
    """Run the first call that the error suggests."""
    with pytest.raises(ValueError) as caught:
        call(**names)
    found = re.search(
        r"(?:with|use) ((?:data|smb|endog|exog|prices)[.[]\S*(?:, \S+)*?[)\]])\.", str(caught.value)
    )
    return eval(found[1], {"smb": smb}, names)


DATED = relation(MONTHS)


@pytest.mark.parametrize(
    "data",
    [
        DATED[::-1],
        DATED.iloc[np.r_[:10, 9:84]],
        DATED.set_axis(MONTHS.strftime("%b-%y")).sort_index(),
        DATED.assign(when=MONTHS)[::-1].reset_index(drop=True),
        DATED.assign(when=MONTHS.strftime("%d.%m.%y"))[::-1].reset_index(drop=True),
        DATED.assign(when=MONTHS).iloc[np.r_[:10, 9:84]].reset_index(drop=True),
        DATED.assign(year=MONTHS.year, month=MONTHS.month)[::-1].reset_index(drop=True),
        DATED.set_axis(range(84, 0, -1)),
    ],
)
def test_remedies_for_the_order_work(data):
    assert_allclose(fit(remedy(fit, {"data": data})).params, fit(DATED).params)


def test_remedies_for_other_mismatches_work():
    zoned, years = DATED.y.tz_localize("America/New_York"), range(1900, 1984)
    expected = smb.BreakRegression(DATED.y, DATED.x).fit().params
    for endog, exog, mended in (
        (zoned, DATED.x, "endog"),
        (DATED.y.set_axis(map(str, years)), DATED.x.set_axis(years), "exog"),
    ):
        names = {"endog": endog, "exog": exog}
        names[mended] = remedy(smb.BreakRegression, names)
        assert_allclose(smb.BreakRegression(**names).fit().params, expected)
    assert_allclose(
        smb.BreakRegression(zoned, DATED.x.set_axis(zoned.index.tz_convert("UTC"))).fit().params,
        expected,
    )
    assert (
        smb.BreakRegression(*remedy(smb.BreakRegression, {"endog": DATED.y[1:], "exog": DATED.x}))
        .fit()
        .nobs
    )
    prices = pd.concat(
        {
            ticker: DATED.set_axis(["Close", "Open"], axis=1) ** power
            for ticker, power in (("A", 1), ("B", 2))
        },
        axis=1,
    )
    closes = remedy(lambda prices: smb.screen_pairs(prices, [("A", "B")]), {"prices": prices})
    assert smb.screen_pairs(closes, [("A", "B")])["error"].isna().all()


def test_copies_keep_subclasses_and_local_names():
    class Mine(smb.BreakRegression):
        pass

    def make():
        factor = 2.0  # noqa: F841
        return Mine.from_formula("y ~ I(factor * x)", DATED).fit()

    res = make()
    assert type(copy.copy(res.model)) is type(copy.deepcopy(res).model) is Mine
    assert_allclose(copy.deepcopy(res).predict(DATED), res.predict())


def test_every_index_of_format_1_opens_whole():
    # Written once, by the first release.
    saved = pickle.loads(
        (Path(__file__).parents[1] / "saved" / "format_1_indexes.pickle").read_bytes()
    )
    for res, dates, figures in saved["indexes"].values():
        for other in (res, pickle.loads(pickle.dumps(res))):
            assert_allclose(other.predict(), figures["predicted"])
            assert list(map(str, other.predict().index)) == figures["labels"]
        assert list(map(str, dates)) == figures["set"]
        assert dates.dates[0] in dates
        assert figures["labels"][0][:4] in str(res.summary())
    assert list(saved["tuple"][0]) == saved["tuple"][1]
    assert_allclose(saved["dummy"][0].predict(), saved["dummy"][1])
