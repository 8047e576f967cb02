"""The defaults on ordinary data that defeat the textbook options, with those options beside."""

import numpy as np

import statsmodels_breaks as smb

from . import designs
from .study import LEVEL, Study, main, table

_REPS = 199
_TABLE = {"pvalue_method": "table"}
_KUROZUMI = {"kernel": "bartlett", "bandwidth": "kurozumi"}


def _rejects(rng, fit, *choices):
    return [fit(reps=_REPS, rng=rng, **options).pvalue <= LEVEL for options in ({}, *choices)]


def _cells(study, trial, draws, cases):
    """Give each case the default's per cent, with the other option's in brackets."""
    rates = (study.percent(trial, draws, *case) for case in cases)
    return [f"{float(ours):.0f} ({float(other):.0f})" for ours, other in rates]


def _stationarity(rng, nobs, shift, rho, walk=0.0):
    n_exog = int(shift == "regime")
    y, x = designs.broken_relation(rng, nobs, n_exog=1, rho=min(rho, 0.99), drift_variance=walk)
    if rho == 1:
        y = x[:, 0] + rng.standard_normal(nobs).cumsum()
    model = smb.BreakKPSS(y, x, shift=shift) if n_exog else smb.BreakKPSS(y - x[:, 0])
    return _rejects(rng, model.fit, _KUROZUMI)


def stationarity(study: Study) -> str:
    errors = {
        "false alarms: independent": (0.0,),
        "false alarms: AR(0.5)": (0.5,),
        "false alarms: AR(0.8)": (0.8,),
        "finds: noise and a walk of variance 0.01": (0.0, 0.01),
        "finds: noise and a walk of variance 0.1": (0.0, 0.1),
        "finds: a random walk": (1.0,),
    }
    columns = [(nobs, shift) for shift in ("level", "regime") for nobs in (50, 100, 200)]
    rows = [
        [name, *_cells(study, _stationarity, 600, [(*column, *error) for column in columns])]
        for name, error in errors.items()
    ]
    return table(["error", *(f"{shift}, T = {nobs}" for nobs, shift in columns)], rows)


def _daily(rng, nobs, related):
    y, x = designs.broken_relation(rng, nobs, rho=0.5 ** (1 / 21))
    if not related:
        y, x = designs.independent_walks(rng, nobs)
    return _rejects(rng, smb.BreakKPSS(y, x).fit, _KUROZUMI)


def _weak_regressor(rng):
    y, x = designs.carrion_sanso(rng, 1.0, sigma=0.25, delta=0.5, slope=-1.0)
    return _rejects(rng, smb.BreakKPSS(y, x, shift="regime", breaks=99).fit, _KUROZUMI)


def _stability(rng, nobs, shifts):
    if shifts:
        y, x = designs.broken_relation(rng, nobs, "level", 2.0, rho=0.5, correlation=0.5)
    else:
        y, x = designs.slow_adjustment(rng, nobs)
    test = smb.BreakRegression(y, x, shift="regime").fit().stability_test
    return _rejects(rng, test, {"method": "hansen"})


def _gregory_hansen(rng, nobs, related):
    y, x = designs.independent_walks(rng, nobs, ma=-0.5)
    if related:
        y, x = designs.broken_relation(rng, nobs, rho=0.5)
    return _rejects(rng, smb.BreakCointegrationTest(y, x, shift="regime").fit, _TABLE)


def _lm(rng):
    y, _ = designs.independent_walks(rng, 80, ma=-0.5)
    return _rejects(rng, smb.BreakLMTest(y).fit, _TABLE)


def _break_ecm(rng):
    y, x = designs.independent_walks(rng, 80, ma=-0.5)
    return _rejects(rng, smb.BreakECM(y, x).fit, _TABLE)


def _extended_ecm(rng, related):
    y, x = designs.independent_walks(rng, 100, ma=-0.5)
    if related:
        y = x[:, 0] + designs.autoregression(np.diff(y, prepend=0), 0.75)
    return _rejects(rng, smb.ExtendedECM(y, x).fit, _TABLE)


def _johansen(rng, ma, drift, related=False):
    data = np.column_stack(designs.independent_walks(rng, 80, ma=ma))
    data += drift * np.arange(80)[:, None] * [1.0, 0.6]
    if related:
        data[:, 0] = data[:, 1] + designs.autoregression(rng.standard_normal(80), 0.5)
    textbook = smb.BreakJohansenTest(data, drift=False, k_ar_diff="bic").fit
    ours = _rejects(rng, smb.BreakJohansenTest(data).fit)[0]
    return [ours, textbook(reps=_REPS, **_TABLE).pvalue <= LEVEL]


def _loud_start(rng, nobs, integrated):
    shocks = rng.standard_normal(nobs) * 4.0 ** (1 - designs.step(nobs, 0.2))
    fit = smb.BreakCointegrationTest(shocks.cumsum() if integrated else shocks).fit
    return _rejects(rng, fit, _TABLE)


