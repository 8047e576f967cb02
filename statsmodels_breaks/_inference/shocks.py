"""Laws for shocks, from Gaussian to those of daily returns, and the choice among them."""

from dataclasses import dataclass

import numpy as np
from scipy import stats
from scipy.signal import lfilter

from .._core.arrays import Floats
from .checks import variance_finding

# A larger rise is no change of volatility: the series stood still before.
_LOUDEST = 100.0


@dataclass(frozen=True)
class Shocks:
    """GARCH(1, 1) shocks of unit variance, with Student's t innovations."""

    dof: float = np.inf
    arch: float = 0.0
    garch: float = 0.0

    def __str__(self) -> str:
        tails = "Gaussian" if self.dof == np.inf else f"t({self.dof:g})"
        return f"{tails} GARCH({self.arch:g}, {self.garch:g})" if self.arch else tails

    def draw(self, rng: np.random.Generator, size: int, nobs: int) -> Floats:
        """Return shocks, shape (size, nobs)."""
        if self.dof == np.inf:
            return rng.standard_normal((size, nobs))
        shocks = rng.standard_t(self.dof, (nobs, size)) * np.sqrt(1 - 2 / self.dof)
        variance = np.ones(size)
        for row in shocks if self.arch else ():
            row *= np.sqrt(variance)
            variance = 1 - self.arch - self.garch + self.arch * row**2 + self.garch * variance
        return shocks.T

    def likelihood(self, errors: Floats) -> float:
        """Return the log-likelihood of errors of unit variance, at the best of a few scales."""
        if self.dof == np.inf:
            return float(stats.norm.logpdf(errors).sum())
        scales = np.geomspace(0.1, 5, 25)[:, None]
        driving = (1 - self.arch - self.garch) * scales + self.arch * np.r_[1.0, errors[:-1] ** 2]
        variance = lfilter([1.0], [1, -self.garch], driving, zi=self.garch * scales)[0]
        return float(
            stats.t.logpdf(errors, self.dof, scale=np.sqrt(variance * (1 - 2 / self.dof)))
            .sum(axis=1)
            .max()
        )


GAUSSIAN = Shocks()
_LAWS = (GAUSSIAN, Shocks(5.0), Shocks(3.0), Shocks(6.0, 0.1, 0.85), Shocks(4.0, 0.15, 0.83))


def named(name: str) -> Shocks:
    """Return the law that prints as ``name``."""
    return next(law for law in _LAWS if str(law) == name)


def likeliest(errors: Floats) -> tuple[Shocks, float]:
    """Choose the law that fits the errors best, and return its log-likelihood too."""
    standard = (errors - errors.mean()) / errors.std()
    fits = [law.likelihood(standard) - len(errors) * np.log(errors.std()) for law in _LAWS]
    return _LAWS[int(np.argmax(fits))], float(max(fits))


@dataclass(frozen=True)
class Surge:
    """For the last ``share`` of a sample, and from then on, shocks are so many times as large."""

    share: float
    in_errors: float
    in_regressors: float

    def scales(self, nobs: int, rows: int) -> Floats:
        """Return the factors for errors and regressors, (2, rows), for a sample of ``nobs``."""
        late = np.arange(rows) >= round(nobs * (1 - self.share))
        return np.where(late, [[self.in_errors], [self.in_regressors]], 1.0)


def _rise(values: Floats, row: int) -> float:
    """Return the columns' typical ratio of deviations after and before, rounded to share draws."""
    before, after = (part.var(axis=0) for part in np.split(values, [row]))
    ratios = after[before > 0] / before[before > 0]
    steps = np.round(2 * np.log2(ratios.clip(1.0, _LOUDEST**2)).mean()) if ratios.size else 0.0
    return float(2 ** (steps / 4))


def described(errors: Floats, steps: Floats) -> tuple[Shocks, Surge | None]:
    """Choose the errors' law, with a lasting rise if that fits better than volatility that fades.

    The regressors' ``steps`` end with the errors.
    """
    (law, fit), found, nobs = likeliest(errors), variance_finding(errors), len(errors)
    if found is None or found.kind != "variance" or not 1 < found.size < _LOUDEST:
        return law, None
    row = found.rows[0] + 1
    calmer, other = likeliest(np.r_[errors[:row], errors[row:] / found.size])
    if other - (nobs - row) * np.log(found.size) <= fit + np.log(nobs) / 2:
        return law, None
    share = max(round(20 * (1 - row / nobs)), 1) / 20
    return calmer, Surge(share, _rise(errors[:, None], row), _rise(steps[-nobs:], row))
