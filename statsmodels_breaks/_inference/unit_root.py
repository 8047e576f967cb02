"""The null distribution of ADF*, Zt* and Za*: from a table, simulated, or bootstrapped."""

from dataclasses import dataclass, replace
from functools import lru_cache, partial
from math import ceil

import numpy as np

from .._core.arrays import Floats, Ints
from .._core.design import DateRange, Design, scale_dates
from .._core.gregory_hansen import Statistics, smallest
from .._core.longrun import LongRun
from .._core.unitroot import DEFAULT_LONG_RUN, LagRule, default_maxlag
from .nulls import LONGEST_SIMULATED, Simulated, Tabulated
from .replication import Replication, random_walks
from .sieve import Sieve
from .tables import PAPER_MAXLAG, unit_root_table

# From these lengths on, benchmarks/table_scope.py finds that the settings do not matter.
_BIC_IGNORES_MAXLAG = 150
_LAGS_MATTER_LITTLE = 1000
_KERNEL_MATTERS_LITTLE = 2000


@dataclass(frozen=True)
class UnitRootCase:
    """All that the null distribution depends on. ``dates`` are given ones, if any."""

    design: Design
    nobs: int
    n_breaks: int
    trim: float
    dates: tuple[int, ...] | None
    lag_rule: LagRule
    long_run: LongRun

    @property
    def date_range(self) -> DateRange:
        """The dates that a search covers."""
        return DateRange.trimmed(self.nobs, self.trim, self.n_breaks, self.design.n_shifting)

    def candidates(self) -> Ints:
        """List the sets of dates over which the statistic is minimised."""
        if self.dates is not None:
            return np.array([self.dates], dtype=np.intp)
        return self.date_range.candidates(self.n_breaks)

    def statistics(self, method: str) -> Statistics:
        """Return what must be computed for ``method``; Zt and Za come as a pair."""
        return Statistics((self.lag_rule,)) if method == "adf" else Statistics((), self.long_run)

    def default_reps(self, pvalue_method: str) -> int:
        """Return more draws where each is cheap."""
        searched = 0 if self.dates is not None else self.n_breaks
        return 999 if pvalue_method == "bootstrap" else (4999, 1999, 999)[searched]

    def _column(self, method: str) -> str | None:
        """Name the tabulated statistic with this one's distribution, if there is one."""
        if method != "adf":
            bandwidth = self.long_run.bandwidth
            modest = isinstance(bandwidth, str) or bandwidth <= self.nobs / 200
            negligible = modest and self.nobs >= _KERNEL_MATTERS_LITTLE
            covered = negligible or self.long_run == DEFAULT_LONG_RUN
            return method if covered else None
        maxlag, autolag = self.lag_rule.maxlag, self.lag_rule.autolag
        default = default_maxlag(self.nobs, self.design.n_params(self.n_breaks))
        if maxlag == 0:
            return "None/0"
        tabulated = {PAPER_MAXLAG: str(PAPER_MAXLAG), default: "default"}
        if autolag is None:
            tabulated[0] = "0"
        nearest = min(tabulated, key=lambda lags: abs(lags - maxlag))
        if maxlag == nearest:
            return f"{autolag}/{tabulated[nearest]}"
        if autolag == "bic" and self.nobs >= _BIC_IGNORES_MAXLAG and maxlag <= self.nobs / 10:
            return "bic/default"
        if self.nobs >= _LAGS_MATTER_LITTLE and abs(maxlag - nearest) <= self.nobs / 500:
            return f"{autolag}/{tabulated[nearest]}"
        return None

    def table(self, method: str, asymptotic: bool = False) -> Tabulated | None:
        """Return the stored distribution of this very case, or its limit."""
        if self.dates is not None:
            return None
        design, trim = self.design, self.trim
        if self.n_breaks == 0:
            design, trim = replace(design, shift="level"), 0.15
        if asymptotic:
            column = "za" if method == "za" else "None/0"
            return unit_root_table(design, self.n_breaks, trim, column, np.inf)
        found = self._column(method)
        return unit_root_table(design, self.n_breaks, trim, found, self.nobs) if found else None

    def shortened(self) -> "UnitRootCase":
        """Return the case at the longest sample worth simulating, its settings in scale."""
        ratio = LONGEST_SIMULATED / self.nobs
        if ratio >= 1:
            return self
        dates = self.dates and scale_dates(self.dates, self.nobs, LONGEST_SIMULATED)
        rule = replace(self.lag_rule, maxlag=ceil(self.lag_rule.maxlag * ratio))
        long_run = self.long_run.shortened(ratio)
        return replace(self, nobs=LONGEST_SIMULATED, dates=dates, lag_rule=rule, long_run=long_run)


def _draw(
    case: UnitRootCase, method: str, sieve: Sieve | None, rng: np.random.Generator, size: int
) -> Floats:
    n_series = case.design.n_exog + 1
    data = sieve.draw(rng, size) if sieve else random_walks(rng, size, case.nobs, n_series)
    with np.errstate(divide="ignore", invalid="ignore"):
        return smallest(case.design, data, case.candidates(), case.statistics(method))


def _replicate(
    case: UnitRootCase, method: str, replication: Replication, sieve: Sieve | None = None
) -> Floats:
    cost = max(case.nobs * (case.design.n_exog + 1), 4 * len(case.candidates()))
    label = "bootstrap" if sieve else "simulating"
    return replication.run(partial(_draw, case, method, sieve), cost, label)


_simulate = lru_cache(maxsize=64)(_replicate)


def unit_root_nulls(
    case: UnitRootCase, method: str, pvalue_method: str, replication: Replication, data: Floats
) -> dict[str, Tabulated | Simulated]:
    """Return the null distribution of ADF*, or of Zt* and Za* together."""
    names = ("adf",) if method == "adf" else ("zt", "za")
    if pvalue_method in ("auto", "asymptotic"):
        tables = {name: case.table(name, pvalue_method == "asymptotic") for name in names}
        if all(tables.values()):
            return {name: table for name, table in tables.items() if table}
    if pvalue_method == "asymptotic":
        raise ValueError(
            "pvalue_method='asymptotic' is the limit of a stored table, and no table covers "
            "these breaks, trim and number of regressors. Use pvalue_method='auto'."
        )
    if pvalue_method == "bootstrap":
        draws = _replicate(case, names[0], replication, Sieve.fit(data))
    else:
        draws, pvalue_method = _simulate(case.shortened(), names[0], replication), "simulate"
    return {name: Simulated(draws[:, i], method=pvalue_method) for i, name in enumerate(names)}
