"""Short stand-ins for a long sample, so that a null distribution's cost stops growing."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from .._core.arrays import Floats, Ints, independent_columns
from .._core.design import DateRange
from .._core.regression import Regression

# Below this `wander`, a regressor is as regular as a seasonal dummy; white noise has 1/6,
# and a step about T / 12.
_CYCLICAL = 0.02
_SMOOTH = 2.0
_HEAVY_ROW = 0.1
_FEW_SEASONS = 0.03


def kept_rows(nobs: int, length: int, marked: Iterable[int] = ()) -> Ints:
    """Return about ``length`` evenly spaced rows, with each marked one and the one before it."""
    if length >= nobs:
        return np.arange(nobs)
    extra = np.array([near for row in marked for near in (row - 1, row)], dtype=np.intp)
    even = np.rint(np.linspace(0, nobs - 1, length)).astype(np.intp)
    return np.union1d(even, extra.clip(0, nobs - 1))


def dates_among(rows: Ints, dates: Iterable[int], shortest: int = 1) -> tuple[int, ...]:
    """Count the kept ``rows`` before each break, leaving every regime ``shortest`` of them."""
    moved, dates = [0], list(dates)
    for position, date in enumerate(dates):
        latest = len(rows) - shortest * (len(dates) - position)
        moved.append(min(max(int(rows.searchsorted(date)), moved[-1] + shortest), latest))
    return tuple(moved[1:])


def range_among(rows: Ints, dates: DateRange | None, nobs: int, shortest: int) -> DateRange | None:
    """Restate the range of any search for the kept ``rows`` out of ``nobs``."""
    if dates is None:
        return None
    first, last = dates_among(rows, [dates.first, dates.last], shortest)
    return DateRange(first, last, max(dates.gap * len(rows) // nobs, shortest))


def block_sizes(values: Floats, rows: Ints) -> Floats:
    """Return each column's root mean square over the block that each of ``rows`` begins.

    The signs are those at ``rows``, which keeps some of the columns' correlation.
    """
    counts = np.diff(rows, append=len(values))[:, None]
    return np.copysign(np.sqrt(np.add.reduceat(values**2, rows) / counts), values[rows])


class Fixed:
    """Seasonal dummies and covariates, (nobs, columns), which a null holds as they are.

    Equal values make equal keys, so that their simulations can be cached.
    """

    def __init__(self, values: Floats) -> None:
        self.values, self.count = values, int(values.shape[1])

    @classmethod
    def none(cls, nobs: int) -> "Fixed":
        """Return no regressors."""
        return cls(np.zeros((nobs, 0)))

    @cached_property
    def _key(self) -> tuple[tuple[int, ...], bytes]:
        return self.values.shape, self.values.tobytes()

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Fixed) and self._key == other._key

    @cached_property
    def _unit(self) -> Floats:
        centred = self.values - self.values.mean(axis=0)
        return centred / np.sqrt((centred**2).sum(axis=0)).clip(1e-300)

    @cached_property
    def wander(self) -> Floats:
        """Each column's mean squared partial sum: how much of a random walk it can absorb."""
        return (self._unit.cumsum(axis=0) ** 2).mean(axis=0)

    @property
    def cyclical(self) -> bool:
        """Whether every column repeats itself as seasonal dummies do."""
        return not self.count or bool((self.wander < _CYCLICAL).all())

    @property
    def leaves_tables_valid(self) -> bool:
        """Whether these are at most a few seasonal dummies, which no stored law feels."""
        return self.cyclical and self.count <= _FEW_SEASONS * len(self.values)

    @property
    def heavy_rows(self) -> list[int]:
        """The rows that a column singles out, as an impulse dummy does."""
        return np.flatnonzero((self._unit**2 > _HEAVY_ROW).any(axis=1)).tolist()

    def at(self, rows: Ints) -> "Fixed":
        """Keep some rows. Cycles would alias, and no longer matter in so long a sample."""
        if len(rows) == len(self.values):
            return self
        values = self.values[rows][:, self.wander >= _CYCLICAL]
        return Fixed(values[:, independent_columns(values, np.ones((len(rows), 1)))])


def thinned(regression: Regression, rows: Ints) -> Regression:
    """Keep some rows of a regression, and of its fixed regressors those that act like trends."""
    fixed = Fixed(regression.fixed[0])
    smooth = Fixed(fixed.values[:, fixed.wander > _SMOOTH]).at(rows).values[None]
    return Regression(
        regression.design.evenly_spaced(),
        regression.endog[:, rows],
        regression.exog[:, rows],
        smooth,
    )
