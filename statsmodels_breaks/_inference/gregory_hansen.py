"""The null distribution of ADF*, Zt* and Za*: from a table, simulated, or bootstrapped."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from math import ceil

import numpy as np

from .._core.adf import DEFAULT_LONG_RUN, LagRule, default_maxlag
from .._core.arrays import Floats, Ints
from .._core.design import DateRange, Design
from .._core.gregory_hansen import Statistics, smallest
from .._core.longrun import LongRun
from .checks import Finding, check_changes, extreme_rows, own_changes
from .nulls import LONGEST_SIMULATED, Null, Simulated, Tabulated
from .policy import Sources
from .replication import Replication, random_walks
from .shortening import Fixed, dates_among, kept_rows
from .sieve import BlockSums, Sieve, wild_walks
from .tables import PAPER_MAXLAG, gregory_hansen_table

# From these lengths on, the audit finds that the settings do not matter.
_BIC_IGNORES_MAXLAG = 150
_LAGS_MATTER_LITTLE = 1000
_KERNEL_MATTERS_LITTLE = 2000
_FEW_SEASONS = 0.03
# The longest sample that is bootstrapped whole, and the points that a longer one is cut to.
_ASKED_FOR = (LONGEST_SIMULATED, 500)
_AUTOMATIC = (300, 250)
_AUTOMATIC_TWO_BREAKS = (70, 60)


@dataclass(frozen=True)
class GregoryHansenCase:
    """All that the null distribution depends on. ``dates`` are given ones, if any."""

    design: Design
    nobs: int
    n_breaks: int
    trim: float
    dates: tuple[int, ...] | None
    lag_rule: LagRule
    long_run: LongRun
    fixed: Fixed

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
        seasons_at_most = self.fixed.cyclical and self.fixed.count <= _FEW_SEASONS * self.nobs
        usual = seasons_at_most and not self.design.gaps_matter(self.nobs)
        if self.dates is not None or not (usual or (asymptotic and self.fixed.cyclical)):
            return None
        design, trim = self.design, self.trim
        if self.n_breaks == 0:
            design, trim = replace(design, shift="level"), 0.15
        if asymptotic:
            column = "za" if method == "za" else "None/0"
            return gregory_hansen_table(design, self.n_breaks, trim, column, np.inf)
        found = self._column(method)
        return (
            gregory_hansen_table(design, self.n_breaks, trim, found, self.nobs) if found else None
        )

    def at(self, rows: Ints) -> "GregoryHansenCase":
        """Return the case on some rows of the sample, its settings in scale."""
        ratio = len(rows) / self.nobs
        if ratio == 1:
            return self
        return replace(
            self,
            design=self.design.evenly_spaced(),
            nobs=len(rows),
            dates=self.dates and dates_among(rows, self.dates, self.design.n_shifting),
            lag_rule=replace(self.lag_rule, maxlag=ceil(self.lag_rule.maxlag * ratio)),
            long_run=self.long_run.shortened(ratio),
            fixed=self.fixed.at(rows),
        )

    def smallest(self, data: Floats, method: str) -> Floats:
        """Return each sample's ADF*, or its Zt* and Za*."""
        with np.errstate(divide="ignore", invalid="ignore"):
            statistics = self.statistics(method)
            return smallest(self.design, data, self.candidates(), statistics, self.fixed.values)

    def nearest_table(self, method: str, nobs: int) -> Tabulated:
        """Return a table of about this case's shape, for ratios and tails, never for p-values."""
        searched = 0 if self.dates is not None else min(self.n_breaks, 1)
        design = replace(self.design, n_exog=min(self.design.n_exog, 6))
        design = design if searched else replace(design, shift="level")
        column = "None/0" if method == "adf" else method
        table = gregory_hansen_table(design, searched, 0.15, column, max(nobs, 30))
        assert table is not None
        return table

    def table_without_jumps(self) -> Tabulated | None:
        """Return a table by which to judge the ADF* of data that have had their jumps taken out."""
        if not 1 <= self.n_breaks <= 2:
            return None
        return gregory_hansen_table(self.design, self.n_breaks, 0.15, "None/0", self.nobs)

    def growth(self, method: str, nobs: int) -> float:
        """Return the factor by which the 5% point grows from this length to ``nobs``."""
        short, long = (
            self.nearest_table(method, n).critical_values["5%"] for n in (self.nobs, nobs)
        )
        return long / short


def _draw(
    case: GregoryHansenCase,
    method: str,
    wild: Sieve | BlockSums | None,
    rng: np.random.Generator,
    size: int,
) -> Floats:
    n_series = case.design.n_exog + 1
    data = wild.draw(rng, size) if wild else random_walks(rng, size, case.nobs, n_series)
    return case.smallest(data, method)


