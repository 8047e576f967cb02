"""The wild bootstrap of stationary errors."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.signal import lfilter

from .._core.arrays import Floats, Ints, kept_shares, recolour, whiten
from .._core.bounded_root import Autoregressions
from .._core.error_model import ErrorModel, Held, basis_of
from .replication import random_signs
from .shortening import block_sizes


def slowed(rho: Floats, ratio: float) -> Floats:
    """Return AR(1) coefficients as they appear when only a share ``ratio`` of the rows is kept."""
    return rho if ratio == 1 else np.maximum(rho, 0.0) ** (1 / ratio)


@dataclass(frozen=True)
class WildErrors:
    """AR(1) errors whose ``innovations``, (nobs, series), take one random sign a date."""

    rho: Floats
    innovations: Floats

    @classmethod
    def like(cls, resid: Floats, rho: Floats) -> "WildErrors":
        """Take the innovations from residuals."""
        return cls(rho, whiten(resid, rho))

    def at(self, rows: Ints) -> "WildErrors":
        """Return the errors' means over the blocks that ``rows`` begin."""
        if (ratio := len(rows) / len(self.innovations)) == 1:
            return self
        # A block's mean has the long-run variance over the block's length.
        slower, sizes = slowed(self.rho, ratio), block_sizes(self.innovations, rows)
        return WildErrors(slower, sizes * ratio**0.5 * (1 - slower) / (1 - self.rho))

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        """Return errors, shape (size, nobs, series)."""
        return recolour(random_signs(rng, size, len(self.innovations)) * self.innovations, self.rho)


def _held(resid: Floats, dates: Ints, lags: int, speed: float) -> Held:
    """Fit the error model at this speed. A step fitted to slow errors leaves a jump: no shock."""
    rows = np.arange(lags + 1, len(resid))
    others = basis_of(np.c_[np.ones(len(rows)), rows[:, None] == dates])
    return ErrorModel(resid, 0.0, others, lags, kept_shares(others)).at(speed)


@dataclass(frozen=True)
class WildAutoregression:
    """The error model of each series, whose shocks take one random sign a date."""

    models: list[Held]
    root: Floats
    gain: Floats
    nobs: int

    @classmethod
    def like(
        cls, resid: Floats, dates: Ints, n_smooth: float, max_root: float, lags: int | None
    ) -> "WildAutoregression":
        """Take the statistic's own lags and unbiased roots, these at most ``max_root``."""
        fitted = Autoregressions.fit(np.ascontiguousarray(resid.T), dates[None], lags)
        fitted = fitted.unbiased(n_smooth, len(resid), max_root)
        each = zip(resid.T, fitted.lags.tolist(), fitted.gain * (fitted.root - 1), strict=True)
        models = [_held(own, dates, order, speed) for own, order, speed in each]
        return cls(models, fitted.root, fitted.gain, len(resid))

    @cached_property
    def _shocks(self) -> Floats:
        """The first rows, which have no shocks of their own, take those that follow them."""
        own = [model.shocks for model in self.models]
        return np.column_stack([np.r_[one[: self.nobs - len(one)], one] for one in own])

    def at(self, rows: Ints) -> "WildAutoregression | WildErrors":
        """Return the errors' means over the blocks that ``rows`` begin, where short lags vanish."""
        if len(rows) == self.nobs:
            return self
        return WildErrors(self.root, self._shocks / self.gain).at(rows)

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        """Return errors, shape (size, nobs, series), from about a stationary start."""
        errors = random_signs(rng, size, self.nobs) * self._shocks
        errors[:, 0] /= np.sqrt(1 - self.root.clip(0.0) ** 2)
        for series, model in enumerate(self.models):
            errors[..., series] = lfilter([1.0], model.polynomial, errors[..., series])
        return errors
