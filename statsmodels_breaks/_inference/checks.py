"""Cheap checks of the data for what a Gaussian null does not allow for.

Each check's level is shared among the series. Together they flag about 6% of clean samples.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.optimize import brentq
from scipy.signal import lfilter
from scipy.special import chdtrc, ndtri, stdtrit

from .._core.arrays import Floats, Ints, join_columns, residuals
from .._core.longrun import persistence

_VARIANCE_LEVEL = 0.025
CHECK_LEVEL = 0.015
_PERSISTENCE_LEVEL = 0.012
_MEMORY_OF_VOLATILITY = 0.85
_MOST_OUTLIERS = 10
# The rows on each side that say how volatile a series is where an outlier stands.
NEIGHBOURS = 14
# Shares of the sum of squares, or of the sample, from which a finding matters and dominates.
_OUTLIERS_MATTER, OUTLIERS_DOMINATE = 0.05, 0.40
_FLAT_MATTERS, _FLAT_DOMINATES = 0.03, 0.25
_SHORTEST_FLAT = 6
_PERSISTENCE_MATTERS = 0.15


@dataclass(frozen=True)
class Finding:
    """Something in one series, at some rows of the sample.

    ``kind`` is "variance" (the last row before a change), "clusters", "flat" (the first
    and last row), "outliers", "jumps" or "persistence". ``size`` is the ratio of standard
    deviations, the share of the sample or of the sum of squares, or the AR(1) coefficient.
    ``largest`` is the share of the two largest outliers or jumps alone.
    """

    kind: str
    series: int
    rows: tuple[int, ...] = ()
    size: float = 0.0
    largest: float = 0.0

    @property
    def dominates(self) -> bool:
        """Whether it drives the fit, which no p-value repairs."""
        if self.kind == "flat":
            # A regressor that stands still, as a rate at its floor does, is less harmful.
            return self.size >= _FLAT_DOMINATES * (2 if self.series else 1)
        return self.kind == "outliers" and self.size >= OUTLIERS_DOMINATE

    @property
    def rows_needed(self) -> int:
        """The fewest rows to which draws that hold these outliers or jumps may be shortened.

        A jump that is dated one row off leaves an outlier. Beside one that outweighs the other
        changes c times, a t-ratio on n rows falls short by about 15 c / n of itself.
        """
        return int(250 * self.largest / max(1 - self.largest, 1e-9))


def extreme_rows(found: Sequence[Finding]) -> list[int]:
    """List the rows that a shortened sample must keep."""
    return [row for f in found if f.kind in ("outliers", "jumps") for row in f.rows]


def flat_stretches(levels: Floats) -> list[Finding]:
    """Find each series' longest run of equal values, if it is long enough to matter."""
    nobs, still = len(levels), levels[1:] == levels[:-1]
    shortest, found = max(_SHORTEST_FLAT, _FLAT_MATTERS * nobs), []
    for series in np.flatnonzero(still.sum(axis=0) >= shortest):
        edges = np.flatnonzero(np.diff(still[:, series], prepend=False, append=False))
        first, last = edges.reshape(-1, 2)[np.diff(edges)[::2].argmax()].tolist()
        if last - first >= shortest:
            found.append(Finding("flat", int(series), (first, last), (last - first + 1) / nobs))
    return found


