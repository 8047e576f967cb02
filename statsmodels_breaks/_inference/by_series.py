"""Calibrate a screen by series: a noisy, pegged or mis-scaled one seems to pair with anything.

One series is held as it is, and tested against stand-ins for its partners. A stand-in keeps a
partner's share of the market's returns, and has the rest with random signs. So it has the market
and its crises, and no relation with anything.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .._core.arrays import Floats, Ints
from . import engine
from .case import Case, Source
from .gregory_hansen import GregoryHansenCase
from .nulls import Distortion
from .replication import Replication, random_signs

# Draws with any partner, with one of them, and of Gaussian walks.
_REPS, _PAIR_REPS, _GAUSSIAN_REPS = 99, 199, 499
# The draws search this many dates. They are compared with Gaussian ones that do the same.
_DATES, _MOST_RESIDUALS = 24, 50_000
# A noisy series does most harm at a few dates, which so coarse a search skips.
_MOST_RESIDUALS_IF_THOROUGH = 1_000_000
_MOST_PARTNERS = 100


class Panel:
    """The returns of many series, (nobs, series), as a market and what is left.

    A series that is mostly missing or standing still is no model for a partner. Of very many
    series some will do, with those that are ``wanted``.
    """

    def __init__(self, levels: Floats, seed: int, wanted: Sequence[int] = ()) -> None:
        rng, changes = np.random.default_rng(seed), np.diff(levels, axis=0)
        known = np.isfinite(changes)
        changes = np.where(known, changes, 0.0)
        usable = np.flatnonzero((changes != 0).mean(axis=0) > 0.5)
        # In an order of the data's own, so that the table's cannot change a draw.
        sizes = np.abs(changes[:, usable])
        usable = usable[np.argsort(np.arange(len(sizes)) @ sizes / sizes.sum(axis=0))]
        some = rng.permutation(len(usable)) < _MOST_PARTNERS
        self._columns = usable[some | np.isin(usable, wanted)]
        changes, known = changes[:, self._columns], known[:, self._columns]
        # One mis-scaled price would otherwise widen every series' draws.
        bound = 2 * np.quantile(np.abs(changes), 0.99, axis=0, method="lower")
        changes = changes.clip(-bound, bound) / bound
        changes /= np.sqrt((changes**2).sum(axis=0) / known.sum(axis=0))
        self._returns = np.where(known, changes, rng.standard_normal(changes.shape))

    @cached_property
    def _loadings(self) -> Floats:
        return np.asarray(np.linalg.eigh(self._returns.T @ self._returns)[1][:, -1])

    def stand_ins(self, rng: np.random.Generator, size: int, held: int, partner: int) -> Floats:
        """Draw levels like the ``partner``'s, or if that is -1 like any but ``held``."""
        others, rows = self._columns != held, len(self._returns)
        if not others.any():
            return rng.standard_normal((size, rows + 1)).cumsum(axis=1)
        named = others & (self._columns == partner)
        chosen = rng.choice(np.flatnonzero(named if named.any() else others), size)
        own = self._returns.T[chosen]
        # The market is that of the remaining series, so it holds neither one's own noise.
        market = self._returns @ (self._loadings * others) - self._loadings[chosen, None] * own
        exposure = (market * own).sum(axis=1) / ((market**2).sum(axis=1) + 1e-9 * rows)
        shared = exposure[:, None] * market
        changes = shared + random_signs(rng, size, rows)[..., 0] * (own - shared)
        return np.pad(changes.cumsum(axis=1), ((0, 0), (1, 0)))


@dataclass(frozen=True)
class _FewDates(GregoryHansenCase):
    n_dates: int = _DATES

    def candidates(self) -> Ints:
        every = super().candidates()
        return every[np.unique(np.linspace(0, len(every) - 1, self.n_dates).astype(int))]


@dataclass(frozen=True, eq=False)
class _Held(Case):
    """The ``test`` of the panel's series at ``column``, as y (``role`` 0) or as x."""

    shared = False

    test: _FewDates
    panel: Panel
    values: Floats
    column: int
    role: int
    partner: int

    @property
    def nobs(self) -> int:
        return len(self.values)

    @property
    def values_per_draw(self) -> int:
        return self.test.values_per_draw

    def points(self, source: Source) -> int:
        return self.nobs

    def samples(self, rng: np.random.Generator, size: int) -> Floats:
        pairs = np.repeat(
            self.panel.stand_ins(rng, size, self.column, self.partner)[..., None], 2, axis=2
        )
        pairs[..., self.role] = self.values
        return pairs

    def statistics(self, samples: Floats) -> Floats:
        return self.test.statistics(samples)


def distortion(
    case: GregoryHansenCase,
    which: int,
    held: tuple[Panel, Floats, int, int, int],
    seed: int,
    thorough: bool,
) -> Distortion:
    """Measure what one series does to statistic ``which``; ``held`` is as for `_Held`.

    If it is plainly distorted, a ``thorough`` measurement searches the dates more finely.
    """
    draws = Replication(_PAIR_REPS if held[-1] >= 0 else _REPS, seed, progress=False)

    def measured(n_dates: int) -> Distortion:
        test = _FewDates(**vars(case), n_dates=max(n_dates, 4))
        own = engine.draw(_Held(test, *held), draws).values[:, which]
        return Distortion.of(
            own, engine.draw(test, replace(draws, reps=_GAUSSIAN_REPS)).values[:, which]
        )

    found = measured(min(_MOST_RESIDUALS // case.nobs, _DATES))
    return measured(_MOST_RESIDUALS_IF_THOROUGH // case.nobs) if found.draws and thorough else found
