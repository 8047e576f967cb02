"""The papers' Monte Carlo designs, and our own. Each takes a Generator and returns (y, x)."""

from functools import cache

import numpy as np
from scipy.signal import lfilter

Pair = tuple[np.ndarray, np.ndarray]
_BURN_IN = 50


def autoregression(shocks: np.ndarray, rho: float) -> np.ndarray:
    return lfilter([1.0], [1.0, -rho], shocks, axis=0)


def step(nobs: int, fraction: float) -> np.ndarray:
    """Return 0 for the first floor(fraction * nobs) observations, then 1."""
    return 1.0 * (np.arange(nobs) >= int(fraction * nobs + 1e-9))


def independent_walks(
    rng: np.random.Generator,
    nobs: int,
    n_exog: int = 1,
    ar: float = 0.0,
    ma: float = 0.0,
    scale: float = 1.0,
    fraction: float = 0.5,
) -> Pair:
    """No cointegration: ARMA(1, 1) differences, whose deviation is multiplied at a break."""
    shocks = rng.standard_normal((_BURN_IN + nobs, n_exog + 1))
    shocks[_BURN_IN:] *= scale ** step(nobs, fraction)[:, None]
    walks = lfilter([1.0, ma], [1.0, -ar], shocks, axis=0)[_BURN_IN:].cumsum(axis=0)
    return walks[:, 0], walks[:, 1:]


def broken_relation(
    rng: np.random.Generator,
    nobs: int,
    shift: str = "level",
    size: float = 0.0,
    fraction: float = 0.5,
    rho: float = 0.0,
    correlation: float = 0.0,
    n_exog: int = 1,
    scale: float = 1.0,
    drift_variance: float = 0.0,
) -> Pair:
    """y = 1 + sum(x) + AR(1) error, with a break of ``size`` long-run standard deviations.

    A regime shift moves the intercept by that much and the first slope by that much over
    sqrt(T); a trend shift opens a gap of 4 times that much over the whole sample.
    ``scale`` multiplies the error's deviation from 0.8 T on, and ``drift_variance`` is
    that of the steps of a random walk added to it.
    """
    shocks = rng.standard_normal((_BURN_IN + nobs, n_exog + 2))
    changes, own, walk = shocks[:, :n_exog], shocks[:, -2], shocks[_BURN_IN:, -1]
    innovations = correlation * changes[:, 0] + np.sqrt(1 - correlation**2) * own
    innovations[_BURN_IN:] *= scale ** step(nobs, 0.8)
    exog, after = changes[_BURN_IN:].cumsum(axis=0), step(nobs, fraction)
    shape = {
        "level": after,
        "regime": after * (1 + exog[:, :1].sum(axis=1) / np.sqrt(nobs)),
        "trend": 4 * after.cumsum() / nobs,
    }[shift]
    error = autoregression(innovations, rho)[_BURN_IN:] + np.sqrt(drift_variance) * walk.cumsum()
    return 1 + exog.sum(axis=1) + size / (1 - rho) * shape + error, exog


def gregory_hansen(
    rng: np.random.Generator,
    nobs: int,
    rho: float,
    fraction: float = 0.5,
    intercept: float = 1.0,
    slope: float = 2.0,
) -> Pair:
    """Gregory and Hansen (1996), section 5: intercept 1 and slope 2, then the ones given.

    Their figures fit a walk and an error that start again from zero at a break.
    """
    shocks, after = rng.standard_normal((nobs, 2)), step(nobs, fraction)
    parts = np.split(shocks, [int(nobs - after.sum())] * ((intercept, slope) != (1, 2)))
    error = np.concatenate([autoregression(part[:, 0], rho) for part in parts])
    walk = np.concatenate([part[:, 1].cumsum() for part in parts])
    exog = (walk - 1 - (intercept - 1) * after - error) / (1 + (slope - 2) * after)
    return exog + walk, exog


def carrion_sanso(
    rng: np.random.Generator,
    a1: float,
    rho: float = 0.0,
    sigma: float = 1.0,
    delta: float = 0.0,
    drift_variance: float = 0.0,
    fraction: float = 0.5,
    theta: float = 0.5,
    slope: float = 1.0,
    nobs: int = 200,
) -> Pair:
    """Carrion-i-Silvestre and Sansó (2005), section 6: model D, with a slope of 2.

    Their figures fit a slope that changes by ``slope``, and a ``sigma`` that is a variance.
    """
    shocks = rng.standard_normal((nobs, 3))
    walk = sigma**0.5 * (delta * shocks[:, 0] + np.sqrt(1 - delta**2) * shocks[:, 1]).cumsum()
    error = autoregression(shocks[:, 0] + np.sqrt(drift_variance) * shocks[:, 2].cumsum(), rho)
    after = step(nobs, fraction)
    level, beta = 1 + theta * after + error, 2 + slope * after
    exog = (walk - a1 * level) / (1 + a1 * beta)
    return level + beta * exog, exog