@lru_cache(maxsize=256)
def _cutoffs(nobs: int, n_series: int) -> tuple[int, float, int, float, float]:
    """Return the trimming and critical values of the checks on ``nobs`` Gaussian shocks."""
    edge = min(max(nobs // 20, 5), nobs // 2)
    span = 2 * np.log((nobs - edge) / edge)

    def excess(c: float) -> float:
        # DeLong's (1981) tail of the largest likelihood ratio over dates.
        tail = np.sqrt(c / (2 * np.pi)) * np.exp(-c / 2) * ((1 - 1 / c) * span + 4 / c)
        return float(tail - _VARIANCE_LEVEL / n_series)

    n_largest = min(max(nobs // 25, 2), _MOST_OUTLIERS)
    z = ndtri(1 - n_largest / (2 * nobs))
    kept_variance = 1 - 2 * z * np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi) / (1 - n_largest / nobs)
    outlying = stdtrit(nobs - n_largest, CHECK_LEVEL / (2 * nobs * n_series)) ** 2
    clustered = -ndtri(CHECK_LEVEL / n_series) / np.sqrt(nobs)
    return edge, brentq(excess, 2.0, 60.0), n_largest, outlying / kept_variance, clustered


def _innovations(values: Floats) -> Floats:
    """Filter each row by its AR(1), estimated so that a few huge values cannot set it."""
    middle = values.shape[1] // 2
    centred = values - np.partition(values, middle, axis=1)[:, middle, None]
    bound = 5 * np.partition(np.abs(centred), middle, axis=1)[:, middle, None]
    tame = np.minimum(np.maximum(centred, -bound), bound)
    rho = (tame[:, 1:] * tame[:, :-1]).sum(axis=1) / ((tame**2).sum(axis=1) + 1e-300)
    shocks = centred[:, 1:] - rho[:, None] * centred[:, :-1]
    # The first value has nothing to be filtered by, but may be an outlier all the same.
    # It is one only if it also differs from the second, as the start of a trend does not.
    first = np.array([centred[:, 0] * np.sqrt(1 - rho**2), centred[:, 0] - rho * centred[:, 1]])
    shocks = np.c_[np.choose(np.abs(first).argmin(axis=0), first), shocks]
    return shocks - np.partition(shocks, middle, axis=1)[:, middle, None]


def is_lasting(level: Floats, row: int) -> bool:
    """Whether the changes around it fail to undo the change after ``row``."""
    before, after = level[max(row - 6, 0) : row + 1], level[row + 1 : row + 8]
    change = after[0] - before[-1]
    return bool((np.median(after) - np.median(before)) * np.sign(change) > 0.4 * abs(change))


def _outliers(series: int, values: Floats, squares: Floats, limit: float, steps: bool) -> Finding:
    rows = np.argsort(squares)[-_MOST_OUTLIERS:]
    rows = rows[squares[rows] > limit]
    largest, kind = rows[-1], "outliers"
    level = np.r_[0.0, (values - np.median(values)).cumsum()]
    if steps and is_lasting(level, largest):
        kind = "jumps"
    shares = (float(squares[some].sum() / squares.sum()) for some in (rows, rows[-2:]))
    return Finding(kind, series, tuple(sorted(rows.tolist())), *shares)


def _stands_out(squares: Floats) -> bool:
    """Whether the largest value dwarfs those on both sides, and is no mere turbulence."""
    at = int(squares.argmax())
    sides = (squares[max(at - NEIGHBOURS, 0) : at], squares[at + 1 : at + 1 + NEIGHBOURS])
    usual = max((np.sort(side)[:-3].mean() for side in sides if len(side) > 5), default=0.0)
    return bool(squares[at] > 60 * usual)


def variance_ratios(squares: Floats, edge: int) -> tuple[Ints, Floats, Floats]:
    """Return the rows before each date, and by series the likelihood ratio and the variances'."""
    nobs = squares.shape[1]
    counts, sums = np.arange(edge, nobs - edge + 1), squares.cumsum(axis=1)
    before = sums[:, counts - 1] / counts
    after = squares[:, ::-1].cumsum(axis=1)[:, nobs - counts - 1] / (nobs - counts)
    ratios = nobs * np.log(sums[:, -1:] / nobs / after) - counts * np.log(before / after)
    return counts, ratios, after / before


def _check_shocks(
    values: Floats, steps: bool, breaks: Sequence[int], outliers: bool = True
) -> list[Finding]:
    """Return at most one finding for each column of ``values``, the gravest."""
    values = np.ascontiguousarray(values.T)
    n_series, nobs = values.shape
    edge, largest_ratio, n_largest, outlying, clustered = _cutoffs(nobs, n_series)
    values = values / np.abs(values).max(axis=1, keepdims=True).clip(1e-300)
    shocks = _innovations(values)
    # A step that was fitted to persistent errors leaves a jump of its own making.
    for row in (row for row in breaks if row + 1 < nobs):
        lasts = np.abs(values[:, row + 1] - values[:, row]) < np.abs(shocks[:, row]) / 2
        shocks[lasts, row] = 0.0
    squares = shocks**2 + 1e-30
    ordered = np.partition(squares, nobs - n_largest, axis=1)
    limits = outlying / (nobs - n_largest) * ordered[:, :-n_largest].sum(axis=1)

    counts, ratios, factors = variance_ratios(squares, edge)

    sizes = np.abs(shocks)
    sizes -= sizes.sum(axis=1, keepdims=True) / nobs
    recent = lfilter([0.0, 1.0], [1.0, -_MEMORY_OF_VOLATILITY], sizes)
    spread = np.sqrt((sizes**2).sum(axis=1) * (recent**2).sum(axis=1))
    clusters = (sizes * recent).sum(axis=1) > clustered * spread

    found = []
    for series in range(n_series):
        extreme, at = None, int(ratios[series].argmax())
        if outliers and squares[series].max() > limits[series]:
            extreme = _outliers(series, values[series], squares[series], limits[series], steps)
        broke = ratios[series, at] > largest_ratio
        turbulent = broke or clusters[series]
        if (
            extreme
            and extreme.size >= _OUTLIERS_MATTER
            and (not turbulent or _stands_out(squares[series]))
        ):
            found.append(extreme)
        elif broke:
            ratio = float(np.sqrt(factors[series, at]))
            found.append(Finding("variance", series, (int(counts[at]) - 1,), ratio))
        elif clusters[series]:
            found.append(Finding("clusters", series))
    return found


def check_shocks(
    shocks: Floats, start: int, levels: Floats, breaks: Sequence[int] = (), steps: bool = False
) -> list[Finding]:
    """Check stationary ``shocks``, which begin at row ``start`` of the series' ``levels``.

    The first columns of both belong to the same series. With ``steps``, the shocks are
    changes of the levels. ``breaks`` count the shocks before each fitted break.
    """
    flat = flat_stretches(levels)
    standing = {finding.series for finding in flat}
    return flat + [
        replace(finding, rows=tuple(row + start for row in finding.rows))
        for finding in _check_shocks(shocks, steps, breaks)
        if finding.series not in standing
    ]


def check_residuals(resid: Floats, outliers: bool = True) -> list[Finding]:
    """Return the gravest finding for each series of residuals that has one."""
    return _check_shocks(resid, False, (), outliers)


def variance_finding(resid: Floats) -> Finding | None:
    """Return a break or clusters in the variance of one series of residuals, if it has either."""
    found = check_residuals(resid[:, None], outliers=False)
    return found[0] if found else None


def own_changes(levels: Floats, fixed: Floats, conditional: bool = True) -> Floats:
    """Return the changes that ``fixed`` leaves; if ``conditional``, the first given the others."""
    changes = np.diff(levels, axis=0)
    changes -= changes.sum(axis=0) / len(changes)
    if fixed.shape[-1]:
        terms = join_columns(np.ones((1, len(changes), 1)), np.diff(fixed, axis=0)[None])
        changes = residuals(terms, changes[None])[0]
    if conditional and changes.shape[1] > 1:
        others = changes[:, 1:] / np.abs(changes[:, 1:]).max(axis=0).clip(1e-300)
        changes[:, 0] -= others @ np.linalg.lstsq(others, changes[:, 0], rcond=None)[0]
    return changes


def check_changes(levels: Floats, fixed: Floats, conditional: bool = True) -> list[Finding]:
    """Check integrated series, by their `own_changes`."""
    return check_shocks(own_changes(levels, fixed, conditional), 1, levels, steps=True)


def _scaled_changes(levels: Floats, lowest: float) -> tuple[Floats, Floats]:
    """Return the mean changes, and deviations from them with about their long-run variance."""
    changes = np.diff(levels, axis=0)
    means = changes.mean(axis=0)
    rho = persistence(changes - means, 1, 0.9).clip(lowest)
    return means, (changes - means) * np.sqrt((1 + rho) / (1 - rho))


def drifting(levels: Floats) -> list[int]:
    """List the series whose mean change is clearly not zero, allowing for serial correlation."""
    means, deviations = _scaled_changes(levels, 0.0)
    errors = deviations.std(axis=0) / np.sqrt(len(deviations))
    return np.flatnonzero(np.abs(means) > -ndtri(0.005 / len(means)) * errors).tolist()


def drift_pvalue(levels: Floats) -> float:
    """Test that no combination of the series drifts, by Hotelling's statistic."""
    means, deviations = _scaled_changes(levels, -0.5)
    units = deviations.std(axis=0).clip(1e-300)
    scores = np.linalg.lstsq((deviations / units).T, means / units, rcond=1e-7)[0]
    return float(chdtrc(len(means), len(deviations) ** 2 * (scores @ scores)))


def check_persistence(resid: Floats, n_smooth: int, negative_too: bool = False) -> list[Finding]:
    """Check residuals for serial correlation, which a long-run variance only partly removes."""
    nobs, n_series = resid.shape
    rho = persistence(resid, n_smooth, 1.0)
    noise = np.sqrt(nobs) / (nobs - n_smooth / 2)
    limit = max(-ndtri(_PERSISTENCE_LEVEL / n_series) * noise, _PERSISTENCE_MATTERS)
    sizes = np.abs(rho) if negative_too else rho
    worst = int(sizes.argmax())
    return [Finding("persistence", worst, (), float(rho[worst]))] if sizes[worst] > limit else []


def is_persistent(resid: Floats) -> bool:
    """Whether some combination's first four autocorrelations add up to clearly more than zero."""
    basis = np.linalg.qr(resid)[0]
    sums = sum(basis[lag:].T @ basis[:-lag] for lag in range(1, 5))
    largest = np.linalg.eigvalsh(sums + np.transpose(sums))[-1] / 2
    return bool(largest > -ndtri(CHECK_LEVEL) * np.sqrt(4 / len(resid)))
