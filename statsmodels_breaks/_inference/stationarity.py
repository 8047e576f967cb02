"""Null distributions of the KPSS-type statistics."""

from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np

from .._core.arrays import Floats, Ints, r_factor, recolour, whiten
from .._core.dating import find_dates_in_each
from .._core.design import DateRange, Design, scale_dates
from .._core.longrun import KUROZUMI_CAP, LongRun, persistence
from .._core.regression import Orders, Regression
from .._core.stationarity import kpss_statistics, partial_sum_moments
from .common_trends import limit_moments, limit_statistic
from .exact import GRID_POINTS, bridge_law
from .nulls import LONGEST_SIMULATED, Null, Simulated
from .replication import Replication, random_signs, random_walks
from .tables import cointegration_kpss_table, common_trends_table

# benchmarks/table_scope.py measures the table's size out to these shares of the sample.
_MOST_FIXED_REGRESSORS = 0.10
_WIDEST_BANDWIDTH = 0.02


@dataclass(frozen=True)
class StationarityCase:
    """All that the Gaussian null distribution depends on; dates are taken as known.

    ``n_covariates`` counts seasonal dummies and covariates, and ``bandwidth`` is the
    one that the user's statistic used.
    """

    design: Design
    nobs: int
    dates: tuple[int, ...]
    n_series: int
    n_trends: int
    n_covariates: int
    orders: Orders | None
    long_run: LongRun
    bandwidth: float
    modified: bool

    @property
    def _fraction(self) -> float:
        return self.dates[0] / self.nobs if self.dates else 0.0

    def _table_holds(self) -> bool:
        """Whether the settings are close enough to the tabulated ones not to matter."""
        window = sum(self.orders) + 1 if self.orders else 0
        n_fixed = self.n_covariates + window * self.design.n_exog
        long_run = self.long_run
        usual = long_run.kernel == "bartlett" and long_run.bandwidth in ("kurozumi", "andrews")
        narrow = usual or self.bandwidth <= _WIDEST_BANDWIDTH * self.nobs
        return narrow and n_fixed <= _MOST_FIXED_REGRESSORS * self.nobs

    def known_law(self, asymptotic: bool) -> Null | None:
        """Return the exact law or the table that covers this case, if there is one."""
        design = self.design if self.dates else replace(self.design, shift="level")
        if design.n_exog == 0 and self.n_trends == 0:
            method = "asymptotic" if asymptotic else "exact"
            if self.modified:
                dof = self.n_series * (len(self.dates) + 1)
                return bridge_law(design, GRID_POINTS, (), dof, method)
            points = GRID_POINTS if asymptotic else min(self.nobs, GRID_POINTS)
            dates = scale_dates(self.dates, self.nobs, points)
            return bridge_law(design, points, dates, self.n_series, method)
        if len(self.dates) > 1:
            return None
        if self.n_trends:
            method = "asymptotic" if asymptotic else "table"
            return common_trends_table(design, self._fraction, self.n_series, self.n_trends, method)
        if not asymptotic and not self._table_holds():
            return None
        return cointegration_kpss_table(design, self._fraction, np.inf if asymptotic else self.nobs)

    def for_simulation(self, asymptotic: bool) -> "StationarityCase":
        """Return the case to simulate: this one, no longer than need be, or its limit."""
        nobs = LONGEST_SIMULATED if asymptotic else min(self.nobs, LONGEST_SIMULATED)
        dates = scale_dates(self.dates, self.nobs, nobs)
        case = replace(self, nobs=nobs, dates=dates, bandwidth=0.0)
        if asymptotic:
            return replace(case, n_covariates=0, orders=None, long_run=LongRun("bartlett", 0.0))
        # With trends under the null, an automatic bandwidth depends on how strong they are.
        long_run = (
            replace(self.long_run, bandwidth=self.bandwidth) if self.n_trends else self.long_run
        )
        ratio = nobs / self.nobs
        covariates = round(self.n_covariates * ratio)
        return replace(case, n_covariates=covariates, long_run=long_run.shortened(ratio))


