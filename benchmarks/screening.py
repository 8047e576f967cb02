"""Screening real daily returns: invented pairs, planted pairs, and the cost."""

import time
from itertools import combinations, compress

import numpy as np
import pandas as pd
from statsmodels.stats.multitest import multipletests
from statsmodels.tsa.stattools import coint

import statsmodels_breaks as smb

from . import designs
from .speed import seconds
from .study import Study, main, table


def real_series(rng, count, nobs=1000):
    """Unrelated prices, each from a window of real returns whose signs are drawn at random."""
    windows = [designs.real_window(rng, nobs + 1, rng.integers(3)) for _ in range(count)]
    returns = np.diff(windows).T * rng.choice([-1, 1], (nobs, count))
    prices = pd.DataFrame(returns.cumsum(axis=0))
    prices.iloc[rng.integers(nobs), rng.integers(10, count)] += np.log(100)
    return prices


def in_a_market(rng, count, nobs=1000):
    """The same, each with a share in the S&P 500 around 2008, and louder when that is."""
    index = designs.log_prices()[0]
    crisis = np.abs(np.diff(index)).argmax()
    market = np.diff(index)[crisis - rng.integers(nobs // 10, 9 * nobs // 10) :][:nobs]
    loudness = pd.Series(market**2).ewm(span=30).mean().to_numpy() ** 0.5
    own = real_series(rng, count, nobs).diff().fillna(0.0)
    ordinary = own.abs() < 1
    own = own.mask(ordinary, 0.6 * own * (loudness / loudness.mean())[:, None])
    return (own + market[:, None] * rng.uniform(0.6, 1.4, count)).cumsum()


WORLDS = {"independent": real_series, "a market and a crisis": in_a_market}


def _screen(rng, world, planted):
    prices = WORLDS[world](rng, 30)
    for y in range(0, 2 * planted, 2):
        error = designs.autoregression(prices[y].diff().fillna(0).to_numpy(), 0.8)
        prices[y] = prices[y + 1] + error
    found = smb.screen_pairs(prices, progress=False).query("pvalue_adjusted <= 0.05")
    true = (found.y < 2 * planted) & (found.y % 2 == 0) & (found.x == found.y + 1)
    return (~true).any(), true.sum(), (~true).sum(), found.broke[true].sum()


def discoveries(study: Study) -> str:
    rows = []
    for world in WORLDS:
        for planted in (0, 5):
            runs = study.draws(_screen, 40 if planted else 20, world, planted)
            any_false, true, false, broke = runs.mean(axis=0)
            shares = [true / planted, false / (true + false), broke / true] if planted else []
            shown = [f"{100 * share:.0f}" for share in (any_false, *shares)]
            rows.append([world, planted, *shown, *[""] * (4 - len(shown))])
    header = ["runs with a false pair", "planted found", "false among reported", "said to break"]
    return table(["series", "planted pairs", *header], rows)


def _with_ten_pairs(rng, count=60, nobs=1000):
    """Prices that share the S&P 500, of which ten pairs have a half-life of ten days."""
    market = designs.log_prices()[0][-nobs:, None] * rng.uniform(0.7, 1.3, count)
    prices = pd.DataFrame(market + 0.00924 * rng.standard_t(5, (nobs, count)).cumsum(axis=0))
    for y in range(0, 20, 2):
        prices[y] = prices[y + 1] + designs.autoregression(0.00616 * rng.standard_t(5, nobs), 0.933)
    return prices


def _by_screen(prices):
    found = smb.screen_pairs(prices, progress=False).query("pvalue_adjusted <= 0.05")
    return list(zip(found.y, found.x, strict=True))


def _by_coint(prices):
    pairs = list(combinations(prices, 2))
    pvalues = [coint(prices[y], prices[x], maxlag=4, autolag="bic")[1] for y, x in pairs]
    return list(compress(pairs, multipletests(pvalues, method="fdr_bh")[0]))


def cost(study: Study) -> str:
    rng = np.random.default_rng(0)
    prices, rows = _with_ten_pairs(rng), []
    for name, screen in (("`screen_pairs`", _by_screen), ("`coint`, corrected alike", _by_coint)):
        start = time.perf_counter()
        found = screen(prices)
        true = sum(y < 20 and y % 2 == 0 and x == y + 1 for y, x in found)
        took = (
            f"{time.perf_counter() - start:.0f} s; finds {true} of 10, and {len(found) - true} more"
        )
        rows.append([f"1,770 pairs at T = 1,000, by {name}", took])
    y, x = designs.independent_walks(rng, 5000, 2)
    y, unit = np.diff(y, prepend=0) + x.sum(axis=1), seconds(lambda: coint(y, x), 3)
    for shift in ("level", "regime"):
        took = seconds(smb.BreakRegression(y, x, shift=shift, n_breaks="bic").fit, 2)
        rows.append(
            [
                f'`n_breaks="bic"`, {shift} shifts, T = 5,000',
                f"{took:.1f} s, or {took / unit:.0f} calls of `coint`",
            ]
        )
    return table(["task", "time"], rows)


if __name__ == "__main__":
    main(discoveries, cost)
