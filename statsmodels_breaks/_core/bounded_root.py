"""An autoregressive long-run variance whose root is bounded.

A kernel that is wide enough for persistent errors also swallows a random walk. This estimate
follows the errors up to a largest root, and no further.
"""

from dataclasses import dataclass, replace
from math import floor

import numpy as np

from .arrays import Flags, Floats, Ints, cholesky, r_factor, solve_upper, transposed

# At these lengths, T (1 - root) at which a random walk is found eight or nine times in ten. The
# second admits a daily half-life of a month, and beyond it more rows add to the power too.
_LENGTHS, _DISTANCES = (200, 1000), (40.0, 32.0)
# The estimate stops this many 1 / T short of the largest root. Nearly every random walk then
# meets the bound, and the noise in its own root costs no power.
_MARGIN = 15
_LOWEST_BOUND = 0.5
# A search for a date lowers the residuals' root about as this many more trending terms would.
SEARCH_AS_TERMS = 2.0
_MOST_LAGS = 8
# Lagged changes could otherwise hold a second root near one, which the bound would miss.
LEAST_GAIN = 0.3


def default_max_root(nobs: int, beside_trends: bool = False) -> float:
    """Return the largest root that this many observations tell from a unit root.

    Common trends, once fitted, take up much of any further walk, which then looks less persistent.
    """
    growth = max(nobs / _LENGTHS[-1], 1) ** 0.5
    distance = float(np.interp(nobs, _LENGTHS, _DISTANCES)) * growth / nobs
    return max(0.65, 1 - 1.5 * distance) if beside_trends else max(0.8, 1 - distance)


def exact_lags() -> ValueError:
    """Return the error for residuals that leave no shocks."""
    return ValueError(
        "The residuals follow their own lags exactly, as a deterministic series does, so they "
        "have no long-run variance. Check the data."
    )


def by_persistence(resid: Floats) -> Floats:
    """Return the weights of uncorrelated combinations of each sample's series, slowest first.

    They are the same combinations whatever the series' units and order.
    """
    whitening = np.linalg.inv(r_factor(resid))
    changes = np.diff(resid @ whitening, axis=-2)
    return whitening @ np.linalg.eigh(transposed(changes) @ changes)[1]


