"""The monitor's thresholds: quantiles of its three detectors' largest values over the horizon."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.signal import lfilter

from .._core.arrays import Floats, Ints
from .._core.design import seasonal_dummies
from .._core.jumps import Moves
from .._core.monitor import Calibration, detector, seasonal_effects, window_lengths, without_seasons
from .._core.spread import Spread, distances, fixed_terms
from . import engine
from .case import Case, Source
from .nulls import Simulated
from .replication import Replication, random_walks
from .shocks import GAUSSIAN, Shocks, Surge

_BURN_IN = 100
_LEAST_GAP = 0.002
# The part of the false alarms that the gaps may have, and the distances.
_PART = 0.25
# A crisis alone takes real spreads this far, and the sums find a smaller change that lasts.
_LEAST_LIMITS = (8.0, 6.0)
# Beyond this many rows, a longer calibration sample changes nothing that a simulation can see.
_LONGEST_CALIBRATION = 5000


@dataclass(frozen=True)
class MonitorCase(Case):
    """A stable relation whose error has this autoregressive polynomial and these shocks."""

    upper_tail = True

    nobs: int
    horizon: int
    n_exog: int
    n_deterministic: int
    polynomial: tuple[float, ...]
    shocks: Shocks
    seasonal: int | None
    n_covariates: int
    surge: Surge | None = None

    @property
    def share(self) -> float:
        """The weight of recent volatility. It delays an alarm, so calm data give it little."""
        return 0.2 if self.shocks == GAUSSIAN and not self.surge else 0.7

    @classmethod
    def of(
        cls, fitted: Calibration, horizon: int, shocks: Shocks, seasonal: int | None
    ) -> "MonitorCase":
        """Return the case at the estimated persistence, rounded so that fits share their draws."""
        memory, persistence = fitted.memory.round(2), float(fitted.persistence[0])
        # False alarms rise faster when persistence is too low than they fall when it is too high.
        persistence += 1.5 * np.sqrt(max(1 - persistence**2, 0) / fitted.nobs) + 2 / fitted.nobs
        gap = np.exp(np.round(10 * np.log(max(1 - persistence, _LEAST_GAP))) / 10)
        polynomial = np.convolve([1, -1], np.r_[1, -memory]) + gap * np.eye(len(memory) + 2)[1]
        polynomial /= max(np.abs(np.roots(polynomial)).max(), 1) ** np.arange(len(polynomial))
        n_exog = fitted.spread.shape[-1] - fitted.n_deterministic - fitted.n_covariates
        terms = (n_exog, fitted.n_deterministic, tuple(polynomial))
        return cls(fitted.nobs, horizon, *terms, shocks, seasonal, fitted.n_covariates)

    def samples(self, rng: np.random.Generator, size: int) -> Floats:
        rows = self.nobs + self.horizon
        shocks = self.shocks.draw(rng, size, _BURN_IN + rows)
        walks = random_walks(rng, size, rows, self.n_exog)
        if self.surge:
            in_errors, in_regressors = self.surge.scales(self.nobs, rows)
            shocks[:, _BURN_IN:] *= in_errors
            walks = (np.diff(walks, axis=1, prepend=0.0) * in_regressors[:, None]).cumsum(axis=1)
        error = lfilter([1.0], self.polynomial, shocks)
        covariates = rng.standard_normal((size, rows, self.n_covariates))
        return np.dstack([error[:, _BURN_IN:], walks, covariates])

    def statistics(self, samples: Floats) -> Floats:
        """Calibrate on each sample's start, and return the detectors' largest values after it."""
        periods, lags = np.arange(samples.shape[1]), len(self.polynomial) - 2
        seasons = seasonal_dummies(periods, self.seasonal)
        effects = seasonal_effects(samples[:, : self.nobs], seasons[: self.nobs])
        data = without_seasons(samples, seasons, effects)
        own = data[:, : self.nobs]
        fitted = Calibration.fit(own, self.n_deterministic, lags, self.n_covariates)
        increments = fitted.from_start(data, self.share)[0][:, -self.horizon :]
        totals = np.pad(increments.cumsum(axis=1), ((0, 0), (1, 0), (0, 0)))
        sums = detector(totals, np.arange(1, self.horizon + 1), window_lengths(self.horizon))
        # The first gap is that of the calibration's last move.
        gaps = Moves.fit(own).from_start(data, self.share)[0][:, -max(self.horizon - 1, 1) :]
        fixed = fixed_terms(periods, self.nobs, self.n_deterministic, seasons)
        spread = Spread.fit(own, fixed[: self.nobs])
        far = distances(spread.zscores(data[:, self.nobs - 1 :], fixed[self.nobs - 1 :]))
        return np.column_stack([path.max(axis=1) for path in (sums, gaps, far)])

    @property
    def values_per_draw(self) -> int:
        width = (self.n_exog + self.n_covariates + 1) * (len(self.polynomial) + 1)
        width += self.n_deterministic + (self.seasonal or 0)
        return (self.nobs + self.horizon) * width

    def points(self, source: Source) -> int:
        return max(_LONGEST_CALIBRATION, self.horizon)

    def at(self, rows: Ints) -> "MonitorCase":
        return replace(self, nobs=len(rows))


def thresholds(case: MonitorCase, alpha: float, replication: Replication) -> list[float]:
    """Return the limits of the sums, gaps and distances, which share ``alpha``."""
    reps = max(replication.reps, int(np.ceil(1 / (_PART * alpha) - 1e-9)) - 1)
    draws = engine.draw(case, replace(replication, reps=reps)).values
    limits = [Simulated(values, True).critical_value(alpha * _PART) for values in draws.T[1:]]
    limits = np.maximum(limits, _LEAST_LIMITS).tolist()
    sums = np.where((draws[:, 1:] >= limits).any(axis=1), np.inf, draws[:, 0])
    return [Simulated(sums, True).critical_value(alpha), *limits]
