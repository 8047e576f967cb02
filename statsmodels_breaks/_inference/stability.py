"""Hansen's (1992) sup-, mean- and exp-Wald tests of no break in a long-run relation."""

from functools import partial

import numpy as np
from scipy.special import logsumexp

from .._core.arrays import Floats, Ints
from .._core.longrun import LongRun
from .._core.regression import Regression
from .checks import Finding, check_shocks
from .no_break import NoBreakSampler, ScaledCriterion
from .nulls import Null, Simulated
from .policy import Sources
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


class StabilitySources(Sources):
    """The three statistics of ``regression``, whose series are ``levels``, and their null."""

    simulated_reps = 999

    def __init__(
        self, regression: Regression, candidates: Ints, long_run: LongRun, levels: Floats
    ) -> None:
        self._model, self._levels = (regression, candidates, long_run), levels
        criterion = ScaledCriterion.of(*self._model)
        criterion.check_positive(long_run)
        self._resid = criterion.resid[0]
        self.path = _wald_paths(regression, criterion)[0]
        self._best = int(candidates[self.path.argmax(), 0])
        self.statistics = _functionals(self.path[None])[0]

    def findings(self) -> list[Finding]:
        return check_shocks(self._resid, self._model[0].start, self._levels, [self._best])

    def _nulls(self, replication: Replication, wild: Floats | None, method: str) -> list[Null]:
        sampler = NoBreakSampler.like(*self._model, self._resid, wild)
        draws = replication.run(partial(_draw, sampler), sampler.values_per_draw)
        return [Simulated(column, True, method) for column in draws.T]

    def simulated(self, replication: Replication) -> list[Null]:
        return self._nulls(replication, None, "simulate")

    def bootstrapped(self, replication: Replication, automatic: bool) -> list[Null]:
        # The best break fits the loudest errors away, so their sizes are taken without it.
        restricted = self._model[0].residuals(np.zeros(0, dtype=int))[0]
        return self._nulls(replication, restricted, "bootstrap")
