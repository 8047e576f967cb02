"""The checks that every model makes of its data: finds beside false alarms."""

import warnings

import numpy as np

import statsmodels_breaks as smb

from . import designs
from .study import LEVEL, Study, main, table

PLACES = {
    "first row": slice(1),
    "first 4 rows": slice(4),
    "middle row": slice(50, 51),
    "4 middle rows": slice(50, 54),
    "last 4 rows": slice(-4, None),
    "last row": slice(-1, None),
}


def _named(y, x, words, **keywords):
    cautions = smb.BreakRegression(y, x, n_breaks=0, **keywords).fit("ols").cautions
    return any(words in text for text in cautions)


def _bad_values(rng, place, size):
    data = rng.standard_normal((100, 2)).cumsum(axis=0)
    data[PLACES[place]] += size
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        rejects = smb.BreakECM(*data.T).fit(reps=99, rng=rng).pvalue <= LEVEL
    return _named(*data.T, "has outliers"), rejects and not caught


def bad_values(study: Study) -> str:
    sizes = (0, 5, 8, 12, 25)
    rows = [
        [place, *("{} ({})".format(*study.percent(_bad_values, 200, place, s)) for s in sizes)]
        for place in PLACES
    ]
    return table(["off in both series", *(f"by {size}" for size in sizes)], rows)


def _sound(rng, nobs, kind):
    if kind == "real prices":
        return _named(*designs.real_windows(rng, nobs), "has outliers")
    if kind == "a break of 20 deviations":
        return _named(*designs.broken_relation(rng, nobs, size=20.0), "has outliers")
    shocks = rng.standard_t(4, (nobs, 2)) if kind == "t(4)" else rng.standard_normal((nobs, 2))
    if kind == "4 times as volatile in the last fifth":
        shocks[-nobs // 5 :] *= 4
    return _named(*shocks.cumsum(axis=0).T, "has outliers")


def sound_data(study: Study) -> str:
    lengths = (50, 200, 1000)
    kinds = (
        "Gaussian",
        "t(4)",
        "4 times as volatile in the last fifth",
        "a break of 20 deviations",
        "real prices",
    )
    rows = [[kind, *(study.percent(_sound, 1000, n, kind)[0] for n in lengths)] for kind in kinds]
    return table(["data", *(f"T = {nobs}" for nobs in lengths)], rows)


def _covariate(rng, nobs, root):
    covariate = designs.autoregression(rng.standard_normal(nobs), root)
    y, x = np.cumsum(rng.standard_normal((2, nobs)), axis=1)
    return _named(y, x, "looks integrated", covariates=covariate)


def covariates(study: Study) -> str:
    lengths = (50, 100, 400)
    rows = [
        [root, *(study.percent(_covariate, 1000, nobs, root)[0] for nobs in lengths)]
        for root in (0.0, 0.5, 0.8, 0.95, 1.0)
    ]
    return table(["the covariate's root", *(f"T = {nobs}" for nobs in lengths)], rows)


def _autoregression(rng, root, size):
    shocks = rng.standard_normal(121) + size * designs.step(121, 0.5)
    y = designs.autoregression(shocks, root)
    res = smb.BreakRegression(y[1:], y[:-1], shift="regime").fit()
    given = smb.BreakRegression(y[1:], y[:-1], breaks=59).fit()
    lower, upper = given.conf_int()[1]
    rejects = res.stability_test(reps=99, rng=rng).pvalue <= LEVEL
    return rejects, lower < root < upper, given.bse[1] / given.ols.bse[1] / 100


def autoregressions(study: Study) -> str:
    rows = []
    for root in (0.2, 0.5, 0.9):
        alarms, covers, width = study.percent(_autoregression, 1000, root, 0.0)
        rows.append(
            [root, alarms, study.percent(_autoregression, 300, root, 1.0)[0], covers, width]
        )
    return table(["root", "false alarms", "finds", "coverage", "width over OLS's"], rows)


if __name__ == "__main__":
    main(bad_values, sound_data, covariates, autoregressions)
