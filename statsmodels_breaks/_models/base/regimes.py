"""A long-run relation's coefficients by regime, with their table and plot."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from ..._core.arrays import Floats
from ..._display import wording
from ..._display.summary import Table
from ..._input import options
from .dated import DatedResults, regime_spans
from .estimates import EstimatorResults, distinct


def regime_coefficients(res: Any, corner: str = "coef (std err)") -> Table:
    """Tabulate the coefficients, a column for each regime."""
    spans = regime_spans(res._sample, res._dates)
    rows = [
        ["from", *(s.split(" to ")[0] for s in spans)],
        ["to", *(s.split(" to ")[-1] for s in spans)],
    ]
    errors = res.regime_bse
    for name, values in res.regime_params.items():
        cells = zip(values, errors[name], strict=True)
        rows.append([name, *(f"{wording.number(b)} ({wording.number(se)})" for b, se in cells)])
    return Table(rows, [corner, *(f"regime {r}" for r in res.regimes.index)])


class RegimeResults(DatedResults, EstimatorResults):
    """Estimates of a long-run relation whose coefficients break."""

    def _by_regime(self) -> tuple[Floats, Floats]:
        """Return the coefficients, (regimes, terms), and their gradient in `params`."""
        raise NotImplementedError

    def _regime_errors(self) -> Floats:
        gradient = self._by_regime()[1]
        return np.asarray(np.sqrt(((gradient @ self._covariance) * gradient).sum(axis=-1)))

    @property
    def regime_params(self) -> pd.DataFrame:
        """The long-run coefficients in force in each regime, a row for each."""
        values = self._by_regime()[0]
        names = distinct(self.model._names(0)[: values.shape[1]])
        return pd.DataFrame(values, self.regimes.index, names)

    @property
    def regime_bse(self) -> pd.DataFrame:
        """The standard errors of `regime_params`."""
        return pd.DataFrame(self._regime_errors(), *self.regime_params.axes)

    def plot_regimes(self, alpha: float = 0.05, fig: Any = None) -> Any:
        """Plot each long-run coefficient by regime, with its interval.

        Parameters
        ----------
        alpha : float, default 0.05
            One less the level of the intervals.
        fig : matplotlib.figure.Figure, optional
            An empty figure to draw on.

        Returns
        -------
        matplotlib.figure.Figure
            The figure.
        """
        params, alpha = self.regime_params, options.fraction("alpha", alpha)
        margins = stats.norm.isf(alpha / 2) * self.regime_bse.to_numpy()
        canvas = self._canvas(params.shape[1], fig, 1.8)
        edges = [0, *self._dates, self._sample.nobs]
        for panel, values in enumerate(params.to_numpy().T):
            canvas.by_regime(panel, values.repeat(np.diff(edges)), self._dates, "estimate")
            for regime, (first, stop) in enumerate(pairwise(edges)):
                limits = (
                    np.full(stop - first, values[regime] + side * margins[regime, panel])
                    for side in (-1, 1)
                )
                canvas.band(
                    panel,
                    next(limits),
                    next(limits),
                    "" if regime or panel else f"{100 * (1 - alpha):g}% interval",
                    first,
                )
        canvas.breaks(self._dates)
        name = self._sample.endog_names[0]
        return canvas.finish([f"{term}, in the relation of {name}" for term in params])
