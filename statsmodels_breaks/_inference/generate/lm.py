"""Draws of the minimum LM statistic under a random walk."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from ..._core.adf import LagRule, default_maxlag
from ..._core.arrays import Floats
from ..._core.design import Design
from ..._core.lm import scan_paths
from ..lm import date_range
from ..replication import random_walks
from ..tables import LM_COLUMNS, LM_TRIM, gregory_hansen_terms
from .store import Experiment
from .surface import fit_surface


def _draw(
    n_breaks: int, case: tuple[str], nobs: int, rng: np.random.Generator, size: int
) -> Floats:
    """Return the statistics, shape (size, columns)."""
    default, rules = default_maxlag(nobs, Design("ct", *case, 0).n_params(n_breaks)), []
    for name, most in (column.split("/") for column in LM_COLUMNS):
        rules.append(
            LagRule(default if most == "default" else int(most), None if name == "None" else name)
        )
    candidates = date_range(nobs, LM_TRIM, n_breaks, 0).candidates(n_breaks)
    paths = scan_paths(
        random_walks(rng, size, nobs, 1)[..., 0], candidates, case != ("level",), rules
    )[0]
    firsts = (date_range(nobs, LM_TRIM, n_breaks, rule.maxlag).first for rule in rules)
    kept = (path[:, candidates[:, 0] >= first] for path, first in zip(paths, firsts, strict=True))
    return np.array([np.fmin.reduce(path, axis=1) for path in kept]).T


def _fit(n_breaks: int, case: tuple[str], draws: Mapping[int, Floats]) -> Floats:
    """Return coefficients, shape (columns, terms, probabilities). The columns share one limit."""
    terms = partial(gregory_hansen_terms, design=Design("ct", *case, 0), n_breaks=n_breaks)
    fit = partial(fit_surface, terms=terms, degree=2)
    columns = [
        {nobs: values[:, i] for nobs, values in draws.items()} for i in range(len(LM_COLUMNS))
    ]
    no_lags = fit(columns[-1], used=(2, 3), knots=(-0.8, 0.8))
    others = [
        fit(
            values,
            used=(1, 2, 3, 5) if name.endswith("default") else (1, 2, 3, 4),
            limit=no_lags[0],
        )
        for name, values in zip(LM_COLUMNS[:-1], columns, strict=False)
    ]
    return np.array([*others, no_lags])


_DRAWS = {
    1: {
        **dict.fromkeys((40, 48, 49, 60, 75, 99, 100), 6000),
        140: 3200,
        200: 3200,
        400: 1600,
        1000: 800,
    },
    2: {**dict.fromkeys((40, 48, 50, 65), 1800), 85: 1000, 100: 1200, 140: 400, 200: 240, 320: 60},
}
LM = [
    Experiment(
        f"lm_{n}", [("level",), ("level-trend",)], draws, partial(_draw, n), partial(_fit, n)
    )
    for n, draws in _DRAWS.items()
]
