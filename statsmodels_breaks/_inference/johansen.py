"""Null distributions of the trace and the maximum-eigenvalue statistic at one rank."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.ndimage import uniform_filter1d

from .._core.arrays import Floats, Ints
from .._core.design import DateRange, Design, scale_dates
from .._core.johansen import Fitted, System
from .checks import Finding, check_changes, extreme_rows
from .nulls import LONGEST_SIMULATED, Null, Simulated
from .policy import Sources
from .replication import Replication, random_signs, random_walks
from .shortening import Fixed, dates_among, kept_rows

_LIMIT_LENGTH = 500
_LIMIT_REPS = 19_999
# Under a unit root, the largest root's growth over the whole sample stays well below e^5.
_EXPLOSIVE_GROWTH = 5.0


def is_explosive(fitted: Fitted) -> bool:
    """Whether a fitted system grows too fast to be taken for one with unit roots."""
    return bool(len(fitted.resid) * np.log(max(fitted.largest_root, 1.0)) > _EXPLOSIVE_GROWTH)


@dataclass(frozen=True)
class JohansenCase:
    """All that the Gaussian null depends on. One break is ``searched`` again in every draw."""

    design: Design
    k_ar_diff: int
    drift: bool
    fixed: Fixed
    n_series: int
    rank: int
    dates: tuple[int, ...]
    searched: DateRange | None

    @property
    def nobs(self) -> int:
        """Number of observations."""
        return len(self.fixed.values)

    @property
    def system(self) -> System:
        """The model's terms."""
        return System(self.design, self.k_ar_diff, self.drift, self.fixed.values)

    def statistics(self, data: Floats) -> Floats:
        """Return both statistics at the null rank, shape (samples, 2)."""
        dates: Ints = np.array(self.dates, dtype=int)
        if self.searched is not None:
            candidates = self.searched.candidates(1)
            dates = candidates[self.system.gains(data, candidates[:, 0]).argmin(axis=1)]
        return self.system.statistics(data, dates)[:, self.rank]

    def at(self, rows: Ints) -> "JohansenCase":
        """Return the case on some rows of the sample."""
        if len(rows) == self.nobs:
            return self
        k_ar_diff = min(self.k_ar_diff, 2)
        margin, searched = 2 * k_ar_diff + 4, self.searched
        if searched is not None:
            first, last = dates_among(rows, [searched.first, searched.last], margin)
            searched = DateRange(first, last, 0)
        return replace(
            self,
            design=self.design.evenly_spaced(),
            k_ar_diff=k_ar_diff,
            fixed=self.fixed.at(rows),
            dates=dates_among(rows, self.dates, margin),
            searched=searched,
        )

    def limit(self) -> "JohansenCase":
        """Return the common trends alone, in a long sample without lags or covariates."""
        searched, dates = self.searched, scale_dates(self.dates, self.nobs, _LIMIT_LENGTH)
        if searched is not None:
            first, last = scale_dates([searched.first, searched.last], self.nobs, _LIMIT_LENGTH)
            searched = DateRange(max(first, 4), min(last, _LIMIT_LENGTH - 4), 0)
        dates = dates_among(np.arange(_LIMIT_LENGTH), dates, 4)
        none, trends = Fixed(np.zeros((_LIMIT_LENGTH, 0))), self.n_series - self.rank
        return JohansenCase(
            self.design.evenly_spaced(), 0, self.drift, none, trends, 0, dates, searched
        )

    def __call__(self, rng: np.random.Generator, size: int) -> Floats:
        """Draw from the Gaussian null."""
        data = random_walks(rng, size, self.nobs, self.n_series)
        data[..., : self.rank] = rng.standard_normal((size, self.nobs, self.rank))
        if self.drift and self.design.trend == "c":
            data[..., -1] += 10.0 * np.arange(self.nobs)
        return self.statistics(data)

    @property
    def values_per_draw(self) -> int:
        """A measure of one draw's memory."""
        return self.nobs * (self.n_series * (self.k_ar_diff + 2) + self.fixed.count + 4)


