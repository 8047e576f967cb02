import zlib

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter
from statsmodels.stats.multitest import multipletests
from statsmodels.tsa.stattools import coint

import statsmodels_breaks as smb
from benchmarks.screening import in_a_market
from statsmodels_breaks._inference.nulls import Distortion

from . import samples


@pytest.fixture
def prices():
    y, x = samples.cointegrated(200, slope_change=1.0, jump=20)
    others = samples.walks(200, 3, seed=5)[1]
    return pd.DataFrame(
        np.column_stack([y, x, others]), pd.bdate_range("2020-01-01", periods=200), list("yxabc")
    )


def test_rows_equal_single_fits_on_the_common_span(prices):
    prices.iloc[:40, 2] = np.nan
    frame = smb.screen_pairs(prices, n_breaks=1, calibrate="pair")
    assert len(frame) == 10
    assert frame["error"].isna().all()
    assert_allclose(frame["pvalue_adjusted"], multipletests(frame["pvalue"], method="fdr_bh")[1])
    for row in frame.itertuples():
        pair = prices[[row.y, row.x]].dropna()
        # Only a pair that could matter is bootstrapped.
        method = "auto" if row.pvalue_method == "bootstrap" else "table"
        test = smb.coint_break(pair[row.y], pair[row.x], shift="regime", pvalue_method=method)
        relation = smb.BreakRegression(pair[row.y], pair[row.x], shift="regime").fit("ols")
        assert (row.nobs, row.start) == (len(pair), pair.index[0])
        assert row.statistic == pytest.approx(test[0])
        if row.pvalue_extrapolated:
            assert row.pvalue < test[1]
        else:
            # A large p-value may rest on the first few draws.
            pilot = row.pvalue_method == "bootstrap" and row.pvalue > 0.1
            assert row.pvalue == pytest.approx(test[1], abs=0.1 if pilot else 1e-9)
        assert (row.break_date, row.statistic_date) == (
            relation.break_dates[0],
            test.break_dates[0],
        )
        assert_allclose([row.slope_before, row.slope_after], relation.regime_params[row.x])


def test_one_true_pair_survives_adjustment_among_many(prices):
    noise = pd.DataFrame(samples.walks(200, 14, seed=6)[1], prices.index)
    frame = smb.screen_pairs(pd.concat([prices[["y", "x"]], noise], axis=1))
    # At the table's floor of 0.001, the best of 120 pairs would be adjusted to 0.12.
    assert frame.loc[0, "pvalue_adjusted"] < 0.001


def test_bad_series_get_a_reason_and_do_not_stop_the_run(prices):
    prices = prices.assign(
        flat=1.0, text="n/a", twin=2 * prices.y, hole=prices.a.mask(np.arange(200) == 9)
    )
    frame = smb.screen_pairs(
        prices, [("y", other) for other in ("flat", "text", "twin", "hole", "x")]
    )
    for reason, word in zip(
        frame["error"], ("constant", "text", "exact fit", "2020-01-14"), strict=False
    ):
        assert word in reason
    assert list(frame["pvalue"].notna()) == [False] * 4 + [True]
    assert frame["pvalue_adjusted"].iloc[-1] == frame["pvalue"].iloc[-1]
    assert smb.screen_pairs(prices[["flat", "text"]])["pvalue_adjusted"].isna().all()


def test_arrays_and_level_shifts(prices):
    frame = smb.screen_pairs(prices.to_numpy()[:, :2], shift="level")
    assert frame.loc[0, "slope_before"] == frame.loc[0, "slope_after"]
    assert frame.loc[0, "break_date"] == 79


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"pairs": [("y", "z")]}, "'z', which is not a column"),
        ({"pairs": ["yx"]}, "list of"),
        ({"autolag": "bik"}, "autolag"),
        ({"adjust": "bh"}, "adjust"),
    ],
)
def test_bad_options_stop_the_run(prices, options, message):
    with pytest.raises(ValueError, match=message):
        smb.screen_pairs(prices, **options)