def _draw_gaussian(
    case: StationarityCase, asymptotic: bool, rng: np.random.Generator, size: int
) -> Floats:
    endog = rng.standard_normal((size, case.nobs, case.n_series))
    dates, n_trends = np.array(case.dates, dtype=int), case.n_trends
    if asymptotic and n_trends:
        return limit_statistic(limit_moments(case.design, dates, endog, n_trends), n_trends)
    endog[..., :n_trends] = endog[..., :n_trends].cumsum(axis=1)
    exog = random_walks(rng, size if case.design.n_exog else 1, case.nobs, case.design.n_exog)
    covariates = rng.standard_normal((1, case.nobs, case.n_covariates))
    regression = Regression(case.design, endog, exog, covariates).dynamic(case.orders)
    resid = regression.residuals(dates - regression.start)
    return kpss_statistics(resid, case.long_run, dates if case.modified else None)[0][:, n_trends]


@lru_cache(maxsize=64)
def _simulate(case: StationarityCase, asymptotic: bool, replication: Replication) -> Floats:
    return replication.run(partial(_draw_gaussian, case, asymptotic), 20 * case.nobs)


def gaussian_null(case: StationarityCase, pvalue_method: str, replication: Replication) -> Null:
    """Return the null distribution for "auto", "asymptotic" or "simulate"."""
    asymptotic = pvalue_method == "asymptotic"
    law = None if pvalue_method == "simulate" else case.known_law(asymptotic)
    if law is not None:
        return law
    draws = _simulate(case.for_simulation(asymptotic), asymptotic, replication)
    return Simulated(draws, True, "asymptotic" if asymptotic else "simulate")


@dataclass(frozen=True)
class _WildBootstrap:
    """Samples made of what the null holds fixed, plus recoloured wild innovations."""

    case: StationarityCase
    regression: Regression
    dates: Ints
    searched: DateRange | None
    held: Floats
    innovations: Floats
    rho: Floats
    mixing: Floats

    def __call__(self, rng: np.random.Generator, size: int) -> Floats:
        shocks = random_signs(rng, size, self.regression.nobs) * self.innovations
        samples = self.regression.with_endog(self.held + recolour(shocks, self.rho) @ self.mixing)
        dates = self.dates
        if self.searched is not None:
            dates = find_dates_in_each(samples, self.searched, len(dates))
        restarts = dates if self.case.modified else None
        statistics = kpss_statistics(samples.residuals(dates), self.case.long_run, restarts)[0]
        return statistics[:, self.case.n_trends]


def bootstrap_null(
    case: StationarityCase,
    regression: Regression,
    searched: DateRange | None,
    replication: Replication,
) -> Null:
    """Bootstrap with the regressors fixed, searching ``searched`` again in each draw.

    With K common trends under the null, the K most persistent combinations of the
    series are held fixed too, and only the others are resampled.
    """
    dates = np.array(case.dates, dtype=int) - regression.start
    resid = regression.residuals(dates)[0]
    rotation = np.eye(case.n_series)
    if case.n_trends:
        whitening = np.linalg.inv(r_factor(resid))
        rotation = whitening @ np.linalg.eigh(partial_sum_moments((resid @ whitening)[None])[0])[1]
    n_stationary = case.n_series - case.n_trends
    stationary, mixing = resid @ rotation[:, :n_stationary], np.linalg.inv(rotation)[:n_stationary]
    rho = persistence(stationary, case.design.n_params(len(dates)) + case.n_trends, KUROZUMI_CAP)
    innovations = whiten(stationary, rho)
    held = regression.endog - regression.endog.mean(axis=1) - stationary @ mixing
    draw = _WildBootstrap(case, regression, dates, searched, held, innovations, rho, mixing)
    cost = regression.nobs * (regression.n_params(len(dates)) + case.n_series)
    return Simulated(replication.run(draw, cost, "bootstrap"), True, "bootstrap")
