"""Widening a covariance for searched dates, where other dates fit nearly as well."""

from itertools import combinations

import numpy as np

from .arrays import Floats, Ints
from .dating import criterion_path
from .design import DateRange
from .differenced import jump_rows, net_of
from .regression import LeastSquares, Regression
from .sandwich import ErrorModel, evenness

# The 95% point of the likelihood ratio at the true date of a large break.
CUTOFF = 7.35
_MOST_STRETCHES = 4
_MOST_JUMPS = 2
# A rival's estimate lies 1.4 widened standard errors away at most, which leaves room for its noise.
SHARE_OF_DISTANCE = 0.5


def well_fitting(path: Floats, reach: float) -> list[int]:
    """Pick, within ``reach`` of the minimum, the two outermost and the best of each stretch."""
    close = np.flatnonzero(path <= path.min() + reach)
    stretches = np.split(close, np.flatnonzero(np.diff(close) > 1) + 1)
    best = sorted((rows[path[rows].argmin()] for rows in stretches), key=path.__getitem__)
    return sorted({close[0], close[-1], *best[:_MOST_STRETCHES]} - {path.argmin()})


def rivals(regression: Regression, candidates: Ints, errors: ErrorModel) -> Ints:
    """Return a few of the other dates that fit well."""
    reach = CUTOFF * errors.long_run_variance / evenness(errors.variances) ** 1.5
    return candidates[well_fitting(criterion_path(regression, candidates), reach)]


def at_jumps(exog: Floats, fixed: Floats, dates: Ints, admissible: DateRange) -> Ints:
    """List the sets that move some of ``dates`` to where a regressor jumps.

    At any other date the slopes can pass that jump off as the break, and seem very well known.
    The ``fixed`` terms, such as seasons, are no jumps.
    """
    rows = jump_rows(np.diff(net_of(exog, fixed), axis=0), len(dates))[-_MOST_JUMPS:]
    pool = np.union1d(dates, rows + 1)
    sets = np.array(list(combinations(pool, len(dates))))
    return sets[admissible.admits(sets) & (sets != dates).any(axis=1)]


def widened(
    covariance: Floats, regression: Regression, dates: Ints, fit: LeastSquares, errors: ErrorModel
) -> Floats:
    """Stretch ``covariance`` until it holds the estimates at each of the rival ``dates``.

    It is that of the coefficients on the orthonormal columns of ``fit``. As in a profile
    likelihood, the worse a date fits, the less its own standard errors count.
    """
    endog, centre = regression.endog[0, :, 0], np.linalg.solve(fit.root, fit.params)
    for columns in regression.matrix(dates) @ fit.root if len(dates) else ():
        weights = columns @ np.linalg.pinv(columns.T @ columns, 1e-10, hermitian=True)
        left = endog - columns @ centre
        distance = weights.T @ left
        resid = left - columns @ distance
        change = resid - fit.resid
        both = errors.covariance(np.column_stack([change, weights]))
        # The two fits differ in some rows only, and it is the errors there that decide.
        ratio = (resid @ resid - fit.resid @ fit.resid) * (change @ change) / (both[0, 0] + 1e-300)
        if (share := min(1 - ratio / CUTOFF, 1.0)) > 0:
            rival = share * both[1:, 1:] + SHARE_OF_DISTANCE * np.outer(distance, distance)
            covariance = _larger(covariance, rival)
    return covariance


def _larger(first: Floats, second: Floats) -> Floats:
    """Return the covariance that takes the larger variance along each axis that the two share."""
    values, vectors = np.linalg.eigh(first)
    spread = np.sqrt(values.clip(1e-12 * values[-1]))
    excess, axes = np.linalg.eigh((vectors / spread).T @ second @ (vectors / spread))
    added = (vectors * spread) @ axes * np.sqrt((excess - 1).clip(0.0))
    return np.asarray(first + added @ added.T)
