"""The long-run relation by regime."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd
from statsmodels.iolib.summary import Summary
from statsmodels.tsa.vector_ar.vecm import VECMResults

from .._core.arrays import Floats
from .._core.dating import criterion_path
from .._core.design import trend_values
from .._core.longrun import LongRun, recolouring_correction
from .._core.regression import LeastSquares
from .._display import cautions, wording
from .._display.plots import Canvas
from .._display.summary import Table, facts
from .._inference import policy
from .._inference.stability import FUNCTIONALS, StabilitySources
from .._input import options
from .._input.formula import caller_names
from .._input.sample import read_sample
from .._saved import Plain
from .base import single_endog
from .dated import regime_spans
from .estimates import EstimatorResults, estimate_state
from .prediction import NewRows, read_new_rows
from .relation import (
    DEFAULT_LONG_RUN,
    RelationModel,
    RelationResults,
    relation_settings,
)
from .stability import StabilityTestResults
from .vecm import vecm_with_breaks


class BreakRegression(RelationModel):
    """A long-run relation with breaks; without regressors, a broken mean or trend.

    Parameters
    ----------
    endog : array_like
        The dependent variable.
    exog : array_like, optional
        The integrated regressors, without a constant.
    trend : {"c", "ct"}, default "c"
        A constant, or a constant and a linear trend.
    shift : {"level", "trend", "level-trend", "regime"}, default "level"
        What changes at a break: the intercept, the trend's slope (the line stays
        joined), both, or every coefficient.
    breaks : label or list of labels, optional
        Known dates, each the last observation of the old regime. Nothing is searched.
    n_breaks : int or "bic", default 1
        How many breaks to date by least squares, from 0 to 5. "bic" chooses.
    trim : float, default 0.15
        The least share of the sample in a regime.
    seasonal : int, optional
        The period of seasonal dummies.
    covariates : array_like, optional
        Stationary regressors, whose coefficients never shift.
    missing : {"raise", "drop"}, default "raise"
        What to do with NaN inside the sample. NaN rows at either end are trimmed.

    Raises
    ------
    ValueError
        If the data or the options cannot be used. The message names the cause.

    References
    ----------
    Bai, J. and P. Perron (2003). Computation and analysis of multiple structural change
    models. *Journal of Applied Econometrics* 18, 1-22.

    Stock, J. H. and M. W. Watson (1993). A simple estimator of cointegrating vectors in
    higher order integrated systems. *Econometrica* 61, 783-820.

    Examples
    --------
    >>> import statsmodels_breaks as smb
    >>> money = smb.datasets.load_us_money()
    >>> res = smb.BreakRegression.from_formula("I(m - p) ~ y + r", money).fit()
    >>> list(res.params.index)
    ['const', 'y', 'r', 'const:break1']
    """

    def __init__(
        self,
        endog: Any,
        exog: Any = None,
        *,
        trend: str = "c",
        shift: str = "level",
        breaks: Any = None,
        n_breaks: int | str = 1,
        trim: float = 0.15,
        seasonal: int | None = None,
        covariates: Any = None,
        missing: str = "raise",
    ) -> None:
        sample = read_sample(endog, exog, covariates, missing)
        single_endog(sample, "BreakRegression")
        super().__init__(
            sample, relation_settings(sample, trend, shift, breaks, n_breaks, trim, seasonal)
        )

    def fit(
        self,
        method: str = "dols",
        leads: int | None = None,
        lags: int | None = None,
        kernel: str = "bartlett",
        bandwidth: float | str | None = None,
        prewhiten: bool | None = None,
        df_adjust: bool | None = None,
    ) -> "BreakRegressionResults":
        """Date the breaks and estimate the relation.

        Parameters
        ----------
        method : {"dols", "ols"}, default "dols"
            Dynamic OLS adds leads and lags of the regressors' differences, which makes
            the standard errors valid when the regressors are endogenous.
        leads, lags : int, optional
            How many to add. By default BIC chooses each from at most 4.
        kernel : str, default "bartlett"
            Any kernel of ``arch.covariance``, for the long-run variance.
        bandwidth : float or {"andrews", "newey-west", "kurozumi"}, optional
            As in arch; 0 means independent errors. The default is Andrews's rule with
            both small-sample corrections below.
        prewhiten : bool, optional
            Whether to prewhiten by an AR(1). By default, only if ``bandwidth`` is None.
        df_adjust : bool, optional
            Whether to scale the variance by T / (T - k), and remove the small-sample bias
            of any prewhitening coefficient. By default, only if ``bandwidth`` is None.

        Returns
        -------
        BreakRegressionResults
            The estimates.
        """
        long_run = options.regression_long_run(kernel, bandwidth, prewhiten, self._sample.nobs)
        adjust = options.flag("df_adjust", bandwidth is None if df_adjust is None else df_adjust)
        return self._estimate(self._select(method, leads, lags), long_run, adjust)

    def _estimate(
        self, selection: Plain, long_run: LongRun = DEFAULT_LONG_RUN, df_adjust: bool = True
    ) -> "BreakRegressionResults":
        regression = self._static.dynamic(selection["orders"])
        dates = np.array(selection["dates"], dtype=int)
        matrix = regression.matrix(dates - regression.start)[0]
        fitted = LeastSquares.fit(regression.endog[0, :, 0], matrix)
        variance, bandwidth = long_run.from_arch(fitted.resid)
        if variance <= 0:
            raise long_run.not_positive()
        if df_adjust:
            variance *= len(matrix) / (len(matrix) - matrix.shape[1])
        if df_adjust and long_run.prewhiten:
            variance *= recolouring_correction(fitted.resid, regression.design.n_params(len(dates)))
        names = self._names(len(dates))
        covariance = variance * fitted.inverse_moments[None, : len(names), : len(names)]
        params = fitted.params[: len(names)]
        state = {
            **{key: selection[key] for key in ("method", "dates", "orders", "bic")},
            "estimate": estimate_state(
                names, params, covariance, [np.inf], fitted.resid, regression.start
            ),
            "long_run": asdict(long_run),
            "long_run_variance": variance,
            "bandwidth": bandwidth,
        }
        return BreakRegressionResults(self, state)


class BreakRegressionResults(RelationResults, EstimatorResults):
    """The results of `BreakRegression.fit`.

    Attributes
    ----------
    params : Series or ndarray
        The first regime's coefficients, then their changes at each break, named like
        ``"const:break1"``. The trend is 1 at the first observation that the regression
        uses, and a change of its slope is measured from the break. DOLS's leads and
        lags are left out.
    """

    @property
    def nobs(self) -> int:
        """Number of observations that the regression uses."""
        return len(self._estimate["resid"])

    @property
    def _set_long_run(self) -> LongRun:
        return LongRun(**self._state["long_run"])

    @property
    def long_run_variance(self) -> float:
        """The long-run variance of the errors, which scales the standard errors."""
        return float(self._state["long_run_variance"])

    @property
    def bandwidth(self) -> float:
        """The bandwidth that was used."""
        return float(self._state["bandwidth"])

    def _regime_contrasts(self) -> Floats:
        """Map `params` to each regime's coefficients, shape (regimes, terms, params)."""
        design = self._design
        contrasts = np.tile(
            np.eye(design.n_terms, len(self.param_names)), (self.n_breaks + 1, 1, 1)
        )
        trend = trend_values(self._regression.nobs, self._regression.design.gaps)
        changing = np.arange(design.n_shifting - design.n_changes, design.n_shifting)
        for position, date in enumerate(self._row_dates):
            columns = np.arange(design.n_params(position), design.n_params(position + 1))
            contrasts[position + 1 :, changing, columns] = 1.0
            if design.trend == "ct" and design.shift != "level":
                contrasts[position + 1 :, 0, columns[changing == 1][0]] = -trend[date - 1]
        return contrasts

    def _by_regime(self, values: Floats) -> pd.DataFrame:
        return pd.DataFrame(values, self.regimes.index, self.param_names[: self._design.n_terms])

    @property
    def regime_params(self) -> pd.DataFrame:
        """The coefficients in force in each regime, a row for each."""
        return self._by_regime(self._regime_contrasts() @ self._estimate["params"])

    @property
    def regime_bse(self) -> pd.DataFrame:
        """The standard errors of `regime_params`."""
        contrasts = self._regime_contrasts()
        return self._by_regime(np.sqrt(((contrasts @ self._covariance) * contrasts).sum(axis=-1)))

    @property
    def equilibrium_error(self) -> Any:
        """The dependent variable less the long-run relation, at every observation."""
        return self._sample.labelled(self._response - np.asarray(self.predict()))

    def _relation_terms(self, new: NewRows) -> Floats:
        """Return the regressors of the long-run relation, a column for each of `params`."""
        design, seasonal = self._regression.design, self.model._settings["seasonal"]
        own, placed = self._sample.time.own.periods, new.placed
        by_date = design.trend == "ct" or seasonal or (new.regime_in_doubt and self._dates)
        if placed.doubt and by_date:
            raise ValueError(placed.doubt)
        # The trend at each observation, and from there at any period around them.
        trend = trend_values(len(own), self._design.gaps)
        nearest = (own.searchsorted(placed.periods, "right") - 1).clip(0)
        time = trend[nearest] + placed.periods - own[nearest] - trend[self._regression.start] + 1
        terms = np.hstack([time[:, None] ** np.arange(design.n_deterministic), new.exog])
        regimes = own[self.break_indices].searchsorted(placed.periods)
        matrix = np.zeros((len(terms), len(self.param_names)))
        for regime, contrasts in enumerate(self._regime_contrasts()):
            matrix[regimes == regime] = terms[regimes == regime] @ contrasts
        fixed = np.hstack([placed.seasons(seasonal), new.covariates])
        matrix[:, design.n_params(self.n_breaks) :] = fixed
        return matrix

    def predict(
        self,
        exog: Any = None,
        *,
        steps: int | None = None,
        covariates: Any = None,
        start: Any = None,
    ) -> Any:
        """Evaluate the long-run relation, in the sample or after it.

        Parameters
        ----------
        exog : array_like, optional
            New regressors; for a formula, the columns that it names. Rows get the regime,
            trend and season of their dates. Rows without dates are the sample's own if they
            are as many, and follow its end if they are fewer.
        steps : int, optional
            For a model without regressors, how many periods after the sample.
        covariates : array_like, optional
            New covariates, on the same dates, if the model has any and ``exog`` does not
            hold them.
        start : label, optional
            The date of the first row, for rows without dates.

        Returns
        -------
        Series or ndarray
            The relation; without arguments, at every observation. Under DOLS it leaves
            out the leads and lags, which `fittedvalues` includes.

        Raises
        ------
        ValueError
            If the rows' dates are ambiguous, and the prediction depends on them.
        """
        formula = self.model._formula
        new = read_new_rows(self._sample, formula, exog, covariates, steps, start, caller_names())
        predicted = self._relation_terms(new) @ self._estimate["params"]
        return predicted if new.index is None else pd.Series(predicted, new.index)

    def stability_test(
        self,
        *,
        pvalue_method: str = "auto",
        reps: int | None = None,
        rng: options.Seed = 0,
        n_jobs: int = 1,
        progress: bool | None = None,
    ) -> StabilityTestResults:
        """Test that the relation did not break, against one break at an unknown date.

        The test takes the model's ``shift``, ``trim``, leads, lags and kernel, but not
        its dates. It assumes cointegration.

        Parameters
        ----------
        pvalue_method : {"auto", "table", "simulate", "bootstrap"}, default "auto"
            Errors as persistent as the residuals are drawn on the model's own regressors:
            Gaussian ones under "table" and "simulate", and wild ones under "bootstrap".
            "auto" takes the wild ones if it finds changing variance or outliers.
        reps : int, optional
            Number of draws: 999, or 399 for a bootstrap that "auto" chose.
        rng : int or Generator, default 0
            The seed.
        n_jobs : int, default 1
            Number of workers. It does not change the answer.
        progress : bool, optional
            Whether to show a progress bar. By default only long runs do, on a terminal.

        Returns
        -------
        StabilityTestResults
            The sup-, mean- and exp-Wald tests of Hansen (1992).
        """
        method = options.pvalue_method(pvalue_method)
        replication = options.replication(reps, 0, rng, n_jobs, progress)
        regression, candidates = self._regression, self._row_range(1).candidates(1)
        rows_lost = self._sample.nobs - regression.nobs
        fewest = max(regression.n_params(1) + 5, 2 * self._design.n_shifting)
        self._sample.require(fewest + rows_lost, "the stability test", "fewer terms")
        sources = StabilitySources(regression, candidates, self._set_long_run, self._sample.data)
        found = policy.findings(sources, method)
        nulls = policy.choose(sources, method, replication, found)
        tests = zip(FUNCTIONALS, nulls, sources.statistics, strict=True)
        state = {
            "outcomes": {name: null.judge(statistic) for name, null, statistic in tests},
            "first": int(candidates[0, 0]) + regression.start,
            "path": sources.path,
            "cautions": [],
        }
        results = StabilityTestResults(self.model, state)
        results._record(found, cautions.residuals_of(self._sample))
        return results

    def to_vecm(self, k_ar_diff: int = 1) -> VECMResults:
        """Fit a statsmodels VECM of rank one with the same breaks.

        Parameters
        ----------
        k_ar_diff : int, default 1
            Number of lagged differences.

        Returns
        -------
        statsmodels.tsa.vector_ar.vecm.VECMResults
            The fit. The break terms of the relation are its ``exog_coint``, and their
            differences its ``exog``. The short-run dynamics do not shift.

        Raises
        ------
        ValueError
            If the model has no regressors.
        """
        if not self._sample.exog_names:
            raise ValueError(
                "A VECM needs at least two series, and this model has no regressors. Fit an "
                "autoregression to its residuals instead."
            )
        seasonal = self.model._settings["seasonal"]
        return vecm_with_breaks(self._sample, self._design, self._dates, seasonal, 1, k_ar_diff)

    def _regime_coefficients(self) -> Table:
        """Tabulate the coefficients, a column for each regime."""
        spans = regime_spans(self._sample, self._dates)
        rows = [
            ["from", *(s.split(" to ")[0] for s in spans)],
            ["to", *(s.split(" to ")[-1] for s in spans)],
        ]
        errors = self.regime_bse
        for name, values in self.regime_params.items():
            cells = zip(values, errors[name], strict=True)
            rows.append([name, *(f"{wording.number(b)} ({wording.number(se)})" for b, se in cells)])
        return Table(rows, ["coef (std err)", *(f"regime {r}" for r in self.regimes.index)])

    def summary(self, alpha: float = 0.05) -> Summary:
        """Summarise the estimates.

        Parameters
        ----------
        alpha : float, default 0.05
            One less the level of the confidence intervals and sets.

        Returns
        -------
        statsmodels.iolib.summary.Summary
            Printable, and convertible to HTML and LaTeX.
        """
        sample = self._sample
        paper = wording.CARRION_SANSO if sample.exog_names else wording.BUSETTI
        lead = [
            f"Terms: {wording.form(self._design, self.n_breaks, paper)}.",
            *self._relation_lines(alpha),
        ]
        described = facts(
            ("Dep. variable", sample.endog_names[0]),
            ("Sample", sample.span),
            ("Observations used", self.nobs),
            ("Estimator", self._estimator),
            ("Sum of squares", wording.number(self.ssr)),
            ("Long-run variance", wording.number(self.long_run_variance)),
        )
        notes = [f"Long-run variance: {wording.kernel(self._set_long_run, self.bandwidth)}."]
        if sample.exog_names:
            notes.append("Standard errors and confidence sets assume cointegration.")
            if self.leads is None:
                notes.append(
                    "With I(1) regressors, OLS standard errors hold only under strict exogeneity. "
                    "Endogeneity invalidates them: use method='dols'."
                )
        if self._date_range is not None:
            notes.append(
                "The dates were chosen to fit best, so the p-values of the changes are no test "
                "of whether the relation broke. Use stability_test()."
            )
        tables = [
            described,
            self._coefficient_table(alpha),
            self._regime_coefficients() if self._dates else None,
        ]
        return self._summary("Regression with breaks", lead, tables, notes + self._search_notes())

    def _draw_relation(self, canvas: Canvas) -> list[str]:
        """Fill the first two panels, and return their titles."""
        relation = np.asarray(self.predict())
        canvas.series(0, self._response, "data")
        canvas.by_regime(0, relation, self._dates, "relation")
        canvas.series(1, self._response - relation, "error")
        canvas.zero(1)
        return [f"{self._sample.endog_names[0]} and its long-run relation", "Equilibrium error"]

    def plot(self, alpha: float = 0.05, fig: Any = None) -> Any:
        """Plot the data with the relation, the equilibrium error, and the criterion by date.

        Parameters
        ----------
        alpha : float, default 0.05
            One less the level of the shaded confidence sets.
        fig : matplotlib.figure.Figure, optional
            An empty figure to draw on.

        Returns
        -------
        matplotlib.figure.Figure
            The figure.
        """
        searched = self._date_range is not None
        canvas = self._canvas(2 + searched, fig)
        titles = self._draw_relation(canvas)
        for which in range(self.n_breaks if searched else 0):
            candidates = self._alternatives(which)
            dates = candidates[:, which] + self._regression.start
            canvas.path(
                2, dates, criterion_path(self._regression, candidates), f"break {which + 1}"
            )
        self._mark_breaks(canvas, alpha)
        return canvas.finish(titles + ["Sum of squares by break date"] * searched)
