"""Nulls of the t-ratio and the bounds F of an error-correction model with breaks."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.signal import lfilter

from .._core.arrays import Floats, Ints, join_columns
from .._core.break_ecm import BrokenEquation
from .._core.dating import residual_moments
from .._core.design import DateRange, scale_dates
from .._core.regression import LeastSquares
from .._core.scan import Scan
from .checks import Finding, check_changes, extreme_rows
from .ecm import loading_of, vector_case
from .nulls import LONGEST_SIMULATED, Null, Simulated
from .policy import Sources
from .replication import Replication, random_signs, random_walks
from .shortening import Fixed, dates_among, kept_rows

_LIMIT_REPS = 19_999
# A search for several dates is repeated over about this many sets of them.
_MOST_SETS = 2000
_LONGEST_SEARCHED = 500


@dataclass(frozen=True)
class BreakECMCase:
    """All that the Gaussian null depends on.

    Dates that were ``searched`` are searched again in every draw: in this equation, or, if
    ``by_relation``, in the static relation. The regressors may be ``integrated`` or not.
    With ``most_lags``, every draw chooses its lags too.
    """

    equation: BrokenEquation
    fixed: Fixed
    dates: tuple[int, ...]
    searched: DateRange | None
    by_relation: bool = False
    integrated: bool = True
    drifting: bool = False
    loading: float = 0.0
    most_lags: int = 0

    @property
    def nobs(self) -> int:
        """Number of observations."""
        return len(self.fixed.values)

    def _dates_in(self, data: Floats) -> Ints:
        if self.searched is None:
            return np.array(self.dates, dtype=int)
        if not self.by_relation:
            candidates = self.searched.candidates(1)
            return candidates[
                self.equation.gains(data, candidates[:, 0], self.fixed.values).argmin(axis=1)
            ]
        searched, count, step = self.searched, len(self.dates), 1
        while (
            coarse := DateRange(
                0, (searched.last - searched.first) // step, -(-searched.gap // step)
            )
        ).count(count) > _MOST_SETS:
            step += 1
        candidates = searched.first + step * coarse.candidates(count)
        if not len(candidates):
            return np.array(self.dates, dtype=int)
        scan = Scan(self.equation.design, data[..., :1], data[..., 1:], self.fixed.values[None])
        return candidates[residual_moments(scan, candidates)[..., 0, 0].argmin(axis=1)]

    def statistics(self, data: Floats) -> Floats:
        """Return the t-ratio and the F, shape (samples, 2)."""
        if not self.most_lags:
            return self.equation.statistics(data, self._dates_in(data), self.fixed.values)
        widest, statistics = (
            self._with_lags(self.most_lags, self.most_lags),
            np.empty((len(data), 2)),
        )
        orders = widest.equation.orders(
            data, self._with_lags(0, 0)._dates_in(data), self.fixed.values
        )
        for pair in np.unique(orders, axis=0):
            chosen = (orders == pair).all(axis=1)
            statistics[chosen] = self._with_lags(*pair.tolist()).statistics(data[chosen])
        return statistics

    def _with_lags(self, p: int, q: int) -> "BreakECMCase":
        equation, searched = BrokenEquation(self.equation.design, p, q), self.searched
        if searched is not None:
            shortest = min(
                equation.first_row + equation.design.n_shifting + 1,
                self.nobs // (len(self.dates) + 1),
            )
            searched = searched.within(0, self.nobs, shortest)
        return replace(self, equation=equation, searched=searched, most_lags=0)

    def samples(self, rng: np.random.Generator, size: int) -> Floats:
        """Draw data from the Gaussian null."""
        data = random_walks(rng, size, self.nobs, self.equation.design.n_exog + 1)
        if not self.integrated:
            data[..., 1:] = np.diff(data[..., 1:], axis=1, prepend=0.0)
        elif self.drifting:
            data[..., 1] += np.arange(self.nobs)
        data[..., 0] += self.loading * data[..., 1] * self.integrated
        return data

    def __call__(self, rng: np.random.Generator, size: int) -> Floats:
        """Draw the statistics from the Gaussian null."""
        return self.statistics(self.samples(rng, size))

    def ratios(self, rng: np.random.Generator, size: int) -> Floats:
        """Draw the likelihood ratio of each date against the best."""
        assert self.searched is not None
        gains = self.equation.gains(
            self.samples(rng, size), self.searched.candidates(1)[:, 0], self.fixed.values
        )
        return self.nobs * (gains - gains.min(axis=1, keepdims=True))

    @property
    def values_per_draw(self) -> int:
        """A measure of one draw's memory."""
        design, lags = self.equation.design, max(self.equation.first_row, self.most_lags + 1)
        return self.nobs * (
            design.n_params(len(self.dates)) + lags * (design.n_exog + 2 + self.fixed.count)
        )

    def _moved(self, fixed: Fixed, dates: list[int], lags: int) -> "BreakECMCase":
        """Return the case in another sample; ``dates`` end with the ends of any searched range."""
        equation, rows = self.equation, np.arange(len(fixed.values))
        equation = BrokenEquation(
            equation.design.evenly_spaced(), min(equation.p, lags), min(equation.q, lags)
        )
        margin, searched = equation.first_row + equation.design.n_shifting + 1, self.searched
        if searched is not None:
            first, last = dates_among(rows, dates[-2:], margin)
            searched = DateRange(first, last, max(searched.gap * len(rows) // self.nobs, margin))
        kept = dates_among(rows, dates[: len(self.dates)], margin)
        return replace(
            self, equation=equation, fixed=fixed, dates=kept, searched=searched, most_lags=0
        )

    @property
    def _all_dates(self) -> list[int]:
        return [*self.dates, *((self.searched.first, self.searched.last) if self.searched else ())]

    def at(self, rows: Ints) -> "BreakECMCase":
        """Return the case on some rows of the sample."""
        if len(rows) == self.nobs:
            return self
        return self._moved(self.fixed.at(rows), rows.searchsorted(self._all_dates).tolist(), 2)

    def limit(self) -> "BreakECMCase":
        """Return the case in a long sample, without lags, covariates or drift."""
        dates = list(scale_dates(self._all_dates, self.nobs, LONGEST_SIMULATED))
        long = self._moved(Fixed(np.zeros((LONGEST_SIMULATED, 0))), dates, 0)
        return replace(long, drifting=False, loading=0.0)


@lru_cache(maxsize=64)
def _simulate(case: BreakECMCase, replication: Replication) -> Floats:
    if case.most_lags and case.equation.first_row > 1:
        # Each draw chooses its own lags, whatever the sample chose.
        return _simulate(replace(case, equation=replace(case.equation, p=0, q=0)), replication)
    if case.searched is not None and case.dates != (0,) * len(case.dates) and len(case.dates) == 1:
        # Samples whose searches ended at different dates share one simulation.
        return _simulate(replace(case, dates=(0,)), replication)
    return replication.run(case, case.values_per_draw)


@dataclass(frozen=True)
class _WildBootstrap:
    """Rebuilds y without error correction or drift, holding the regressors fixed."""

    case: BreakECMCase
    exog: Floats
    driven: Floats
    resid: Floats
    autoregression: Floats

    @classmethod
    def fit(cls, case: BreakECMCase, data: Floats) -> "_WildBootstrap":
        equation = case.equation
        relation, _, short_run, _, change = (
            b[0] for b in equation.blocks(data[None], np.zeros(0, dtype=int), case.fixed.values)
        )
        regressors = np.hstack([relation[:, : equation.design.n_deterministic], short_run])
        fitted, own = LeastSquares.fit(change[:, 0], regressors), regressors.shape[1] - equation.p
        from_exog = slice(own - (equation.q + 1) * equation.design.n_exog, own)
        driven, exog = regressors[:, from_exog] @ fitted.params[from_exog], data[:, 1:]
        if not case.integrated:
            driven, exog = 0 * driven, np.diff(exog, axis=0, prepend=exog[:1])
        return cls(case, exog, driven, fitted.resid, np.r_[1, -fitted.params[own:]])

    def __call__(self, rng: np.random.Generator, size: int) -> Floats:
        shocks = self.driven + random_signs(rng, size, len(self.resid))[..., 0] * self.resid
        endog = np.zeros((size, len(self.exog), 1))
        endog[:, -len(self.resid) :, 0] = lfilter([1.0], self.autoregression, shocks).cumsum(axis=1)
        return self.case.statistics(join_columns(endog, self.exog[None]))


def _nulls(draws: Floats, method: str) -> list[Null]:
    return [Simulated(draws[:, 0], False, method), Simulated(draws[:, 1], True, method)]


class BreakECMSources(Sources):
    """The nulls of the t-ratio and of the F, for the user's ``data``."""

    def __init__(
        self, case: BreakECMCase, data: Floats, found: list[Finding] | None = None
    ) -> None:
        drifting = vector_case(case.equation.design.trend, data, known=False) == "drifting"
        loading = loading_of(case.equation.p, case.equation.q, data)
        self._case, self._data = replace(case, drifting=drifting, loading=loading), data
        marked = [*extreme_rows(found or []), *case.fixed.heavy_rows]
        self._rows = kept_rows(
            case.nobs, _LONGEST_SEARCHED if case.searched else LONGEST_SIMULATED, marked
        )
        self.simulated_reps = 1999 if case.searched else 4999
        self.limit_reps = 1999 if case.searched else _LIMIT_REPS

    def findings(self) -> list[Finding]:
        return check_changes(self._data, self._case.fixed.values)

    def limit(self, replication: Replication) -> list[Null]:
        return _nulls(_simulate(self._case.limit(), replication), "asymptotic")

    def simulated(self, replication: Replication) -> list[Null]:
        return _nulls(_simulate(self._case.at(self._rows), replication), "simulate")

    def bootstrapped(self, replication: Replication, automatic: bool) -> list[Null]:
        wild = _WildBootstrap.fit(self._case.at(self._rows), self._data[self._rows])
        return _nulls(replication.run(wild, wild.case.values_per_draw, "bootstrap"), "bootstrap")

    def date_cutoff(self, alpha: float, replication: Replication) -> float:
        """Return the quantile of a date's likelihood ratio when nothing breaks, its worst case."""
        case = self._case.at(self._rows)
        return float(np.quantile(replication.run(case.ratios, case.values_per_draw), 1 - alpha))
