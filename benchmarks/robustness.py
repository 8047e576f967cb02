"""The default p-values under outliers, flat stretches and GARCH, and on real prices."""

import warnings

import statsmodels_breaks as smb

from . import designs
from .study import LEVEL, Study, main, table

HEADER = ["design", "T", '`"table"`', "default", "bootstrapped", "warns", "rejects in silence"]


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
    return designs.disturbed_walks(rng, nobs, design)


def _rows(study, trial, cases, draws):
    return table(
        HEADER, [[name, case[0], *study.percent(trial, draws, *case)] for name, *case in cases]
    )


def _gregory_hansen(rng, nobs, design, shift="regime"):
    return _compare(
        rng,
        smb.BreakCointegrationTest(*_data(rng, nobs, design), shift=shift).fit,
    )


def gregory_hansen(study: Study) -> str:
    cases = [
        ("dip of 15 deviations, level shift", 140, "dip", "level"),
        ("y flat for the first 60%, level shift", 200, "flat", "level"),
        ("one mis-scaled value", 1000, "mis-scaled"),
        ("GARCH with t(6) shocks", 1000, "garch"),
        ("real prices", 250, "real"),
        ("real prices", 1000, "real"),
    ]
    return _rows(study, _gregory_hansen, cases, 1000)


def _extended_ecm(rng, nobs, design):
    return _compare(rng, smb.ExtendedECM(*_data(rng, nobs, design)).fit)


def extended_ecm(study: Study) -> str:
    cases = [
        ("dip of 15 deviations", 140, "dip"),
        ("y flat for the first 60%", 200, "flat"),
        ("GARCH with t(6) shocks", 2500, "garch"),
    ]
    return _rows(study, _extended_ecm, cases, 1000)


if __name__ == "__main__":
    main(gregory_hansen, extended_ecm)
