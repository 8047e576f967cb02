"""Maki's (2012) search, which adds one break at a time.

A step scans one break, with the earlier ones among the fixed regressors. It takes the regime with
the smallest ADF t-ratio, and there the date whose ADF regression has the smallest sum of squares.
"""

from dataclasses import dataclass, replace

import numpy as np

from .arrays import Floats, Ints, join_columns
from .design import DateRange, Design
from .gregory_hansen import SampleScan, Statistics, scan_paths


@dataclass(frozen=True)
class Found:
    """The smallest statistics of all trials, (samples, statistics), and the dates in their order.

    A date is 0 where no room was left. For one sample there are also each minimum's lags or
    bandwidth, and the last step's ``trials`` with their statistics.
    """

    smallest: Floats
    dates: Ints
    settings: Floats
    trials: Ints
    paths: Floats


def _chosen(ratios: Floats, ssr: Floats, candidates: Ints, dates: Ints) -> Ints:
    """Return each sample's next date. A trial that is not allowed has an infinite t-ratio."""
    regimes = (candidates[:, None] > dates[:, None]).sum(axis=-1)
    best = np.take_along_axis(regimes, ratios.argmin(axis=1)[:, None], 1)
    allowed = (regimes == best) & (ratios < np.inf)
    return np.asarray(
        candidates[np.where(allowed, ssr, np.inf).argmin(axis=1)] * allowed.any(axis=1)
    )


def search(
    design: Design,
    data: Floats,
    fixed: Floats,
    within: DateRange,
    n_breaks: int,
    statistics: Statistics,
) -> Found:
    """Search (samples, nobs, series) data, led by the first of the ``statistics``, an ADF."""
    every, wanted = within.candidates(1), replace(statistics, with_ssr=True)
    count = len(statistics.lag_rules) + 2 * (statistics.long_run is not None)
    dates, held = np.zeros((len(data), 0), dtype=int), fixed[None]
    smallest, settings = np.full((count, len(data)), np.inf), np.zeros(count)
    trials, paths = every, np.zeros((count, 0))
    for _ in range(n_breaks):
        # As in the author's program, a regime needs one row more before a date than after it.
        apart = every.T[..., None] - dates[:, None]
        allowed = np.asarray(((apart > within.gap) | (apart <= -within.gap)).all(axis=-1))
        if len(data) == 1:
            sets = np.sort(np.c_[np.repeat(dates, len(every), axis=0), every], axis=1)
            usable = allowed & design.identified(data[0, :, 1:], sets)
            # With no date at all, the search goes on, and the model refuses the fit by name.
            allowed = usable if usable.any() or dates.size else allowed
        if not allowed.any():
            break
        candidates = every
        if len(data) == 1:
            # A long scan needs consecutive dates.
            keep = allowed[0] | (data.shape[1] > 250)
            candidates, allowed = every[keep], allowed[:, keep]
            scanned = SampleScan(design, data[0], candidates, held[0]).paths(
                wanted, only=allowed[0]
            )
            values = scanned.values[:, None]
        else:
            values = scan_paths(design, data, candidates, wanted, held)
        values = np.where(allowed & ~np.isnan(values), values, np.inf)
        lowest = values[:-1].min(axis=-1)
        if len(data) == 1:
            own = scanned.settings[np.arange(count), values[:-1, 0].argmin(axis=-1)]
            settings = np.where(lowest[:, 0] < smallest[:, 0], own, settings)
            tried = candidates[allowed[0]]
            trials = np.sort(np.c_[np.repeat(dates, len(tried), axis=0), tried], axis=1)
            paths = values[:-1, 0, allowed[0]]
        smallest = np.minimum(smallest, lowest)
        chosen = _chosen(values[0], values[-1], candidates[:, 0], dates)[:, None]
        dates = np.hstack([dates, chosen])
        changes = design.matrix(data[..., 1:], chosen.clip(1))[..., design.n_terms :]
        held = join_columns(held, changes)
    return Found(smallest.T, dates, settings, trials, paths)