def test_a_noisy_series_does_not_pair_with_everything():
    rng = np.random.default_rng(0)
    prices = rng.standard_normal((300, 13)).cumsum(axis=0)
    prices[:, 0] += 2 * rng.standard_normal(300)
    frame = smb.screen_pairs(prices, [(0, x) for x in range(1, 13)])
    alone = smb.screen_pairs(
        prices, [(0, x) for x in range(1, 13)], autolag="bic", pvalue_method="table"
    )
    assert (frame.pvalue <= 0.05).sum() < (alone.pvalue <= 0.05).sum() / 2
    assert frame.cautions.str.contains("moving average").any()


def _walks(count, nobs=600, seed=0):
    rng = np.random.default_rng(seed)
    return rng, pd.DataFrame(rng.standard_normal((nobs, count)).cumsum(axis=0))


def test_without_a_break_it_is_engle_and_grangers_test():
    rng, prices = _walks(2)
    prices[0] = prices[1] + lfilter([1], [1, -0.95], rng.standard_normal(600))
    row = smb.screen_pairs(prices, n_breaks=0, autolag="aic", maxlag=4).iloc[0]
    assert row.statistic == pytest.approx(coint(prices[0], prices[1], maxlag=4)[0])
    assert (
        row.slope_before == row.slope_after == pytest.approx(np.polyfit(prices[1], prices[0], 1)[0])
    )
    assert pd.isna(row.break_date)


def test_both_kinds_are_found_and_told_apart():
    rng, prices = _walks(6)
    errors = lfilter([1], [1, -0.7], rng.standard_normal((2, 600)))
    prices[0] = prices[1] + errors[0]
    prices[2] = (prices[3] - prices[3][299]) * np.repeat([1, 3], 300) + errors[1]
    frame = smb.screen_pairs(prices)
    stable, broken = (row for _, row in frame.query("pvalue_adjusted <= 0.05").iterrows())
    assert [(row.y, row.x, row.broke) for row in (stable, broken)] == [(0, 1, False), (2, 3, True)]
    assert pd.isna(stable.break_date)
    assert stable.slope_before == stable.slope_after == pytest.approx(1, abs=0.05)
    assert (broken.slope_before, broken.slope_after) == pytest.approx((1, 3), abs=0.15)
    both = frame[["pvalue_no_break", "pvalue_break"]]
    np.testing.assert_allclose(frame.pvalue, np.minimum(2 * both.min(axis=1), both.max(axis=1)))


def test_a_noisy_series_pairs_with_its_partner_alone():
    rng, prices = _walks(12)
    prices = prices.add(2 * rng.standard_normal(600).cumsum(), axis=0)
    prices[0] = prices[1] + lfilter([1], [1, -0.8], 3 * rng.standard_normal(600))
    pairs = [(0, x) for x in range(1, 12)]
    found = smb.screen_pairs(prices, pairs).query("pvalue_adjusted <= 0.05")
    by_pair = smb.screen_pairs(prices, pairs, n_breaks=1, calibrate="pair")
    assert found.x.tolist() == [1]
    assert (by_pair.pvalue_adjusted <= 0.05).sum() > 3


def test_a_series_whose_harm_lies_at_a_few_dates_pairs_with_its_partner_alone():
    # A benchmark's sample in which a coarse search of the dates let five false pairs through.
    seed = zlib.crc32(repr(("_screen", ("a market and a crisis", 5))).encode())
    prices = in_a_market(np.random.default_rng([seed, 53]), 30)
    prices[6] = prices[7] + lfilter([1], [1, -0.8], prices[6].diff().fillna(0))
    found = smb.screen_pairs(prices, [(6, x) for x in (7, 11, 15)]).set_index("x").pvalue
    assert found[7] < 0.001 < found[[11, 15]].min()


def test_a_statistic_that_null_draws_reach_is_no_rarer_than_they_are():
    usual = np.linspace(-5, -1, 401)
    own = np.r_[-12.0, -11.0, np.full(198, -4.0)]
    long_tailed = Distortion(centre=-3.0, shift=-1.0, stretch=1.0, draws=(own, usual))
    assert np.mean(usual <= long_tailed.undone(-10.0)) == pytest.approx(2 / 200, abs=0.003)
    assert long_tailed.undone(-13.0) == -12.0
