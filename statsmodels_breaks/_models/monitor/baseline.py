"""What follows from the calibration sample alone: its scale, its spread and its daily moves."""

from functools import cached_property

import numpy as np
import pandas as pd

from ..._core.arrays import Floats
from ..._core.jumps import Moves
from ..._core.monitor import seasonal_effects, without_seasons
from ..._core.spread import Spread, fixed_terms
from ..._input.sample import Sample
from ..._input.time import Placed, Watched


def rows_needed(sample: Sample, seasonal: int | None) -> int:
    """Return the length of the shortest calibration for such a sample."""
    return 30 + 6 * len(sample.exog_names) + 3 * len(sample.covariate_names) + (seasonal or 0)


class Baseline:
    """The calibration ``sample``. Values are y, then the regressors, then the covariates."""

    def __init__(self, sample: Sample, trend: str, seasonal: int | None) -> None:
        self._trend, self._seasonal = trend, seasonal
        self.time = Watched.after(sample.time)
        self.values = np.hstack([sample.data, sample.covariates])
        self.units = self.values.std(axis=0)
        data, seasons = self.standard(self.values)[None], sample.time.own.seasons(seasonal)
        self._effects = seasonal_effects(data, seasons)
        self.data = self.adjusted(self.values, sample.time.own)[None]

    def standard(self, values: Floats) -> Floats:
        """Express values from the end of the sample, in its standard deviations."""
        return np.asarray((values - self.values[-1]) / self.units)

    def adjusted(self, values: Floats, placed: Placed) -> Floats:
        """Return `standard` values without their seasons, as the detectors take them."""
        seasons = placed.seasons(self._seasonal)
        return np.asarray(without_seasons(self.standard(values)[None], seasons, self._effects)[0])

    @cached_property
    def moves(self) -> Moves:
        """The regression of the change in y on the other changes."""
        return Moves.fit(self.data)

    def _fixed(self, placed: Placed) -> Floats:
        seasons = placed.seasons(self._seasonal)
        return fixed_terms(placed.periods, len(self.values), len(self._trend), seasons)

    @cached_property
    def _spread(self) -> Spread:
        return Spread.fit(self.standard(self.values)[None], self._fixed(self.time.own))

    @property
    def deviation(self) -> float:
        """The spread's standard deviation, in the units of y."""
        return float(self._spread.deviation[0] * self.units[0])

    @property
    def slopes(self) -> Floats:
        """The least-squares coefficients of the regressors and covariates, in their own units."""
        return np.asarray(
            self._spread.params[0, : len(self.units) - 1] * self.units[0] / self.units[1:]
        )

    def later(self, labels: pd.Index | None, seen: int, count: int, of_column: bool) -> Placed:
        """Place new rows; by their number alone, unless seasons need their dates."""
        if self._seasonal is None:
            return Placed(self.time.own.periods[-1] + 1 + seen + np.arange(count))
        return self.time.later(labels, seen, count, of_column)

    def zscores(self, values: Floats, placed: Placed) -> Floats:
        """Return what the sample's relation leaves of y at any rows, in its deviations."""
        return np.asarray(self._spread.zscores(self.standard(values)[None], self._fixed(placed))[0])

    @cached_property
    def own_zscores(self) -> Floats:
        """Those of the sample."""
        return self.zscores(self.values, self.time.own)
