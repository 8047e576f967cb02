"""The ADF, Zt and Za statistics of many residual series at once."""

from dataclasses import dataclass
from math import floor

import numpy as np

from .arrays import Floats, Ints, cholesky
from .longrun import QUADRATIC_SPECTRAL, LongRun
from .series import SeriesStack

AUTOLAG_RULES = ("aic", "bic", "t-stat", "gts")
DEFAULT_LONG_RUN = LongRun(QUADRATIC_SPECTRAL, "andrews", prewhiten=True)

# adfuller's "t-stat" rule tests at 10%; Gregory and Hansen test at 5%.
_T_STAT_CUTOFF = 1.6448536269514722
_GTS_CUTOFF = 1.96


def default_maxlag(nobs: int, n_params: int) -> int:
    """Return ``floor(6 (T/100)^(1/4))``, capped by the degrees of freedom."""
    return max(min(floor(6 * (nobs / 100) ** 0.25 + 1e-9), (nobs - n_params) // 2 - 2), 0)


@dataclass(frozen=True)
class LagRule:
    """How the ADF regression gets its lags; without ``autolag`` it has ``maxlag``."""

    maxlag: int
    autolag: str | None


@dataclass(frozen=True)
class _Regression:
    """An ADF regression, with the nested ones on the same sample."""

    nobs: int
    scores: Floats
    ssr: Floats
    statistic: Floats

    def last_lag_t(self) -> Floats:
        """Return, for each nested order, the absolute t-ratio of its last regressor."""
        dof = self.nobs - np.arange(1, len(self.ssr) + 1)[:, None]
        return np.abs(self.scores) * np.sqrt(dof / self.ssr)


class DickeyFuller:
    """ADF regressions without deterministic terms, of every order up to ``maxlag``."""

    def __init__(self, series: SeriesStack, maxlag: int) -> None:
        self._nobs = series.nobs
        self._maxlag = maxlag
        self._regressions: dict[int, _Regression] = {}
        size = maxlag + 2
        head, tail = series.head(size - 1), series.tail(size - 1)
        latest_first = head[::-1]
        # levels[i, j] sums e[t - i] * e[t - j] over the sample that maxlag leaves.
        levels = np.empty((size, size, head.shape[1]))
        levels[0] = series.products(size - 1)
        for lag in range(size - 1):
            levels[0, lag] -= np.einsum("tn,tn->n", head[lag:], head[: size - 1 - lag])
        for i in range(size - 1):
            entering = latest_first[i] * latest_first[i:] - tail[i] * tail[i:]
            np.add(levels[i, i:-1], entering, out=levels[i + 1, i + 1 :])
            levels[i + 1 :, i] = levels[i, i + 1 :]
        self._gram = self._differenced(self._differenced(levels).swapaxes(0, 1))
        self._head = head

    @staticmethod
    def _differenced(levels: Floats) -> Floats:
        """Turn e[t], e[t-1], ... into the difference, the lagged level, lagged differences."""
        terms = np.empty(levels.shape)
        np.subtract(levels[0], levels[1], out=terms[0])
        terms[1] = levels[1]
        np.subtract(levels[1:-1], levels[2:], out=terms[2:])
        return terms

    def _regression(self, order: int) -> _Regression:
        """Fit ``order`` lags on the longest sample that they allow."""
        if order in self._regressions:
            return self._regressions[order]
        size = order + 2
        gram = self._gram[:size, :size]
        if order < self._maxlag:
            times = np.arange(order + 1, self._maxlag + 1)
            rows = self._differenced(self._head[times - np.arange(size)[:, None]])
            gram = gram + np.einsum("itn,jtn->ijn", rows, rows)
        # Two right-hand sides: the dependent variable, and a selector of the lagged level.
        system = np.zeros((size + 1, size - 1, gram.shape[-1]))
        system[:-2], system[-2], system[-1, 0] = gram[1:, 1:], gram[0, 1:], 1.0
        scores, selector = cholesky(system, zero=0.0)[-2:]
        ssr = scores**2
        ssr[0] = gram[0, 0] - ssr[0]
        for lag in range(1, size - 1):
            ssr[lag] = ssr[lag - 1] - ssr[lag]
        ssr[ssr <= 1e-12 * gram[0, 0]] = np.nan
        nobs = self._nobs - 1 - order
        variance = ssr[-1] / (nobs - order - 1) * np.einsum("in,in->n", selector, selector)
        statistic = np.einsum("in,in->n", selector, scores) / np.sqrt(variance)
        self._regressions[order] = _Regression(nobs, scores, ssr, statistic)
        return self._regressions[order]

    def _select_lags(self, rule: LagRule) -> Ints:
        widest = self._regression(rule.maxlag)
        orders = np.arange(rule.maxlag + 1)[:, None]
        if rule.autolag is None:
            return np.full(len(widest.statistic), rule.maxlag)
        if rule.autolag in ("aic", "bic"):
            penalty = 2.0 if rule.autolag == "aic" else np.log(widest.nobs)
            return np.argmin(widest.ssr * np.exp(penalty * orders / widest.nobs), axis=0)
        if rule.autolag == "t-stat":
            significant = widest.last_lag_t() >= _T_STAT_CUTOFF
        else:
            own = [self._regression(order).last_lag_t()[-1] for order in range(rule.maxlag + 1)]
            significant = np.stack(own) > _GTS_CUTOFF
        return (orders * significant).max(axis=0)

    def statistic(self, rule: LagRule) -> tuple[Floats, Ints]:
        """Return each series' t-ratio and the number of lags that ``rule`` gave it."""
        lags = self._select_lags(rule)
        statistic = np.empty(len(lags))
        for order in np.flatnonzero(np.bincount(lags)):
            np.copyto(statistic, self._regression(int(order)).statistic, where=lags == order)
        return statistic, lags


def phillips(series: SeriesStack, long_run: LongRun, reach: float) -> tuple[Floats, Floats, Floats]:
    """Return Zt, Za and the bandwidth, as Gregory and Hansen (1996) define them."""
    rho, squares = series.lag_one_regression()
    innovations = series.filtered(rho)
    variance, bandwidth = long_run.variance(innovations, reach)
    variance = np.where(variance > 0, variance, np.nan)
    correction = (innovations.nobs * variance - innovations.products(0)[0]) / 2
    distance = rho - 1 - correction / squares
    return distance * np.sqrt(squares / variance), series.nobs * distance, bandwidth
