"""Null distributions of the KPSS-type statistics."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial

import numpy as np

from .._core.arrays import Floats, Ints, r_factor, recolour, whiten
from .._core.dating import find_dates_in_each, stationary_combinations
from .._core.design import DateRange, Design, scale_dates
from .._core.kpss import kpss_statistics, partial_sum_moments
from .._core.longrun import LongRun, persistence
from .._core.regression import Orders, Regression
from .checks import Finding, check_persistence, check_shocks, extreme_rows
from .common_trends import limit_moments, limit_statistic
from .exact import GRID_POINTS, bridge_law
from .nulls import LONGEST_SIMULATED, Null, Simulated
from .policy import Sources
from .replication import Replication, random_signs, random_walks
from .shortening import Fixed, block_sizes, dates_among, kept_rows, thinned
from .tables import cointegration_kpss_table, common_trends_table

# A stored law takes the long-run variance as known, or as estimated with the default
# settings. It serves up to this `strain`, and while covariates absorb this little wandering.
_MOST_STRAIN = 0.2
_MOST_WANDER = 0.004
_TWO_BREAK_POINTS = 200
# About what each automatic rule picks for independent errors.
_USUAL_BANDWIDTH = {"kurozumi": 1.5, "andrews": 1.5, "newey-west": 10.0}


@dataclass(frozen=True)
class KPSSCase:
    """All that the Gaussian null distribution depends on; dates are taken as known.

    ``bandwidth`` is the one that the user's statistic used.
    """

    design: Design
    nobs: int
    dates: tuple[int, ...]
    n_series: int
    n_trends: int
    fixed: Fixed
    orders: Orders | None
    long_run: LongRun
    bandwidth: float
    modified: bool

    @property
    def _fraction(self) -> float:
        return self.dates[0] / self.nobs if self.dates else 0.0

    @property
    def strain(self) -> float:
        """How far estimation may move the statistic, against its spread.

        Each smooth term lowers the long-run variance by about the kernel's width over T,
        and each other term by 1 / T. More terms and series also narrow the distribution.
        """
        bandwidth = self.long_run.bandwidth
        if isinstance(bandwidth, str):
            bandwidth = self.bandwidth if self.n_trends else _USUAL_BANDWIDTH[bandwidth]
        width = 1 + 2 * self.long_run.weights(np.array([bandwidth]), self.nobs).sum()
        smooth = self.design.n_params(len(self.dates)) + self.n_trends
        window = sum(self.orders) + 1 if self.orders else 0
        others = self.fixed.count + window * self.design.n_exog
        stationary = self.n_series - self.n_trends
        bias = ((smooth + stationary - 1) * width + others / 4) / self.nobs
        return float(bias * np.sqrt(smooth * stationary))

    @property
    def law_holds(self) -> bool:
        """Whether the settings are mild enough for a stored law."""
        mild = self.strain <= _MOST_STRAIN and not self.design.gaps_matter(self.nobs)
        return mild and self.fixed.wander.sum() <= _MOST_WANDER * self.nobs

    def known_law(self, asymptotic: bool) -> Null | None:
        """Return the exact law or the table that covers this case, if there is one."""
        design = self.design if self.dates else replace(self.design, shift="level")
        design = design.evenly_spaced()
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
        return cointegration_kpss_table(design, self._fraction, np.inf if asymptotic else self.nobs)

    def at(self, rows: Ints) -> "KPSSCase":
        """Return the case on some rows of the sample, its settings in scale."""
        ratio = len(rows) / self.nobs
        margin = self.design.n_shifting + (max(self.orders) + 1 if self.orders else 0)
        return replace(
            self,
            design=self.design if ratio == 1 else self.design.evenly_spaced(),
            nobs=len(rows),
            dates=self.dates if ratio == 1 else dates_among(rows, self.dates, margin),
            fixed=self.fixed.at(rows),
            long_run=self.long_run.shortened(ratio),
        )

    def for_simulation(self, asymptotic: bool) -> "KPSSCase":
        """Return the case to simulate: this one, no longer than need be, or its limit."""
        if asymptotic:
            return replace(
                self,
                design=self.design.evenly_spaced(),
                nobs=LONGEST_SIMULATED,
                dates=scale_dates(self.dates, self.nobs, LONGEST_SIMULATED),
                fixed=Fixed(np.zeros((LONGEST_SIMULATED, 0))),
                orders=None,
                long_run=LongRun("bartlett", 0.0),
                bandwidth=0.0,
            )
        # With trends under the null, an automatic bandwidth depends on how strong they are.
        long_run = (
            replace(self.long_run, bandwidth=self.bandwidth) if self.n_trends else self.long_run
        )
        case = replace(self, long_run=long_run, bandwidth=0.0)
        return case.at(kept_rows(self.nobs, LONGEST_SIMULATED, self.fixed.heavy_rows))


def _draw_gaussian(case: KPSSCase, asymptotic: bool, rng: np.random.Generator, size: int) -> Floats:
    endog = rng.standard_normal((size, case.nobs, case.n_series))
    dates, n_trends = np.array(case.dates, dtype=int), case.n_trends
    if asymptotic and n_trends:
        return limit_statistic(limit_moments(case.design, dates, endog, n_trends), n_trends)
    endog[..., :n_trends] = endog[..., :n_trends].cumsum(axis=1)
    exog = random_walks(rng, size if case.design.n_exog else 1, case.nobs, case.design.n_exog)
    regression = Regression(case.design, endog, exog, case.fixed.values[None]).dynamic(case.orders)
    resid = regression.residuals(dates - regression.start)
    return kpss_statistics(resid, case.long_run, dates if case.modified else None)[0][:, n_trends]


@lru_cache(maxsize=64)
def _simulate(case: KPSSCase, asymptotic: bool, replication: Replication) -> Floats:
    return replication.run(partial(_draw_gaussian, case, asymptotic), 20 * case.nobs)


@dataclass(frozen=True)
class _WildBootstrap:
    """Samples made of what the null holds fixed, plus recoloured wild innovations."""

    case: KPSSCase
    regression: Regression
    dates: Ints
    searched: DateRange | None
    held: Floats
    innovations: Floats
    rho: Floats
    mixing: Floats
    dated_by: Floats

    def __call__(self, rng: np.random.Generator, size: int) -> Floats:
        shocks = random_signs(rng, size, self.regression.nobs) * self.innovations
        samples = self.regression.with_endog(self.held + recolour(shocks, self.rho) @ self.mixing)
        dates = self.dates
        if self.searched is not None:
            dated = samples.with_endog(samples.endog @ self.dated_by)
            dates = find_dates_in_each(dated, self.searched, len(dates))
        restarts = dates if self.case.modified else None
        statistics = kpss_statistics(samples.residuals(dates), self.case.long_run, restarts)[0]
        return statistics[:, self.case.n_trends]


def _captured(long_run: LongRun, rho: Floats) -> Floats:
    """Return the share of each AR(1)'s long-run variance that a fixed bandwidth captures."""
    weights = long_run.weights(np.array([long_run.bandwidth]), LONGEST_SIMULATED)
    lags = np.arange(1, len(weights) + 1)[:, None]
    return (1 + 2 * (weights * rho**lags).sum(axis=0)) * (1 - rho) / (1 + rho)


