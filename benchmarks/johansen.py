"""The rank test with breaks: its size, the rank that it picks, its limit, and VECM forecasts."""

from itertools import product

import numpy as np

import statsmodels_breaks as smb

from . import designs
from .study import LEVEL, Study, main, published, table

FORMS = {"Hc": ("c", "level"), "Hl": ("ct", "level-trend")}


def system(rng, nobs, n_series, rank, ar=0.0, scale=1.0, jump=0.0, fraction=0.5):
    """Common trends with AR differences, and AR errors around them; the first series jumps."""
    shocks = rng.standard_normal((nobs, n_series)) * scale ** designs.step(nobs, 0.8)[:, None]
    data = designs.autoregression(shocks, ar)
    data[:, rank:] = data[:, rank:].cumsum(axis=0)
    data[:, :rank] += data[:, rank : 2 * rank]
    data[:, 0] += jump * designs.step(nobs, fraction)
    return data


def _rejects(rng, nobs, n_series, known, design):
    data = system(rng, nobs, n_series, 0, **design)
    model = smb.BreakJohansenTest(data, breaks=nobs // 2 - 1 if known else None, k_ar_diff=1)
    return model.fit(reps=39, rng=rng).pvalue <= LEVEL


def size(study: Study) -> str:
    cases = list(product((True, False), ({}, {"ar": 0.5}, {"scale": 5.0})))
    rows = [
        [nobs, n, *(study.percent(_rejects, 1000, nobs, n, *case)[0] for case in cases)]
        for nobs, n in product((100, 200), (2, 3, 4))
    ]
    names = product(("given", "searched"), ("independent", "AR(0.5)", "variance break"))
    return table(["T", "series", *map(", ".join, names)], rows)


def _chosen(rng, rank, known):
    model = smb.BreakJohansenTest(
        system(rng, 200, 4, rank, 0.5, jump=4.0), breaks=99 if known else None
    )
    res = model.fit(reps=99, rng=rng)
    return res.select_rank() == rank, known or 99 in res.break_conf_set(reps=99, rng=rng)


def rank(study: Study) -> str:
    rows = [
        [r, study.percent(_chosen, 300, r, True)[0], *study.percent(_chosen, 300, r, False)]
        for r in range(3)
    ]
    return table(["true rank", "right, given date", "right, searched date", "95% set covers"], rows)


def _covers(rng, form, known):
    data = system(rng, 208, 3, 1, 0.5, jump=4.0, fraction=100 / 208)
    trend, shift = FORMS[form]
    model = smb.BreakJohansenTest(
        data[:200], trend=trend, shift=shift, breaks=99 if known else None
    )
    _, lower, upper = model.fit(reps=1).to_vecm(rank=1).predict(8, alpha=0.05)
    return ((lower <= data[200:]) & (data[200:] <= upper))[[0, 7]].mean(axis=1)


def forecasts(study: Study) -> str:
    rows = [
        [form, "given" if known else "searched", *study.percent(_covers, 800, form, known)]
        for form, known in product(FORMS, (True, False))
    ]
    return table(["model", "date", "1 step", "8 steps"], rows)


def limit(form, shares, n_trends):
    """Return our asymptotic 5% value, for the two smallest shares of three regimes."""
    dates = [round(500 * share) - 1 for share in np.cumsum(shares) if share]
    data, (trend, shift) = system(np.random.default_rng(0), 500, n_trends, 0), FORMS[form]
    model = smb.BreakJohansenTest(data, trend=trend, shift=shift, breaks=dates, k_ar_diff=0)
    return model.fit(pvalue_method="asymptotic").critical_values["5%"]


def limits(study: Study) -> str:
    cells = published("johansen_mosconi_nielsen").query("p_minus_r <= 4")
    ours = [limit(c.model, (c.a, c.b), c.p_minus_r) for c in cells.itertuples()]
    gaps = (100 * (ours / cells["cv05"] - 1)).groupby([cells["model"], cells["p_minus_r"]])
    rows = [[*key, len(g), f"{g.min():+.1f}", f"{g.max():+.1f}"] for key, g in gaps]
    return table(["model", "trends", "cells", "lowest difference", "highest"], rows)


if __name__ == "__main__":
    main(size, rank, forecasts, limits)
