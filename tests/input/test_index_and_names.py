"""An index that is not what it seems, and names that are no text, in every model."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose
from statsmodels.tools.sm_exceptions import ValueWarning

import statsmodels_breaks as smb

from .. import samples
from .every_way import EVERY_WAY, SEVERAL, flat, warned

DATA = samples.frame(96)
MONTHS = pd.period_range("1990-01", periods=96, freq="M")
STAMPS = MONTHS.to_timestamp()
PACKED = list(MONTHS.year * 100 + MONTHS.month)
LONGER = pd.period_range("1990-01", periods=101, freq="M").delete(range(40, 45))
DAYS = pd.bdate_range("2020", periods=200)
WAYS = EVERY_WAY | {"screen": lambda data: smb.screen_pairs(data, reps=19)}

REFUSED = {
    "'Transform:'.*no period": ["Transform:", *STAMPS[1:].strftime("%m/%d/%Y")],
    "'Total'.*no period": [*MONTHS[:-1].astype(str), "Total"],
    "'199713'.*no period": [*PACKED[:-1], 199713],
    "mixed frequencies.*'199.' is annual": [*PACKED[:-7], *range(1990, 1997)],
    "mixed frequencies.*'1980' is annual": [*range(1980, 1987), *PACKED[7:]],
    "'1990-02' and 'Feb 1990'": ["1990-01", "1990-02", "Feb 1990", *MONTHS[3:].astype(str)],
    "newest first.*sort_by_date": pd.Index(
        STAMPS[::-1].strftime("%d%m%Y").astype(int), name="date"
    ),
}
WARNED = {
    "dayfirst=True": pd.to_datetime(STAMPS.strftime("%Y-01-%m")),
    "uneven gap from 1993.04 to 1993.1": np.round(LONGER.year + LONGER.month / 100, 2),
    "uneven gap from 1 to 1000": pd.Index([1, 1000, 1500, *range(1900, 1993)], name="year"),
    "uneven gap from 2020-03-10": DAYS[:50].append(DAYS[154:]),
    "uneven gap from 1993-01-01 to 1993-01-15": STAMPS[:-1].insert(37, pd.Timestamp("1993-01-15")),
    "no regular frequency": STAMPS[0]
    + pd.to_timedelta(np.random.default_rng(0).integers(1, 30, 96).cumsum(), "D"),
    "skips periods": pd.Index(LONGER.asi8 + 120, name="date"),
    "index 'Date' could not be read": pd.Index([f"x{n % 7}y{n}" for n in range(96)], name="Date"),
}


@pytest.mark.parametrize("message", REFUSED)
@pytest.mark.parametrize("way", WAYS)
def test_an_index_is_refused_as_a_column_is(way, message):
    data = DATA.set_axis(REFUSED[message])
    if way == "screen" and message.startswith("'T"):
        # A screen puts each pair's fault in its row.
        assert WAYS[way](data)["error"].str.contains(message).all()
        return
    with pytest.raises(ValueError, match=message):
        WAYS[way](data)


@pytest.mark.parametrize("message", WARNED)
@pytest.mark.parametrize("way", EVERY_WAY)
def test_spacing_that_no_calendar_has_is_warned_of(way, message):
    texts = warned(EVERY_WAY[way], DATA.set_axis(WARNED[message]))[1]
    assert any(message in text for text in texts), texts


def test_numbers_that_look_like_dates_are_said_to_be_unread():
    res = smb.BreakRegression(DATA.y.set_axis(np.round(MONTHS.year + MONTHS.month / 100, 2))).fit()
    assert "1990.01 to 1997.12 were not read as dates" in flat(res.summary())


@pytest.mark.parametrize("name", ["Unnamed: 0", "date"])
def test_a_block_of_years_under_packed_months_in_a_column(name):
    data = DATA.reset_index(drop=True).assign(**{name: [*PACKED[:-7], *range(1990, 1997)]})
    with pytest.raises(ValueError, match=f"mixed frequencies in the column '{name}'"):
        smb.BreakRegression.from_formula("y ~ a", data)


def test_notes_without_values_hide_neither_mixed_frequencies_nor_a_gap():
    notes = pd.Series(np.nan, ["CDID", "Unit"])
    mixed = DATA.y.set_axis([*map(str, range(1990, 1997)), *MONTHS[7:].strftime("%Y %b")])
    with pytest.raises(ValueError, match="mixed frequencies"):
        smb.BreakKPSS(pd.concat([notes, mixed]))
    table = DATA.reset_index(drop=True).assign(month=LONGER.astype(str)).reindex(range(97))
    with pytest.warns(ValueWarning, match="skips periods"):
        fits = [
            smb.BreakRegression(DATA.y.set_axis(LONGER), trend="ct"),
            smb.BreakRegression(
                pd.concat([notes, DATA.y.set_axis(LONGER.astype(str))]), trend="ct"
            ),
            smb.BreakRegression.from_formula("y ~ 1", table, trend="ct"),
        ]
    for model in fits[1:]:
        assert_allclose(model.fit().params, fits[0].fit().params)


@pytest.mark.parametrize("as_index", [False, True])
@pytest.mark.parametrize("way", ["report", "johansen", "table", "screen"])
def test_periods_repeated_behind_a_release_date(way, as_index):
    quarters = pd.date_range("1989-07", periods=32, freq="QS").repeat(3)
    data = DATA.reset_index(drop=True).assign(released=STAMPS, quarter=quarters)
    data = data.set_index("released") if as_index else data
    call = {
        "report": lambda d: smb.cointegration_report("y ~ a", d, reps=99),
        "table": lambda d: smb.unit_root_table(d.drop(columns=["a", "b"]), reps=19),
    }.get(way, WAYS[way])
    (text,) = [text for text in warned(call, data)[1] if "repeats" in text]
    assert "the column 'quarter' repeats 1989-07-01" in text
    followed = eval(text.partition("as with ")[2].partition(". Otherwise")[0])
    assert smb.BreakRegression.from_formula("y ~ a", followed).fit("ols").nobs == 32


def test_a_column_of_the_quarters_that_hold_the_rows_is_no_repeat():
    data = DATA.set_axis(STAMPS).assign(quarter=STAMPS.to_period("Q"), year=STAMPS.year)
    assert smb.BreakRegression.from_formula("y ~ a", data).fit("ols").nobs == 96


@pytest.mark.parametrize("as_index", [False, True])
@pytest.mark.parametrize("last", [None, "Source: the office"])
@pytest.mark.parametrize("layout", ["%YM%m", "%d/%m/%Y"])
def test_the_advice_to_sort_works_beside_a_blank_row(layout, last, as_index):
    sheet = pd.DataFrame(
        {"Date": [*STAMPS.strftime(layout)[::-1], last], "y": [*DATA.y[::-1], None]}
    )
    sheet = sheet.set_index("Date") if as_index else sheet
    assert smb.sort_by_date(sheet).y[:96].tolist() == DATA.y.tolist()
    with pytest.raises(ValueError, match="row 96"):
        smb.sort_by_date(sheet.fillna({"y": 1.0}))


def test_the_advice_to_sort_works_for_packed_dates():
    backwards = DATA.y[::-1].set_axis(REFUSED["newest first.*sort_by_date"])
    for data in (backwards.to_frame(), backwards.reset_index()):
        with pytest.raises(ValueError, match=r"smb\.sort_by_date"):
            smb.BreakRegression.from_formula("y ~ 1", data)
        assert smb.sort_by_date(data).y.tolist() == DATA.y.tolist()


@pytest.mark.filterwarnings("ignore::statsmodels_breaks.InferenceWarning")
@pytest.mark.parametrize("with_freq", [True, False])
@pytest.mark.parametrize(
    ("zone", "last", "step"),
    [
        ("America/Santiago", "2023-09-01", 1),
        ("America/Santiago", "2023-09-03", 1),
        ("America/Santiago", "2023-09-20", 1),
        ("America/Santiago", "2023-08-20", 7),
        ("America/Havana", "2023-11-03", 1),
    ],
)
def test_days_whose_midnight_is_missing_or_doubled(zone, last, step, with_freq):
    wall = pd.date_range(
        end=pd.Timestamp(last) + pd.Timedelta(days=4 * step), periods=100, freq=f"{step}D"
    )
    days = wall.tz_localize(zone, np.ones(100, bool), "shift_forward")
    data = samples.frame(100).set_axis(days)
    if with_freq and not days[:96].hour.any():
        data_index = pd.date_range(days[0], periods=96, freq=pd.DateOffset(days=step))
    else:
        data_index = days[:96]
    past = data[:96].set_axis(data_index)
    res = smb.BreakRegression(past.y, trend="ct").fit()
    assert res.get_forecast(4).predicted_mean.index.equals(days[96:])
    plain = smb.BreakECM(data.y[:96].to_numpy(), data.a[:96].to_numpy()).fit(reps=19)
    zoned = smb.BreakECM(past.y, past.a).fit(reps=19)
    assert_allclose(zoned.predict(data.a[96:]), plain.predict(data.a[96:].to_numpy()))
    assert (
        smb.CointegrationMonitor(past.y, past.a, horizon=4)
        .fit(reps=79)
        .update(data.y[96:], data.a[96:])
        .nobs
        == 4
    )


NAMES = {
    "integers": pd.Index([10, 20, 30]),
    "tuples": pd.MultiIndex.from_product([["Close"], ["y", "a", "b"]]),
}


def figures(res):
    if isinstance(res, pd.DataFrame):
        return res.select_dtypes("float").to_numpy()
    return next(getattr(res, n) for n in ("pvalue", "threshold", "params") if hasattr(res, n))


@pytest.mark.parametrize("kind", [*NAMES, "sparse"])
@pytest.mark.parametrize("way", WAYS)
def test_other_names_and_sparse_columns_give_the_same_numbers(way, kind):
    other = (
        DATA.astype(pd.SparseDtype(float))
        if kind == "sparse"
        else DATA.set_axis(NAMES[kind], axis=1)
    )
    assert_allclose(*(figures(warned(WAYS[way], data)[0]) for data in (other, DATA)))


@pytest.mark.parametrize("kind", NAMES)
@pytest.mark.parametrize("way", ["regression", "ecm", "extended ecm", "variance", "monitor"])
def test_new_rows_go_by_such_names(way, kind):
    def later(data, rows):
        res, new = warned(SEVERAL[way], data[:90])[0], data.iloc[rows]
        y, x = (
            (new.iloc[:1], new.iloc[:0:-1])
            if new.ndim == 1
            else (new.iloc[:, 0], new.iloc[:, :0:-1])
        )
        return res.update(y, x).path if way == "monitor" else res.predict(x)

    for rows in (slice(90, None), 90):
        assert_allclose(later(DATA.set_axis(NAMES[kind], axis=1), rows), later(DATA, rows))


@pytest.mark.parametrize("kind", NAMES)
def test_such_names_in_formulas_and_as_arguments(kind):
    y, a, b = NAMES[kind]
    data = DATA.assign(b=DATA.b.diff().fillna(0))
    other = data.set_axis(NAMES[kind], axis=1)
    expected = smb.BreakRegression.from_formula("y ~ a", data[:90], covariates="b").fit()
    for covariates in (b, [b]):
        formula = f"Q({y!r}) ~ Q({a!r})"
        res = smb.BreakRegression.from_formula(formula, other[:90], covariates=covariates).fit()
        assert_allclose(res.predict(other[90:]), expected.predict(data[90:]))
    other = DATA.set_axis(NAMES[kind], axis=1)
    ours, plain = (smb.BreakJohansenTest(d).fit(reps=19).to_vecm(rank=1) for d in (other, DATA))
    assert ours.test_granger_causality(y, a).pvalue == plain.test_granger_causality("y", "a").pvalue
    assert ours.test_inst_causality([a, b]).pvalue == plain.test_inst_causality(["a", "b"]).pvalue
    assert ours.test_alpha({a: 0}, reps=9).statistic == plain.test_alpha("a = 0", reps=9).statistic
    assert_allclose(ours.get_forecast(2).summary_frame(b), plain.get_forecast(2).summary_frame("b"))


def test_a_number_that_is_both_name_and_position_warns():
    data = DATA.set_axis([1, 2, 3], axis=1)
    vecm = smb.BreakJohansenTest(data).fit(reps=19).to_vecm(rank=1)
    with pytest.warns(ValueWarning, match="read as a position.*pass the text"):
        by_position = vecm.test_granger_causality(1, 2)
    assert by_position.pvalue == vecm.test_granger_causality("2", "3").pvalue
    with pytest.warns(ValueWarning, match="H was read by position"):
        vecm.test_beta(pd.Series([1, -2, -2], [3, 2, 1]), reps=9)
    with pytest.warns(ValueWarning, match="coint_vector was read by position"):
        smb.ExtendedECM(data[1], data[[2, 3]], coint_vector={3: 1.0, 2: 2.0})


@pytest.mark.parametrize("name", ["Crude oil, Brent", "10y", "class", "US.GDP"])
def test_the_error_says_how_to_write_an_awkward_name(name):
    data = DATA.rename(columns={"a": name})
    with pytest.raises(ValueError, match="Write the name") as caught:
        smb.BreakRegression.from_formula(f"y ~ {name}", data)
    term = str(caught.value).rpartition(" as ")[2].removesuffix(", or rename the column.")
    res = smb.BreakRegression.from_formula(f"y ~ {term} + b", data).fit()
    assert res.params.iloc[1] == pytest.approx(2, abs=0.2)


@pytest.mark.filterwarnings("ignore::statsmodels_breaks.InferenceWarning")
@pytest.mark.parametrize("library", [pl.DataFrame, pa.table])
def test_rows_of_polars_and_arrow_are_the_next_ones(library):
    columns = {name: column.to_numpy() for name, column in DATA.items()}
    old, new = (
        library({k: v[rows] for k, v in columns.items()}) for rows in (slice(80), slice(80, 96))
    )
    y, a = columns["y"], columns["a"]
    monitor = smb.CointegrationMonitor(old["y"], old["a"], horizon=20).fit(reps=79)
    assert_allclose(monitor.update(new["y"], new["a"]).path, monitor.update(y[80:], a[80:]).path)
    for res in (
        smb.BreakECM(old["y"], old.select(["a"])).fit(reps=9),
        smb.BreakECM.from_formula("y ~ a", old).fit(reps=9),
    ):
        expected = smb.BreakECM(y[:80], a[:80]).fit(reps=9).predict(a[80:])
        assert_allclose(res.predict(new.select(["a"])), expected)
