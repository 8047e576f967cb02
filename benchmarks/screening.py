"""Screening real daily returns: invented pairs, planted pairs, and the cost."""

import time

import numpy as np
import pandas as pd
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


def _once(prices):
    start = time.perf_counter()
    smb.screen_pairs(prices, progress=False)
    return time.perf_counter() - start


def cost(study: Study) -> str:
    rng = np.random.default_rng(0)
    clean, real = rng.standard_normal((1000, 100)).cumsum(axis=0), real_series(rng, 100)
    rows = [
        [
            f"4,950 pairs of {name}, T = 1,000",
            f"{_once(prices):.0f} s",
        ]
        for name, prices in (("Gaussian walks", clean), ("real returns", real))
    ]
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
