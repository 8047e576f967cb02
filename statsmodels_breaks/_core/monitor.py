"""A detector of change in the one-step prediction errors of a long-run relation.

Data have shape (samples, rows, series): y, the regressors, then the covariates, all without their
seasons. Every sum over rows runs in order, so rows give the same bits however they are split among
calls.
"""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from .arrays import Floats, Ints, independent_columns, join_columns, r_factor, transposed

MOST_PERSISTENT = 0.995
# The rate at which the moving average of volatility forgets.
_DECAY = 0.85
# Errors are cut off at this many deviations, so that a large one cannot hide in its own variance.
_BOUND = 3.0


def window_lengths(horizon: int) -> Ints:
    """Return 4, 6, 8, 12, 16, ..., up to the first that covers the horizon."""
    lengths = np.outer(2 ** np.arange(horizon.bit_length()), [4, 6]).ravel()
    return lengths[: lengths.searchsorted(horizon) + 1]


def least_squares(terms: Floats, others: Floats) -> tuple[Floats, Floats]:
    """Return the triangle of both, and the map from its first rows to the terms' coefficients.

    A term that the earlier ones explain, as a dummy's lag may be, gets a coefficient of zero.
    """
    kept = independent_columns(terms[0], terms[0, :, :0])
    triangle = r_factor(join_columns(terms[..., kept], others))
    inverse = np.zeros((len(triangle), terms.shape[-1], len(kept)))
    inverse[:, kept] = np.linalg.inv(triangle[:, : len(kept), : len(kept)])
    return triangle, inverse


def seasonal_effects(data: Floats, seasons: Floats) -> Floats:
    """Return each series' coefficients on the (rows, dummies) ``seasons``, from its changes."""
    terms = np.c_[np.ones(len(seasons) - 1), np.diff(seasons, axis=0)]
    return np.asarray(transposed(np.linalg.pinv(terms)[1:] @ np.diff(data, axis=1)))


def without_seasons(data: Floats, seasons: Floats, effects: Floats) -> Floats:
    """Take the `seasonal_effects` out of any rows."""
    return data - combined(seasons[:, None], effects[:, None])


def _terms(data: Floats, times: Floats, n_deterministic: int, lags: int) -> tuple[Floats, ...]:
    """Return the long-run terms, the changes from lag to lag, y at t - 1, and y."""
    changes, first, rows = np.diff(data, axis=1), lags + 1, data.shape[1]
    powers = times[first:, None] ** np.arange(n_deterministic)
    long_run = [np.broadcast_to(powers, (len(data), *powers.shape)), data[:, lags:-1, 1:]]
    short_run = [
        changes[:, lags:, 1:],
        *(changes[:, lags - j : rows - 1 - j] for j in range(1, first)),
    ]
    return (
        np.concatenate(long_run, -1),
        np.concatenate(short_run, -1),
        data[:, lags:-1, :1],
        data[:, first:, :1],
    )


def select_lags(data: Floats, n_deterministic: int, most: int) -> int:
    """Choose the number of lagged changes in one sample by BIC."""
    long_run, short_run, level, endog = _terms(
        data, np.linspace(-1, 0, data.shape[1]), n_deterministic, most
    )
    last = r_factor(np.concatenate([long_run, level, short_run, endog], axis=-1))[0, :, -1]
    nobs, used = endog.shape[1], len(last) - 1 - data.shape[-1] * np.arange(most, -1, -1)
    return int(np.argmin([nobs * np.log(last[k:] @ last[k:]) + k * np.log(nobs) for k in used]))


