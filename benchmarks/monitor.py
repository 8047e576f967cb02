"""The monitor on daily spreads and real prices; its delays beside Wagner and Wied's detector."""

import warnings
from functools import cache

import numpy as np
import pandas as pd

import statsmodels_breaks as smb

from . import designs
from .study import Study, beside, main, table


def _pair(rng, nobs, horizon, rho, kind):
    total, change = nobs + horizon, 50 + nobs + horizon // 4
    shocks = rng.standard_normal(total + 50)
    error, x = designs.autoregression(shocks, rho), rng.standard_normal(total).cumsum()
    if kind == "shift":
        error[change:] += 3 / np.sqrt(1 - rho**2)
    elif kind == "walk":
        error[change:] = error[change - 1] + shocks[change:].cumsum()
    return x + error[50:], x


def _wagner_wied(y, x, nobs):
    """Return their weighted detector on OLS residuals, and the AR(1) that scales it."""
    terms = np.column_stack([np.ones(len(y)), x])
    resid = y - terms @ np.linalg.lstsq(terms[:nobs], y[:nobs], rcond=None)[0]
    old, new, total = resid[: nobs - 1], resid[1:nobs], len(y)
    rho = old @ new / (old @ old)
    long_run, squares = np.var(new - rho * old) / (1 - rho) ** 2, resid.cumsum() ** 2 / total**2
    gap = np.abs(squares[nobs:].cumsum() - squares[:nobs].sum())
    return gap / long_run / (np.arange(nobs + 1, total + 1) / total) ** 3, rho


@cache
def _wagner_wied_threshold(nobs, horizon, rho):
    rng = np.random.default_rng(0)
    draws = [_wagner_wied(*_pair(rng, nobs, horizon, rho, ""), nobs)[0].max() for _ in range(499)]
    return np.quantile(draws, 0.95)


def wagner_wied_alarm(y, x, nobs):
    path, rho = _wagner_wied(y, x, nobs)
    corrected = min(round(20 * (rho + (2 + 4 * rho) / nobs)) / 20, 0.98)
    above = path > _wagner_wied_threshold(nobs, len(path), corrected)
    return nobs + above.argmax() if above.any() else np.nan


def _alarms(rng, nobs, rho, kind):
    y, x = _pair(rng, nobs, nobs, rho, kind)
    res = smb.CointegrationMonitor(y[:nobs], x[:nobs], horizon=nobs).fit(reps=999)
    alarm = res.update(y[nobs:], x[nobs:]).alarm
    return np.nan if alarm is None else alarm, wagner_wied_alarm(y, x, nobs)


def delays(study: Study) -> str:
    def cell(nobs, kind):
        waits = study.draws(_alarms, 500, nobs, 0.5, kind).T + 1 - nobs - nobs // 4
        found = [
            f"{100 * np.mean(w > 0) / np.mean(~(w <= 0)):.1f}, {np.median(w[w > 0]):g}"
            for w in waits
        ]
        return "{} ({})".format(*found)

    rows = [[f"{n} + {n}", cell(n, "shift"), cell(n, "walk")] for n in (50, 200)]
    return table(["calibration + horizon", "shift of 3 deviations", "the error turns I(1)"], rows)


def _daily(rng, nobs, rho, garch):
    horizon, event = 250, 100
    total, rows = nobs + horizon + 300, np.arange(horizon)
    shocks = designs.garch(rng, total, 1, 6)[:, 0] if garch else rng.standard_normal(total)
    x = 1.4 * rng.standard_normal(nobs + horizon).cumsum()
    y = x + designs.autoregression(shocks, rho)[300:]
    res = smb.CointegrationMonitor(y[:nobs], x[:nobs], horizon=horizon).fit(reps=999)

    def alarm(change):
        found = res.update(y[nobs:] + change, x[nobs:]).alarm
        return np.inf if found is None else found - nobs

    quiet = alarm(0.0)
    jumps = [alarm(size * (rows >= event)) for size in (2, 3, 5, 8, 12, 20, 300)]
    drift = alarm(10 / np.sqrt(1 - rho**2) * (rows - 50).clip(0) / 200)
    in_time = jumps[-2] < event + 5 if quiet >= event else np.nan
    later = quiet == np.inf and jumps != sorted(jumps, reverse=True)
    return quiet < np.inf, in_time, drift < np.inf, later


def daily(study: Study) -> str:
    rows = []
    for nobs, rho in ((1000, 0.5), (1000, 0.97), (1000, 0.99), (250, 0.9), (250, 0.99)):
        both = [study.draws(_daily, 500, nobs, rho, garch) for garch in (False, True)]
        rates = ([f"{100 * rate:.1f}" for rate in np.nanmean(draws, axis=0)] for draws in both)
        rows.append([nobs, rho, *beside(*rates)])
    header = ["false alarms", "jump within 5 rows", "drift", "a larger jump found later"]
    return table(["calibration", "root", *header], rows)


def real_pairs(study: Study) -> str:
    from arch.data import nasdaq, sp500

    index, tech = np.log(sp500.load()[["Close", "Low"]]), np.log(nasdaq.load()[["Close", "Open"]])
    pairs = {
        "S&P 500, close on low": index,
        "Nasdaq, close on open": tech,
        "Nasdaq on S&P 500": pd.concat([tech.Close, index.Close], axis=1),
    }
    rows, later = [], np.arange(250) >= 20
    for name, prices in pairs.items():
        (y, x), outcomes = prices.to_numpy().T, []
        for stop in range(1000, len(y) - 250, 250):
            old, new = slice(stop - 1000, stop), slice(stop, stop + 250)
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", smb.InferenceWarning)
                res = smb.CointegrationMonitor(y[old], x[old], horizon=250).fit()
            alarms = [res.update(y[new] + np.log(k) * later, x[new]).alarm for k in (1, 0.8, 0.1)]
            in_time = [alarm is not None and alarm < 1025 for alarm in alarms[1:]]
            outcomes.append([alarms[0] is not None, *in_time])
        rows.append([name, len(outcomes), *np.sum(outcomes, axis=0)])
    return table(["pair", "years", "alarms as it was", "a fall of 20%", "of 90%"], rows)


def oil(study: Study) -> str:
    from arch.data import crude

    prices, rows = np.log(crude.load()), []
    for first in ("1987", "2000"):
        old, new = prices[first:"2008"], prices["2009":]
        res = (
            smb.CointegrationMonitor(old.Brent, old.WTI, horizon=len(new))
            .fit()
            .update(new.Brent, new.WTI)
        )
        both = pd.concat([old, new])
        theirs = wagner_wied_alarm(both.Brent.to_numpy(), both.WTI.to_numpy(), len(old))
        dates = res.alarm, res.change_date, None if np.isnan(theirs) else both.index[theirs]
        rows.append([f"{first} to 2008", *("none" if d is None else f"{d:%Y-%m}" for d in dates)])
    return table(["calibration", "alarm", "change after", "Wagner-Wied's alarm"], rows)


if __name__ == "__main__":
    # Workers must import the cached thresholds, which they cannot from __main__.
    from benchmarks import monitor

    main(monitor.daily, monitor.real_pairs, monitor.delays, monitor.oil)
