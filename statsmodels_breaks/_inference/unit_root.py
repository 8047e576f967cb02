"""The one null of a unit root, or of no cointegration: its check of the data, and its draws."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
from scipy.special import ndtri

from .._core.arrays import Floats, Ints
from .._core.design import DateRange, Design
from .._core.differenced import net_of
from .._core.unit_root_null import Relation, UnitRootNull
from .case import Observed, Sampler
from .checks import CHECK_LEVEL, Finding, check_shocks, extreme_rows, own_changes
from .replication import random_signs
from .shortening import Fixed

# The 5% point of a likelihood ratio.
_REJECTED = 3.84


@dataclass(frozen=True)
class Terms:
    """A relation's terms. Its breaks are at the ``given`` dates, or are ``searched`` for."""

    design: Design
    fixed: Fixed
    given: tuple[int, ...] = ()
    searched: DateRange | None = None
    n_searched: int = 0

    @property
    def named(self) -> Floats:
        """The terms that the statistics absorb, which are no shocks if the data hold them."""
        return self.design.named_terms(self.fixed.values, self.given)

    def null(self, data: Floats, extreme: Sequence[int]) -> UnitRootNull:
        """Fit the null. A searched break is always in it, since a pretest would miss some."""
        return _null(self, Fixed(data.copy()), tuple(extreme))

    def check(self, data: Floats) -> list[Finding]:
        """Check the series' changes, and the error for a negative moving average."""
        changes = own_changes(data, self.named)
        found = check_shocks(changes, 1, data, steps=True)
        extreme = extreme_rows(found)
        own = np.delete(changes[:, 0], [row - 1 for row in extreme])
        own -= own.mean()
        if own[1:] @ own[:-1] * len(own) ** 0.5 >= ndtri(CHECK_LEVEL) * (own @ own):
            return found
        # The changes of a stationary error revert too. The likelihood tells which it is.
        null = self.null(data, extreme)
        ratio = null.integrated.deviance - null.stationary.deviance
        if null.integrated.theta and ratio < _REJECTED:
            kind = "moving average" if ratio < 0 else "possible moving average"
            found.append(Finding(kind, 0, (), null.integrated.theta))
        return found

    def wild(self, observed: Observed, rows: Ints) -> Sampler:
        """Return the bootstrap of y as seen at ``rows``, with the regressors as they are."""
        data = observed.data
        if len(rows) < len(data):
            # A shortened case leaves out cycles, which would alias.
            data = net_of(data, self.fixed.values)
        return partial(_drawn, self.null(data, extreme_rows(observed.found)), data[rows], rows)


@lru_cache(maxsize=4)
def _null(terms: Terms, data: Fixed, extreme: tuple[int, ...]) -> UnitRootNull:
    """Keep the latest nulls: a check and its draws share one, and so do a report's tests."""
    relation = Relation(terms.design, data.values, terms.fixed.values)
    dates = np.array(terms.given, dtype=int)
    if terms.searched is not None:
        dates = relation.gls_dates(terms.searched, terms.n_searched)
    return UnitRootNull(data.values[:, 0], relation.terms(dates), extreme)


def _drawn(
    null: UnitRootNull, data: Floats, rows: Ints, rng: np.random.Generator, size: int
) -> Floats:
    samples, nobs = np.tile(data, (size, 1, 1)), len(null.endog)
    for some in np.array_split(samples, min(size * nobs // 1_000_000 + 1, size)):
        some[..., 0] = null.draw(random_signs(rng, len(some), nobs - 1)[..., 0])[:, rows]
    return samples
