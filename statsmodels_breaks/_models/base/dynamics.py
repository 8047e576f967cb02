"""What the error-correction models share: adjustment, and predictions that feed on themselves."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.signal import lfilter

from ..._core.arrays import Floats
from ..._core.regression import LeastSquares
from ..._display import drawn
from ..._display.account import Step
from ..._display.plots import Canvas
from ..._inference.intervals.root import of_root
from ..._input import options
from ..._input.formula import caller_names
from ..._input.new_rows import NewRows
from ..._input.time import Placed
from .estimates import EstimatorResults, make_estimate
from .records import Estimate
from .results import HypothesisResults

COV_TYPES = ("auto", "robust", "nonrobust")


def half_life(speed: float) -> float:
    """Return log(1/2) / log|1 + speed|, or infinity if a deviation never halves."""
    return of_root(1 + speed)


@dataclass(frozen=True)
class Path:
    """Predicted changes and their regressors, over the sample and beyond.

    ``rows`` are the new ones among them, and ``memory`` is y's autoregressive polynomial.
    """

    changes: Floats
    matrix: Floats
    rows: Floats
    memory: Floats


def short_run_estimate(
    names: list[str], fitted: LeastSquares, start: int, cov_type: str
) -> tuple[Estimate, str]:
    """Record a fit. Unless its covariance is that of OLS, it is drawn when asked for."""
    dof, parts = len(fitted.resid) - len(names), None
    if cov_type == "nonrobust":
        parts = fitted.resid @ fitted.resid / dof * fitted.inverse_moments[None]
    estimate = make_estimate(names, fitted.params, parts, [dof], fitted.resid, start)
    return estimate, "robust" if parts is None else cov_type


class DynamicResults(HypothesisResults, EstimatorResults):
    """A regression of the change in y on its past and the regressors, tested for correction."""

    @property
    def _hypotheses(self) -> tuple[str, str]:
        return (
            "No error correction (no cointegration).",
            "The dependent variable corrects towards the relation.",
        )

    @property
    def _response(self) -> Floats:
        return np.diff(self._sample.endog[:, 0], prepend=np.nan)

    _is_dynamic = True

    @property
    def cov_type(self) -> str:
        """The word "robust" if the covariance allows for a changing variance, else "nonrobust"."""
        return str(self._state.cov_type)

    def _changing_errors(self) -> Floats | None:
        return self._estimate.resid if self.cov_type == "robust" else None

    @property
    def _covariance_notes(self) -> list[str]:
        origin = "come from draws that repeat the fit"
        if not self._is_drawn:
            origin = "allow for a changing variance"
        note = f"Standard errors {origin}. The speed's p-value is the test's, of the OLS t-ratio."
        return [note] * (self.cov_type == "robust")

    @property
    def _speed_is_drawn(self) -> bool:
        return self._is_drawn

    def _disagreement(self, holds_zero: bool, alpha: float) -> list[str]:
        """Say why, if the speed's interval and the test part ways."""
        if holds_zero != (self.pvalue <= alpha):
            return []
        why = "The interval holds the regressors and the lags as they are, and the test does not"
        if not self._speed_is_drawn:
            why = "The interval is normal, and without a relation the speed's t-ratio is not"
        return [
            f"The speed's interval {'holds' if holds_zero else 'excludes'} zero, but the test "
            f"{'rejects' if holds_zero else 'does not reject'} it. {why}: trust the test."
        ]

    def _covariance_step(self) -> Step:
        if self.cov_type != "robust":
            return Step("The equation's standard errors are those of OLS.", in_note=True)
        if not self._is_drawn:
            return drawn.OLDER_STEP
        repeated = ["the search"] * bool(self._n_searched) + ["the estimation"]
        return drawn.step("Standard errors", self._sample.nobs, repeated, "speed")

    def plot_forecast(
        self,
        exog: Any = None,
        *,
        steps: int | None = None,
        covariates: Any = None,
        alpha: float = 0.05,
        fig: Any = None,
    ) -> Any:
        """Plot the end of the sample, and the forecast of y with its interval.

        Parameters
        ----------
        exog, steps, covariates : optional
            As for `get_forecast`.
        alpha : float, default 0.05
            One less the level of the interval.
        fig : matplotlib.figure.Figure, optional
            An empty figure to draw on.

        Returns
        -------
        matplotlib.figure.Figure
            The figure.
        """
        alpha, sample = options.fraction("alpha", alpha), self._sample
        forecast = self._get_forecast(exog, steps, covariates, caller_names())
        # The forecast fans out from the last observation.
        paths = np.c_[forecast.predicted_mean, forecast.conf_int(alpha)]
        mean, lower, upper = np.vstack([np.tile(sample.endog[-1], 3), paths]).T
        first, name = max(sample.nobs - max(6 * len(paths), 40), 0), sample.endog_names[0]
        canvas = Canvas(sample.time.plotted_with(len(paths)), 1, fig, 3.2)
        canvas.series(0, sample.endog[first:, 0], name, first)
        canvas.by_regime(0, mean, [], "forecast", sample.nobs - 1)
        canvas.band(0, lower, upper, f"{100 * (1 - alpha):g}% interval", sample.nobs - 1)
        return canvas.finish([f"Forecast of {name}, given the regressors"])

    def _matrix(self, data: Floats, fixed: Floats) -> Floats:
        """Return the regressors, from the first row that has them, for the sample and beyond."""
        raise NotImplementedError

    def _regressors(self) -> tuple[Floats, list[str]]:
        fixed = self._sample.fixed(self.model._settings["seasonal"])
        return self._matrix(self._sample.data, fixed), self.param_names

    def _rows_of(self, placed: Placed) -> Floats:
        own = self._sample.time.own.periods
        rows = np.where(placed.periods > own[-1], len(own) - 1 + placed.periods - own[-1], -1)
        inside = np.isin(placed.periods, own)
        rows[inside] = own.searchsorted(placed.periods[inside])
        ahead = np.unique(rows[rows >= len(own)])
        if placed.doubt:
            raise ValueError(placed.doubt)
        if len(np.unique(placed.periods)) < len(rows):
            raise ValueError("Two of the new rows fall in the same period. Pass one row for each.")
        if len(ahead) and ahead[-1] - len(own) >= len(ahead):
            raise ValueError(
                "A dynamic forecast needs the regressors at every date from the end of the sample."
            )
        return rows

    def _path(self, new: NewRows) -> Path:
        sample = self._sample
        params = self._estimate.params
        seasonal = self.model._settings["seasonal"]
        rows, nobs, first = self._rows_of(new.placed), sample.nobs, self._estimate.start
        steps, known = max(int(rows.max()) + 1 - nobs, 0), rows >= 0
        data, fixed = (
            np.pad(a, ((0, steps), (0, 0))) for a in (sample.data, sample.fixed(seasonal))
        )
        data[rows[known], 1:] = new.exog[known]
        fixed[rows[known]] = np.hstack([new.placed.seasons(seasonal), new.covariates])[known]
        memory = np.ones(1)
        if steps:
            # The equation is linear in y, so one impulse shows how each value feeds the next.
            data[nobs:, 0] = last = data[nobs - 1, 0]
            matrix, nudged, size = self._matrix(data, fixed), data.copy(), sample.endog.std()
            nudged[nobs, 0] += size
            feedback = ((self._matrix(nudged, fixed) - matrix) @ params)[nobs + 1 - first :] / size
            memory = np.r_[1.0, -feedback - np.eye(1, steps - 1)[0]]
            data[nobs:, 0] = last + lfilter([1.0], memory, (matrix @ params)[nobs - first :])
        matrix = np.vstack([np.full((first, len(params)), np.nan), self._matrix(data, fixed)])
        return Path(matrix @ params, matrix, rows, memory)

    def _ahead(self, path: Path, numerator: list[float]) -> tuple[Floats, Floats]:
        """Return the gradient and error variance of y's forecasts, filtered by ``numerator``."""
        future = path.matrix[self._sample.nobs :]
        weights = lfilter(numerator, path.memory, np.eye(1, len(future))[0])
        latest = self.scale * self._loudness(self._sample.time.own.periods[-1:])
        return lfilter(numerator, path.memory, future, axis=0), latest * np.cumsum(weights**2)

    def _forecast(self, new: NewRows) -> tuple[Floats, Floats, Floats]:
        path, sample = self._path(new), self._sample
        levels = sample.endog[-1, 0] + path.changes[sample.nobs :].cumsum()
        return levels, *self._ahead(path, [1.0])

    def _prediction(self, new: NewRows) -> tuple[Floats, Floats, Floats]:
        path, nobs = self._path(new), self._sample.nobs
        gradient, variances = path.matrix.copy(), np.full(len(path.matrix), self.scale)
        variances[:nobs] *= self._loudness(self._sample.time.own.periods)
        if len(gradient) > nobs:
            gradient[nobs:], variances[nobs:] = self._ahead(path, [1.0, -1.0])
        # A row that the sample left out has no past to predict from, like its first.
        rows = path.rows.clip(0)
        return path.changes[rows], gradient[rows], variances[rows]
