"""The monitor's threshold: a quantile of the detector's largest value over the horizon."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.signal import lfilter

from .._core.arrays import Floats
from .._core.monitor import MOST_PERSISTENT, Calibration, detector, window_lengths
from .replication import Replication, random_walks
from .shocks import GAUSSIAN, Shocks

_BURN_IN = 100
# Beyond this many rows, a longer calibration sample changes nothing that a simulation can see.
_LONGEST_CALIBRATION = 5000


@dataclass(frozen=True)
class MonitorCase:
    """A stable relation whose error has this autoregressive polynomial and these shocks."""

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
        nobs = min(fitted.nobs, max(_LONGEST_CALIBRATION, horizon))
        return cls(nobs, horizon, n_exog, fitted.n_deterministic, tuple(polynomial), shocks)

    def samples(self, rng: np.random.Generator, size: int) -> Floats:
        """Draw the calibration sample and the horizon."""
        rows = self.nobs + self.horizon
        error = lfilter([1.0], self.polynomial, self.shocks.draw(rng, size, _BURN_IN + rows))
        return np.dstack([error[:, _BURN_IN:], random_walks(rng, size, rows, self.n_exog)])

    def totals(self, data: Floats) -> Floats:
        """Calibrate on each sample's start, and return the running totals over the rest."""
        lags = len(self.polynomial) - 2
        fitted = Calibration.fit(data[:, : self.nobs], self.n_deterministic, lags)
        rows = fitted.from_start(data, self.share)[0]
        return np.pad(rows[:, -self.horizon :].cumsum(axis=1), ((0, 0), (1, 0), (0, 0)))

    def __call__(self, rng: np.random.Generator, size: int) -> Floats:
        """Draw the detector's largest value."""
        rows, windows = np.arange(1, self.horizon + 1), window_lengths(self.horizon)
        return np.asarray(detector(self.totals(self.samples(rng, size)), rows, windows).max(axis=1))


@lru_cache(maxsize=256)
def threshold(case: MonitorCase, alpha: float, replication: Replication) -> float:
    """Return the value that the detector passes with probability ``alpha`` if nothing changes."""
    width = (case.n_exog + 1) * (len(case.polynomial) + 1) + case.n_deterministic
    draws = np.sort(replication.run(case, (case.nobs + case.horizon) * width))
    return float(draws[-int(alpha * (len(draws) + 1) + 1e-9)])
