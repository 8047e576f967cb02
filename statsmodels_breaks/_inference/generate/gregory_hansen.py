"""Draws of ADF*, Zt* and Za* under no cointegration."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from ..._core.adf import DEFAULT_LONG_RUN, LagRule, default_maxlag
from ..._core.arrays import Floats
from ..._core.design import FORMS, DateRange, Design
from ..._core.gregory_hansen import Statistics, scan_paths
from ..replication import random_walks
from ..tables import (
    GREGORY_HANSEN_COLUMNS,
    GREGORY_HANSEN_RULES,
    GREGORY_HANSEN_TRIMS,
    PAPER_MAXLAG,
    gregory_hansen_table,
    gregory_hansen_terms,
)
from .store import Experiment
from .surface import fit_surface


def _draw(
    n_breaks: int,
    case: tuple[str, str, int],
    nobs: int,
    rng: np.random.Generator,
    size: int,
    maic: bool = False,
) -> Floats:
    """Return the statistics, shape (size, trims, columns); one path serves them all."""
    design = Design(*case)
    maxlags = (default_maxlag(nobs, design.n_params(n_breaks)), PAPER_MAXLAG)
    rules = [LagRule(maxlag, rule) for maxlag in maxlags for rule in GREGORY_HANSEN_RULES]
    statistics = Statistics([*rules, LagRule(0, None)], DEFAULT_LONG_RUN)
    if maic:
        statistics = Statistics([LagRule(maxlag, "maic") for maxlag in maxlags])
    trims = GREGORY_HANSEN_TRIMS[n_breaks]
    ranges = [DateRange.trimmed(nobs, trim, n_breaks, design.n_shifting) for trim in trims]
    candidates = ranges[0].candidates(n_breaks)
    data = random_walks(rng, size, nobs, design.n_exog + 1)
    paths = scan_paths(design, data, candidates, statistics)
    inside = [((candidates >= r.first) & (candidates <= r.last)).all(axis=1) for r in ranges]
    return np.stack([np.fmin.reduce(paths[..., mask], axis=-1).T for mask in inside], axis=1)


def _fit(n_breaks: int, case: tuple[str, str, int], draws: Mapping[int, Floats]) -> Floats:
    """Return coefficients, shape (trims, columns, terms, probabilities).

    Zt and every ADF share one limit. It is taken from the ADF without lags, which
    converges fastest. The numbers below pick among ``gregory_hansen_terms``.
    """
    terms = partial(gregory_hansen_terms, design=Design(*case), n_breaks=n_breaks)
    # Two breaks have fewer draws and no long samples, so their surfaces are stiffer.
    few = n_breaks == 2
    fit = partial(fit_surface, degree=2, knots=(0.0,)) if few else fit_surface
    no_lags = (2, 3) if few else (2, 3, 4)
    for_za = (2, 3, 4, 7) if n_breaks == 0 else (2, 3, 7)
    surfaces = []
    for trim in range(len(GREGORY_HANSEN_TRIMS[n_breaks])):
        by_column = {
            column: {nobs: values[:, trim, i] for nobs, values in draws.items()}
            for i, column in enumerate(GREGORY_HANSEN_COLUMNS)
        }
        za = {nobs: np.arcsinh(values / 10) for nobs, values in by_column.pop("za").items()}
        fitted = {
            "None/0": fit(by_column.pop("None/0"), terms, no_lags, degree=2),
            "za": fit(za, terms, for_za, degree=(5, 3, 2)[n_breaks]),
        }
        for column, values in by_column.items():
            used = (1, 2, 3, 4, 5, 6) if column.endswith("default") else (1, 2, 3, 4)
            fitted[column] = fit(values, terms, used, limit=fitted["None/0"][0])
        surfaces.append([fitted[column] for column in GREGORY_HANSEN_COLUMNS])
    return np.array(surfaces)


def _fit_maic(n_breaks: int, case: tuple[str, str, int], draws: Mapping[int, Floats]) -> Floats:
    """Fit the two MAIC columns, whose limit is the stored one of the ADF without lags."""
    design = Design(*case)
    terms = partial(gregory_hansen_terms, design=design, n_breaks=n_breaks)
    surfaces = []
    for position, trim in enumerate(GREGORY_HANSEN_TRIMS[n_breaks]):
        limit = gregory_hansen_table(design, n_breaks, trim, "None/0", np.inf)
        assert limit is not None
        fit = partial(fit_surface, terms=terms, limit=limit.quantiles, degree=2 + (n_breaks < 2))
        surfaces.append(
            [
                fit({nobs: values[:, position, i] for nobs, values in draws.items()}, used=used)
                for i, used in enumerate([(1, 2, 3, 4, 5, 6), (1, 2, 3, 4)])
            ]
        )
    return np.array(surfaces)


# The sizes sit on both sides of each step in the default maxlag (49, 100, 186).
_ONE_BREAK_DRAWS = {
    **dict.fromkeys((30, 34, 40, 48, 49), 9000),
    **dict.fromkeys((60, 75, 99, 100), 8000),
    **{135: 5000, 185: 4000, 200: 4000, 300: 3200, 500: 2400, 1000: 1600, 2000: 600},
}
_TWO_BREAK_DRAWS = {
    **dict.fromkeys((30, 36, 45, 50, 65), 2400),
    **{85: 2000, 100: 2000, 140: 1000, 200: 600, 400: 200},
}

NO_BREAK = Experiment(
    "gregory_hansen_0",
    [(trend, "level", n_exog) for trend in ("c", "ct") for n_exog in range(7)],
    dict.fromkeys(_ONE_BREAK_DRAWS, 20_000),
    partial(_draw, 0),
    partial(_fit, 0),
    stream="unit_root_0",
)
ONE_BREAK = Experiment(
    "gregory_hansen_1",
    [(*form, m) for form in FORMS for m in range(7) if m or form[1] != "regime"],
    _ONE_BREAK_DRAWS,
    partial(_draw, 1),
    partial(_fit, 1),
    stream="unit_root_1",
)
TWO_BREAKS = Experiment(
    "gregory_hansen_2",
    [(*form, m) for form in FORMS if form[1] in ("level", "regime") for m in range(1, 5)],
    _TWO_BREAK_DRAWS,
    partial(_draw, 2),
    partial(_fit, 2),
    stream="unit_root_2",
)

_MAIC_DRAWS = (
    dict.fromkeys(_ONE_BREAK_DRAWS, 8000),
    {
        **dict.fromkeys((30, 34, 40, 48, 49, 60), 5200),
        **dict.fromkeys((75, 99, 100), 4000),
        **{135: 2000, 185: 1600, 200: 1600, 300: 1200, 500: 800, 1000: 600},
    },
    {
        **dict.fromkeys((30, 36, 45, 50, 65), 1600),
        **{85: 800, 100: 800, 140: 400, 200: 240, 400: 60},
    },
)
MAIC = [
    Experiment(
        f"gregory_hansen_maic_{n_breaks}",
        others.cases,
        _MAIC_DRAWS[n_breaks],
        partial(_draw, n_breaks, maic=True),
        partial(_fit_maic, n_breaks),
    )
    for n_breaks, others in enumerate((NO_BREAK, ONE_BREAK, TWO_BREAKS))
]
