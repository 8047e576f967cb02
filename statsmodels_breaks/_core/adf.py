"""The ADF, Zt and Za statistics of many residual series at once."""

from dataclasses import dataclass
from functools import cache
from math import floor
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints, cholesky
from .longrun import QUADRATIC_SPECTRAL, LongRun
from .series import SeriesStack, StoredSeries

# "auto" is "bic".
AUTOLAG_RULES = ("auto", "aic", "bic", "t-stat", "gts", "maic")
DEFAULT_LONG_RUN = LongRun(QUADRATIC_SPECTRAL, "andrews", prewhiten=True)

# adfuller's "t-stat" rule tests at 10%; Gregory and Hansen test at 5%.
_T_STAT_CUTOFF = 1.6448536269514722
_GTS_CUTOFF = 1.96


def default_maxlag(nobs: int, n_params: int) -> int:
    """Return ``floor(6 (T/100)^(1/4))``, capped by the degrees of freedom."""
    return max(min(floor(6 * (nobs / 100) ** 0.25 + 1e-9), (nobs - n_params) // 2 - 2), 0)


# As a product with this triangle, a running sum down the rows is faster than cumsum.
_running_sum = cache(np.tri)


@dataclass(frozen=True)
class LagRule:
    """How the ADF regression gets its lags; without ``autolag`` it has ``maxlag``."""

    maxlag: int
    autolag: str | None


Chosen = slice | Ints


class _Regressions(NamedTuple):
    """Nested ADF regressions on one sample, a row for each number of lags."""

    nobs: int
    scores: Floats
    selector: Floats
    ssr: Floats
    n_terms: int = 0

    def last_lag_t(self) -> Floats:
        """Return, for each order, the absolute t-ratio of its last regressor."""
        dof = self.nobs - self.n_terms - np.arange(1, len(self.ssr) + 1)[:, None]
        return np.abs(self.scores) * np.sqrt(dof / self.ssr)

    def level_t(self) -> Floats:
        """Return the t-ratio of the lagged level, in the regression with all the lags."""
        variance = self.ssr[-1] / (self.nobs - self.n_terms - len(self.ssr))
        variance *= np.einsum("in,in->n", self.selector, self.selector)
        return np.asarray(np.einsum("in,in->n", self.selector, self.scores) / np.sqrt(variance))


class DickeyFuller:
    """ADF regressions without deterministic terms, of every order up to ``maxlag``."""

    def __init__(self, series: SeriesStack, maxlag: int) -> None:
        self._nobs = series.nobs
        self._maxlag = maxlag
        self._by_order: dict[int, _Regressions] = {}
        self._latest: tuple[Ints, Floats] | None = None
        head, tail = series.head(maxlag + 1), series.tail(maxlag + 1)
        self._head = head
        self._gram = self._moments(series.products(maxlag + 1), head[::-1], tail)

    @classmethod
    def _moments(cls, products: Floats, first: Floats, last: Floats) -> Floats:
        """Return the lower triangle of the terms' moments, on the rows that all lags leave.

        The ``first`` and ``last`` values both come latest first. One more lag on each side of a
        moment adds a product at the start of the sample, and loses one at its end.
        """
        size = len(products)
        # Those of e[t], and of e[t - 1], with e[t - j].
        current = products.copy()
        for lag in range(size - 1):
            current[lag] -= np.einsum("tn,tn->n", first[: size - 1 - lag], first[lag:])
        earlier = np.concatenate([current[1:2], current[:-1] + first[0] * first - last[0] * last])
        gram = np.zeros((size, *products.shape))
        gram[:, 0], gram[:, 1] = cls._differenced(current - earlier), cls._differenced(earlier)
        gained, lost = first[:-1] - first[1:], last[:-1] - last[1:]
        before = np.concatenate([gram[:1, 0], gram[2:, 0]])
        for lag in range(size - 2):
            column = gram[lag + 2 :, lag + 2]
            np.multiply(gained[lag], gained[lag:], out=column)
            column -= lost[lag] * lost[lag:]
            column += before[:-1]
            before = column
        return gram

    @staticmethod
    def _differenced(levels: Floats) -> Floats:
        """Turn e[t], e[t-1], ... into the difference, the lagged level, lagged differences."""
        terms = np.empty(levels.shape)
        np.subtract(levels[0], levels[1], out=terms[0])
        terms[1] = levels[1]
        np.subtract(levels[1:-1], levels[2:], out=terms[2:])
        return terms

    def _net_of_terms(self, gram: Floats, lags: int, chosen: Chosen) -> tuple[Floats, int]:
        """Take any deterministic terms out of the ``chosen`` series' moments, and count them."""
        return gram, 0

    def _fit(self, lags: int, chosen: Chosen = slice(None)) -> _Regressions:
        """Fit the ``chosen`` series, on the longest sample that ``lags`` allow."""
        size = lags + 2
        gram = self._gram[:size, :size, chosen]
        if lags < self._maxlag:
            head = self._head[:, chosen]
            changes = np.diff(head, axis=0)
            lagged = [changes[lags - lag : self._maxlag - lag] for lag in range(lags + 1)]
            rows = np.stack([lagged[0], head[lags:-1], *lagged[1:]])
            gram = gram + np.einsum("itn,jtn->ijn", rows, rows)
        gram, n_terms = self._net_of_terms(gram, lags, chosen)
        # Two right-hand sides: the dependent variable, and a selector of the lagged level.
        system = np.zeros((size + 1, size - 1, gram.shape[-1]))
        system[:-2], system[-2], system[-1, 0] = gram[1:, 1:], gram[1:, 0], 1.0
        scores, selector = cholesky(system, zero=0.0)[-2:]
        ssr = gram[0, 0] - _running_sum(size - 1) @ scores**2
        ssr[ssr <= 1e-12 * gram[0, 0]] = np.nan
        return _Regressions(self._nobs - 1 - lags, scores, selector, ssr, n_terms)

    def _regression(self, order: int) -> _Regressions:
        """Fit every series on the sample that ``order`` lags leave."""
        if order not in self._by_order:
            self._by_order[order] = self._fit(order)
        return self._by_order[order]

    def select(self, rule: LagRule) -> Ints:
        """Return the number of lags that ``rule`` gives each series."""
        widest = self._regression(rule.maxlag)
        orders = np.arange(rule.maxlag + 1)[:, None]
        if rule.autolag is None:
            return np.full(widest.ssr.shape[1], rule.maxlag)
        if rule.autolag in ("aic", "bic"):
            penalty = 2.0 if rule.autolag == "aic" else np.log(widest.nobs)
            return (widest.ssr * np.exp(penalty / widest.nobs * orders)).argmin(axis=0)
        if rule.autolag == "maic":
            # Ng and Perron's (2001) penalty grows with the coefficient of the lagged level.
            level = _running_sum(len(orders)) @ (widest.selector * widest.scores)
            tau = level**2 / widest.selector[0] ** 2 * widest.nobs / widest.ssr
            return (np.log(widest.ssr) + 2 * (tau + orders) / widest.nobs).argmin(axis=0)
        if rule.autolag == "t-stat":
            significant = widest.last_lag_t() >= _T_STAT_CUTOFF
        else:
            own = [self._regression(order).last_lag_t()[-1] for order in range(rule.maxlag + 1)]
            significant = np.stack(own) > _GTS_CUTOFF
        return (orders * significant).max(axis=0)

    def _at_own(self, lags: Ints) -> Floats:
        """Return each series' t-ratio and sum of squares, at its own number of lags."""
        if self._latest is None or self._latest[0] is not lags:
            found, counts = np.empty((2, len(lags))), np.bincount(lags)
            for order in np.flatnonzero(counts).tolist():
                is_common = counts[order] == len(lags)
                chosen: Chosen = slice(None) if is_common else np.flatnonzero(lags == order)
                fitted = self._regression(order) if is_common else self._fit(order, chosen)
                found[:, chosen] = fitted.level_t(), fitted.ssr[-1]
            self._latest = lags, found
        return self._latest[1]

    def at(self, lags: Ints) -> Floats:
        """Return each series' t-ratio at its own number of lags."""
        return np.asarray(self._at_own(lags)[0])

    def ssr(self, lags: Ints) -> Floats:
        """Return the sum of squares of that regression."""
        return np.asarray(self._at_own(lags)[1])

    def statistic(self, rule: LagRule) -> tuple[Floats, Ints]:
        """Return each series' t-ratio and the number of lags that ``rule`` gave it."""
        lags = self.select(rule)
        return self.at(lags), lags

    def contenders(self, margin: float) -> tuple[Ints, Floats]:
        """Return the most lags and the lowest t-ratio among orders within ``margin`` of BIC's."""
        widest, orders = self._regression(self._maxlag), np.arange(self._maxlag + 1)[:, None]
        criterion = widest.nobs * np.log(widest.ssr) + orders * np.log(widest.nobs)
        # An undefined criterion rules nothing out.
        near = ~(criterion > criterion.min(axis=0) + margin)
        variance = widest.ssr / (widest.nobs - orders - 1) * (widest.selector**2).cumsum(axis=0)
        ratios = (widest.selector * widest.scores).cumsum(axis=0) / np.sqrt(variance)
        return (orders * near).max(axis=0), np.where(near, ratios, np.inf).min(axis=0)


def phillips(
    series: SeriesStack, long_run: LongRun, reach: float, n_exact: int = 0
) -> tuple[Floats, Floats, Floats]:
    """Return Zt, Za and the bandwidth, as Gregory and Hansen (1996) define them.

    An unbounded kernel is cut at ``reach``, but not for the ``n_exact`` series with the
    lowest value of either statistic.
    """
    rho, squares = series.lag_one_regression()
    innovations = series.filtered(rho)
    white, scale = long_run.whitened(innovations)
    bandwidth = long_run.select_bandwidth(white)

    uncorrected = rho - 1 + innovations.products(0)[0] / (2 * squares)

    def statistics(variance: Floats) -> Floats:
        ratio = np.where(variance > 0, variance, np.nan) / squares
        distance = uncorrected - innovations.nobs / 2 * ratio
        return np.array([distance / np.sqrt(ratio), series.nobs * distance])

    sums = long_run.kernel_sum(white, bandwidth, reach)
    if n_exact and long_run.kernel == QUADRATIC_SPECTRAL and reach < np.inf:
        lowest = np.array([*{*statistics(scale * sums).argsort()[:, :n_exact].flat}])
        own = bandwidth[lowest] if len(bandwidth) > 1 else bandwidth
        sums[lowest] = long_run.kernel_sum(StoredSeries(white.rows(lowest)), own)
    zt, za = statistics(scale * sums)
    return zt, za, bandwidth + np.zeros(len(zt))
