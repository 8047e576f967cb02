"""The default p-values on data that are not clean, beside the Gaussian source alone."""

import warnings

import numpy as np

import statsmodels_breaks as smb

from . import designs
from .study import LEVEL, Study, main, table

HEADER = ["design", "T", '`"table"`', "default", "bootstrapped", "warns", "rejects in silence"]
RISE, FALL = {"scale": 5.0, "fraction": 0.8}, {"scale": 0.2, "fraction": 0.2}


def _compare(rng, fit, reps=99):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        res = fit(reps=reps, rng=rng)
    rejects, warns = res.pvalue <= LEVEL, bool(caught)
    gaussian = fit(pvalue_method="table", reps=reps, rng=rng).pvalue <= LEVEL
    return gaussian, rejects, res.pvalue_method == "bootstrap", warns, rejects and not warns


def _data(rng, nobs, design):
    if design == "real":
        return designs.real_windows(rng, nobs)
    if isinstance(design, str):
        return designs.disturbed_walks(rng, nobs, design)
    generate = designs.broken_relation if "rho" in design else designs.independent_walks
    return generate(rng, nobs, **design)


def _rows(study, trial, cases, draws):
    return table(
        HEADER, [[name, case[0], *study.percent(trial, draws, *case)] for name, *case in cases]
    )


def _gregory_hansen(rng, nobs, design, shift="regime", n_breaks=1):
    return _compare(
        rng,
        smb.BreakCointegrationTest(*_data(rng, nobs, design), shift=shift, n_breaks=n_breaks).fit,
    )


def gregory_hansen(study: Study) -> str:
    cases = [
        ("independent differences", 100, {}),
        ("AR(0.5) differences", 100, {"ar": 0.5}),
        ("deviation times 5 at 0.8 T", 100, RISE),
        ("deviation divided by 5 at 0.2 T", 100, FALL),
        ("the same", 2500, FALL),
        ("the same, two breaks", 150, FALL, "regime", 2),
        ("deviation halved at 0.2 T", 100, {"scale": 0.5, "fraction": 0.2}),
        ("dip of 15 deviations, level shift", 140, "dip", "level"),
        ("y flat for the first 60%, level shift", 200, "flat", "level"),
        ("one mis-scaled value", 1000, "mis-scaled"),
        ("GARCH with t(6) shocks", 1000, "garch"),
        ("real prices", 250, "real"),
        ("real prices", 1000, "real"),
        ("MA(-0.5) differences", 100, {"ma": -0.5}),
        ("the same, level shift", 100, {"ma": -0.5}, "level"),
        ("power: AR(0.5) errors", 100, {"rho": 0.5}),
        ("power: AR(0.5) errors, shift of 2", 100, {"rho": 0.5, "size": 2.0}, "level"),
        ("power: AR(0.7) errors", 100, {"rho": 0.7}),
    ]
    return _rows(study, _gregory_hansen, cases, 1000)


def _kpss(rng, nobs, design, known=False):
    y, x = designs.broken_relation(rng, nobs, "regime", 3.0, **design)
    model = smb.BreakKPSS(y, x, shift="regime", breaks=nobs // 2 - 1 if known else None)
    return _compare(rng, model.fit)


def kpss(study: Study) -> str:
    cases = [
        ("independent errors", 200, {}),
        ("AR(0.25) errors", 200, {"rho": 0.25}),
        ("AR(0.5) errors", 200, {"rho": 0.5}),
        ("AR(0.8) errors", 200, {"rho": 0.8}),
        ("the same, known date", 200, {"rho": 0.8}, True),
        ("AR(0.9) errors, known date", 3000, {"rho": 0.9}, True),
        ("deviation times 4 at 0.8 T", 200, {"scale": 4.0}),
        ("the same, known date", 200, {"scale": 4.0}, True),
        ("power: random-walk variance 0.01", 200, {"drift_variance": 0.01}),
        ("power: random-walk variance 0.1", 200, {"drift_variance": 0.1}),
        ("power: random-walk variance 1", 200, {"drift_variance": 1.0}),
    ]
    return _rows(study, _kpss, cases, 1000)


def _stability(rng, nobs, shift, design):
    y, x = designs.broken_relation(rng, nobs, shift, correlation=0.5, **design)
    return _compare(rng, smb.BreakRegression(y, x, shift=shift).fit().stability_test, 39)


def stability(study: Study) -> str:
    cases = [
        (f"{shift} shift, AR(0.5) errors{about}", 200, shift, {"rho": 0.5, **design})
        for shift in ("level", "regime")
        for about, design in (("", {}), (", deviation times 4 at 0.8 T", {"scale": 4.0}))
    ]
    return _rows(study, _stability, cases, 1500)


def _extended_ecm(rng, nobs, design):
    return _compare(rng, smb.ExtendedECM(*_data(rng, nobs, design)).fit)


def extended_ecm(study: Study) -> str:
    cases = [
        ("deviation times 5 at 0.8 T", 100, RISE),
        ("deviation divided by 5 at 0.2 T", 100, FALL),
        ("dip of 15 deviations", 140, "dip"),
        ("y flat for the first 60%", 200, "flat"),
        ("GARCH with t(6) shocks", 2500, "garch"),
    ]
    return _rows(study, _extended_ecm, cases, 1000)


def _rank(rng, nobs, n_series, rho, known=True):
    data = rng.standard_normal((nobs, n_series)).cumsum(axis=0)
    if rho is not None:
        error = designs.autoregression(rng.standard_normal(nobs), rho)
        data[:, -1] = data[:, :-1].sum(axis=1) + error
    rank = (
        smb.CommonTrendsTest(data, breaks=nobs // 2 if known else None)
        .fit(reps=99, rng=rng)
        .select_rank()
    )
    return np.sign(rank - (rho is not None)) == (-1, 0, 1)


def select_rank(study: Study) -> str:
    cases = [
        ("four walks", 200, 4, None),
        ("three walks", 200, 3, None),
        ("three series, rank 1, AR(0.5)", 200, 3, 0.5),
        ("four walks, searched date", 200, 4, None, False),
        ("three series, rank 1, AR(0.5), searched date", 200, 3, 0.5, False),
        ("three series, rank 1, AR(0.8)", 200, 3, 0.8),
        ("the same", 500, 3, 0.8),
        ("four walks", 100, 4, None),
        ("four walks", 500, 4, None),
    ]
    rows = [[name, case[0], *study.percent(_rank, 400, *case)] for name, *case in cases]
    return table(["design", "T", "too low", "right", "too high"], rows)


if __name__ == "__main__":
    main(gregory_hansen, kpss, stability, extended_ecm, select_rank)
