"""Forecasts of a VECM, whose break terms and seasons continue."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri
from statsmodels.tsa.vector_ar.var_model import forecast

from ..._core.arrays import Floats, transposed
from ..._input import options
from ..._input.new_rows import future_covariates
from ..._input.tables import with_text_names
from ..._input.time import index_from_plain, index_to_plain
from ..._saved import Plain, Saveable
from .estimates import VECMEstimates
from .terms import Layout, series_position


def _given_terms(name: str, values: Any, terms: list[str], rows: int) -> Floats:
    """Read statsmodels' own form of future terms, in which rows to spare are ignored."""
    if not terms:
        raise ValueError(f"This model has no such terms. Leave out {name}=.")
    if isinstance(values, pd.DataFrame) and set(terms) <= set(map(str, values.columns)):
        values = with_text_names(values)[terms]
    matrix = np.asarray(values, dtype=float)
    matrix = matrix[:, None] if matrix.ndim == 1 else matrix
    if matrix.ndim != 2 or matrix.shape[1] != len(terms) or len(matrix) < rows:
        raise ValueError(
            f"{name} needs {rows} rows and the columns {terms}; got the shape {matrix.shape}. "
            "The break terms continue by themselves: pass only the covariates, as covariates=."
        )
    if not np.isfinite(matrix[:rows]).all():
        raise ValueError(f"{name} has missing or infinite values.")
    return matrix[:rows]


def _holds_covariates(res: VECMEstimates, exog_fc: Any) -> bool:
    """Whether ``exog_fc`` has the covariates alone, as it would without our break terms."""
    names, width = res._sample.covariate_names, (*np.shape(exog_fc), 1, 1)[1]
    if names and isinstance(exog_fc, pd.DataFrame) and set(map(str, exog_fc)) == set(names):
        return True
    return bool(names) and width == len(names) != len(res.exog_names)


def means(
    res: VECMEstimates, steps: int, covariates: Any, exog_fc: Any = None, exog_coint_fc: Any = None
) -> Floats:
    """Forecast in the last regime. The last two arguments replace the terms that we continue."""
    sample = res._sample
    if exog_fc is not None and covariates is not None:
        raise ValueError("Pass the future values as covariates= or as exog_fc=, not both.")
    if exog_fc is not None and _holds_covariates(res, exog_fc):
        first = exog_fc.iloc[:steps] if hasattr(exog_fc, "iloc") else np.asarray(exog_fc)[:steps]
        covariates, exog_fc = first, None
    future = np.zeros((steps, len(sample.covariate_names)))
    if exog_fc is None:
        future = future_covariates(sample, covariates, steps).covariates
    equations = Layout(sample, res._spec, future).equations
    inside = equations.inside[sample.nobs - 1 : -1].copy()
    outside = equations.outside[sample.nobs :].copy()
    if exog_fc is not None:
        given = _given_terms("exog_fc", exog_fc, res.exog_names, steps)
        outside[:, -given.shape[1] :] = given
    if exog_coint_fc is not None:
        given = _given_terms("exog_coint_fc", exog_coint_fc, res.exog_coint_names, steps - 1)
        inside[1:, -given.shape[1] :] = given
    # The shifted slopes are part of var_rep, so their terms must not count again.
    inside[:, list(equations.shifting)] = 0.0
    driven = inside @ res.det_coef_coint @ res.alpha.T + outside @ res.det_coef.T
    latest = sample.data[-res.k_ar :]
    return np.asarray(forecast(latest, res.var_rep, np.eye(res.neqs), steps, driven))


def covariances(res: VECMEstimates, steps: int) -> Floats:
    """Return the forecast errors' covariances, from that of the latest errors."""
    responses = res.ma_rep(steps - 1)
    return np.cumsum(responses @ res._stretches.covariances[-1] @ transposed(responses), axis=0)


def limits(mean: Floats, covariance: Floats, alpha: float) -> tuple[Floats, Floats]:
    """Return the lower and the upper end of Gaussian intervals."""
    quantile = -ndtri(options.fraction("alpha", alpha) / 2)
    half = quantile * np.sqrt(covariance.diagonal(axis1=1, axis2=2))
    return mean - half, mean + half


class VECMForecast(Saveable):
    """Dated forecasts of a system. Made by `BreakVECMResults.get_forecast`.

    Attributes
    ----------
    predicted_mean, se_mean : DataFrame
        The forecasts and their standard errors, a column for each series.
    var_pred_mean : ndarray
        The forecast errors' covariance at each step.
    row_labels : Index
        The dates.

    Examples
    --------
    >>> import statsmodels_breaks as smb
    >>> money = smb.datasets.load_us_money()
    >>> vecm = smb.BreakRegression.from_formula("I(m - p) ~ y + r", money).fit().to_vecm()
    >>> list(vecm.get_forecast(4).summary_frame("y"))
    ['mean', 'mean_se', 'mean_ci_lower', 'mean_ci_upper']
    """

    def __init__(self, res: VECMEstimates, steps: int, covariates: Any = None) -> None:
        new = future_covariates(res._sample, covariates, steps)
        self._res, self._names = res, res.names
        self._future = new.covariates if new.covariates.size else None
        self.row_labels = index = new.index
        self.var_pred_mean = covariances(res, steps)
        self.predicted_mean = pd.DataFrame(means(res, steps, self._future), index, res.names)
        errors = np.sqrt(self.var_pred_mean.diagonal(axis1=1, axis2=2))
        self.se_mean = pd.DataFrame(errors, index, res.names)

    def conf_int(self, alpha: float = 0.05) -> pd.DataFrame:
        """Return the prediction intervals.

        Parameters
        ----------
        alpha : float, default 0.05
            One less their level.

        Returns
        -------
        DataFrame
            The columns "lower y" for each series y, and then "upper y".
        """
        ends = limits(self.predicted_mean.to_numpy(), self.var_pred_mean, alpha)
        columns = [f"{end} {name}" for end in ("lower", "upper") for name in self._names]
        return pd.DataFrame(np.hstack(ends), self.row_labels, columns)

    def summary_frame(self, endog: int | str = 0, alpha: float = 0.05) -> pd.DataFrame:
        """Tabulate one series' forecasts, standard errors and intervals.

        Parameters
        ----------
        endog : int or str, default 0
            The series, by position or by name.
        alpha : float, default 0.05
            One less the level of the intervals.

        Returns
        -------
        DataFrame
            A row for each period.
        """
        position, ends = series_position(self._names, endog, "endog"), self.conf_int(alpha)
        frame = pd.concat([self.predicted_mean, self.se_mean, ends], axis=1)
        frame = frame.iloc[:, position :: len(self._names)]
        columns = ["mean", "mean_se", "mean_ci_lower", "mean_ci_upper"]
        return frame.set_axis(pd.Index(columns, name=self._names[position]), axis=1)

    def __repr__(self) -> str:
        return f"<VECMForecast>\n{self.predicted_mean}"

    def _to_plain(self) -> Plain:
        return {
            "res": self._res,
            "index": index_to_plain(self.row_labels),
            "covariates": self._future,
        }

    @classmethod
    def _from_plain(cls, plain: Plain) -> "VECMForecast":
        index, covariates = index_from_plain(plain["index"]), plain["covariates"]
        if covariates is not None and plain["res"]._sample.time.is_dated:
            covariates = pd.DataFrame(covariates, index)
        return cls(plain["res"], len(index), covariates)
