"""The test of no cointegration against cointegration with breaks."""

from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from statsmodels.iolib.summary import Summary

from .._core.arrays import Flags, Floats, Ints
from .._core.dating import criterion_path
from .._core.design import DateRange
from .._core.gregory_hansen import Paths, SampleScan
from .._core.longrun import LongRun
from .._core.unitroot import AUTOLAG_RULES, LagRule, default_maxlag
from .._display import cautions, wording
from .._display.frames import outcome_frame
from .._display.summary import Table, facts
from .._inference import policy
from .._inference.checks import Finding
from .._inference.moving_average import rests_on_moving_average
from .._inference.nulls import Outcome
from .._inference.replication import Replication
from .._inference.screening import screening_outcome
from .._inference.shortening import Fixed
from .._inference.unit_root import UnitRootCase, UnitRootSources
from .._input import options
from .._input.sample import read_sample
from .._saved import Plain
from .base import HypothesisResults, single_endog
from .dated import DatedResults, at_breaks, date_labels, regime_spans
from .regression import BreakRegression, BreakRegressionResults
from .relation import RelationModel, relation_settings

METHODS = {"adf": "ADF", "zt": "Zt", "za": "Za"}


class BreakCointegrationTest(RelationModel):
    """Test no cointegration against cointegration with breaks (Gregory and Hansen).

    Without regressors it is a unit-root test with breaks.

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
    n_breaks : {0, 1, 2}, default 1
        How many breaks to search for. 0 is the Engle-Granger test, and 2 Hatemi-J's.
    trim : float, default 0.15
        The least share of the sample in a regime.
    seasonal : int, optional
        The period of seasonal dummies, such as 4.
    covariates : array_like, optional
        Stationary regressors and dummies, whose coefficients never shift. The null
        distribution is simulated on these very values.
    missing : {"raise", "drop"}, default "raise"
        What to do with NaN inside the sample. NaN rows at either end are trimmed.

    Raises
    ------
    ValueError
        If the data or the options cannot be used. The message names the cause.

    Notes
    -----
    A rejection is no evidence of a break, since the alternative includes cointegration
    without one, and the date that minimises the statistic is a poor estimate. Use the
    results' ``regression`` for both questions.

    References
    ----------
    Gregory, A. W. and B. E. Hansen (1996). Residual-based tests for cointegration in
    models with regime shifts. *Journal of Econometrics* 70, 99-126.

    Examples
    --------
    >>> import statsmodels_breaks as smb
    >>> money = smb.datasets.load_us_money().loc["1901":"1985"]
    >>> model = smb.BreakCointegrationTest.from_formula("I(m - p) ~ y + r", money)
    >>> round(model.fit(maxlag=6, autolag="gts").statistic, 2)
    -5.73
    """

    def __init__(
        self,
        endog: Any,
        exog: Any = None,
        *,
        trend: str = "c",
        shift: str = "level",
        breaks: Any = None,
        n_breaks: int = 1,
        trim: float = 0.15,
        seasonal: int | None = None,
        covariates: Any = None,
        missing: str = "raise",
    ) -> None:
        sample = read_sample(endog, exog, covariates, missing)
        single_endog(sample, "BreakCointegrationTest")
        if breaks is None:
            n_breaks = options.whole_number("n_breaks", n_breaks, 0, 2)
            if n_breaks == 2 and sample.nobs > options.MAX_NOBS_TWO_BREAK_TEST:
                raise ValueError(
                    f"The search for two breaks is limited to {options.MAX_NOBS_TWO_BREAK_TEST:,} "
                    f"observations, and there are {sample.nobs:,}. Give the dates with breaks=, "
                    "or sample the series less often."
                )
        super().__init__(
            sample, relation_settings(sample, trend, shift, breaks, n_breaks, trim, seasonal)
        )

    def fit(
        self,
        method: str = "adf",
        maxlag: int | None = None,
        autolag: str | None = "bic",
        kernel: str = "quadratic-spectral",
        bandwidth: float | str = "andrews",
        prewhiten: bool = True,
        pvalue_method: str = "auto",
        *,
        reps: int | None = None,
        rng: options.Seed = 0,
        n_jobs: int = 1,
        progress: bool | None = None,
    ) -> "BreakCointegrationResults":
        """Run the test.

        Parameters
        ----------
        method : {"adf", "zt", "za"}, default "adf"
            The statistic that the results report. The other two are computed when
            ``summary`` or ``all_statistics`` asks for them.
        maxlag : int, optional
            The most lags in the ADF regression; by default ``floor(6 (T/100)^(1/4))``.
        autolag : {"bic", "aic", "t-stat", "gts", "maic", None}, default "bic"
            How the lags are chosen at each date: as in ``adfuller``, or by the paper's
            general-to-specific rule, "gts". "maic" is Ng and Perron's (2001), which holds
            up best under negative moving-average errors. None uses ``maxlag`` lags.
        kernel : str, default "quadratic-spectral"
            Any kernel of ``arch.covariance``, for Zt and Za.
        bandwidth : float or {"andrews", "newey-west", "kurozumi"}, default "andrews"
            As in arch.
        prewhiten : bool, default True
            Whether to prewhiten the long-run variance by an AR(1).
        pvalue_method : {"auto", "table", "asymptotic", "simulate", "bootstrap"}, default "auto"
            "table" takes a finite-sample table if one covers this very case, and otherwise
            simulates. "auto" does so too, unless it finds changing variance or dominant
            observations in the data; then it takes the wild bootstrap.
        reps : int, optional
            Number of draws, if any are made: by default from 199 to 4,999, by their cost.
        rng : int or Generator, default 0
            The seed.
        n_jobs : int, default 1
            Number of workers. It does not change the answer.
        progress : bool, optional
            Whether to show a progress bar. By default only long runs do, on a terminal.

        Returns
        -------
        BreakCointegrationResults
            The test.

        Warns
        -----
        InferenceWarning
            If an outlier or a flat stretch drives the fit, or a rejection rests on negative
            moving-average errors.
        """
        results = self._unfitted(
            method,
            maxlag,
            autolag,
            kernel,
            bandwidth,
            prewhiten,
            pvalue_method,
            options.replication(reps, 0, rng, n_jobs, progress),
        )
        results._test(results.method)
        results._check_moving_average()
        return results

    def _unfitted(
        self,
        method: str,
        maxlag: int | None,
        autolag: str | None,
        kernel: str,
        bandwidth: float | str,
        prewhiten: bool,
        pvalue_method: str,
        replication: Replication,
    ) -> "BreakCointegrationResults":
        """Check the options, and return results in which nothing is computed yet."""
        nobs, spec = self._sample.nobs, self._spec
        method = options.choice("method", method, METHODS)
        pvalue_method = options.pvalue_method(pvalue_method)
        if autolag is not None:
            autolag = options.choice("autolag", autolag, AUTOLAG_RULES, ", or None")
        maxlag = options.optional_lags("maxlag", maxlag)
        if maxlag is None:
            maxlag = default_maxlag(nobs, self._static.n_params(spec.n_breaks))
        self._sample.require(2 * maxlag + 4, f"maxlag={maxlag}", "a smaller maxlag")
        rule, long_run = (
            LagRule(maxlag, autolag),
            options.long_run(kernel, bandwidth, prewhiten, nobs),
        )
        state = {
            "method": method,
            "lag_rule": dict(vars(rule)),
            "long_run": dict(vars(long_run)),
            "pvalue_method": pvalue_method,
            "replication": dict(vars(replication)),
            "tests": {},
            "cautions": [],
        }
        return BreakCointegrationResults(self, state)

    def _case(self, rule: LagRule, long_run: LongRun) -> UnitRootCase:
        spec = self._spec
        dates = tuple(spec.dates) if spec.dates else None
        fixed = Fixed(self._static.fixed[0])
        return UnitRootCase(
            spec.design, self._sample.nobs, spec.n_breaks, spec.trim, dates, rule, long_run, fixed
        )