@lru_cache(maxsize=64)
def _simulate(case: JohansenCase, replication: Replication) -> Floats:
    return replication.run(case, case.values_per_draw)


@dataclass(frozen=True)
class _WildBootstrap:
    """The bootstrap of Cavaliere, Rahbek and Taylor (2012, 2014), at the null rank."""

    case: JohansenCase
    fitted: Fitted
    first: Floats

    def samples(self, rng: np.random.Generator, size: int) -> Floats:
        resid = self.fitted.resid
        return self.fitted.rebuild(self.first, random_signs(rng, size, len(resid)) * resid)

    def __call__(self, rng: np.random.Generator, size: int) -> Floats:
        return self.case.statistics(self.samples(rng, size))

    def ratios(self, rng: np.random.Generator, size: int) -> Floats:
        """Draw the likelihood ratio of each date against the best."""
        assert self.case.searched is not None
        gains = self.case.system.gains(
            self.samples(rng, size), self.case.searched.candidates(1)[:, 0]
        )
        return len(self.fitted.resid) * (gains - gains.min(axis=1, keepdims=True))


class JohansenSources(Sources):
    """The null of one rank, for the standardised series ``data``."""

    def __init__(
        self, case: JohansenCase, data: Floats, found: list[Finding] | None = None
    ) -> None:
        self._case, self._data, self._found = case, data, found or []
        self.automatic_reps = 399 if case.searched else 999
        self.simulated_reps = 1999 if case.searched else 4999
        self.limit_reps = 1999 if case.searched else _LIMIT_REPS
        self.explosive = False

    def gaussian_holds(self) -> bool:
        # The short-run dynamics, which it lacks, matter too much at usual sample sizes.
        return False

    def findings(self) -> list[Finding]:
        return check_changes(self._data, self._case.fixed.values, conditional=False)

    def limit(self, replication: Replication) -> list[Null]:
        return [
            Simulated(d, True, "asymptotic") for d in _simulate(self._case.limit(), replication).T
        ]

    def _rows(self) -> Ints:
        marked = [*extreme_rows(self._found), *self._case.fixed.heavy_rows]
        return kept_rows(self._case.nobs, LONGEST_SIMULATED, marked)

    def simulated(self, replication: Replication) -> list[Null]:
        case = self._case.at(self._rows())
        case = replace(case, dates=()) if case.searched else case
        return [Simulated(column, True) for column in _simulate(case, replication).T]

    def _wild(self, with_breaks: bool) -> _WildBootstrap:
        rows = self._rows()
        case, data = self._case.at(rows), self._data[rows]
        dates = np.array(case.dates if with_breaks else (), dtype=int)
        fitted = case.system.fit(data, dates, case.rank)
        for _ in range(2 if self._found else 0):
            # Unweighted, the many coefficients would be fitted to the few loud dates, and
            # would take the very shocks away that the bootstrap is to keep.
            squares = (np.linalg.qr(fitted.resid)[0] ** 2).sum(axis=1, keepdims=True)
            local = uniform_filter1d(squares, max(len(squares) // 12, 7), axis=0)
            fitted = case.system.fit(
                data, dates, case.rank, np.sqrt(local.clip(1e-6 * local.max()))
            )
        return _WildBootstrap(case, fitted, data[: case.k_ar_diff + 1])

    def bootstrapped(self, replication: Replication, automatic: bool) -> list[Null]:
        wild = self._wild(with_breaks=True)
        if is_explosive(wild.fitted):
            self.explosive = True
            return self.simulated(replication)
        draws = replication.run(wild, wild.case.values_per_draw, "bootstrap")
        return [Simulated(column, True, "bootstrap") for column in draws.T]

    def date_cutoff(self, alpha: float, replication: Replication) -> float:
        """Return the quantile of a date's likelihood ratio when nothing breaks, its worst case."""
        wild = self._wild(with_breaks=False)
        return float(
            np.quantile(replication.run(wild.ratios, wild.case.values_per_draw), 1 - alpha)
        )
