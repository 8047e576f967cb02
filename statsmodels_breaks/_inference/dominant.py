"""Values that dominate any fit: a few rows that lie far from those on both sides.

A misprint, a code for a missing value or a run of placeholders is entered and left by a jump, or
lies between a jump and an end of the sample. A break is a jump after which the series stays.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import ndtri, stdtrit

from .._core.arrays import Flags, Floats, Ints
from .checks import CHECK_LEVEL, NEIGHBOURS, OUTLIERS_DOMINATE, is_lasting

# The median of Gaussian sizes, and its efficiency as an estimate of their deviation.
_MEDIAN_SIZE, _MEDIAN_EFFICIENCY = ndtri(0.75), 0.37
_ALIKE = 0.25
_REWEIGHTINGS = 15


@dataclass(frozen=True)
class Dominant:
    """The first and last row of each run in one series, and their share of its squared changes.

    If ``conditional``, those are the changes that the other series' changes leave.
    """

    series: int
    runs: tuple[tuple[int, int], ...]
    share: float
    conditional: bool = False

    def touches(self, rows: tuple[int, ...]) -> bool:
        """Whether any of ``rows`` is in a run, or is the one after it."""
        return any(first <= row <= last + 1 for first, last in self.runs for row in rows)


def _median(values: Floats) -> float:
    middle = len(values) // 2
    return float(np.partition(values, middle)[middle])


def _size_nearby(sizes: Floats, rows: Ints) -> Floats:
    """Return the median size on the more volatile side of each row.

    Sizes like the row's own are left out: they may be the other jumps to and from the same value.
    """
    windows = sliding_window_view(np.pad(sizes, NEIGHBOURS), NEIGHBOURS)
    sides = windows[np.array([rows, rows + NEIGHBOURS + 1])]
    sides = np.sort(sides * (np.abs(sides / sizes[rows, None] - 1) > _ALIKE), axis=-1)
    # Zeros, from the padding or from a series that stands still, are sorted first.
    middle = NEIGHBOURS - 1 - ((sides > 0).sum(axis=-1) - 1).clip(0) // 2
    medians = np.take_along_axis(sides, middle[..., None], -1)
    return np.asarray(medians[..., 0].max(axis=0))


def _jumps(changes: Floats, moves: Flags) -> tuple[Floats, Ints]:
    """Return the centred changes, and those that are outliers overall and where they stand."""
    if moves.sum() < 3:
        return changes, np.zeros(0, dtype=int)
    changes = (changes - _median(changes[moves])) * moves
    sizes = np.abs(changes)
    usual = _median(sizes[moves])
    dof = [_MEDIAN_EFFICIENCY * len(sizes), NEIGHBOURS]
    overall, nearby = -stdtrit(dof, CHECK_LEVEL / (2 * len(sizes))) / _MEDIAN_SIZE
    rows = np.flatnonzero(sizes > overall * usual)
    if not len(rows) or usual <= 1e-12 * sizes.max():
        return changes, rows[:0]
    return changes, rows[sizes[rows] > nearby * _size_nearby(sizes, rows)]


def _stray_stretches(changes: Floats, moves: Flags, jumps: Ints, longest: int) -> Flags:
    """Flag the stretches between jumps that are no regimes, and lie outside those around them."""
    edges = np.r_[0, jumps + 1, len(changes) + 1]
    lengths, levels = np.diff(edges), np.r_[0.0, changes[jumps].cumsum()]
    moved = np.r_[0, moves.cumsum()]
    is_regime = (lengths > longest) & (moved[edges[1:] - 1] > moved[edges[:-1]])
    regimes = np.flatnonzero(is_regime)
    if len(regimes):
        following = regimes.searchsorted(np.arange(len(levels)))
        around = levels[regimes[np.clip([following - 1, following], 0, len(regimes) - 1)]]
    else:
        around = np.full((2, 1), _median(levels.repeat(lengths)))
    distances = np.maximum(levels - around.max(axis=0), around.min(axis=0) - levels)
    sizes = np.r_[np.inf, np.abs(changes[jumps]), np.inf]
    return np.asarray(~is_regime & (distances > np.minimum(sizes[:-1], sizes[1:]) / 2))


def _recur(runs: list[tuple[int, int]], nobs: int) -> bool:
    """Whether the runs come at a fixed spacing, through most of the sample, as seasons do."""
    spacing = np.gcd.reduce([later[0] - earlier[0] for earlier, later in pairwise(runs)] or [0])
    return bool(len(runs) > 2 and spacing > 1 and 2 * len(runs) * spacing > nobs)


def _in_series(series: int, changes: Floats, moves: Flags, longest: int) -> Dominant | None:
    changes, jumps = _jumps(changes, moves)
    if not len(jumps):
        return None
    edges = np.r_[0, jumps + 1, len(changes) + 1].tolist()
    stray = _stray_stretches(changes, moves, jumps, longest)
    runs = [(edges[j], edges[j + 1] - 1) for j in np.flatnonzero(stray)]
    counts = 1.0 * (stray[:-1] | stray[1:])
    # An outlier in the first or the last row has one jump, where any other has two.
    counts[0] += stray[0] and jumps[0] == 0
    counts[-1] += stray[-1] and jumps[-1] == len(changes) - 1
    levels = np.r_[0.0, changes.cumsum()]
    for position in np.flatnonzero(counts == 0):
        # A shock that dies away within a few rows is an outlier too.
        if not is_lasting(levels, row := int(jumps[position])):
            counts[position] = 1.0
            runs.append((row + 1, row + 1))
    outlying = counts @ changes[jumps] ** 2
    share = outlying / (outlying + (np.delete(changes, jumps) ** 2).sum())
    if share < OUTLIERS_DOMINATE or _recur(runs := sorted(runs), len(levels)):
        return None
    return Dominant(series, tuple(runs), float(share))


def _absolute_residuals(changes: Floats, terms: Floats) -> Floats:
    """Return the residuals of least absolute deviations, by reweighted least squares."""
    left, weights = changes, np.ones(len(changes))
    for _ in range(_REWEIGHTINGS):
        params = np.linalg.lstsq(terms * weights[:, None], changes * weights, rcond=None)[0]
        left = changes - terms @ params
        weights = np.abs(left).clip(1e-3 * _median(np.abs(left)) + 1e-300) ** -0.5
        weights /= weights.max()
    return left


def _given_the_others(changes: Floats, moves: Flags, longest: int) -> list[Dominant]:
    """Look for rows that break the series' usual co-movement, and blame the one that jumps most."""
    standard = changes - changes.mean(axis=0)
    standard /= standard.std(axis=0).clip(1e-300)
    left = standard @ np.linalg.pinv(standard.T @ standard, hermitian=True)
    any_moves = np.asarray(moves.any(axis=1))
    found = [_in_series(j, own, any_moves, longest) for j, own in enumerate(left.T)]
    if not any(found):
        return []
    worst = max(filter(None, found), key=lambda one: one.share)
    rows = [row for first, last in worst.runs for row in (first - 1, last) if 0 <= row < len(left)]
    series = int((standard[rows] ** 2).sum(axis=0).argmax())
    return [replace(worst, series=series, conditional=True)]