@dataclass(frozen=True)
class Autoregressions:
    """``e[t] = b e[t-1] + changes @ (lagged changes) + shock``, for each of many series.

    With ``gain`` one less the sum of ``changes``, the ``root`` is ``1 - (1 - b) / gain``. The
    ``shocks``, (series, nobs), are zero at the rows that were not ``used``.
    """

    root: Floats
    gain: Floats
    changes: Floats
    lags: Ints
    shocks: Floats
    used: Flags

    @classmethod
    def fit(cls, rows: Floats, dates: Ints, given: int | None = None) -> "Autoregressions":
        """Fit each row, with up to ``3 (T/100)^(1/4)`` lagged changes by BIC, or those ``given``.

        A step that was fitted to a random walk leaves a jump of its own making, which would pass
        for a huge shock. So no lag reaches across ``dates``, shape (1 or series, breaks).
        """
        count, nobs = rows.shape
        most = min(floor(3 * (nobs / 100) ** 0.25), _MOST_LAGS, nobs // (8 * dates.shape[1] + 12))
        used = np.ones((len(dates), nobs + most + 1), dtype=bool)
        for lag in range(most + 1):
            used[:, lag] = used[np.arange(len(dates))[:, None], dates + lag] = False
        used, steps = used[:, :nobs], rows[:, 1:] - rows[:, :-1]
        terms = np.zeros((count, most + 2, nobs))
        terms[:, 0, 1:], terms[:, -1, 1:] = rows[:, :-1], steps
        for lag in range(1, most + 1):
            terms[:, lag, lag + 1 :] = steps[:, :-lag]
        terms *= used[:, None]
        gram, size = (terms @ transposed(terms)).transpose(1, 2, 0), used.sum(axis=1)
        factor, orders = cholesky(gram[:, :-1], zero=0.0), np.arange(most + 1)[:, None]
        ssr = gram[-1, -1] - (factor[-1] ** 2).cumsum(axis=0)
        lags = (ssr * size ** (orders / size)).argmin(axis=0)
        if given is not None:
            lags[:] = min(given, most)
        params = solve_upper(factor[:-1], factor[-1] * (orders <= lags))
        shocks = terms[:, -1] - (params.T[:, None] @ terms[:, :-1])[:, 0]
        shocks[ssr[-1] <= 1e-12 * gram[-1, -1]] = np.nan
        gain = np.maximum(1 - params[1:].sum(axis=0), LEAST_GAIN)
        return cls(1 + params[0] / gain, gain, params[1:], lags, shocks, used)

    def unbiased(self, n_smooth: float, nobs: float, max_root: float) -> "Autoregressions":
        """Bound the root, after adding the (1 + root) / T that each smooth regressor takes off."""
        root, spare = np.maximum(self.root, -1.0), max(nobs - n_smooth - 2, nobs / 2)
        raised = self.root + np.maximum(n_smooth * (1 + root) + 2 * root, 0.0) / spare
        return replace(self, root=np.minimum(raised, max_root))

    @property
    def polynomials(self) -> Floats:
        """The coefficients of e[t], e[t-1], ... that give the shock, one column a series."""
        terms = np.zeros((len(self.changes) + 2, len(self.root)))
        terms[0], terms[1:-1] = 1.0, -self.changes
        terms[1:] -= terms[:-1].copy()
        terms[1] += self.gain * (1 - self.root)
        return terms


@dataclass(frozen=True)
class BoundedRoot:
    """The estimator for residuals on ``n_smooth`` trending terms and ``n_params`` in all."""

    max_root: float
    n_smooth: int
    n_params: int
    # The lagged changes, if BIC is not to choose them.
    lags: int | None = None

    def bound(self, nobs: int) -> float:
        """Return the root at which the estimate stops. Beyond it the statistic is not pivotal."""
        return max(self.max_root - _MARGIN / nobs, min(self.max_root, _LOWEST_BOUND))

    def covariance(self, resid: Floats, dates: Ints, n_trends: int = 0) -> tuple[Floats, Ints]:
        """Return the long-run covariances of (samples, nobs, series), and the largest orders.

        Several series must be those of `by_persistence`. The first ``n_trends`` get their shocks'
        variance alone, so that they stay far above the rest.
        """
        n_samples, nobs, n_series = resid.shape
        rows = np.ascontiguousarray(transposed(resid)).reshape(-1, nobs)
        dates = np.atleast_2d(dates)
        dates = dates.repeat(n_series if len(dates) > 1 else 1, axis=0)
        fitted = Autoregressions.fit(rows, dates, self.lags)
        bounded = fitted.unbiased(self.n_smooth + n_trends, nobs, self.bound(nobs))
        scale = (1 / (bounded.gain * (1 - bounded.root))).reshape(n_samples, n_series)
        scale[:, :n_trends] = 1.0
        shocks = fitted.shocks.reshape(n_samples, n_series, nobs)
        dof = fitted.used[::n_series].sum(axis=1) * max(1 - self.n_params / nobs, 1 / nobs)
        covariance = shocks @ transposed(shocks) / dof[:, None, None]
        orders = 1 + fitted.lags.reshape(n_samples, n_series)[:, n_trends:].max(axis=1)
        return covariance * scale[:, None] * scale[..., None], orders

    def not_positive(self) -> ValueError:
        """Return the error for residuals that leave no shocks."""
        return exact_lags()

    def shortened(self, ratio: float) -> "BoundedRoot":
        """Return the settings for a sample that keeps a share ``ratio`` of the rows."""
        return replace(self, max_root=max(self.max_root ** (1 / ratio), _LOWEST_BOUND))