def _replicate(
    case: GregoryHansenCase,
    method: str,
    replication: Replication,
    wild: Sieve | BlockSums | None = None,
) -> Floats:
    cost = max(case.nobs * (case.design.n_exog + 1), 4 * len(case.candidates()))
    label = "bootstrap" if wild else "simulating"
    return replication.run(partial(_draw, case, method, wild), cost, label)


_simulate = lru_cache(maxsize=64)(_replicate)


class GregoryHansenSources(Sources):
    """The null of ADF*, or of Zt* and Za* together, for the user's ``data``.

    The bootstrap needs their ``observed`` values, and what the checks ``found``.
    """

    def __init__(
        self,
        case: GregoryHansenCase,
        method: str,
        data: Floats,
        observed: Sequence[float] = (),
        found: Sequence[Finding] = (),
    ) -> None:
        self._case, self._data, self._observed = case, data, observed
        self._findings = found
        self._walks: dict[int, Sieve | BlockSums] = {}
        self._names = ("adf",) if method == "adf" else ("zt", "za")
        self._searched = 0 if case.dates is not None else case.n_breaks
        self.simulated_reps = (4999, 1999, 999)[self._searched]
        # The cost of a draw grows with the number of coefficients and of dates.
        costly = self._searched == 2 or method != "adf" or case.design.n_params(1) > 6
        self.automatic_reps = 199 if costly and self._searched else 399

    def findings(self) -> list[Finding]:
        found = check_changes(self._data, self._case.fixed.values)
        own_jumps = found and all(f.kind == "jumps" and f.series == 0 for f in found)
        return [] if own_jumps and self.rejects_without(extreme_rows(found)) else found

    def rejects_without(self, jumps: list[int], level: float = 0.005) -> bool:
        """Whether the null falls with the jumps taken out, so that they are the model's breaks."""
        case, data = self._case, self._data.copy()
        table = case.table_without_jumps()
        changes = own_changes(data, case.fixed.values)[:, 0]
        for row in jumps:
            data[row:, 0] -= changes[row - 1]
        return (
            table is not None
            and table.judge(case.smallest(data[None], "adf")[0, 0])["pvalue"] < level
        )

    def shape(self, which: int) -> Tabulated:
        """Return a table whose shape is about that of statistic ``which``."""
        return self._case.nearest_table(self._names[which], self._case.nobs)

    def _tables(self, asymptotic: bool) -> list[Null] | None:
        tables = [self._case.table(name, asymptotic) for name in self._names]
        return [table for table in tables if table] if all(tables) else None

    def stored(self) -> list[Null] | None:
        return self._tables(asymptotic=False)

    def limit(self, replication: Replication) -> list[Null]:
        if tables := self._tables(asymptotic=True):
            return tables
        raise ValueError(
            "pvalue_method='asymptotic' is the limit of a stored table, and no table covers "
            "these breaks, trim, covariates and number of regressors. Use pvalue_method='auto'."
        )

    def simulated(self, replication: Replication) -> list[Null]:
        case = self._case
        short = case.at(kept_rows(case.nobs, LONGEST_SIMULATED, case.fixed.heavy_rows))
        return [Simulated(column) for column in _simulate(short, self._names[0], replication).T]

    def bootstrapped(self, replication: Replication, automatic: bool) -> list[Null]:
        case, extreme = self._case, extreme_rows(self._findings)
        whole, points = _AUTOMATIC if automatic else _ASKED_FOR
        if automatic and self._searched == 2:
            whole, points = _AUTOMATIC_TWO_BREAKS
        points = max(points, 6 * case.design.n_params(case.n_breaks))
        length = case.nobs if case.nobs <= whole else points
        rows = kept_rows(case.nobs, length, [*extreme, *case.fixed.heavy_rows])
        if len(rows) not in self._walks:
            self._walks[len(rows)] = wild_walks(self._data, case.fixed.values, extreme, rows)
        short = case.at(rows)
        draws = _replicate(short, self._names[0], replication, self._walks[len(rows)])
        if short is not case:
            growth = np.array([short.growth(name, case.nobs) for name in self._names])
            if any(f.kind == "outliers" and f.dominates for f in self._findings):
                # Around a huge outlier the statistic grows with the sample, as under
                # cointegration. The data at the same rows show by how much.
                own = short.smallest(self._data[None, rows], self._names[0])[0]
                growth = np.fmax(growth, self._observed / np.minimum(own, -1.0))
            draws = draws * growth
        return [Simulated(column, method="bootstrap") for column in draws.T]
