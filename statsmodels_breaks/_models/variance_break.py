"""A cointegrating vector under a break in the covariance of the errors."""

from dataclasses import asdict
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from statsmodels.iolib.summary import Summary

from .._core.arrays import Floats, Ints, first_dependent_column
from .._core.design import DETERMINISTIC_NAMES, DateRange
from .._core.longrun import LongRun
from .._core.variance import likelihood_ratios, mean_square_gaps
from .._core.variance_regression import Estimate, VarianceRegression
from .._display import wording
from .._display.summary import Table, facts
from .._inference.replication import Replication
from .._inference.variance_break import variance_date_set, variance_test
from .._input import options
from .._input.breaks import SPARE_OBSERVATIONS, given_dates
from .._input.sample import read_sample
from .._saved import Plain
from .base import BaseModel, single_endog
from .dated import DatedResults, at_breaks, date_labels, regime_spans
from .estimates import EstimatorResults, distinct, estimate_state
from .relation import difference_names
from .stability import VarianceTestResults

# With fewer errors than this, the paper's correction would leave a regime no variance.
_SHORTEST_KPP_REGIME = 3


class VarianceBreakOLS(BaseModel):
    """Estimate a cointegrating vector when the covariance of the errors breaks once.

    Parameters
    ----------
    endog : array_like
        The dependent variable.
    exog : array_like
        The integrated regressors, without a constant.
    trend : {"n", "c", "ct"}, default "c"
        No deterministic terms, a constant, or a constant and a linear trend.
    breaks : label, optional
        The known date, the last observation of the old regime. By default it is estimated.
    trim : float, default 0.05
        The least share of the sample in a regime.
    covariates : array_like, optional
        Stationary regressors and dummies.
    missing : {"raise", "drop"}, default "raise"
        What to do with NaN inside the sample. NaN rows at either end are trimmed.

    Raises
    ------
    ValueError
        If the data or the options cannot be used. The message names the cause.

    References
    ----------
    Kourogenis, N., E. Panopoulou and N. Pittis (2007). A single-equation cointegration
    estimator robust to variance breaks. Working paper.

    Examples
    --------
    >>> import statsmodels_breaks as smb
    >>> money = smb.datasets.load_us_money()
    >>> res = smb.VarianceBreakOLS.from_formula("I(m - p) ~ y + r", money).fit()
    >>> list(res.params.index)
    ['const', 'y', 'r']
    """

    def __init__(
        self,
        endog: Any,
        exog: Any,
        *,
        trend: str = "c",
        breaks: Any = None,
        trim: float = 0.05,
        covariates: Any = None,
        missing: str = "raise",
    ) -> None:
        sample = read_sample(endog, exog, covariates, missing)
        single_endog(sample, "VarianceBreakOLS", needs_exog=True)
        settings: Plain = {
            "trend": sample.read_trend(trend),
            "trim": options.fraction("trim", trim, 0.5),
        }
        super().__init__(sample, settings | {"gaps": sample.gaps(settings["trend"])})
        minimum = max(2 * self._shortest("gls") + 2, self._shortest("gls") + SPARE_OBSERVATIONS)
        sample.require(minimum, "a model with two variance regimes", "fewer regressors")
        sample.check_rank(settings["trend"])
        dates = given_dates(sample, breaks, _SHORTEST_KPP_REGIME + 1)
        if dates is not None and len(dates) != 1:
            raise ValueError(f"VarianceBreakOLS has one break, and breaks names {len(dates)}.")
        self._settings["date"] = dates[0] if dates else None

    @cached_property
    def _data(self) -> VarianceRegression:
        return VarianceRegression(
            self._sample.endog[:, 0],
            self._sample.exog,
            self._settings["trend"],
            self._sample.covariates,
            self._settings["gaps"],
        )

    @property
    def _level_names(self) -> list[str]:
        return [
            *DETERMINISTIC_NAMES[self._settings["trend"]],
            *self._sample.exog_names,
            *self._sample.covariate_names,
        ]

    def _shortest(self, method: str) -> int:
        """Return the fewest errors in a regime: under GLS a quiet one is fitted almost alone."""
        if method == "kpp":
            return _SHORTEST_KPP_REGIME
        return len(self._level_names) + len(self._sample.exog_names) + 2

    def _admissible(self, method: str, leads: int = 0, lags: int = 0) -> tuple[int, int]:
        """Return the first and last date that leave each regime enough observations."""
        needed = self._shortest(method) + (leads + lags) * len(self._sample.exog_names)
        return needed + lags + 1, self._sample.nobs - needed - leads

    def _candidates(self, method: str, leads: int = 0, lags: int = 0) -> Ints:
        sample, date = self._sample, self._settings["date"]
        first, last = self._admissible(method, leads, lags)
        if date is not None:
            if not first <= date <= last:
                raise ValueError(
                    f"The break at {date_labels(sample, [date])} leaves a regime too short: the "
                    f"first needs {first} observations and the second {sample.nobs - last}. Move "
                    "the break, or use fewer leads and lags."
                )
            return np.array([date])
        sample.require(sample.nobs + first - last, "this regression", "fewer leads and lags")
        trimmed = DateRange.trimmed(sample.nobs, self._settings["trim"], 1)
        dates = np.unique(np.arange(trimmed.first, trimmed.last + 1).clip(first, last))
        # A regime in which a series stands still has no variance, so such dates are skipped.
        moves = np.cumsum(np.diff(sample.data, axis=0) != 0, axis=0)
        before = moves[dates - 2]
        usable = np.minimum(before, moves[-1] - before).min(axis=1) >= min(
            first - 1, sample.nobs - last
        )
        return dates[usable] if usable.any() else dates

    def _check_variation(self, dates: Ints) -> None:
        """Refuse regressors that stand still throughout a first or a last regime."""
        changes = np.diff(self._sample.exog, axis=0)
        for rows, date in (
            (changes[: dates[0] - 1], dates[0]),
            (changes[dates[-1] - 1 :], dates[-1]),
        ):
            column = first_dependent_column(rows, self._sample.rounding)
            if column is not None:
                raise ValueError(
                    f"{self._sample.exog_names[column]!r} is constant, or moves only with the "
                    f"other regressors, on one side of {date_labels(self._sample, [date])}, so "
                    "that regime has no variance. Remove it, raise trim, or give another date in "
                    "breaks=."
                )

    def _criterion(self, method: str, dates: Ints) -> Floats:
        if method == "kpp":
            return mean_square_gaps(np.diff(self._sample.exog[:, 0]), dates - 1)
        return checked_ratios(self._data.likelihood_date(dates)[1])

    def _gls(
        self, date: int, leads: int | None, lags: int | None, long_run: LongRun
    ) -> tuple[Estimate, tuple[int, int]]:
        sample = self._sample
        orders = self._data.choose_orders(date, leads, lags)
        endog, matrix, _ = self._data.variables(date, orders)
        changes = difference_names(sample.exog_names, *orders)
        names = [*self._level_names, *(f"{name}:regime{r}" for r in (1, 2) for name in changes)]
        sample.check_regression(matrix, names, endog[:, None], at_breaks(sample, [date]))
        return self._data.gls(date, orders, long_run, self._settings["date"] is None), orders

    def fit(
        self,
        method: str = "gls",
        leads: int | None = None,
        lags: int | None = None,
        kernel: str = "bartlett",
        bandwidth: float | str | None = None,
        prewhiten: bool | None = None,
    ) -> "VarianceBreakResults":
        """Date the variance break and estimate the vector.

        Parameters
        ----------
        method : {"gls", "kpp"}, default "gls"
            "gls" weights each regime by its variance and allows for serial correlation.
            "kpp" is the estimator of Kourogenis, Panopoulou and Pittis, for one
            regressor and independent errors; it takes none of the options below.
        leads, lags : int, optional
            Of each regime's own differences. By default AIC chooses each from at most 4.
        kernel : str, default "bartlett"
            Any kernel of ``arch.covariance``, for the long-run variances.
        bandwidth : float or {"andrews", "newey-west", "kurozumi"}, optional
            As in arch; 0 means independent errors. The default is Andrews's rule.
        prewhiten : bool, optional
            Whether to prewhiten by an AR(1). By default, only if ``bandwidth`` is None.

        Returns
        -------
        VarianceBreakResults
            The estimates.
        """
        sample = self._sample
        method = options.choice("method", method, ("gls", "kpp"))
        leads, lags = options.optional_lags("leads", leads), options.optional_lags("lags", lags)
        long_run = options.regression_long_run(kernel, bandwidth, prewhiten, sample.nobs)
        kernel_given = bandwidth or prewhiten or long_run.kernel != "bartlett"
        if method == "kpp" and (len(sample.exog_names) > 1 or leads or lags or kernel_given):
            raise ValueError(
                "method='kpp' is for one regressor and independent errors, without leads, lags "
                "or a kernel. Use method='gls'."
            )
        candidates = self._candidates(method, leads or 0, lags or 0)
        self._check_variation(candidates)
        best = np.argmax(self._criterion(method, candidates)) if len(candidates) > 1 else 0
        date = int(candidates[best])
        estimate, orders = (
            (self._data.kpp(date), None)
            if method == "kpp"
            else self._gls(date, leads, lags, long_run)
        )
        state = {
            "method": method,
            "dates": [date],
            "candidates": (int(candidates[0]), int(candidates[-1])),
            "orders": orders,
            "long_run": asdict(long_run),
            "variances": estimate.variances.tolist(),
            "long_run_variances": estimate.long_run_variances.tolist(),
            "estimate": estimate_state(
                self._level_names,
                estimate.params,
                estimate.covariance_parts,
                estimate.dof,
                estimate.resid,
                estimate.start,
            ),
        }
        return VarianceBreakResults(self, state)