def dominant_values(levels: Floats, fixed: Floats, longest: int, jointly: bool) -> list[Dominant]:
    """Find the runs of at most ``longest`` rows, or of equal values, that dominate each series.

    What the ``fixed`` terms explain is left out, so a dummy for each such row removes it.
    """
    changes = np.diff(levels, axis=0)
    moves = changes != 0
    changes /= np.abs(changes).max(axis=0).clip(1e-300)
    terms = np.diff(fixed, axis=0)
    terms = np.c_[np.ones(len(terms)), terms / np.abs(terms).max(axis=0, initial=1e-300)]
    net = (
        changes - terms @ np.linalg.lstsq(terms, changes, rcond=None)[0] if fixed.size else changes
    )
    found = []
    for series in range(levels.shape[1]):
        own = net[:, series]
        if fixed.size and len(_jumps(own, moves[:, series])[1]):
            # Least squares spreads an outlier over all the rows of its season.
            own = _absolute_residuals(changes[:, series], terms)
        if runs := _in_series(series, own, moves[:, series], longest):
            found.append(runs)
    if found or not jointly or levels.shape[1] == 1:
        return found
    return _given_the_others(net, moves, longest)


def in_each_regimes_units(levels: Floats, date: int) -> Floats:
    """Rebuild series from their changes over the median size on each side of a variance break."""
    parts = np.split(np.diff(levels, axis=0), [date - 1])
    for part in parts:
        for changes in part.T:
            changes /= _median(np.abs(changes[changes != 0])) if changes.any() else 1.0
    return np.vstack([0 * levels[:1], *parts]).cumsum(axis=0)