def tests(study: Study) -> str:
    month, slow, moving = "daily, half-life of 21", "slow adjustment", "MA(-0.5) changes"
    loud, johansen = "first fifth 4 times as volatile", '`"bic"`, `"table"`, `drift=False`'
    gaussian, hansen, kernel = '`"table"`', '`"hansen"`', "Kurozumi's kernel"
    cases = [
        ("SC+", kernel, f"false alarms: {month}", _daily, _at((1000, 2500), True)),
        ("SC+", kernel, "finds: no relation", _daily, _at((200, 500, 1000, 2500), False)),
        ("SC+", kernel, "false alarms: a weak, endogenous x", _weak_regressor, {200: ()}),
        ("stability", hansen, f"false alarms: {slow}", _stability, _at((50, 100), False)),
        ("stability", hansen, "finds: 2 long-run deviations", _stability, _at((50, 100), True)),
        ("ADF*", gaussian, f"false alarms: {moving}", _gregory_hansen, _at((50, 100, 250), False)),
        ("ADF*", gaussian, "finds: AR(0.5) errors", _gregory_hansen, _at((50, 100, 250), True)),
        ("LM", gaussian, f"false alarms: {moving}", _lm, {80: ()}),
        ("`BreakECM`", gaussian, f"false alarms: {moving}", _break_ecm, {80: ()}),
        ("`ExtendedECM`", gaussian, f"false alarms: {moving}", _extended_ecm, {100: (False,)}),
        ("`ExtendedECM`", gaussian, "finds: ARMA(0.75, -0.5)", _extended_ecm, {100: (True,)}),
        ("Johansen", johansen, f"false alarms: {moving}", _johansen, {80: (-0.5, 0.0)}),
        ("Johansen", johansen, "false alarms: a drift of 0.2", _johansen, {80: (0.0, 0.2)}),
        ("Johansen", johansen, "false alarms: a drift of 1", _johansen, {80: (0.0, 1.0)}),
        ("Johansen", johansen, "finds: AR(0.5) errors", _johansen, {80: (0.0, 0.0, True)}),
        ("`adfuller_break`", gaussian, f"false alarms: {loud}", _loud_start, _at((50, 100), 1)),
        ("`adfuller_break`", gaussian, f"finds: noise, {loud}", _loud_start, _at((50, 100), 0)),
    ]
    rows = [
        [
            name,
            what,
            " / ".join(map(str, at)),
            " / ".join(_cells(study, trial, 500, at.values())),
            other,
        ]
        for name, other, what, trial, at in cases
    ]
    return table(["test", "design", "T", "default (other)", "the other option"], rows)


def _at(lengths, *arguments):
    return {nobs: (nobs, *arguments) for nobs in lengths}


def _covers(rng, nobs, rho, scale, n_breaks):
    size = 3.0 * n_breaks
    y, x = designs.broken_relation(rng, nobs, size=size, rho=rho, correlation=0.5, scale=scale)
    model = smb.BreakRegression(y, x, n_breaks=n_breaks)
    fits = model.fit(), model.fit(kernel="bartlett")
    return [abs(res.params[1] - 1) <= 1.96 * res.bse[1] for res in fits]


def _date_covers(rng, size, fraction):
    y, x = designs.broken_relation(rng, 150, size=size, fraction=fraction, scale=4.0)
    found = smb.BreakRegression(y, x).fit().break_conf_set(reps=_REPS, rng=rng)
    return int(fraction * 150 + 1e-9) - 1 in found, len(found) / 150


def intervals(study: Study) -> str:
    worlds = {
        "T = 150, deviation times 4 in the last fifth": (150, 0.0, 4.0),
        "T = 50, AR(0.8) errors": (50, 0.8, 1.0),
    }
    rows = [
        [f"slope, {breaks}", name, *_cells(study, _covers, 1000, [(*world, n_breaks)])]
        for name, world in worlds.items()
        for n_breaks, breaks in enumerate(("no break", "a searched break"))
    ]
    for size, fraction in ((1.5, 0.5), (4.0, 0.5), (4.0, 0.8), (12.0, 0.8)):
        covers, share = study.percent(_date_covers, 500, size, fraction)
        cell = f"{float(covers):.0f}, with {float(share):.0f}% of the dates"
        rows.append([f"date of a shift of {size:g} at {fraction:g} T", next(iter(worlds)), cell])
    return table(["95% interval for", "design", 'covers (`kernel="bartlett"`)'], rows)


def _verdict(rng, nobs, kind):
    y, x = designs.slow_adjustment(rng, nobs)
    if kind != "slow":
        y, x = designs.broken_relation(rng, nobs, size=3.0, rho=0.6)
    if kind == "daily":
        y, x = designs.broken_relation(rng, nobs, rho=0.5 ** (1 / 21))
    if kind == "stationary":
        y = designs.autoregression(rng.standard_normal(nobs), 0.5)
    if kind == "unrelated":
        y, x = designs.independent_walks(rng, nobs)
    res = smb.cointegration_report("y ~ x", {"y": y, "x": x[:, 0]}, rng=rng)
    return [res.verdict == verdict for verdict in ("stable", "break", "inconclusive", "none")]


def verdicts(study: Study) -> str:
    kinds = {
        "slow": ("slow adjustment", 100, 200),
        "level": ("a level shift, AR(0.6)", 100, 200),
        "unrelated": ("unrelated", 100, 200),
        "stationary": ("y is stationary, AR(0.5)", 100, 200),
        "daily": ("daily, half-life of 21", 1000, 200),
    }
    rows = [
        [name, str(nobs), *study.percent(_verdict, draws, nobs, kind)]
        for kind, (name, nobs, draws) in kinds.items()
    ]
    return table(["design", "T", "stable", "break", "inconclusive", "none"], rows)


if __name__ == "__main__":
    main(stationarity, tests, intervals, verdicts)
