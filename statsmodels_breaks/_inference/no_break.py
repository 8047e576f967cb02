"""The least-squares criterion by date, and how it behaves when nothing breaks.

Both the stability test and the confidence set for a date scale sums of squares by a
long-run variance, and both simulate that on the user's own regressors.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from .._core.arrays import Floats, Ints, recolour, transposed, whiten
from .._core.dating import accurate_moments, dating_criterion, residual_moments
from .._core.longrun import MOST_PERSISTENT, LongRun, persistence
from .._core.regression import Regression
from .nulls import LONGEST_SIMULATED
from .replication import random_signs
from .shortening import block_sizes, kept_rows, thinned


@dataclass(frozen=True)
class ScaledCriterion:
    """Residual cross-products at each candidate, and the error covariances at the best one.

    Every array has the samples first.
    """

    moments: Floats
    resid: Floats
    short_run: Floats
    long_run: Floats

    @classmethod
    def of(cls, regression: Regression, candidates: Ints, long_run: LongRun) -> "ScaledCriterion":
        """Scan the candidates, and estimate the covariances under the best break."""
        if len(regression.endog) == 1:
            moments = accurate_moments(regression, candidates)[None]
        else:
            moments = residual_moments(regression.scan(), candidates)
        resid = regression.residuals(candidates[dating_criterion(moments).argmin(axis=1)])
        dof = regression.nobs - regression.n_params(candidates.shape[1])
        covariance = long_run.covariance(resid)[0] * regression.nobs / dof
        return cls(moments, resid, transposed(resid) @ resid / dof, covariance)

    def scaled(self, covariance: Floats) -> Floats:
        """Return the sums of squares in units of ``covariance``, (samples, candidates)."""
        return np.einsum("sij,sdij->sd", np.linalg.inv(covariance), self.moments)

    def check_positive(self, long_run: LongRun) -> None:
        """Refuse a long-run variance that a kernel has made negative."""
        spread = np.sqrt(np.diag(self.short_run[0]))
        if np.linalg.eigvalsh(self.long_run[0] / np.outer(spread, spread))[0] <= 0:
            raise long_run.not_positive()


@dataclass(frozen=True)
class NoBreakSampler:
    """Draws AR(1) errors of unit long-run variance on the user's regressors.

    The shocks are Gaussian, or ``innovations`` with random signs, which keeps any change
    of variance. A long sample is thinned to evenly spaced rows, and ``candidates`` with it.
    """

    regression: Regression
    candidates: Ints
    long_run: LongRun
    rho: Floats
    ratio: float
    innovations: Floats | None

    @classmethod
    def like(
        cls,
        regression: Regression,
        candidates: Ints,
        long_run: LongRun,
        resid: Floats,
        wild: Floats | None = None,
    ) -> "NoBreakSampler":
        """Match the persistence of ``resid``, unless the user has declared there is none.

        ``wild`` are residuals whose innovations the shocks take their sizes from.
        """
        n_smooth = regression.design.n_params(candidates.shape[1])
        rho = persistence(resid, n_smooth, MOST_PERSISTENT)
        if wild is not None:
            # A loud stretch is short, and the best break has used up much of its memory.
            local = uniform_filter1d(whiten(resid, rho) ** 2, max(len(resid) // 10, 10), axis=0)
            rho = persistence(
                resid / np.sqrt(local.clip(1e-12 * local.max())), n_smooth, MOST_PERSISTENT
            )
        if long_run.bandwidth == 0 and not long_run.prewhiten:
            rho = np.zeros_like(rho)
        innovations = whiten(resid if wild is None else wild, rho)
        innovations /= innovations.std(axis=0)
        ratio = min(LONGEST_SIMULATED / regression.nobs, 1.0)
        if ratio < 1:
            rows = kept_rows(regression.nobs, LONGEST_SIMULATED)
            regression = thinned(regression, rows)
            scaled = np.rint(candidates * ratio).astype(np.intp)
            candidates = np.unique(scaled.clip(2, LONGEST_SIMULATED - 2), axis=0)
            rho, innovations = np.maximum(rho, 0.0) ** (1 / ratio), block_sizes(innovations, rows)
        long_run = long_run.shortened(ratio)
        return cls(
            regression, candidates, long_run, rho, ratio, None if wild is None else innovations
        )

    @property
    def values_per_draw(self) -> int:
        """A measure of one draw's memory."""
        return self.regression.nobs * (self.regression.n_params(self.candidates.shape[1]) + 4)

    def draw(self, rng: np.random.Generator, size: int) -> tuple[Regression, ScaledCriterion]:
        """Return the samples and their criterion."""
        if self.innovations is None:
            shocks = rng.standard_normal((size, self.regression.nobs, len(self.rho)))
        else:
            shocks = random_signs(rng, size, self.regression.nobs) * self.innovations
        samples = self.regression.with_endog(recolour(shocks * (1 - self.rho), self.rho))
        return samples, ScaledCriterion.of(samples, self.candidates, self.long_run)
