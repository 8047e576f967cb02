"""Lee and Strazicich's (2003, 2013) LM unit-root statistic, at every candidate date."""

from collections.abc import Sequence

import numpy as np

from .adf import DickeyFuller, LagRule
from .arrays import Floats, Ints
from .series import StoredSeries

_BLOCK_VALUES = 200_000


def detrended(levels: Floats, dates: Ints, slopes_shift: bool) -> Floats:
    """Return the running sums of the residual changes, for rows of levels and of dates.

    Each regime loses its drift, and the jump into it is taken out.
    """
    count, nobs = levels.shape
    edges = np.column_stack([np.zeros(count, dtype=int), dates, np.full(count, nobs)])
    starts, lengths = edges[:, :-1], np.diff(edges)
    first, last = (np.take_along_axis(levels, at, axis=1) for at in (starts, edges[:, 1:] - 1))
    rises, steps = last - first, lengths - 1
    drifts = rises / steps
    if not slopes_shift:
        drifts[:] = rises.sum(axis=1, keepdims=True) / steps.sum(axis=1, keepdims=True)
    gained = rises - drifts * steps
    offsets = first - drifts * starts - (gained.cumsum(axis=1) - gained)
    line = np.repeat(drifts.ravel(), lengths.ravel()).reshape(count, nobs)
    line *= np.arange(nobs)
    line += np.repeat(offsets.ravel(), lengths.ravel()).reshape(count, nobs)
    return np.subtract(levels, line, out=line)


class _Regressions(DickeyFuller):
    """ADF regressions with an impulse at each break, and one constant or one for each regime."""

    def __init__(self, sums: Floats, dates: Ints, slopes_shift: bool, maxlag: int) -> None:
        super().__init__(StoredSeries(sums), maxlag)
        self._sums, self._dates, self._slopes_shift = sums, dates.T, slopes_shift
        self._columns, self._back = np.arange(len(sums)), np.arange(maxlag + 2)[:, None]
        self._running = sums.cumsum(axis=1)
        self._at_breaks = [self._differenced(self._lags_of(sums, date)) for date in self._dates]
        self._through = [self._summed(date) for date in (*self._dates, sums.shape[1] - 1)]

    def _lags_of(self, values: Floats, row: int | Ints) -> Floats:
        # The sums start from zero, so the first column also stands for any before it.
        return values[self._columns, np.maximum(row - self._back, 0)]

    def _summed(self, row: int | Ints) -> Floats:
        """Sum the regression's variables over all rows up to this one."""
        return self._differenced(self._lags_of(self._running, row))

    def _net_of_terms(self, gram: Floats, lags: int | Ints) -> tuple[Floats, int]:
        size, before = len(gram), [self._summed(lags), *self._through]
        impulses = [*self._at_breaks, 0.0]
        totals = [before[r + 1] - before[r] - impulses[r] for r in range(len(impulses))]
        counts = list(np.diff(np.broadcast_arrays(lags, *self._dates, self._nobs), axis=0) - 1)
        if not self._slopes_shift:
            totals, counts = [sum(totals)], [sum(counts)]
        means = [total / np.sqrt(np.maximum(n, 1)) for total, n in zip(totals, counts, strict=True)]
        taken = np.array([*self._at_breaks, *means])[:, :size]
        return gram - np.einsum("kin,kjn->ijn", taken, taken), len(taken)


def scan_paths(
    levels: Floats, candidates: Ints, slopes_shift: bool, rules: Sequence[LagRule]
) -> tuple[Floats, Floats]:
    """Return the statistics and their lags, each (rules, samples, candidates).

    ``levels`` is (samples, nobs). A date must leave the first regime its lags.
    """
    levels = levels - levels[:, :1]
    maxlag, total = max(rule.maxlag for rule in rules), len(levels) * len(candidates)
    size, found = min(max(_BLOCK_VALUES // levels.shape[1], 16), 2048), []
    for start in range(0, total, size):
        sample, which = np.divmod(np.arange(start, min(start + size, total)), len(candidates))
        dates = candidates[which]
        regressions = _Regressions(
            detrended(levels[sample], dates, slopes_shift), dates, slopes_shift, maxlag
        )
        with np.errstate(divide="ignore", invalid="ignore"):
            found.append([regressions.statistic(rule) for rule in rules])
    paths: Floats = np.concatenate(found, axis=-1).reshape(
        len(rules), 2, len(levels), len(candidates)
    )
    return paths[:, 0], paths[:, 1]
