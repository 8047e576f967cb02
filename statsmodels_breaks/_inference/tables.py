"""The stored tables: their layout, and the quantiles that they give for a case.

A table holds, for each case, the coefficients of a response surface at every
probability of a grid. Its generator fits them on the same terms that are defined here.
"""

import json
from collections.abc import Hashable, Mapping
from functools import cache, lru_cache
from importlib import resources
from io import BytesIO
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import ndtri

from .._core.adf import default_maxlag
from .._core.arrays import Floats
from .._core.design import Design
from .nulls import Tabulated

_LOWER_HALF = np.r_[1, 2, 3, 5, 7.5, 10, 15, 20, 25, 30, 40, 50, 60, 80, 100, 125, 150:500:50] / 1e3
PROBABILITIES = np.r_[_LOWER_HALF, 0.5, 1 - _LOWER_HALF[::-1]]

PAPER_MAXLAG = 6
GREGORY_HANSEN_RULES = ("aic", "bic", "t-stat", "gts", None)
GREGORY_HANSEN_COLUMNS = (
    *(f"{rule}/default" for rule in GREGORY_HANSEN_RULES),
    *(f"{rule}/{PAPER_MAXLAG}" for rule in GREGORY_HANSEN_RULES),
    "None/0",
    "zt",
    "za",
)
MAIC_COLUMNS: tuple[str, ...] = ("maic/default", f"maic/{PAPER_MAXLAG}")
GREGORY_HANSEN_TRIMS = {0: (0.15,), 1: (0.05, 0.10, 0.15), 2: (0.15,)}

LM_MAXLAG, LM_TRIM = 8, 0.10
LM_COLUMNS = (
    *(
        f"{rule}/{most}"
        for most in ("default", LM_MAXLAG)
        for rule in (*GREGORY_HANSEN_RULES, "maic")
    ),
    "None/1",
    "None/0",
)

# The KPSS-type laws are symmetric about one half, and a fraction of 0 is no break.
FRACTIONS = np.linspace(0.0, 0.5, 11)
MOST_SERIES = 6
SERIES_AND_TRENDS = [(n, k) for n in range(2, MOST_SERIES + 1) for k in range(1, n)]


def case_key(*case: Hashable) -> str:
    """Name a case inside a table file."""
    return "_".join(map(str, case))


@cache
def _load(name: str) -> Mapping[str, Floats]:
    """Read a table file, whose cases are unpacked only when they are asked for."""
    file = resources.files(__package__).joinpath("data").joinpath(f"{name}.npz")
    archive: Mapping[str, Floats] = np.load(BytesIO(file.read_bytes()))
    return archive


@cache
def _stored(name: str, key: str) -> Floats | None:
    return _load(name).get(key)


@cache
def provenance(name: str) -> dict[str, Any]:
    """Return the record of how a table was made."""
    return dict(json.loads(str(_stored(name, "provenance"))))


def _surface(name: str, nobs: float, *case: Hashable) -> Floats | None:
    """Return a case's coefficients, if it has any for a sample this short."""
    shortest = min(map(int, provenance(name)["draws_by_sample_size"]))
    return _stored(name, case_key(*case)) if nobs >= shortest else None


def _tabulated(quantiles: Floats, nobs: float, upper_tail: bool = False) -> Tabulated:
    # Fitted quantiles can cross in the last thousandths of a short tail; sorting repairs that.
    method = "asymptotic" if np.isinf(nobs) else "table"
    return Tabulated(PROBABILITIES, np.sort(quantiles), upper_tail, method)


def gregory_hansen_terms(nobs: float, design: Design, n_breaks: int) -> Floats:
    """Return the terms of the unit-root surfaces; all but the first vanish in the limit."""
    x = 30 / nobs
    lags = default_maxlag(int(nobs), design.n_params(n_breaks)) / 4 if x else 0.0
    return np.array([1.0, x**0.5, x, x**2, x**3, lags * x, lags * x**2, x**1.5])


