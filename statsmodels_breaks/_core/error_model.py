"""The one model of an equilibrium error, from which intervals and stationary nulls are drawn.

The regressors stay at their values, so their drifts, breaks and volatility need no model.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.signal import lfilter

from .arrays import Floats, independent_columns, kept_shares, project_out, transposed
from .ecm import Equation

_MOST_LAGS = 2


def basis_of(columns: Floats) -> Floats:
    """Return an orthonormal basis of columns that may repeat each other."""
    return np.asarray(np.linalg.qr(columns[:, independent_columns(columns, columns[:, :0])])[0])


def largest_root(polynomial: Floats) -> float:
    """Return the largest modulus among the roots of an autoregression."""
    return float(np.abs(np.roots(polynomial)).max(initial=0.0))


def _own_past(series: Floats, level: Floats | float, first: int, lags: int) -> Floats:
    """Return the lagged changes, the lagged gap and the change, (samples, rows, lags + 2)."""
    changes, nobs = np.diff(series), series.shape[-1]
    lagged = [changes[:, first - 1 - lag : nobs - 1 - lag] for lag in range(1, lags + 1)]
    columns = [*lagged, series[:, first - 1 : -1] - level, changes[:, first - 1 :]]
    return transposed(np.stack(columns, axis=1))


@dataclass(frozen=True)
class Held:
    """The equation at one speed: the series' autoregressive polynomial, and the residuals."""

    polynomial: Floats
    resid: Floats
    # Each row's shock, with what the fit took from its residual put back.
    shocks: Floats


@dataclass(frozen=True)
class ErrorModel:
    """The change in ``series`` on its gap from ``level``, its lagged changes, and other terms.

    ``level`` is lagged already. It covers the last rows of the series, as do the orthonormal
    ``others``, and the share of each row's variance that the user's fit has ``kept``.
    """

    series: Floats
    level: Floats | float
    others: Floats
    lags: int
    kept: Floats

    @classmethod
    def of_relation(cls, error: Floats, drivers: Floats, kept: Floats) -> "ErrorModel":
        """Model a relation's ``error``, with up to two lags of its changes and the ``drivers``'.

        BIC chooses each, among those that leave two rows for each coefficient.
        """
        nobs, count = drivers.shape
        fits = [k for k in range(_MOST_LAGS + 1) if 2 * (k + 1) * (count + 1) + 3 * k < nobs - 2]
        data = np.c_[error, drivers[:, : count * bool(fits)]]
        most = max(fits, default=0)
        equation = Equation("c", most, most).select_lags(
            data, np.zeros(data.shape[1] - 1), data[:, :0]
        )
        first = equation.first_row()
        terms = equation.short_run(data[None], first)[1][0]
        others = basis_of(terms[:, : terms.shape[1] - equation.p])
        own = kept_shares(np.c_[others, _own_past(error[None], 0.0, first, equation.p)[0, :, :-1]])
        return cls(error, 0.0, others, equation.p, own * kept[first:])

    @property
    def first(self) -> int:
        """The first row that has all its lags."""
        return len(self.series) - len(self.others)

    def _net(self, series: Floats) -> Floats:
        return project_out(self.others, _own_past(series, self.level, self.first, self.lags))

    @cached_property
    def _own_net(self) -> Floats:
        return np.asarray(self._net(self.series[None])[0])

    def speeds(self, series: Floats) -> Floats:
        """Estimate the speed in each of (samples, nobs) series, by least squares."""
        net = self._net(series)
        moments = transposed(net[..., :-1]) @ net
        return np.asarray(np.linalg.solve(moments[..., :-1], moments[..., -1:])[:, -1, 0])

    @cached_property
    def speed(self) -> float:
        """The sample's own speed, by least squares."""
        return float(self.speeds(self.series[None])[0])

    @cached_property
    def speed_error(self) -> float:
        """White's standard error of `speed`."""
        weights = np.linalg.pinv(self._own_net[:, :-1])[-1]
        return float(np.linalg.norm(weights * self.at(self.speed).shocks))

    def at(self, speed: float) -> Held:
        """Fit the other coefficients, with the speed held."""
        *_, gap, change = self._own_net.T
        lagged, left = self._own_net[:, :-2], change - speed * gap
        on_changes = np.linalg.lstsq(lagged, left, rcond=None)[0]
        resid = left - lagged @ on_changes
        polynomial = np.convolve([1.0, -1.0], np.r_[1.0, -on_changes])
        polynomial[1] -= speed
        # Explosive draws would say nothing about a relation.
        polynomial /= max(largest_root(polynomial), 1.0) ** np.arange(len(polynomial))
        usual = resid @ resid / self.kept.sum()
        return Held(polynomial, resid, np.sqrt(resid**2 + (1 - self.kept) * usual))

    def draw(self, speed: float, signs: Floats) -> Floats:
        """Rebuild the series from its first rows, for ``signs`` of shape (draws, nobs)."""
        held = self.at(speed)
        return self.driven_by(held, signs[:, self.first :] * held.shocks)

    def driven_by(self, held: Held, shocks: Floats) -> Floats:
        """Rebuild the series from its first rows, with other ``shocks`` in each draw."""
        draws = np.tile(self.series, (len(shocks), 1))
        # The equation is linear, so a draw differs from the sample by its filtered shocks alone.
        draws[:, self.first :] += lfilter([1.0], held.polynomial, shocks - held.resid)
        return draws
