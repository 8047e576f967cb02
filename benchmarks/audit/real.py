"""The defaults on real series: unrelated ones, planted relations, and small changes of the data."""

import warnings

import numpy as np
from scipy.signal import lfilter
from statsmodels.tsa.stattools import coint

import statsmodels_breaks as smb

from ..study import LEVEL, Study, main, table
from .series import RELATIONS, sources, strangers, window

NOBS = 70
_TESTS = {
    "`coint`": lambda y, x: coint(y, x)[1] <= LEVEL,
    "`coint_break`, published": lambda y, x: (
        smb.coint_break(y, x, procedure="published")[1] <= LEVEL
    ),
    "`coint_break`": lambda y, x: smb.coint_break(y, x, reps=99)[1] <= LEVEL,
    "`BreakECM`": lambda y, x: smb.BreakECM(y, x).fit(reps=99).pvalue <= LEVEL,
    "`BreakJohansenTest`": lambda y, x: (
        smb.BreakJohansenTest(np.c_[y, x]).fit(reps=99).pvalue <= LEVEL
    ),
    "the report": lambda y, x: (
        smb.cointegration_report("y ~ x", {"y": y, "x": x}, reps=99).verdict in ("stable", "break")
    ),
}


def _finds(rng, is_planted: bool) -> list[float]:
    """Run each test; NaN if it refuses the sample."""
    other, x = strangers(rng, NOBS + 1)
    y, x, found = other[1:], x[1:], []
    if is_planted:
        error = lfilter([1], [1, -0.5], np.diff(other) - np.diff(other).mean())
        shift = 4 * (np.arange(NOBS) >= rng.integers(NOBS // 4, 3 * NOBS // 4))
        y = x + np.diff(x).std() * (error / error.std() + shift)
    for test in _TESTS.values():
        try:
            found.append(test(y, x))
        except ValueError:
            found.append(np.nan)
    return found


def relations(study: Study) -> str:
    rates = [np.nanmean(study.draws(_finds, 200, planted), axis=0) for planted in (False, True)]
    rows = [
        [name, *(f"{100 * r:.0f}" for r in both)]
        for name, *both in zip(_TESTS, *rates, strict=True)
    ]
    return table(["test", "unrelated", "planted"], rows)


def _regression(method: str, y, x, **options):
    res = smb.BreakRegression(y, x).fit(method, **options)
    return (*res.break_dates, res.leads, res.lags), res.regime_bse.iloc[-1, -1]


def _ecm(y, x, speed: bool):
    res = smb.BreakECM(y, x).fit(reps=1)
    error = np.ptp(res.speed_conf_int()) if speed else res.regime_bse.iloc[-1, -1]
    return (*res.break_dates, res.lags), error


def _vecm(y, x):
    relation = smb.BreakRegression(y, x).fit()
    res = relation.to_vecm()
    return (*relation.break_dates, res.deterministic), np.ptp(res.conf_int_beta()[-1, 0].tolist())


# Each gives what was chosen, and the size of an interval.
_ERRORS = {
    "DOLS, published": lambda y, x: _regression("dols", y, x, procedure="published"),
    "DOLS": lambda y, x: _regression("dols", y, x),
    "FM-OLS": lambda y, x: _regression("fmols", y, x),
    "OLS": lambda y, x: _regression("ols", y, x),
    "`BreakECM`, long run": lambda y, x: _ecm(y, x, speed=False),
    "`BreakECM`, speed": lambda y, x: _ecm(y, x, speed=True),
    "the VECM's beta": _vecm,
}


def _moves(rng, name: str) -> list[float]:
    """Return the factor by which each small change moves an error; NaN if a choice moved too."""
    source, endog, exog = RELATIONS[rng.integers(len(RELATIONS))]
    frame = sources()[source]
    frame = window(frame, rng, min(rng.choice([NOBS, 120, 200]), len(frame) - 5))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        (chosen, error), *others = (
            _ERRORS[name](data[endog], data[exog])
            for data in (frame, frame[1:], frame[:-1], frame.round(3))
        )
    return [max(e / error, error / e) if same == chosen else np.nan for same, e in others]


def steadiness(study: Study) -> str:
    rows = []
    for name in _ERRORS:
        factors = study.draws(_moves, 100, name).ravel()
        factors = factors[~np.isnan(factors)]
        jumps = f"{100 * (factors > 1.5).mean():.1f}"
        rows.append(
            [name, len(factors), jumps, f"{np.median(factors):.2f}", f"{factors.max():.1f}"]
        )
    return table(["error", "cases", "moved by over half", "median factor", "largest"], rows)


if __name__ == "__main__":
    main(steadiness, relations)
