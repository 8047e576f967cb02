import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import statsmodels_breaks as smb
from benchmarks.study import published

from .. import reference, samples


# From openecon.
@pytest.mark.parametrize(
    ("shift", "statistic", "dates"),
    [
        ("level", -1.245704, ["1918"]),
        ("level", -1.391254, ["1918", "1948"]),
        ("level-trend", -2.460142, ["1948"]),
        ("level-trend", -3.960660, ["1930", "1945"]),
    ],
)
def test_reference_statistics(money, shift, statistic, dates):
    res = smb.BreakLMTest(money.m - money.p, shift=shift, n_breaks=len(dates)).fit(1, None, "table")
    assert res.statistic == pytest.approx(statistic, abs=1e-5)
    assert list(res.break_dates.astype(str)) == dates


def by_hand(y, shift, dates, maxlag, autolag):
    terms = np.diff(reference.design(np.zeros((len(y), 0)), "ct", shift, dates)[:, 1:], axis=0)
    changes = reference.OLS(np.diff(y), terms).fit().resid
    sums = np.r_[0, changes.cumsum()]

    def fit(lags, first):
        lagged = [changes[first - j : len(changes) - j] for j in range(1, lags + 1)]
        return reference.OLS(
            np.diff(y)[first:], np.column_stack([sums[first:-1], terms[first:], *lagged])
        ).fit()

    orders = range(maxlag + 1)
    if autolag in ("aic", "bic"):
        maxlag = min(orders, key=lambda k: getattr(fit(k, orders[-1]), autolag))
    elif autolag == "gts":
        maxlag = max(k for k in orders if k == 0 or abs(fit(k, k).tvalues[-1]) > 1.96)
    return fit(maxlag, maxlag).tvalues[0]


@pytest.mark.parametrize("autolag", ["bic", "aic", "gts", None])
@pytest.mark.parametrize("shift", ["level", "level-trend"])
@pytest.mark.parametrize("dates", [[], [30], [12, 40, 44]])
def test_against_plain_regressions(dates, shift, autolag):
    y = np.convolve(samples.walks(72, 0)[0], [1, 0.6, 0.4], "valid")
    res = smb.BreakLMTest(y, shift=shift, breaks=[d - 1 for d in dates]).fit(
        4, autolag, "table", reps=9
    )
    assert res.statistic == pytest.approx(by_hand(y, shift, dates, 4, autolag))


@pytest.mark.parametrize("n_breaks", [1, 2])
def test_the_table_is_lee_and_strazicichs(n_breaks):
    res = smb.BreakLMTest(samples.walks(100, 0)[0], n_breaks=n_breaks).fit(0, pvalue_method="table")
    cell = published("lee_strazicich").query(
        "breaks == @n_breaks and model == 'A' and level == 0.05"
    )
    assert res.pvalue_method == "table"
    assert res.critical_values["5%"] == pytest.approx(cell["critical_value"].item(), abs=0.15)


def test_the_table_agrees_with_fresh_draws():
    model = smb.BreakLMTest(samples.walks(55, 0)[0], shift="level-trend")
    draws, table = model.fit(None, "aic", "simulate", reps=4000), model.fit(None, "aic", "table")
    assert np.mean(draws.null_distribution < table.critical_values["10%"]) == pytest.approx(
        0.1, abs=0.02
    )


@pytest.mark.filterwarnings("ignore::statsmodels_breaks.InferenceWarning")
def test_a_jump_does_not_make_a_walk_stationary():
    walks = samples.walks(100, 60)[1].T + 10 * (np.arange(100) >= 50)
    assert sum(smb.BreakLMTest(y).fit(reps=39).pvalue <= 0.05 for y in walks) <= 7
    fits = [smb.adfuller_break(y, reps=39).results for y in walks]
    assert sum(res.pvalue <= 0.05 for res in fits) <= 7
    assert "y has a jump at 50" in fits[0].cautions[0]


@pytest.mark.filterwarnings("ignore::statsmodels_breaks.InferenceWarning")
def test_the_unit_root_table():
    noise = np.random.default_rng(0).standard_normal((200, 3))
    data = pd.DataFrame(
        {
            "flow": noise[:, 0] + 3 * (np.arange(200) > 99),
            "stock": noise[:, 1].cumsum(),
            "sum": noise[:, 2].cumsum().cumsum(),
        },
        pd.period_range("1970Q1", periods=200, freq="Q"),
    )
    data.iloc[:20, 1] = np.nan
    table = smb.unit_root_table(data, reps=199)
    assert list(table["order"][:4:2]) == ["I(0)", "I(1)"]
    assert table["order"].iloc[4] in ("I(2) or more", "unclear")
    alone = smb.BreakLMTest(data.stock).fit(reps=199)
    assert_allclose(
        table.loc[("stock", "level"), ["LM", "LM p-value"]].tolist(),
        [alone.statistic, alone.pvalue],
    )
    assert table.loc[("flow", "level"), "KPSS date"] == "1994Q4"
    formatted = smb.unit_root_table(data[["flow"]], formatted=True, reps=199)
    assert "***" in formatted.to_html()
    assert "I(0)" in formatted.to_latex()
    pytest.importorskip("openpyxl")
    table.to_excel(stream := io.BytesIO())
    assert_allclose(pd.read_excel(stream)["ADF"], table["ADF"])


@pytest.mark.parametrize("shift", ["level", "level-trend"])
def test_a_long_search_has_the_statistic_of_each_date(shift):
    y = np.random.default_rng(0).standard_normal(700).cumsum() + 50 * (np.arange(700) > 200)
    options = {"maxlag": 6, "pvalue_method": "table", "reps": 1}
    path = smb.BreakLMTest(y, shift=shift).fit(**options).path
    for row in (*path.index[::97], 200, path.index[-1]):
        alone = smb.BreakLMTest(y, shift=shift, breaks=row).fit(**options)
        assert path[row] == pytest.approx(alone.statistic, rel=1e-8)