def checked_ratios(ratios: Floats) -> Floats:
    """Refuse likelihood ratios from a singular covariance matrix."""
    if np.isnan(ratios).any():
        raise ValueError(
            "The errors and the regressors' differences are collinear, or do not vary, over one "
            "end of the sample, so their covariance there is singular. Raise trim, or shorten "
            "the sample."
        )
    return ratios


def variance_test_results(
    model: BaseModel, errors: Floats, dates: Ints, replication: Replication, subject: str
) -> VarianceTestResults:
    """Test errors that end with the sample for a break; ``subject`` says what they are."""
    lost = model._sample.nobs - len(errors)
    ratios = likelihood_ratios(errors[None], dates - lost)[0]
    if np.isnan(ratios).all():
        checked_ratios(ratios)
    dates = dates[~np.isnan(ratios)]
    path, outcome = variance_test(errors, dates - lost, replication)
    return VarianceTestResults(
        model,
        {
            "outcomes": {"sup": outcome},
            "first": int(dates[0]),
            "path": path,
            "subject": subject,
            "cautions": [],
        },
    )


class VarianceBreakResults(DatedResults, EstimatorResults):
    """The results of `VarianceBreakOLS.fit`.

    Attributes
    ----------
    params : Series or ndarray
        The deterministic terms and the cointegrating vector. The trend is 1 at the
        first observation.
    """

    model: VarianceBreakOLS

    @property
    def method(self) -> str:
        """The estimator: "gls" or "kpp"."""
        return str(self._state["method"])

    @property
    def nobs(self) -> int:
        """Number of observations that the regression uses."""
        return len(self._estimate["resid"])

    @property
    def leads(self) -> int | None:
        """Number of leads of the regressors' differences; None under "kpp"."""
        return self._state["orders"][0] if self._state["orders"] else None

    @property
    def lags(self) -> int | None:
        """Number of lags of the regressors' differences; None under "kpp"."""
        return self._state["orders"][1] if self._state["orders"] else None

    @property
    def _trim(self) -> float:
        return float(self.model._settings["trim"])

    @property
    def _candidates(self) -> Ints:
        first, last = self._state["candidates"]
        return np.arange(first, last + 1)

    @property
    def _date_range(self) -> DateRange | None:
        first, last = self._state["candidates"]
        return DateRange(first, last, 0) if self.model._settings["date"] is None else None

    @property
    def _likelihood_dates(self) -> Ints:
        """The dates of the set and the test, which use the likelihood under either method."""
        return self._candidates if self._date_range is None else self.model._candidates("gls")

    def _criterion(self) -> tuple[Ints, Floats, str]:
        name = "mean_square_gap" if self.method == "kpp" else "likelihood_ratio"
        return self._candidates[:, None], self.model._criterion(self.method, self._candidates), name

    def _by_row(self, values: Floats, start: int, length: int) -> Floats:
        """Give each of ``length`` rows from ``start`` its regime's value."""
        return np.asarray(values)[(np.arange(start, start + length) >= self._dates[0]).astype(int)]

    @cached_property
    def _errors(self) -> Floats:
        weights = 1 / self._by_row(self._state["variances"], 1, self._sample.nobs - 1)
        return self.model._data.errors(self._estimate["params"], weights)

    @property
    def weights(self) -> Any:
        """The weight of each observation in the regression; all 1 under "kpp"."""
        start, variances = self._estimate["start"], self._state["variances"]
        weights = 1 / self._by_row(
            variances if self.method == "gls" else np.ones(2), start, self.nobs
        )
        return self._sample.labelled(weights, start)

    @property
    def long_run_variances(self) -> Floats:
        """Each regime's long-run variance of the error, given the regressors' differences."""
        return np.array(self._state["long_run_variances"])

    @property
    def regime_covariances(self) -> list[pd.DataFrame]:
        """Each regime's covariance matrix of the error and the regressors' differences."""
        names = distinct(["error", *difference_names(self._sample.exog_names, 0, 0)])
        parts = np.split(self._errors, [self._dates[0] - 1])
        return [pd.DataFrame(part.T @ part / len(part), names, names) for part in parts]

    def _set_dates(self, alpha: float, which: int, method: str, replication: Replication) -> Ints:
        if method == "bai":
            raise ValueError("Bai's interval is for a break in coefficients. Use method='lr'.")
        dates = self._likelihood_dates
        errors, ratios = self.model._data.likelihood_date(dates)
        checked_ratios(ratios)
        # The date of "kpp" comes from another criterion, and belongs to its own set.
        return np.union1d(variance_date_set(errors, dates - 1, alpha, replication) + 1, self._dates)

    def variance_test(
        self,
        *,
        reps: int | None = None,
        rng: options.Seed = 0,
        n_jobs: int = 1,
        progress: bool | None = None,
    ) -> VarianceTestResults:
        """Test that the covariance did not break, at the given date or at any.

        The statistic is the largest Gaussian likelihood ratio. Its p-value comes from
        permuting blocks of the errors, so it does not need them to be Gaussian.

        Parameters
        ----------
        reps : int, default 999
            Number of permutations.
        rng : int or Generator, default 0
            The seed.
        n_jobs : int, default 1
            Number of workers. It does not change the answer.
        progress : bool, optional
            Whether to show a progress bar. By default only long runs do, on a terminal.

        Returns
        -------
        VarianceTestResults
            The test.
        """
        replication = options.replication(reps, 999, rng, n_jobs, progress)
        data = self.model._data
        # Under the null there is nothing to weight by, so these are the OLS errors.
        errors = data.errors(data.ordinary().params)
        return variance_test_results(
            self.model, errors, self._likelihood_dates, replication, "the OLS residual"
        )

    def summary(self, alpha: float = 0.05) -> Summary:
        """Summarise the estimates, each regime's variances, and the test of no break.

        Parameters
        ----------
        alpha : float, default 0.05
            One less the level of the confidence intervals and set.

        Returns
        -------
        statsmodels.iolib.summary.Summary
            Printable, and convertible to HTML and LaTeX.
        """
        sample, test, gls = self._sample, self.variance_test(), self.method == "gls"
        described = facts(
            ("Dep. variable", sample.endog_names[0]),
            ("Sample", sample.span),
            ("Observations used", self.nobs),
            (
                "Estimator",
                f"GLS, {wording.orders(*self._state['orders'])}" if gls else "corrected OLS (kpp)",
            ),
            ("LR of the OLS errors", f"{test.statistic:.2f}"),
            ("P-value of no break", wording.probability(test.pvalue)),
        )
        matrices = self.regime_covariances
        names = list(matrices[0])
        rows = [
            [f"std. dev. of {x}", *(wording.number(m.loc[x, x] ** 0.5) for m in matrices)]
            for x in names
        ]
        for name in names[1:]:
            pairs = (
                m.loc["error", name] / (m.loc["error", "error"] * m.loc[name, name]) ** 0.5
                for m in matrices
            )
            rows.append([f"corr. of error and {name}", *(f"{value:.3f}" for value in pairs)])
        spreads = np.sqrt(self._state["variances"])
        rows.append(["std. dev. of residual", *map(wording.number, spreads)])
        rows.append(["long-run var. of residual", *map(wording.number, self.long_run_variances)])
        notes = [
            "Standard errors and the confidence set assume cointegration, with a stable relation.",
            "The residual is the error less what the regressors' differences explain.",
        ]
        if self._date_range is not None and list(test.break_dates) != list(self.break_dates):
            notes.append(
                "The test of no break uses the unweighted OLS errors, whose likelihood ratio peaks "
                f"at {date_labels(sample, [test._peak])}. The estimated date is the one above."
            )
        if gls:
            kernel = wording.kernel(LongRun(**self._state["long_run"]))
            notes.append(
                f"Long-run variances: {kernel}. The degrees of freedom are Satterthwaite's."
            )
        else:
            notes.append("This estimator assumes independent errors; method='gls' does not.")
            if self._date_range is not None:
                notes.append("The set is the Gaussian likelihood's, with the estimated date added.")
        lead = self._date_lines(
            alpha,
            "Gaussian likelihood of the weighted fit" if gls else "the regressor's mean square",
        )
        tables = [
            described,
            self._coefficient_table(alpha),
            Table(rows, ["", *regime_spans(sample, self._dates)]),
        ]
        return self._summary(
            "Cointegrating regression with a variance break",
            lead,
            tables,
            notes + self._search_notes(),
        )

    def plot(self, alpha: float = 0.05, fig: Any = None) -> Any:
        """Plot the residuals within two standard deviations for each regime.

        Parameters
        ----------
        alpha : float, default 0.05
            One less the level of the shaded confidence set.
        fig : matplotlib.figure.Figure, optional
            An empty figure to draw on.

        Returns
        -------
        matplotlib.figure.Figure
            The figure. If the date was estimated, a second panel has its criterion.
        """
        searched, start = self._date_range is not None, self._estimate["start"]
        canvas = self._canvas(1 + searched, fig)
        canvas.series(0, self._estimate["resid"], "residuals", start)
        band = 2 * np.sqrt(self._by_row(self._state["variances"], start, self.nobs))
        canvas.by_regime(0, band, self._dates, "two standard deviations", start)
        canvas.by_regime(0, -band, self._dates, "", start)
        titles = ["Residuals"]
        if searched:
            candidates, values, name = self._criterion()
            canvas.path(1, candidates[:, 0], values, name)
            titles.append(f"{name.replace('_', ' ').capitalize()} by break date")
        self._mark_breaks(canvas, alpha)
        return canvas.finish(titles)
