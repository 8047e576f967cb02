"""Nulls of the t-ratio and the bounds F of an error-correction model with breaks."""

from dataclasses import dataclass, replace

import numpy as np

from .._core.arrays import Floats, Ints
from .._core.break_ecm import BrokenEquation
from .._core.dating import residual_moments
from .._core.design import DateRange
from .._core.ecm import Equation
from .._core.scan import Scan
from .case import Source
from .correction import CorrectionCase
from .nulls import LONGEST_SIMULATED
from .shortening import Fixed, dates_among, range_among
from .unit_root import Terms

# With given dates, and with a search.
_REPS = {"asymptotic": (19_999, 1999), "simulate": (4999, 1999)}
# A search for several dates is repeated over about this many sets of them.
_MOST_SETS = 2000
_LONGEST_SEARCHED = 500


@dataclass(frozen=True, kw_only=True)
class BreakECMCase(CorrectionCase):
    """The t-ratio and the F.

    Dates that were ``searched`` are searched again in every draw: in this equation, or, if
    ``by_relation``, in the static relation. With ``most_lags``, every draw chooses its lags too.
    """

    upper_tail = (False, True)

    equation: BrokenEquation
    dates: tuple[int, ...]
    searched: DateRange | None
    by_relation: bool = False
    most_lags: int = 0

    @property
    def gaussian_holds(self) -> bool:
        """After a search, the statistics depend on the size of the break."""
        return self.searched is None

    @property
    def plain(self) -> Equation:
        return self.equation.plain

    @property
    def terms(self) -> Terms:
        given = () if self.searched else self.dates
        return Terms(self.equation.design, self.fixed, given, self.searched, len(self.dates))

    def date_ratios(self, samples: Floats) -> Floats:
        """Return the likelihood ratio of each date against the best."""
        assert self.searched is not None
        gains = self.equation.gains(samples, self.searched.candidates(1)[:, 0], self.fixed.values)
        return self.nobs * (gains - gains.min(axis=1, keepdims=True))

    def _dates_in(self, data: Floats) -> Ints:
        if self.searched is None:
            return np.array(self.dates, dtype=int)
        if not self.by_relation:
            return self.searched.candidates(1)[self.date_ratios(data).argmin(axis=1)]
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

    def statistics(self, samples: Floats) -> Floats:
        fixed, most = self.fixed.values, self.most_lags
        if not most:
            return self.equation.statistics(samples, self._dates_in(samples), fixed)
        dates, statistics = self._with_lags(0, 0)._dates_in(samples), np.empty((len(samples), 2))
        orders = replace(self.equation.with_lags(0, 0), p=most, q=most).orders(
            samples, dates, fixed
        )
        for pair in np.unique(orders, axis=0):
            chosen = (orders == pair).all(axis=1)
            statistics[chosen] = self._with_lags(*pair.tolist()).statistics(samples[chosen])
        return statistics

    def _with_lags(self, p: int, q: int) -> "BreakECMCase":
        equation = self.equation.with_lags(p, q)
        shortest = min(equation.shortest_regime, self.nobs // (len(self.dates) + 1))
        searched = self.searched and self.searched.within(0, self.nobs, shortest)
        return replace(self, equation=equation, searched=searched, most_lags=0)

    def without_date(self) -> "BreakECMCase":
        """Forget where a search ended, so that samples can share one simulation."""
        return replace(self, dates=(0,)) if self.searched and len(self.dates) == 1 else self

    def limit(self, length: int) -> "BreakECMCase":
        """Return the case on ``length`` rows, without lags, covariates or drift."""
        rows = (2 * np.arange(length) + 1) * self.nobs // (2 * length)
        long = self.without_date()._moved(rows, Fixed.none(length), 0)
        return replace(long, drifting=False, loading=0.0)

    def null(self, source: Source) -> "BreakECMCase":
        if source == "asymptotic":
            return self.limit(LONGEST_SIMULATED)
        if source != "simulate":
            return self
        # Where each draw chooses its own lags, those of the sample do not matter.
        equation = self.equation.with_lags(0, 0) if self.most_lags else self.equation
        return replace(self.without_date(), equation=equation)

    @property
    def values_per_draw(self) -> int:
        design, lags = self.equation.design, max(self.equation.first_row, self.most_lags + 1)
        return self.nobs * (
            design.n_params(len(self.dates)) + lags * (design.n_exog + 2 + self.fixed.count)
        )

    def reps(self, source: Source) -> int:
        return _REPS[source][bool(self.searched)] if source in _REPS else super().reps(source)

    def points(self, source: Source) -> int:
        return _LONGEST_SEARCHED if self.searched else LONGEST_SIMULATED

    def _moved(self, rows: Ints, fixed: Fixed, most: int) -> "BreakECMCase":
        """Return the case at ``rows``, with at most ``most`` lags."""
        new = self.equation.with_lags(min(self.equation.p, most), min(self.equation.q, most))
        new = replace(new, design=new.design.evenly_spaced())
        dates = dates_among(rows, self.dates, new.shortest_regime)
        searched = range_among(rows, self.searched, self.nobs, new.shortest_regime)
        return replace(self, equation=new, fixed=fixed, dates=dates, searched=searched, most_lags=0)

    def at(self, rows: Ints) -> "BreakECMCase":
        return self._moved(rows, self.fixed.at(rows), 2)
