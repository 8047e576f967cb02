"""The errors of a VECM's relations: rebuild the system from its own equations, and fit again."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._core.arrays import Floats, join_columns, r_factor, transposed
from ..._core.vecm import Blocks, Solution, reduced_rank, with_loadings
from ..._core.vecm_covariance import free_directions
from ..vecm import FittedSystem
from .draws import DRAWS_FOR_ROOT, Q, as_standard_error, in_blocks, quantile, signs

_STEPS = 3


@dataclass(frozen=True, eq=False)
class SystemDraws(FittedSystem):
    """Draws in which each canonical relation keeps a share of its loadings.

    Beta is an identity in the ``leading`` rows.
    """

    leading: list[int]
    shares: Floats

    def _corner(self, blocks: Blocks) -> Floats:
        start = blocks[0].shape[-1]
        return r_factor(join_columns(*blocks))[:, start:, start:]

    @cached_property
    def _truth(self) -> Solution:
        beta, alpha, _ = reduced_rank(
            self._corner(self._blocks), self.rank, self.span, self.loadings
        )
        return with_loadings(self._blocks, beta, alpha * self.shares)

    @cached_property
    def _directions(self) -> Floats:
        """The ways in which a normalised relation can move."""
        return free_directions(self._blocks[1][0], self.span, self.leading)

    def _squared_correlations(self, blocks: Blocks) -> Floats:
        return reduced_rank(self._corner(blocks), self.rank, self.span, self.loadings)[2][
            :, : self.rank
        ]

    def _estimates(self, samples: Blocks) -> Floats:
        """Return each sample's beta and its asymptotic errors, (samples, 2, rows, rank)."""
        corner = self._corner(samples)
        beta, alpha, _ = reduced_rank(corner, self.rank, self.span, self.loadings)
        levels, changes = np.split(corner, [len(self.span)], axis=-1)
        spread = r_factor(changes - levels @ beta @ transposed(alpha)) / np.sqrt(len(self.kept))
        leading = transposed(beta[:, self.leading])
        pull = np.linalg.solve(transposed(spread), alpha @ leading)
        by_relation = np.linalg.norm(np.linalg.inv(r_factor(pull)), axis=-1)
        by_row = self._directions @ np.linalg.inv(r_factor(levels @ self._directions))
        errors = np.linalg.norm(by_row, axis=-1)[..., None] * by_relation[:, None]
        return np.stack([transposed(np.linalg.solve(leading, transposed(beta))), errors], axis=1)

    def _drawn(self, statistic: Callable[[Blocks], Floats], count: int | None = None) -> Floats:
        shocks = self._truth.resid[0] / np.sqrt(self.kept.mean())

        def repeated(some: Floats) -> Floats:
            return statistic(self._driven_by(some[:, -len(shocks) :, None] * shocks))

        return in_blocks(repeated, signs(self.nobs)[:count], self.values_per_draw // self.nobs)

    def _weakest(self) -> "SystemDraws":
        """Find the loadings that give correlations as large as the sample's with probability q."""
        own, case = self._squared_correlations(self._blocks)[0], self
        for _ in range(_STEPS):
            drawn = case._drawn(self._squared_correlations, DRAWS_FOR_ROOT)
            # A squared correlation is about proportional to the loadings.
            excess = quantile(drawn, 1 - Q) / own - 1
            case = replace(self, shares=(case.shares - excess).clip(0.0, 1.0))
        return case

    def errors(self) -> Floats:
        """Return the errors of which 1.96 hold 95% of beta's t-ratios, at the weakest loadings.

        Beta itself is a ratio, whose draws would be far too wide where the loadings are small.
        """
        beta, errors = self._estimates(self._blocks)[0]
        drawn = self._weakest()._drawn(self._estimates)
        ratios = (drawn[:, 0] - beta) / np.where(drawn[:, 1] > 0, drawn[:, 1], np.inf)
        return np.asarray(errors * as_standard_error(ratios))
