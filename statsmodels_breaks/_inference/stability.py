"""Hansen's (1992) sup-, mean- and exp-Wald tests of no break in a long-run relation."""

import numpy as np
from scipy.special import logsumexp

from .._core.arrays import Floats
from .._core.regression import Regression
from .checks import Finding, check_shocks
from .no_break import NoBreakCase, ScaledCriterion

FUNCTIONALS = ("sup", "mean", "exp")


def wald_paths(regression: Regression, criterion: ScaledCriterion) -> Floats:
    """Return the Wald statistic by date, shape (samples, candidates).

    The variance is estimated under the best break. Estimated without one, it would
    grow with the break and take the test's power away.
    """
    restricted = (regression.residuals(np.zeros(0, dtype=int)) ** 2).sum(axis=1)
    return (restricted - criterion.moments[..., 0, 0]) / criterion.long_run[:, 0]


def functionals(paths: Floats) -> Floats:
    """Return the three statistics, shape (samples, 3)."""
    exponential = logsumexp(paths / 2, axis=1) - np.log(paths.shape[1])
    return np.column_stack([paths.max(axis=1), paths.mean(axis=1), exponential])


class StabilityCase(NoBreakCase):
    """The three statistics. The data to check are the series' levels, and the best date."""

    def statistics(self, samples: Regression) -> Floats:
        criterion = ScaledCriterion.of(samples, self.candidates, self.long_run)
        return functionals(wald_paths(samples, criterion))

    def check(self, data: tuple[Floats, int]) -> list[Finding]:
        return check_shocks(self.resid, self.regression.start, data[0], [data[1]])