@lru_cache(maxsize=256)
def gregory_hansen_table(
    design: Design, n_breaks: int, trim: float, column: str, nobs: float
) -> Tabulated | None:
    """Look up ADF*, Zt* or Za*. An infinite ``nobs`` gives the limit."""
    name, columns = f"gregory_hansen_{n_breaks}", GREGORY_HANSEN_COLUMNS
    if column in MAIC_COLUMNS:
        name, columns = f"gregory_hansen_maic_{n_breaks}", MAIC_COLUMNS
    surface = _surface(name, nobs, design.trend, design.shift, design.n_exog)
    trims = [i for i, t in enumerate(GREGORY_HANSEN_TRIMS[n_breaks]) if abs(t - trim) < 1e-9]
    if surface is None or not trims:
        return None
    coefficients = surface[trims[0], columns.index(column)]
    quantiles = gregory_hansen_terms(nobs, design, n_breaks) @ coefficients
    # Za's spread grows with its size, so its surface is on a logarithm-like scale.
    return _tabulated(np.sinh(quantiles) * 10 if column == "za" else quantiles, nobs)


@lru_cache(maxsize=256)
def lm_table(design: Design, n_breaks: int, column: str, nobs: float) -> Tabulated | None:
    """Look up the minimum LM statistic, whose surfaces have Gregory and Hansen's terms."""
    surface = _surface(f"lm_{n_breaks}", nobs, design.shift) if n_breaks else None
    if surface is None:
        return None
    return _tabulated(
        gregory_hansen_terms(nobs, design, n_breaks) @ surface[LM_COLUMNS.index(column)], nobs
    )


def _at_fraction(logarithms: Floats, fraction: float) -> Floats:
    flat_at_half = ("not-a-knot", (1, np.zeros(logarithms.shape[1])))
    spline = CubicSpline(FRACTIONS, logarithms, bc_type=flat_at_half)
    return np.exp(spline(min(fraction, 1 - fraction)))


def cointegration_kpss_terms(nobs: float) -> Floats:
    """Return the terms of the surfaces for the null of cointegration."""
    return np.array([1.0, 100 / nobs])


def cointegration_kpss_table(
    design: Design, fraction: float, nobs: float, bounded_root: bool = False
) -> Tabulated | None:
    """Look up Carrion-i-Silvestre and Sansó's statistic, with a kernel or a bounded root."""
    name = "cointegration_bounded_root" if bounded_root else "cointegration_kpss"
    surface = _surface(name, nobs, design.trend, design.shift, design.n_exog)
    if surface is None:
        return None
    return _tabulated(_at_fraction(cointegration_kpss_terms(nobs) @ surface, fraction), nobs, True)


def common_trends_table(
    design: Design, fraction: float, n_series: int, n_trends: int, method: str
) -> Tabulated | None:
    """Look up the limit law of Busetti's statistic for one or more common trends."""
    surface = _stored("common_trends", case_key(design.trend, design.shift))
    if surface is None or (n_series, n_trends) not in SERIES_AND_TRENDS:
        return None
    logarithms = surface[SERIES_AND_TRENDS.index((n_series, n_trends)), :, 0]
    return Tabulated(PROBABILITIES, np.sort(_at_fraction(logarithms, fraction)), True, method)


def ecm_terms(nobs: float) -> Floats:
    """Return the terms of the surfaces for the error-correction t-ratios."""
    return (20 / nobs) ** np.array([0.0, 0.5, 1.0, 1.5, 2.0])


def ecm_table(
    trend: str, vector: str, n_exog: int, extended: bool, nobs: float
) -> Tabulated | None:
    """Look up the plain or the extended t-ratio in the common-factor case."""
    surface = _surface("ecm", nobs, trend, vector, n_exog)
    if surface is None:
        return None
    return _tabulated(ecm_terms(nobs) @ surface[int(extended)], nobs)


def normal_quantiles() -> Floats:
    """Return the standard normal quantiles of the grid."""
    return np.asarray(ndtri(PROBABILITIES))
