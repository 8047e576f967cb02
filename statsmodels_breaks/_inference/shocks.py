"""Laws for shocks, from Gaussian to those of daily returns, and the choice among them."""

from dataclasses import dataclass

import numpy as np
from scipy import stats
from scipy.signal import lfilter

from .._core.arrays import Floats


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


def likeliest(errors: Floats) -> Shocks:
    """Choose the law that fits the errors best."""
    standard = (errors - errors.mean()) / errors.std()
    return max(_LAWS, key=lambda law: law.likelihood(standard))