class KPSSSources(Sources):
    """The null of a KPSS-type statistic on ``regression``, whose series are ``levels``.

    ``searched`` is the range of any search for the dates. The bootstrap takes errors to be
    no more persistent than ``cap``: beyond that they count as evidence against the null.
    """

    def __init__(
        self,
        case: KPSSCase,
        regression: Regression,
        levels: Floats,
        searched: DateRange | None,
        cap: float,
    ) -> None:
        self._case, self._regression, self._levels = case, regression, levels
        self._searched, self._cap = searched, cap
        self._dates = np.array(case.dates, dtype=int) - regression.start
        self._n_smooth = case.design.n_params(len(case.dates)) + case.n_trends
        if searched is not None and len(case.dates) > 1:
            self.automatic_reps = 199

    @cached_property
    def _resid(self) -> Floats:
        return self._regression.residuals(self._dates)[0]

    @cached_property
    def _stationary(self) -> tuple[Floats, Floats]:
        """The combinations that are stationary under the null, and their map to the series."""
        case, resid = self._case, self._resid
        rotation = np.eye(case.n_series)
        if case.n_trends:
            whitening = np.linalg.inv(r_factor(resid))
            moments = partial_sum_moments((resid @ whitening)[None])[0]
            rotation = whitening @ np.linalg.eigh(moments)[1]
        count = case.n_series - case.n_trends
        return resid @ rotation[:, :count], np.linalg.inv(rotation)[:count]

    @cached_property
    def _irregular(self) -> list[Finding]:
        return check_shocks(self._resid, self._regression.start, self._levels, self._dates.tolist())

    def findings(self) -> list[Finding]:
        return self._irregular + check_persistence(self._stationary[0], self._n_smooth)

    def stored(self) -> list[Null] | None:
        law = self._case.known_law(asymptotic=False) if self._case.law_holds else None
        return None if law is None else [law]

    def limit(self, replication: Replication) -> list[Null]:
        if law := self._case.known_law(asymptotic=True):
            return [law]
        draws = _simulate(self._case.for_simulation(True), True, replication)
        return [Simulated(draws, True, "asymptotic")]

    def simulated(self, replication: Replication) -> list[Null]:
        return [Simulated(_simulate(self._case.for_simulation(False), False, replication), True)]

    def bootstrapped(self, replication: Replication, automatic: bool) -> list[Null]:
        """Hold the regressors fixed, and with K trends the K most persistent combinations."""
        case, regression, dates, searched = (
            self._case,
            self._regression,
            self._dates,
            self._searched,
        )
        stationary, mixing = self._stationary
        rho = persistence(stationary, self._n_smooth, self._cap)
        innovations = whiten(stationary, rho)
        held = regression.endog - regression.endog.mean(axis=1) - stationary @ mixing
        marked = [row - regression.start for row in extreme_rows(self._irregular)]
        length = LONGEST_SIMULATED
        if automatic and searched is not None and len(dates) > 1:
            # A search for two breaks is repeated on fewer points, and one for more not at all.
            length, searched = (_TWO_BREAK_POINTS, searched) if len(dates) == 2 else (length, None)
        rows = kept_rows(regression.nobs, length, marked)
        growth = 1.0
        if (ratio := len(rows) / regression.nobs) < 1:
            # What the fixed regressors explain is taken out, since only some of them are kept.
            alone = replace(regression, endog=held, fixed=regression.fixed[..., :0])
            explained = alone.residuals(dates) - replace(regression, endog=held).residuals(dates)
            held, regression = (held - explained)[:, rows], thinned(regression, rows)
            # A block's mean has the long-run variance over the block's length.
            slower = np.maximum(rho, 0.0) ** (1 / ratio)
            innovations = block_sizes(innovations, rows) * ratio**0.5 * (1 - slower) / (1 - rho)
            long_run = replace(case.long_run, bandwidth=case.bandwidth)
            short_run = long_run.shortened(ratio)
            # The kernel misses another share of the long-run variance in the short sample.
            growth = float(np.mean(_captured(short_run, slower) / _captured(long_run, rho)))
            rho, case = slower, replace(case, long_run=short_run)
            dates = np.array(dates_among(rows, dates, case.design.n_shifting), dtype=int)
            if searched is not None:
                first, last = dates_among(
                    rows, [searched.first, searched.last], case.design.n_shifting
                )
                searched = DateRange(
                    first, last, max(int(searched.gap * ratio), case.design.n_shifting)
                )
        dated_by = np.eye(case.n_series)
        if case.n_trends:
            dated_by = stationary_combinations(self._resid, case.n_trends)
        draw = _WildBootstrap(
            case, regression, dates, searched, held, innovations, rho, mixing, dated_by
        )
        cost = regression.nobs * (regression.n_params(len(dates)) + case.n_series)
        return [Simulated(growth * replication.run(draw, cost, "bootstrap"), True, "bootstrap")]