def arranz_escribano(
    rng: np.random.Generator,
    nobs: int,
    cobreaking: str,
    dummy: str,
    a: float,
    s: float,
    b: float = 0.0,
    ma: float = 0.0,
) -> Pair:
    """Arranz and Escribano (2000), equations 3.1, with the vector 1.

    ``cobreaking`` is "simultaneous", "differences", "levels" or "none"; under "none" the
    drift of y breaks at T/2 on its own.
    """
    time = np.arange(1 - _BURN_IN, nobs + 1)
    windows = {
        "NO": (1, 0),
        "D1": (nobs / 4, nobs),
        "D2": (nobs / 2, nobs),
        "D3": (nobs / 4, 3 * nobs / 4),
    }
    drift = s * ((time >= windows[dummy][0]) & (time <= windows[dummy][1]))
    shocks = rng.standard_normal((len(time), 2))
    changes = drift + s * shocks[:, 1]
    own_drift = {"differences": a * drift + 0.5, "levels": drift, "none": s * (time >= nobs / 2)}
    intercept = np.zeros(len(time))
    if cobreaking != "simultaneous":
        gap = own_drift[cobreaking] - drift
        intercept = own_drift[cobreaking] - a * drift - b * (gap.cumsum() - gap)
    forcing = intercept + (a - 1) * changes + lfilter([1.0, ma], [1.0], shocks[:, 0])
    exog = changes.cumsum()
    return (exog + autoregression(forcing, 1 + b))[_BURN_IN:], exog[_BURN_IN:]


def kourogenis_panopoulou_pittis(
    rng: np.random.Generator,
    nobs: int,
    a: float,
    s: float,
    correlation: float,
    n_exog: int = 1,
    rho: float = 0.0,
) -> Pair:
    """Kourogenis, Panopoulou and Pittis (2007), section 3: every deviation times a, from sT.

    The slopes are 1. More regressors and AR(1) errors are our additions.
    """
    shocks = rng.standard_normal((nobs, n_exog + 1)) * a ** step(nobs, s)[:, None]
    innovations = correlation * shocks[:, 1] + np.sqrt(1 - correlation**2) * shocks[:, 0]
    exog = shocks[:, 1:].cumsum(axis=0)
    return exog.sum(axis=1) + autoregression(innovations, rho), exog


def garch(rng: np.random.Generator, nobs: int, count: int, dof: float = np.inf) -> np.ndarray:
    """Return GARCH(1, 1) shocks of unit variance, with coefficients 0.1 and 0.85."""
    shape = (_BURN_IN + nobs, count)
    shocks = (
        rng.standard_normal(shape)
        if dof == np.inf
        else rng.standard_t(dof, shape) * np.sqrt(1 - 2 / dof)
    )
    variance = np.ones(count)
    for row in shocks:
        row *= np.sqrt(variance)
        variance = 0.05 + 0.1 * row**2 + 0.85 * variance
    return shocks[_BURN_IN:]


@cache
def log_prices() -> list[np.ndarray]:
    """Return the daily logs of the S&P 500, the Nasdaq and WTI that arch ships."""
    from arch.data import nasdaq, sp500, wti

    prices = (sp500.load()["Adj Close"], nasdaq.load()["Adj Close"], wti.load()["DCOILWTICO"])
    return [np.log(series.dropna().to_numpy()) for series in prices]


def real_window(rng: np.random.Generator, nobs: int, which: int) -> np.ndarray:
    series = log_prices()[which]
    start = rng.integers(len(series) - nobs)
    return series[start : start + nobs]


def real_windows(rng: np.random.Generator, nobs: int) -> Pair:
    """No cointegration: random windows of two real prices, one of them run backwards."""
    first, second = rng.choice(3, 2, replace=False)
    return real_window(rng, nobs, first), real_window(rng, nobs, second)[::-1, None]


def disturbed_walks(rng: np.random.Generator, nobs: int, kind: str) -> Pair:
    """No cointegration, with a "dip", a "flat" stretch or a "mis-scaled" value in y, or "garch"."""
    y, x = independent_walks(rng, nobs)
    if kind == "garch":
        y, x = np.split(garch(rng, nobs, 2, 6).cumsum(axis=0), 2, axis=1)
    elif kind == "dip":
        y[int(0.865 * nobs) :][:4] -= (15, 4.2, 2.5, 1.2)
    elif kind == "flat":
        y[: int(0.6 * nobs)] = y[int(0.6 * nobs) - 1]
    else:
        y[nobs // 3] += 30_000
    return y.ravel(), x


def slow_adjustment(
    rng: np.random.Generator, nobs: int, speed: float = -0.1, jump: float = 0.0
) -> Pair:
    """dy = speed (y - x - level)[t-1] + u, with dx of deviation 3; the level jumps at T / 2."""
    shocks = rng.standard_normal((nobs, 2))
    exog = 3 * shocks[:, 1].cumsum()
    target = np.r_[0.0, (exog + jump * step(nobs, 0.5))[:-1]]
    return autoregression(shocks[:, 0] - speed * target, 1 + speed), exog[:, None]
