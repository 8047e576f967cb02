"""Draws of the KPSS-type statistics under their nulls, by break fraction."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from ..._core.arrays import Floats
from ..._core.bounded_root import BoundedRoot, default_max_root
from ..._core.design import FORMS, Design
from ..._core.kpss import kpss_statistics
from ..._core.longrun import LongRun
from ..._core.scan import Fits, Scan
from ..common_trends import limit_moments, limit_statistic
from ..replication import random_walks
from ..tables import FRACTIONS, MOST_SERIES, SERIES_AND_TRENDS, cointegration_kpss_terms
from .store import Experiment
from .surface import fit_surface

_KUROZUMI = LongRun("bartlett", "kurozumi")


def _dates(nobs: int) -> list[Floats]:
    """Return no break, then a break at each other fraction, as sets of candidates."""
    return [np.zeros((1, 0), dtype=int), np.rint(FRACTIONS[1:, None] * nobs).astype(int)]


def _draw_cointegration(
    bounded: bool, case: tuple[str, str, int], nobs: int, rng: np.random.Generator, size: int
) -> Floats:
    design = Design(*case)
    exog = random_walks(rng, size, nobs, design.n_exog)
    scan = Scan(design, rng.standard_normal((size, nobs, 1)), exog)
    columns = []
    for dates in _dates(nobs):
        count = design.n_params(dates.shape[1])
        long_run = BoundedRoot(default_max_root(nobs), count, count) if bounded else _KUROZUMI
        resid = Fits(scan, dates).residuals()[..., None]
        statistics = kpss_statistics(resid, long_run, np.tile(dates, (size, 1)))[0]
        columns.append(statistics.reshape(size, -1))
    return np.hstack(columns)


def _draw_common_trends(
    case: tuple[str, str], nobs: int, rng: np.random.Generator, size: int
) -> Floats:
    """Return shape (size, series and trends, fractions); one sample serves them all."""
    most = MOST_SERIES - 1
    shocks = rng.standard_normal((size, nobs, 2 * most))
    columns = []
    for dates in (date for group in _dates(nobs) for date in group):
        moments = limit_moments(Design(*case, 0), dates, shocks, most)
        for_cases = []
        for n_series, n_trends in SERIES_AND_TRENDS:
            used = np.r_[:n_trends, most : most + n_series - n_trends]
            for_cases.append(limit_statistic(moments[:, used[:, None], used], n_trends))
        columns.append(for_cases)
    return np.array(columns).T


def _fit(used: tuple[int, ...], case: object, draws: Mapping[int, Floats]) -> Floats:
    """Fit the log of every statistic that a draw holds, on the ``used`` finite-sample terms."""
    shape = next(iter(draws.values())).shape[1:]
    surfaces = []
    for index in np.ndindex(shape):
        logs = {nobs: np.log(values[(slice(None), *index)]) for nobs, values in draws.items()}
        surfaces.append(fit_surface(logs, cointegration_kpss_terms, used)[: 1 + len(used)])
    return np.reshape(surfaces, (*shape, 1 + len(used), -1))


COINTEGRATION = Experiment(
    "cointegration_kpss",
    [(*form, n_exog) for form in FORMS for n_exog in range(1, 7)],
    {100: 24_000, 200: 20_000, 400: 20_000, 1000: 24_000},
    partial(_draw_cointegration, False),
    partial(_fit, (1,)),
)
BOUNDED_ROOT = replace(
    COINTEGRATION, name="cointegration_bounded_root", draw=partial(_draw_cointegration, True)
)
COMMON_TRENDS = Experiment(
    "common_trends",
    [form for form in FORMS if form[1] != "regime"],
    {400: 60_000},
    _draw_common_trends,
    partial(_fit, ()),
)