@dataclass(frozen=True)
class Calibration:
    """The regression of y on its own past and on the regressors, now and before, in each sample.

    ``params`` are on the long-run terms and then the changes. ``spread`` turns a sum of long-run
    terms into the standard errors that their coefficients add to a sum of prediction errors.
    """

    n_deterministic: int
    lags: int
    nobs: int
    persistence: Floats
    params: Floats
    spread: Floats
    variance: Floats
    roughness: Floats
    n_covariates: int = 0
    bound: float = np.inf

    @classmethod
    def fit(cls, data: Floats, n_deterministic: int, lags: int, n_covariates: int) -> "Calibration":
        """Estimate the regression, with its own lag corrected for bias."""
        nobs, n_trending = data.shape[1], n_deterministic + data.shape[-1] - 1 - n_covariates
        terms = _terms(data, np.arange(nobs) / nobs - 1, n_deterministic, lags)
        triangle, inverse = least_squares(join_columns(*terms[:2]), join_columns(*terms[2:]))
        slope, dof = triangle[:, -2, -1] / triangle[:, -2, -2], nobs - lags - triangle.shape[-1]
        # Kendall's bias, in which each trending term counts as the constant does. It is less
        # where the regressors move the error, since the slope is then better known.
        bias = (2 * slope + n_trending * (1 + slope)) / (nobs - lags - 1)
        doubt = (triangle[:, -1, -1] / triangle[:, -2, -2]) ** 2 * nobs / dof
        bias *= doubt / np.maximum(1 - slope**2, doubt).clip(1e-300)
        persistence = np.minimum(slope + bias, MOST_PERSISTENT)
        filtered = triangle[..., -1] - persistence[:, None] * triangle[..., -2]
        params = (inverse @ filtered[:, :-2, None])[..., 0]
        variance = (filtered[:, -2:] ** 2).sum(axis=1) / dof
        of_long_run, of_changes = np.split(inverse, [terms[0].shape[-1]], axis=1)
        # The mean of the changes acts as a constant, and its error offsets the constant's own.
        of_long_run[:, :1] += terms[1].mean(axis=1, keepdims=True) @ of_changes
        spread = r_factor(transposed(of_long_run))
        spread *= np.sqrt(variance)[:, None, None]
        bound = _BOUND * np.sqrt(variance)[:, None]
        errors = _errors(terms, persistence, params).clip(-bound, bound)
        roughness = (np.diff(errors, axis=1) ** 2).mean(axis=1)
        estimates = (persistence, params, spread, variance, roughness)
        return cls(n_deterministic, lags, nobs, *estimates, n_covariates, _BOUND)

    def increments(
        self,
        data: Floats,
        first: int,
        state: Floats,
        share: float,
        spans: Floats | float = 1.0,
    ) -> tuple[Floats, Floats]:
        """Return each row's prediction error, its variance and its long-run terms; and the state.

        ``data`` begin at row ``first`` with ``lags + 1`` rows that were seen before. The state is
        the last error, and the moving average of the squared changes in the errors. That average
        has this ``share`` in an error's variance, and the calibration has the rest. An error is
        divided by its row's ``spans``.
        """
        times = (first + np.arange(data.shape[1])) / self.nobs - 1
        terms = _terms(data, times, self.n_deterministic, self.lags)
        errors = _errors(terms, self.persistence, self.params) / spans
        bound = self.bound * np.sqrt(self.variance)[:, None]
        errors = errors.clip(-bound, bound)
        # Changes, because a shift in the errors' mean must not pass for volatility.
        squares = np.diff(errors, axis=1, prepend=state[:, :1]) ** 2 / self.roughness[:, None]
        local = lfilter([1 - _DECAY], [1, -_DECAY], squares, zi=_DECAY * state[:, 1:])[0]
        variance = self.variance[:, None] * (1 - share + share * local)
        loadings = combined(terms[0][:, :, None], self.spread[:, None])
        rows = np.concatenate([errors[..., None], variance[..., None], loadings], axis=-1)
        return rows, np.column_stack([errors[:, -1], local[:, -1]])

    def from_start(self, data: Floats, share: float) -> tuple[Floats, Floats]:
        """Return the increments of data that begin with the calibration sample."""
        return self.increments(data, 0, np.tile([0.0, 1.0], (len(data), 1)), share)

    @property
    def memory(self) -> Floats:
        """The first sample's coefficients on lagged changes in y."""
        n_series = self.spread.shape[-1] - self.n_deterministic + 1
        return self.params[0, self.params.shape[1] - self.lags * n_series :: n_series]


def combined(terms: Floats, weights: Floats) -> Floats:
    """Return the weighted sum along the last axis, added in order."""
    return np.asarray(sum(terms[..., j] * weights[..., j] for j in range(terms.shape[-1])))


def _errors(terms: tuple[Floats, ...], persistence: Floats, params: Floats) -> Floats:
    filtered = terms[3][..., 0] - persistence[:, None] * terms[2][..., 0]
    return filtered - combined(np.concatenate(terms[:2], axis=-1), params[:, None])


def standardised(sums: Floats) -> Floats:
    """Turn sums of increments into the sum of the errors over its standard deviation."""
    return np.asarray(sums[..., 0] / np.sqrt(sums[..., 1] + combined(sums[..., 2:], sums[..., 2:])))


def detector(totals: Floats, rows: Ints, windows: Ints) -> Floats:
    """Return the largest standardised sum that ends at each row, from running ``totals``."""
    now, largest = totals[:, rows], np.zeros((len(totals), len(rows)))
    for window in windows:
        np.maximum(
            largest, np.abs(standardised(now - totals[:, (rows - window).clip(0)])), out=largest
        )
    return largest
