"""The measures of fit that statsmodels' regressions have, with searched dates as parameters."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS

from ..._core.arrays import Floats, Ints
from ..._inference.diagnosis import Diagnosis
from .records import Estimate, Figures
from .results import BaseResults


class FittedResults(BaseResults):
    """A regression's residuals and fit. They describe the whole regression that was run."""

    @property
    def _estimate(self) -> Estimate:
        estimate: Estimate = self._state.estimate
        return estimate

    @property
    def _response(self) -> Floats:
        """The dependent variable of the regression, for every observation."""
        return self._sample.endog[:, 0]

    def _regressors(self) -> tuple[Floats, list[str]]:
        """Return every regressor on the rows of the residuals, and their names."""
        raise NotImplementedError

    def _error_variances(self) -> list[float]:
        """Return the variance around a prediction, by regime if that differs."""
        return []

    @property
    def _row_weights(self) -> Floats:
        return np.ones(len(self._estimate.resid))

    @property
    def _n_searched(self) -> int:
        return 0

    @property
    def _explained(self) -> Floats:
        start = self._estimate.start
        return self._response[start : start + len(self._estimate.resid)]

    @cached_property
    def _figures(self) -> Figures:
        if self._estimate.figures is not None:
            return self._estimate.figures
        endog, resid, weights = self._explained, self._estimate.resid, self._row_weights
        centre = np.average(endog, weights=weights) if self._has_constant else 0.0
        return Figures(
            len(resid),
            len(self._regressors()[1]) + self._n_searched,
            float(resid @ resid),
            float(weights @ resid**2),
            float(weights @ (endog - centre) ** 2),
            float(np.log(weights).sum()),
            self._error_variances(),
            self._variance_change(),
        )

    def _changing_errors(self) -> Floats | None:
        """Return the errors around a prediction, unless their variance is taken as constant."""
        return None

    @cached_property
    def _diagnosis(self) -> Diagnosis:
        errors = self._changing_errors()
        return Diagnosis(self.nobs, None, None) if errors is None else Diagnosis.of(errors[:, None])

    def _variance_change(self) -> tuple[int, float, float] | None:
        if (row := self._diagnosis.variance_row) is None:
            return None
        return row - 1 + self._estimate.start, *self._diagnosis.variance_by_side

    def _loudness(self, periods: Ints) -> Floats:
        """Return the errors' variance at some periods, as a ratio to its mean."""
        if (change := self._figures.variance_change) is None:
            return np.ones(len(periods))
        return np.where(periods <= self._sample.time.own.periods[change[0]], *change[1:])

    @property
    def _has_constant(self) -> bool:
        return self.model._settings.get("trend") != "n"

    @property
    def _removed(self) -> bool:
        return self._estimate.figures is not None

    @property
    def nobs(self) -> int:
        """Number of observations that the regression uses."""
        return self._figures.nobs if self._removed else len(self._estimate.resid)

    @property
    def resid(self) -> Any:
        """The residuals, on the observations that the regression uses."""
        estimate = self._estimate
        return None if self._removed else self._sample.labelled(estimate.resid, estimate.start)

    @property
    def fittedvalues(self) -> Any:
        """The dependent variable less `resid`."""
        if self._removed:
            return None
        return self._sample.labelled(self._explained - self._estimate.resid, self._estimate.start)

    @property
    def ssr(self) -> float:
        """The sum of squared residuals."""
        return self._figures.ssr

    @property
    def df_model(self) -> float:
        """Number of parameters but the constant, with leads, lags and searched dates."""
        return float(self._figures.n_params - self._has_constant)

    @property
    def df_resid(self) -> float:
        """`nobs` less every parameter, searched dates included."""
        return float(self.nobs - self._figures.n_params)

    @property
    def scale(self) -> float:
        """The sum of squared residuals, weighted if the fit is, over `df_resid`."""
        return self._figures.weighted_ssr / self.df_resid

    @property
    def rsquared(self) -> float:
        """R-squared of the whole regression; uncentred without a constant."""
        return 1 - self._figures.weighted_ssr / self._figures.total

    @property
    def rsquared_adj(self) -> float:
        """`rsquared`, adjusted for `df_resid`."""
        return 1 - (self.nobs - self._has_constant) / self.df_resid * (1 - self.rsquared)

    @property
    def llf(self) -> float:
        """The Gaussian log-likelihood of the residuals, taken as independent."""
        figures = self._figures
        variance = figures.weighted_ssr / figures.nobs
        return float(figures.log_weights - figures.nobs * (np.log(2 * np.pi * variance) + 1)) / 2

    @property
    def aic(self) -> float:
        """Akaike's criterion, with searched dates as parameters."""
        return 2 * (self._figures.n_params - self.llf)

    @property
    def bic(self) -> float:
        """Schwarz's criterion, with searched dates as parameters."""
        return float(np.log(self.nobs) * self._figures.n_params - 2 * self.llf)

    @property
    def ols(self) -> Any:
        """The same regression as statsmodels' own OLS results, for its residual diagnostics.

        A weighted fit has its rows scaled. Its standard errors are the plain ones, which do
        not allow for serial correlation or for a search.
        """
        (matrix, names), spread = self._regressors(), np.sqrt(self._row_weights)
        endog = self._sample.labelled(
            self._explained * spread, self._estimate.start, self.model.endog_names
        )
        exog = matrix * spread[:, None]
        if self._sample.is_pandas:
            exog = pd.DataFrame(exog, endog.index, names)
        return OLS(endog, exog).fit()
