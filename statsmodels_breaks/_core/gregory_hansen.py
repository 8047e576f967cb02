"""Unit-root statistics of the residuals at every candidate date."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .arrays import Flags, Floats, Ints, residuals
from .design import Design
from .longrun import QUADRATIC_SPECTRAL, LongRun
from .scan import Scan
from .series import SeriesStack, StoredSeries
from .unitroot import DickeyFuller, LagRule, phillips

# Up to this many residuals in all, a user's path sums the whole quadratic-spectral
# kernel. Longer scans, and simulations, cut it at a multiple of the bandwidth.
_WHOLE_KERNEL_RESIDUALS = 4_000_000
_LONG_SCAN_REACH = 48.0
_SIMULATION_REACH = 12.0
_BEST_DATES_REFITTED = 3


@dataclass(frozen=True)
class Statistics:
    """The statistics to compute: an ADF for each lag rule, then Zt and Za if wanted."""

    lag_rules: Sequence[LagRule] = ()
    long_run: LongRun | None = None

    @property
    def maxlag(self) -> int:
        """The most lags that any ADF regression has."""
        return max((rule.maxlag for rule in self.lag_rules), default=0)

    def of(self, series: SeriesStack, reach: float = np.inf) -> tuple[Floats, Floats]:
        """Return the statistics and their lags or bandwidths, each (statistics, series)."""
        rows: list[tuple[Floats, Floats]] = []
        if self.lag_rules:
            regressions = DickeyFuller(series, self.maxlag)
            rows += [regressions.statistic(rule) for rule in self.lag_rules]
        if self.long_run is not None:
            zt, za, bandwidth = phillips(series, self.long_run, reach)
            rows += [(zt, bandwidth), (za, bandwidth)]
        return np.stack([row[0] for row in rows]), np.stack([row[1] for row in rows])


def scan_paths(
    design: Design,
    data: Floats,
    candidates: Ints,
    statistics: Statistics,
    reach: float = _SIMULATION_REACH,
) -> tuple[Floats, Floats, Flags]:
    """Compute the statistics at every candidate, shape (statistics, samples, candidates).

    ``data`` is (samples, nobs, 1 + regressors), the dependent variable first. The
    other results are the lags or bandwidths, and flags on the fits that rounding may
    have spoilt.
    """
    n_samples, nobs, _ = data.shape
    # Writing residuals out costs nobs a candidate, and suffix sums about this much.
    stored = np.isinf(reach) or nobs < 250 + 25 * design.n_terms * design.n_shifting
    if stored:
        block = int(np.clip((80_000 if np.isinf(reach) else 300_000) // nobs, 16, 2048))
    else:
        # Each block passes once over the sample, so long samples take larger ones.
        block = min(max(4096, nobs // 16), 4_000_000 // (statistics.maxlag + 2) ** 2)
    n_statistics = len(statistics.lag_rules) + 2 * (statistics.long_run is not None)
    found = np.empty((2, n_statistics, n_samples, len(candidates)))
    fragile = np.empty((n_samples, len(candidates)), dtype=bool)
    group = max(block // len(candidates), 1)
    for start in range(0, n_samples, group):
        rows, done = slice(start, start + group), 0
        scan = Scan(design, data[rows, :, :1], data[rows, :, 1:])
        for fits in scan.fits(candidates, block):
            columns = slice(done, done := done + len(fits.dates))
            target = found[:, :, rows, columns]
            target[:] = np.reshape(statistics.of(fits.series(stored), reach), target.shape)
            fragile[rows, columns] = fits.fragile
    return found[0], found[1], fragile


def smallest(design: Design, data: Floats, candidates: Ints, statistics: Statistics) -> Floats:
    """Minimise each statistic over the candidates, shape (samples, statistics)."""
    return np.fmin.reduce(scan_paths(design, data, candidates, statistics)[0], axis=-1).T


def _refit(
    design: Design, data: Floats, dates: Ints, statistics: Statistics
) -> tuple[Floats, Floats]:
    """Compute the statistics of one sample by QR at a few sets of dates."""
    centred = (data - data.mean(axis=0))[None]
    resid = residuals(design.matrix(centred[..., 1:], dates), centred[..., :1])
    return statistics.of(StoredSeries(resid[..., 0]))


def accurate_paths(
    design: Design, data: Floats, candidates: Ints, statistics: Statistics
) -> tuple[Floats, Floats]:
    """Scan one sample, then refit by QR wherever the scan may have lost digits.

    Returns the paths, shape (statistics, candidates), and their lags or bandwidths.
    """
    nobs = len(data)
    unbounded = statistics.long_run is not None and statistics.long_run.kernel == QUADRATIC_SPECTRAL
    whole = unbounded and nobs * len(candidates) <= _WHOLE_KERNEL_RESIDUALS
    reach = np.inf if whole else _LONG_SCAN_REACH
    with np.errstate(divide="ignore", invalid="ignore"):
        paths, settings, fragile = scan_paths(design, data[None], candidates, statistics, reach)
        paths, settings = paths[:, 0], settings[:, 0]
        doubtful = fragile[0] | np.isnan(paths).any(axis=0)
        if unbounded and not whole:
            doubtful[np.argsort(paths[-2:])[:, :_BEST_DATES_REFITTED]] = True
        # The lowest first, and no more than keeps a long scan from turning quadratic.
        chosen = np.flatnonzero(doubtful)
        chosen = chosen[np.argsort(np.nan_to_num(paths[-1, chosen], nan=-np.inf))]
        chosen = chosen[: max(_WHOLE_KERNEL_RESIDUALS // nobs, 2 * _BEST_DATES_REFITTED)]
        step = max(100_000 // nobs, 1)
        for start in range(0, len(chosen), step):
            some = chosen[start : start + step]
            paths[:, some], settings[:, some] = _refit(design, data, candidates[some], statistics)
    return paths, settings
