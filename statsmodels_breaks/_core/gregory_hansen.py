"""Unit-root statistics of the residuals at every candidate date."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from .adf import DickeyFuller, LagRule, phillips
from .arrays import Flags, Floats, Ints, join_columns, residuals
from .design import Design
from .implied import ChunkedMoments, ImpliedResiduals, SharedResiduals
from .longrun import QUADRATIC_SPECTRAL, LongRun
from .pruned import SHORTEST, pruned_path
from .scan import Fits, Scan
from .series import SeriesStack, StoredSeries

# The quadratic-spectral kernel has no last lag. A search cuts it at a multiple of the
# bandwidth, and sums it whole at the best dates. A path that the user asks for sums it
# whole everywhere, up to this many residuals in all, and beyond that cuts it later.
_SEARCH_REACH = 12.0
_WHOLE_KERNEL_RESIDUALS = 8_000_000
_LONG_PATH_REACH = 48.0
_EXACT_DATES = 3
# Beyond these lengths, chunked moments cost less than writing the residuals out: for one sample,
# and for the ADF regressions of many.
_LONG_SERIES, _LONG_DRAWS = 250, 160
_FEW_CANDIDATES = 1200
_FEW_LAGS = 8
_MOMENTS_AT_ONCE = 1_200_000


@dataclass(frozen=True)
class Statistics:
    """The statistics to compute: an ADF for each lag rule, then Zt and Za if wanted.

    ``with_ssr``, the sum of squares of the first ADF regression comes last.
    """

    lag_rules: Sequence[LagRule] = ()
    long_run: LongRun | None = None
    with_ssr: bool = False

    @property
    def maxlag(self) -> int:
        """The most lags that any ADF regression has."""
        return max((rule.maxlag for rule in self.lag_rules), default=0)

    def of(
        self, series: SeriesStack, reach: float = np.inf, n_exact: int = 0
    ) -> tuple[Floats, Floats]:
        """Return the statistics and their lags or bandwidths, each (statistics, series)."""
        rows: list[tuple[Floats, Floats]] = []
        if self.lag_rules:
            regressions = DickeyFuller(series, self.maxlag)
            rows += [regressions.statistic(rule) for rule in self.lag_rules]
        if self.long_run is not None:
            zt, za, bandwidth = phillips(series, self.long_run, reach, n_exact)
            rows += [(zt, bandwidth), (za, bandwidth)]
        if self.with_ssr:
            rows.append((regressions.ssr(rows[0][1]), rows[0][1]))
        return np.array([row[0] for row in rows]), np.array([row[1] for row in rows], dtype=float)


@cache
def _keep_freed_memory() -> None:
    """Free one large block, once, after which glibc stops returning smaller ones to the system.

    Faulting them in again nearly doubles the time of a search for two breaks (docs/speed.md).
    """
    np.empty(3_000_000)


def _blocks(
    design: Design,
    data: Floats,
    fixed: Floats | None,
    candidates: Ints,
    maxlag: int,
    whole_kernel: bool = False,
) -> Iterator[tuple[Fits, SeriesStack]]:
    """Yield the fits and their residuals in blocks that suit the cache, samples first."""
    nobs = data.shape[1]
    if len(data) * len(candidates) > _FEW_CANDIDATES:
        _keep_freed_memory()
    fixed = fixed[None] if fixed is not None and fixed.ndim == 2 else fixed
    is_run = candidates.shape[1] == 1 < len(candidates) == np.ptp(candidates) + 1
    is_long = nobs > (_LONG_DRAWS if len(data) > 1 and maxlag else _LONG_SERIES)
    has_one_fixed = fixed is None or len(fixed) == 1
    is_shared = len(data) > 1 and has_one_fixed and (data[..., 1:] == data[0, :, 1:]).all()
    kind: type[ImpliedResiduals] | None = None
    if is_run and is_shared and maxlag:
        kind, block = SharedResiduals, _MOMENTS_AT_ONCE // (maxlag + 2) ** 2
    elif is_run and is_long and not whole_kernel:
        # Each block passes once over the sample, so long samples take larger ones.
        kind, block = ImpliedResiduals, min(max(2048, nobs // 16), 4_000_000 // (maxlag + 2) ** 2)
    else:
        block = min(max((40_000 if whole_kernel else 300_000) // nobs, 8), 2048)
    group = max(block // len(candidates), 1)
    for start in range(0, len(data), group):
        some = data[start : start + group]
        own = fixed if fixed is None or has_one_fixed else fixed[start : start + group]
        scan = Scan(design, some[..., :1], some[: 1 if is_shared else None, :, 1:], own)
        moments = ChunkedMoments(scan)
        for fits in scan.fits(candidates, block):
            yield fits, kind(fits, moments) if kind else StoredSeries(fits.residuals())


def scan_paths(
    design: Design,
    data: Floats,
    candidates: Ints,
    statistics: Statistics,
    fixed: Floats | None = None,
) -> Floats:
    """Compute the statistics at every candidate, shape (statistics, samples, candidates).

    ``data`` is (samples, nobs, 1 + regressors), the dependent variable first. ``fixed``
    holds the regressors, (nobs, columns), that never shift; with a first axis, each sample's own.
    """
    blocks = _blocks(design, data, fixed, candidates, statistics.maxlag)
    paths = np.hstack([statistics.of(series, _SEARCH_REACH)[0] for _, series in blocks])
    return paths.reshape(len(paths), len(data), len(candidates))


def smallest(
    design: Design,
    data: Floats,
    candidates: Ints,
    statistics: Statistics,
    fixed: Floats | None = None,
) -> Floats:
    """Minimise each statistic over the candidates, shape (samples, statistics)."""
    return np.fmin.reduce(scan_paths(design, data, candidates, statistics, fixed), axis=-1).T


@dataclass(frozen=True)
class Paths:
    """Statistics and their lags or bandwidths, each (statistics, candidates).

    ``fragile`` flags the candidates whose regression may be singular or fit exactly.
    """

    values: Floats
    settings: Floats
    fragile: Flags


class SampleScan:
    """The scan of the user's own sample, refitted by QR wherever it may have lost digits."""

    def __init__(
        self, design: Design, data: Floats, candidates: Ints, fixed: Floats | None = None
    ) -> None:
        self._fixed = data[:, :0] if fixed is None else fixed
        self._design, self._data, self.candidates = design, data, candidates

    def blocks(self, maxlag: int, whole_kernel: bool = False) -> Iterator[tuple[Fits, SeriesStack]]:
        """Yield the fits and their residuals."""
        return _blocks(
            self._design, self._data[None], self._fixed, self.candidates, maxlag, whole_kernel
        )

    def _scan(self, statistics: Statistics, reach: float) -> Paths:
        kept = reach < np.inf and len(self.candidates) <= _FEW_CANDIDATES
        found, flags = [], []
        for fits, series in (
            _kept_blocks(self) if kept else self.blocks(statistics.maxlag, reach == np.inf)
        ):
            found.append(statistics.of(series, reach, _EXACT_DATES))
            flags.append(fits.fragile[0])
        values, settings = np.concatenate(found, axis=-1)
        return Paths(values, settings, np.concatenate(flags))

    def _can_prune(self, statistics: Statistics) -> bool:
        is_bic = [rule.autolag for rule in statistics.lag_rules] == ["bic"]
        is_search = self.candidates.shape[1] == 1 and len(self.candidates) > SHORTEST // 10
        is_costly = len(self._data) >= SHORTEST and statistics.maxlag > _FEW_LAGS
        return (
            is_bic
            and is_search
            and is_costly
            and statistics.long_run is None
            and not statistics.with_ssr
        )

    def _pruned(self, maxlag: int) -> Paths:
        _keep_freed_memory()
        data = self._data[None]
        scan = Scan(self._design, data[..., :1], data[..., 1:], self._fixed[None])
        values, lags, fragile = pruned_path(scan, self.candidates, maxlag)
        return Paths(values[None], 1.0 * lags[None], fragile)

    def paths(
        self, statistics: Statistics, everywhere: bool = False, only: Flags | bool = True
    ) -> Paths:
        """Return paths that are exact where they are lowest, or if asked ``everywhere``.

        ``only`` flags the candidates that matter.
        """
        nobs, long_run = len(self._data), statistics.long_run
        unbounded = long_run is not None and long_run.kernel == QUADRATIC_SPECTRAL
        reach = _SEARCH_REACH
        if unbounded and everywhere:
            affordable = nobs * len(self.candidates) <= _WHOLE_KERNEL_RESIDUALS
            reach = np.inf if affordable else _LONG_PATH_REACH
        with np.errstate(divide="ignore", invalid="ignore"):
            prune = not everywhere and self._can_prune(statistics)
            paths = self._pruned(statistics.maxlag) if prune else self._scan(statistics, reach)
            doubtful = (paths.fragile | np.isnan(paths.values).any(axis=0)) & only
            if doubtful.any():
                self._refit(statistics, paths, np.flatnonzero(doubtful))
        return paths

    def _refit(self, statistics: Statistics, paths: Paths, chosen: Ints) -> None:
        nobs = len(self._data)
        most = max(_WHOLE_KERNEL_RESIDUALS // (2 * nobs), _EXACT_DATES)
        if len(chosen) > most:
            # The lowest, and no more than keeps a long scan from turning quadratic.
            chosen = chosen[np.argsort(np.nan_to_num(paths.values[-1, chosen], nan=-np.inf))[:most]]
        centred, step = (self._data - self._data.mean(axis=0))[None], max(100_000 // nobs, 1)
        for start in range(0, len(chosen), step):
            some = chosen[start : start + step]
            matrix = self._design.matrix(centred[..., 1:], self.candidates[some])
            matrix = join_columns(matrix, self._fixed[None])
            series = StoredSeries(residuals(matrix, centred[..., :1])[..., 0])
            paths.values[:, some], paths.settings[:, some] = statistics.of(series)


@lru_cache(maxsize=1)
def _kept_blocks(scan: SampleScan) -> list[tuple[Fits, SeriesStack]]:
    """Keep the latest small scan, so that its ADF and Zt share their lagged products."""
    return list(scan.blocks(0))