class BreakCointegrationResults(HypothesisResults, DatedResults):
    """The results of `BreakCointegrationTest.fit`.

    `break_dates` are those that minimise the statistic. The least-squares dates, which
    are the better estimates, are ``regression.break_dates``.
    """

    model: BreakCointegrationTest

    @cached_property
    def _case(self) -> UnitRootCase:
        return self.model._case(
            LagRule(**self._state["lag_rule"]), LongRun(**self._state["long_run"])
        )

    @cached_property
    def _scan(self) -> SampleScan:
        case = self._case
        return SampleScan(case.design, self._sample.data, case.candidates(), case.fixed.values)

    @cached_property
    def _path(self) -> Floats:
        paths = self._scan.paths(self._case.statistics(self.method), everywhere=True)
        return paths.values[int(self.method == "za")]

    def _check_fragile(self, fragile: Flags, best: int) -> None:
        """Refuse a singular regression at the reported dates, or an exact fit at any."""
        sample, static, candidates = self._sample, self.model._static, self._scan.candidates
        suspects = [candidates[best]] if fragile[best] else []
        ssr = criterion_path(static, candidates[fragile])
        if ssr.min() <= sample.nobs * (sample.rounding * np.abs(sample.endog).max()) ** 2:
            suspects.insert(0, candidates[fragile][ssr.argmin()])
        for dates in suspects:
            matrix, names = static.matrix(dates)[0], self.model._names(len(dates))
            sample.check_regression(matrix, names, sample.endog, at_breaks(sample, dates))

    def _minimum(self, method: str, paths: Paths) -> Plain:
        """Find where a statistic is smallest, and refuse it if the fit there is degenerate."""
        sample, row = self._sample, int(method == "za")
        path, settings = paths.values[row], paths.settings[row]
        best = int(path.argmin())
        dates = self._scan.candidates[best]
        if paths.fragile.any():
            self._check_fragile(paths.fragile, best)
        if not np.isfinite(path[best]):
            if method != "adf":
                raise self._case.long_run.not_positive()
            raise ValueError(
                f"The residuals{at_breaks(sample, dates)} follow their own lags exactly, as a "
                "deterministic series does, so the ADF regression is an exact fit. Check the data."
            )
        return {"statistic": path[best], "dates": dates.tolist(), "setting": float(settings[best])}

    @cached_property
    def _findings(self) -> list[Finding]:
        sources = UnitRootSources(self._case, self.method, self._sample.data)
        return policy.findings(sources, self._state["pvalue_method"])

    def _check_moving_average(self) -> None:
        checked = self._state["pvalue_method"] in policy.CHECKED_METHODS
        if not checked or self.pvalue > 0.05 or any(f.dominates for f in self._findings):
            return
        if self.method == "adf" and self._case.lag_rule.autolag == "maic":
            return
        seed = self._state["replication"]["seed"]
        data, resid = self._sample.data, np.asarray(self.resid)
        if rests_on_moving_average(self._case, self._scan, data, resid, seed):
            self._caution(
                f"The rejection for {self._sample.endog_names[0]} ({self._sample.span}) may rest "
                "on negative moving-average errors, such as noise on top of a random walk: it "
                "weakens with the longer lags that those need. Use method='adf' with "
                "autolag='maic'.",
                grave=True,
            )

    def _test(self, method: str, screening: bool = False) -> Plain:
        """Return a statistic's outcome, dates, and lags or bandwidth, computing them once."""
        tests = self._state["tests"]
        if method not in tests:
            names = ("adf",) if method == "adf" else ("zt", "za")
            paths = self._scan.paths(self._case.statistics(method))
            minima = {name: self._minimum(name, paths) for name in names}
            replication = Replication(**self._state["replication"])
            observed = [found.pop("statistic") for found in minima.values()]
            sources = UnitRootSources(
                self._case, method, self._sample.data, observed, self._findings
            )
            choice = (self._state["pvalue_method"], replication, self._findings)
            if screening:
                which = names.index(method)
                outcomes = {method: screening_outcome(sources, which, observed[which], *choice)}
            else:
                judged = zip(names, policy.choose(sources, *choice), observed, strict=True)
                outcomes = {name: null.judge(statistic) for name, null, statistic in judged}
            tests |= {name: {"outcome": outcomes[name], **minima[name]} for name in outcomes}
            self._record(self._findings, cautions.changes_of(self._sample))
        return dict(tests[method])

    @property
    def method(self) -> str:
        """Which statistic the results report: "adf", "zt" or "za"."""
        return str(self._state["method"])

    @property
    def _outcome(self) -> Outcome:
        outcome: Outcome = self._test(self.method)["outcome"]
        return outcome

    @property
    def _dates(self) -> list[int]:
        return list(self._test(self.method)["dates"])

    @property
    def _date_range(self) -> DateRange | None:
        return self._case.date_range if self.model._spec.searched else None

    @property
    def _trim(self) -> float:
        return self._case.trim

    @property
    def _hypotheses(self) -> tuple[str, str]:
        breaks = ("", ", allowing for a break", ", allowing for breaks")[
            min(self._case.n_breaks, 2)
        ]
        if self._sample.exog_names:
            return "No cointegration.", f"Cointegration{breaks}."
        return "The series has a unit root.", f"The series is stationary{breaks}."

    @property
    def usedlag(self) -> int:
        """Number of lags in the ADF regression at its minimising date."""
        return int(self._test("adf")["setting"])

    @property
    def maxlag(self) -> int:
        """The most lags that were considered."""
        return self._case.lag_rule.maxlag

    @property
    def bandwidth(self) -> float:
        """The bandwidth of Za at its minimising date if that is the `method`, else of Zt."""
        return float(self._test("za" if self.method == "za" else "zt")["setting"])

    @property
    def resid(self) -> Any:
        """The OLS residuals at `break_dates`, which the statistic tests for a unit root."""
        return self._sample.labelled(
            self.model._static.residuals(np.array(self._dates, int))[0, :, 0]
        )

    @cached_property
    def regression(self) -> BreakRegressionResults:
        """The long-run relation, by DOLS at the least-squares dates or the given ones."""
        model = self.model
        return BreakRegression._assemble(self._sample, model._settings, model._formula).fit()

    def _criterion(self) -> tuple[Ints, Floats, str]:
        return self._scan.candidates, self._path, self.method

    def _set_dates(self, alpha: float, which: int, method: str, replication: Replication) -> Ints:
        return self.regression._set_dates(alpha, which, method, replication)

    def all_statistics(self) -> pd.DataFrame:
        """Return all three tests.

        Returns
        -------
        DataFrame
            Rows "adf", "zt" and "za", with the statistic, p-value, critical values and
            minimising date (a tuple of dates, if there are several breaks).
        """
        tests, index = {name: self._test(name) for name in METHODS}, self._sample.index
        rows = np.array([test["dates"] for test in tests.values()], dtype=np.intp) - 1
        if rows.shape[1] == 1:
            dates = index.take(rows[:, 0])
        else:
            dates = pd.Index([tuple(index[row]) or None for row in rows], tupleize_cols=False)
        outcomes = {name: test["outcome"] for name, test in tests.items()}
        return outcome_frame(outcomes, break_date=dates)

    def _label(self, method: str) -> str:
        return METHODS[method] + "*" * self.model._spec.searched

    def _regime_spans(self, alpha: float) -> tuple[Table | None, list[str]]:
        """Set the regimes at the statistic's dates beside those at the least-squares dates."""
        if self._date_range is None:
            return self._regime_table(), []
        columns = {f"where {self._label(self.method)} is smallest": self._dates}
        notes = [
            "A rejection is no evidence of a break, and the date that minimises a statistic is a "
            "poor estimate of one. See regression.stability_test()."
        ]
        try:
            lines = self.regression._date_lines(alpha, "least squares")
            columns["by least squares"] = self.regression._dates
            notes.append(" ".join([*lines, "A set means nothing unless the null is false."]))
        except ValueError as error:
            notes.append(f"There is no least-squares date. {error}")
        spans = zip(*(regime_spans(self._sample, dates) for dates in columns.values()), strict=True)
        return Table(
            [[f"Regime {r}", *row] for r, row in enumerate(spans, 1)], ["", *columns]
        ), notes

    def summary(self, alpha: float = 0.05) -> Summary:
        """Summarise the three tests.

        Parameters
        ----------
        alpha : float, default 0.05
            One less the level of the confidence set for the least-squares date.

        Returns
        -------
        statsmodels.iolib.summary.Summary
            Printable, and convertible to HTML and LaTeX.
        """
        sample, case = self._sample, self._case
        alpha = options.fraction("alpha", alpha)
        tests = {name: self._test(name) for name in METHODS}
        sources = wording.source(*(test["outcome"] for test in tests.values()))
        rule = case.lag_rule
        described = facts(
            ("Dep. variable", sample.endog_names[0]),
            ("Regressors", wording.listing(sample.exog_names)),
            (
                "ADF lags",
                f"{self.usedlag}"
                + (f" ({rule.autolag}, at most {rule.maxlag})" if rule.autolag else ""),
            ),
            ("Sample", sample.span),
            ("Observations", sample.nobs),
            ("P-values", sources),
        )
        dates = [date_labels(sample, test["dates"]) for test in tests.values()]
        outcomes = {self._label(name): test["outcome"] for name, test in tests.items()}
        table = wording.outcome_table(outcomes, {"date": dates} if self._dates else None)
        regimes, notes = self._regime_spans(alpha)
        notes = [
            *notes,
            *self._search_notes(),
            f"Zt and Za: {wording.kernel(case.long_run, self.bandwidth)}.",
        ]
        lead = [
            *self._lead,
            f"Terms: {wording.form(case.design, case.n_breaks, wording.GREGORY_HANSEN)}.",
            *wording.fixed_terms(self.model._settings["seasonal"], sample.covariate_names),
        ]
        title = "Unit-root test with breaks" if case.n_breaks else "Dickey-Fuller test"
        if sample.exog_names:
            title = ("Engle-Granger", "Gregory-Hansen", "Hatemi-J")[
                min(case.n_breaks, 2)
            ] + " cointegration test"
        return self._summary(title, lead, [described, table, regimes], notes)

    def plot(self, alpha: float = 0.05, fig: Any = None) -> Any:
        """Plot the statistic by date against its critical values.

        With two breaks the plot is a heat map over pairs of dates. If nothing was
        searched, it shows the residuals.

        Parameters
        ----------
        alpha : float, default 0.05
            One less the level of the shaded confidence set for the least-squares date.
        fig : matplotlib.figure.Figure, optional
            An empty figure to draw on.

        Returns
        -------
        matplotlib.figure.Figure
            The figure.
        """
        name, alpha = METHODS[self.method], options.fraction("alpha", alpha)
        candidates, path, _ = self._criterion()
        two_searched = self._date_range is not None and len(self._dates) == 2
        canvas = self._canvas(1, fig, 5.0 if two_searched else 3.2)
        if self._date_range is None:
            canvas.series(0, np.asarray(self.resid), "residuals")
            canvas.zero(0)
            canvas.breaks(self._dates)
            return canvas.finish([f"Residuals, with {name} = {self.statistic:.2f}"])
        if two_searched:
            canvas.heat_map(candidates, path, self.critical_values, name)
            return canvas.finish([f"{name} by pair of break dates"])
        canvas.path(0, candidates[:, 0], path, name)
        canvas.critical_values(0, self.critical_values)
        canvas.breaks(self._dates, "minimum")
        # Too short a sample for DOLS has no set, and the summary says so.
        with suppress(ValueError):
            found = self.break_conf_set(alpha)
            canvas.shade(found._runs, f"{found._level} set, least-squares date")
        return canvas.finish([f"{name} by break date"])
