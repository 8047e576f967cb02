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


def _screen(rng, planted):
    prices = real_series(rng, 30)
    for y in range(0, 2 * planted, 2):
        prices[y] = prices[y + 1] + designs.autoregression(
            prices[y].diff().fillna(0).to_numpy(), 0.8
        )
    found = smb.screen_pairs(prices, progress=False).query("pvalue_adjusted <= 0.05")
    true = (found.y < 2 * planted) & (found.y % 2 == 0) & (found.x == found.y + 1)
    return (~true).any(), true.sum(), (~true).sum()


def discoveries(study: Study) -> str:
    rows = []
    for planted, runs in ((0, 40), (5, 20)):
        any_false, true, false = study.draws(_screen, runs, planted).mean(axis=0)
        rows.append([planted, runs, f"{100 * any_false:.1f}", f"{true:.2f}", f"{false:.2f}"])
    return table(
        ["planted pairs", "runs", "runs with a false pair, %", "planted found", "false pairs"], rows
    )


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
