"""Hansen's (1992) sup-, mean- and exp-Wald tests of no break in a long-run relation."""

from functools import partial

import numpy as np
from scipy.special import logsumexp

from .._core.arrays import Floats, Ints
from .._core.longrun import LongRun
from .._core.regression import Regression
from .no_break import NoBreakSampler, ScaledCriterion
from .nulls import Outcome, Simulated
from .replication import Replication

FUNCTIONALS = ("sup", "mean", "exp")


def _wald_paths(regression: Regression, criterion: ScaledCriterion) -> Floats:
    """Return the Wald statistic by date, shape (samples, candidates).

    The variance is estimated under the best break. Estimated without one, it would
    grow with the break and take the test's power away.
    """
    restricted = (regression.residuals(np.zeros(0, dtype=int)) ** 2).sum(axis=1)
    return (restricted - criterion.moments[..., 0, 0]) / criterion.long_run[:, 0]


def _functionals(paths: Floats) -> Floats:
    exponential = logsumexp(paths / 2, axis=1) - np.log(paths.shape[1])
    return np.column_stack([paths.max(axis=1), paths.mean(axis=1), exponential])


def _draw(sampler: NoBreakSampler, rng: np.random.Generator, size: int) -> Floats:
    return _functionals(_wald_paths(*sampler.draw(rng, size)))


def stability_outcomes(
    regression: Regression,
    candidates: Ints,
    long_run: LongRun,
    wild: bool,
    replication: Replication,
) -> tuple[Floats, dict[str, Outcome]]:
    """Return the Wald statistic at each candidate date, and the three tests."""
    criterion = ScaledCriterion.of(regression, candidates, long_run)
    criterion.check_positive(long_run)
    path = _wald_paths(regression, criterion)
    sampler = NoBreakSampler.like(regression, candidates, long_run, criterion.resid[0], wild)
    draws = replication.run(partial(_draw, sampler), sampler.values_per_draw)
    statistics = _functionals(path)[0]
    method = "bootstrap" if wild else "simulate"
    return path[0], {
        name: Simulated(draws[:, i], True, method).judge(statistics[i])
        for i, name in enumerate(FUNCTIONALS)
    }
