"""The monitor's threshold: a quantile of the detector's largest value over the horizon."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.signal import lfilter

from .._core.arrays import Floats, Ints
from .._core.monitor import MOST_PERSISTENT, Calibration, detector, window_lengths
from . import engine
from .case import Case, Observed, Source
from .replication import Replication, random_walks
from .shocks import GAUSSIAN, Shocks

_BURN_IN = 100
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

    @property
    def share(self) -> float:
        """The weight of recent volatility. It delays an alarm, so calm data give it little."""
        return 0.2 if self.shocks == GAUSSIAN else 0.7

    @classmethod
    def of(cls, fitted: Calibration, horizon: int, shocks: Shocks) -> "MonitorCase":
        """Return the case at the estimated persistence, rounded so that fits share their draws."""
        memory, persistence = fitted.memory.round(2), float(fitted.persistence[0])
        # False alarms rise faster when persistence is too low than they fall when it is too high.
        persistence += np.sqrt(max(1 - persistence**2, 0) / fitted.nobs) / 2
        gap = max(
            np.exp(np.round(10 * np.log(max(1 - persistence, 1e-9))) / 10), 1 - MOST_PERSISTENT
        )
        polynomial = np.convolve([1, -1], np.r_[1, -memory]) + gap * np.eye(len(memory) + 2)[1]
        polynomial /= max(np.abs(np.roots(polynomial)).max(), 1) ** np.arange(len(polynomial))
        n_exog = fitted.spread.shape[-1] - fitted.n_deterministic
        return cls(fitted.nobs, horizon, n_exog, fitted.n_deterministic, tuple(polynomial), shocks)

    def samples(self, rng: np.random.Generator, size: int) -> Floats:
        rows = self.nobs + self.horizon
        error = lfilter([1.0], self.polynomial, self.shocks.draw(rng, size, _BURN_IN + rows))
        return np.dstack([error[:, _BURN_IN:], random_walks(rng, size, rows, self.n_exog)])

    def totals(self, data: Floats) -> Floats:
        """Calibrate on each sample's start, and return the running totals over the rest."""
        lags = len(self.polynomial) - 2
        fitted = Calibration.fit(data[:, : self.nobs], self.n_deterministic, lags)
        rows = fitted.from_start(data, self.share)[0]
        return np.pad(rows[:, -self.horizon :].cumsum(axis=1), ((0, 0), (1, 0), (0, 0)))

    def statistics(self, samples: Floats) -> Floats:
        rows, windows = np.arange(1, self.horizon + 1), window_lengths(self.horizon)
        return np.asarray(detector(self.totals(samples), rows, windows).max(axis=1, keepdims=True))

    @property
    def values_per_draw(self) -> int:
        width = (self.n_exog + 1) * (len(self.polynomial) + 1) + self.n_deterministic
        return (self.nobs + self.horizon) * width

    def points(self, source: Source) -> int:
        return max(_LONGEST_CALIBRATION, self.horizon)

    def at(self, rows: Ints) -> "MonitorCase":
        return replace(self, nobs=len(rows))


def threshold(case: MonitorCase, alpha: float, replication: Replication) -> float:
    """Return the value that the detector passes with probability ``alpha`` if nothing changes."""
    return engine.nulls(case, Observed(), "simulate", replication)[0].critical_value(alpha)
