"""Delays of the monitor, beside Wagner and Wied's detector."""

from functools import cache

import numpy as np
import pandas as pd

import statsmodels_breaks as smb

from . import designs
from .study import Study, main, table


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
    main(delays, oil)
