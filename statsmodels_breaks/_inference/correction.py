"""The null that the error-correction models share: y follows the changes in x, and no level."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

import numpy as np
from scipy.signal import lfilter

from .._core.arrays import Floats, Ints, join_columns, residuals
from .._core.differenced import net_of
from .._core.ecm import Equation
from .._core.regression import LeastSquares
from .case import Case, Observed, Sampler
from .checks import Finding, check_changes
from .replication import random_signs, random_walks
from .shortening import Fixed

_C = TypeVar("_C", bound="CorrectionCase")


@dataclass(frozen=True, kw_only=True)
class CorrectionCase(Case):
    """The common-factor null, in which the error and the regressors are independent walks.

    Regressing on a ``drifting`` series detrends the residuals, which moves the null to the left.
    The ``loading`` is how strongly dy follows dx, in deviations of the rest of dy. Regressors
    that are not ``integrated`` give the lower bound of the bounds test.
    """

    n_exog: int
    fixed: Fixed
    drifting: bool = False
    loading: float = 0.0
    integrated: bool = True

    @property
    @abstractmethod
    def plain(self) -> Equation:
        """The equation without breaks."""

    @property
    def nobs(self) -> int:
        return len(self.fixed.values)

    @property
    def named(self) -> Floats:
        """The terms that the statistics absorb, which are no shocks if the data hold them."""
        return self.fixed.values

    def shifted_changes(self, data: Floats) -> list[Floats]:
        """Return the further regressors of a short run that shifts."""
        return []

    def like(self: _C, data: Floats) -> _C:
        """Return the case with the drift and the loading of ``data``, where they matter."""
        equation, changes, loading = self.plain, np.diff(net_of(data, self.named), axis=0), 0.0
        own, others = changes[None, :, :1], changes[:, 1:]
        drifts = np.abs(others.mean(axis=0)) * np.sqrt(len(changes)) > 1.96 * others.std(axis=0)
        if equation.p > equation.q:
            # Lags of dy that dx lacks span only part of the error's.
            left = residuals(join_columns(np.ones_like(own), others[None]), own)
            # Rounded, so that similar samples share one simulation.
            loading = (1 / max(round(float(left.var() / own.var()), 2), 0.01) - 1) ** 0.5
        drifting = bool(equation.trend != "ct" and drifts.any())
        return replace(self, drifting=drifting, loading=loading)

    def samples(self, rng: np.random.Generator, size: int) -> Floats:
        data = random_walks(rng, size, self.nobs, self.n_exog + 1)
        if not self.integrated:
            data[..., 1:] = np.diff(data[..., 1:], axis=1, prepend=0.0)
            return data
        data[..., 1] += self.drifting * np.arange(self.nobs)
        data[..., 0] += self.loading * data[..., 1]
        return data

    def wild(self, observed: Observed, short: "CorrectionCase", rows: Ints) -> Sampler:
        """Rebuild y from the equation without error correction, holding the regressors fixed.

        The estimated drift is left out: a drift that is only noise would pull the t-ratio
        towards the normal, and the test would reject too often.
        """
        equation, data = short.plain, net_of(observed.data, self.named)[rows]
        first, fixed = equation.first_row(), short.fixed.values
        change, regressors = equation.short_run(data[None], first, fixed)
        regressors = join_columns(*short.shifted_changes(data[None]), regressors)
        fitted = LeastSquares.fit(change[0, :, 0], regressors[0])
        own_lags = regressors.shape[-1] - equation.p
        from_exog = slice(own_lags - (equation.q + 1) * self.n_exog, own_lags)
        driven = regressors[0, :, from_exog] @ fitted.params[from_exog] * self.integrated
        if not self.integrated:
            data[:, 1:] = np.diff(data[:, 1:], axis=0, prepend=data[:1, 1:])
        return partial(_rebuilt, data, driven, fitted.resid, np.r_[1, -fitted.params[own_lags:]])

    def check(self, data: Floats) -> list[Finding]:
        return check_changes(data, self.named)

    def marked(self, extreme: list[int]) -> list[int]:
        return extreme + self.fixed.heavy_rows


def _rebuilt(
    data: Floats, driven: Floats, resid: Floats, memory: Floats, rng: np.random.Generator, size: int
) -> Floats:
    first, samples = len(data) - len(resid), np.tile(data, (size, 1, 1))
    shocks = driven + random_signs(rng, size, len(resid))[..., 0] * resid
    samples[:, first:, 0] = data[first - 1, 0] + lfilter([1.0], memory, shocks).cumsum(axis=1)
    return samples
