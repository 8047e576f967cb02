"""The null distribution of the statistics of Maki's sequential search, which has no table."""

from dataclasses import dataclass
from math import floor

import numpy as np

from .._core.arrays import Floats, Ints
from .._core.design import DateRange
from .._core.gregory_hansen import Statistics
from .._core.maki import Found, search
from .case import Case, Source
from .gregory_hansen import GregoryHansenCase
from .nulls import Tabulated

MAKI_MAXLAG, MAKI_TRIM = 12, 0.10
_REPS = {"asymptotic": 999, "simulate": 499, "automatic": 199}
# The longest sample that an automatic bootstrap draws whole.
_AUTOMATIC = 250


@dataclass(frozen=True)
class MakiCase(GregoryHansenCase):
    """ADF*, or Zt* and Za* over the trials that ADF leads to."""

    @property
    def date_range(self) -> DateRange:
        gap = max(floor(self.trim * self.nobs + 0.5), self.design.n_shifting)
        return DateRange(gap + 1, self.nobs - gap, gap)

    def candidates(self) -> Ints:
        return self.date_range.candidates(1)

    def search(self, samples: Floats) -> Found:
        """Run the search. Its last statistics are those that `names` lists."""
        wanted = Statistics((self.lag_rule,), None if self.method == "adf" else self.long_run)
        with np.errstate(divide="ignore", invalid="ignore"):
            return search(
                self.design, samples, self.fixed.values, self.date_range, self.n_breaks, wanted
            )

    def _smallest(self, samples: Floats) -> Floats:
        return self.search(samples).smallest[:, -len(self.names) :]

    def table(self, method: str, asymptotic: bool = False) -> Tabulated | None:
        return None

    @property
    def values_per_draw(self) -> int:
        return super().values_per_draw + self.nobs * self.design.n_params(self.n_breaks)

    @property
    def limit_length(self) -> int:
        return _AUTOMATIC

    def reps(self, source: Source) -> int:
        return _REPS.get(source) or Case.reps(self, source)

    def points(self, source: Source) -> int:
        fewest = 6 * self.design.n_params(self.n_breaks)
        return max(_AUTOMATIC if source == "automatic" else Case.points(self, source), fewest)
