"""The smallest ADF statistic of a long sample, without fitting every lag at every date.

One cheap pass lets BIC choose among a few lags. The full choice is then made at a grid of dates,
and at the cheap pass's best. Between those probes the residuals change little, so they tell where
the cheap pass is right, and by how much longer lags could lower it elsewhere. Only the dates that
could then hold the minimum are fitted again.

Neighbours do differ where the fitted step is large, since it multiplies whatever shocks lie within
reach of the lags. That wobble is bounded at every date, and the probes are trusted only where it
is small.
"""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d

from .adf import DickeyFuller, LagRule
from .arrays import Flags, Floats, Ints
from .implied import ChunkedMoments, ImpliedResiduals, ScatteredResiduals
from .scan import Fits, Scan
from .series import SeriesStack

SHORTEST = 10_000
_CHEAP_LAGS = 3
_GRID, _BEST = 160, 16
# An order of lags whose criterion is this near the best, in units of chi-square, may win nearby.
_CONTENDS = 8.0
# What the statistic may gain between probes: a part of itself, and a constant.
_SLACK = (0.02, 0.5)
# A wobble of this many standard errors may change the lags, and one of this size anything.
_ROUGH, _WILD = 0.25, 0.01


class Path(NamedTuple):
    """The statistic and its lags at each date, and where rounding may have spoilt them."""

    values: Floats
    lags: Ints
    fragile: Flags


def _among_fewer(series: SeriesStack, most: int, maxlag: int) -> tuple[Floats, Ints]:
    """Let BIC choose among ``most`` lags, on the sample that ``maxlag`` would leave."""
    if most == maxlag:
        return DickeyFuller(series, most).statistic(LagRule(most, "bic"))
    # All the first values at once, which costs less than asking for more each time.
    series.head(maxlag + 2)
    chosen = DickeyFuller(series.without_first(maxlag - most), most).select(LagRule(most, "bic"))
    return DickeyFuller(series, most).at(chosen), chosen


def _block(nobs: int, lags: int) -> int:
    # Each block passes once over the sample, so long samples take larger ones.
    return min(max(2048, nobs // 16), 4_000_000 // (lags + 2) ** 2)


def _wobble(fits: Fits, series: SeriesStack, nearby: Floats) -> Floats:
    """Bound what the step at each date adds to an autocorrelation of the innovations."""
    dates, (before, after) = fits.dates[:, 0], (weights[:, 0] for weights in fits.regime_weights)
    step = np.einsum("cn,cn->n", after - before, fits.scan.columns[:, 0, dates])
    shock = np.einsum("cn,cn->n", np.maximum(np.abs(before), np.abs(after)), nearby[:, dates])
    products = series.products(1)
    changes = 2 * (products[0] - products[1]) - series.head(1)[0] ** 2 - series.tail(1)[0] ** 2
    # The innovations are smaller than the changes where the residuals revert.
    changes = np.minimum(changes, products[0] - products[1] ** 2 / products[0])
    # Beside a shock that is a good part of them all, even a small step may matter.
    return np.where(shock**2 > _WILD * changes, np.inf, np.abs(step) * shock / np.abs(changes))


def _cheap_path(
    scan: Scan, moments: ChunkedMoments, candidates: Ints, maxlag: int
) -> tuple[Path, Floats]:
    columns, parts = scan.columns[:, 0], []
    nearby = maximum_filter1d(np.abs(np.diff(columns, prepend=columns[:, :1])), 2 * maxlag + 5)
    for fits in scan.fits(candidates, _block(scan.nobs, _CHEAP_LAGS)):
        series = ImpliedResiduals(fits, moments)
        found = _among_fewer(series, _CHEAP_LAGS, maxlag)
        parts.append((*found, fits.fragile[0], _wobble(fits, series, nearby)))
    values, lags, fragile, wobble = map(np.concatenate, zip(*parts, strict=True))
    return Path(values, lags, fragile), wobble


def _hope(cheap: Floats, probes: Ints, lowest: Floats, after: Ints) -> Floats:
    """Carry each probe's ``lowest`` statistic over to the dates on either side of it."""
    # Under a relation the lags scale the statistic, and without one they shift it.
    scale, shift = lowest / np.minimum(cheap[probes], -1.0), lowest - cheap[probes]
    scaled = cheap * np.maximum(scale[after - 1], scale[after])
    return np.minimum(scaled, cheap + np.minimum(shift[after - 1], shift[after]))


def pruned_path(scan: Scan, candidates: Ints, maxlag: int) -> Path:
    """Return ADF with BIC's lags at consecutive dates of one break; exact where it is lowest."""
    moments = ChunkedMoments(scan)
    path, wobble = _cheap_path(scan, moments, candidates, maxlag)
    cheap = np.nan_to_num(path.values, nan=-np.inf)
    grid = np.linspace(0, len(cheap) - 1, _GRID).astype(int)
    probes = np.union1d(grid, np.argpartition(cheap, _BEST)[:_BEST])
    full = DickeyFuller(ScatteredResiduals(Fits(scan, candidates[probes]), moments), maxlag)
    path.values[probes], path.lags[probes] = full.statistic(LagRule(maxlag, "bic"))
    needed, lowest = full.contenders(_CONTENDS)

    after = probes.searchsorted(np.arange(len(cheap))).clip(1)
    rough = ~(wobble * np.sqrt(scan.nobs) <= _ROUGH)
    rough |= rough[probes[after - 1]] | rough[probes[after]]
    most = np.where(rough, maxlag, np.maximum(needed[after - 1], needed[after]))
    hope = _hope(cheap, probes, lowest, after)
    if rough.any():
        hope[rough] = _hope(cheap, probes, full.contenders(np.inf)[1], after)[rough]
    unsure = most > _CHEAP_LAGS
    unsure[probes] = False
    best = np.fmin.reduce(path.values[~unsure])
    hopeless = unsure & (wobble < _WILD) & (hope * (1 + _SLACK[0]) - _SLACK[1] > best)
    path.values[hopeless] = hope[hopeless]
    for group in (rough, ~rough):
        again = np.flatnonzero(group & unsure & ~hopeless)
        lags = int(most[again].max(initial=0))
        for start in range(0, len(again), block := _block(scan.nobs, lags)):
            some = again[start : start + block]
            series = ScatteredResiduals(Fits(scan, candidates[some]), moments)
            path.values[some], path.lags[some] = _among_fewer(series, lags, maxlag)
    return path
