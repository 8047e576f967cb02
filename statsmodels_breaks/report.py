"""Every test on one relation, and a verdict in plain words."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from statsmodels.iolib.summary import Summary

from ._core.design import DateRange
from ._display import wording
from ._display.frames import outcome_frame
from ._display.summary import Report, Table
from ._inference.replication import Replication
from ._input import options
from ._input.formula import caller_names, read_formula
from ._input.sample import Sample
from ._models import verdict as names
from ._models.base import HypothesisResults, single_endog
from ._models.date_set import BreakDateSet
from ._models.dated import date_labels
from ._models.error_correction import ExtendedECM
from ._models.estimates import distinct
from ._models.gregory_hansen import BreakCointegrationTest
from ._models.kpss import BreakKPSS
from ._models.regression import BreakRegression, BreakRegressionResults
from ._models.stability import VarianceTestResults
from ._models.variance_break import variance_test_results
from ._saved import Plain, Saveable

__all__ = ["CointegrationReport", "cointegration_report"]

_SHORTEST = 30
_VARIANCE_TRIM = 0.10
_NULLS = {
    names.ENGLE_GRANGER: "no cointegration",
    names.GREGORY_HANSEN: "no cointegration",
    names.CARRION_SANSO: "cointegration",
    names.STABILITY: "no break",
    names.ERROR_CORRECTION: "no correction",
    names.VARIANCE: "constant variance",
}


class CointegrationReport(Saveable):
    """The result of `cointegration_report`.

    Attributes
    ----------
    verdict : {"stable", "break", "none", "inconclusive"}
        Stable cointegration, cointegration with a break, no cointegration, or neither.
    reason : str
        Why, in plain words.
    tests : dict
        The full results of each test, under its name in `to_frame`.
    regression : BreakRegressionResults
        The long-run relation: without a break if the verdict is "stable", else with one.
    alpha : float
        The level of the tests.
    """

    def __init__(
        self,
        verdict: str,
        reason: str,
        tests: dict[str, Any],
        regression: BreakRegressionResults,
        alpha: float,
    ) -> None:
        self.verdict, self.reason, self.alpha = verdict, reason, alpha
        self.tests, self.regression = tests, regression

    @property
    def variance_broke(self) -> bool:
        """Whether the variance-break check rejected, so the p-values are bootstrapped."""
        return bool(self.tests[names.VARIANCE].pvalue <= self.alpha)

    @property
    def break_dates(self) -> pd.Index:
        """The least-squares break date if the verdict is "break"; otherwise empty."""
        return self.regression.break_dates[: int(self.verdict == "break")]

    def break_conf_set(self, alpha: float = 0.05) -> BreakDateSet:
        """Return the confidence set for the break date.

        Parameters
        ----------
        alpha : float, default 0.05
            One less the confidence level.

        Returns
        -------
        BreakDateSet
            The dates that are not rejected.

        Raises
        ------
        ValueError
            Unless the verdict is "break".
        """
        if self.verdict != "break":
            raise ValueError(f"The verdict is {self.verdict!r}, so there is no break to date.")
        return self.regression.break_conf_set(alpha)

    def to_frame(self) -> pd.DataFrame:
        """Return the table of tests.

        Returns
        -------
        DataFrame
            A row for each test, with its null hypothesis, statistic, p-value, critical
            values, and whether it rejects at ``alpha``.
        """
        frame = outcome_frame({name: test._outcome for name, test in self.tests.items()})
        frame.insert(0, "null", [_NULLS.get(name, "unit root") for name in frame.index])
        return frame.assign(reject=frame["pvalue"] <= self.alpha).rename_axis("test")

    def summary(self) -> Summary:
        """Give the verdict, the table of tests, and the relation if there is one.

        Returns
        -------
        statsmodels.iolib.summary.Summary
            Printable, and convertible to HTML and LaTeX.
        """
        regression = self.regression
        sample, level = regression._sample, f"{100 * self.alpha:g}%"
        terms = wording.form(regression._design, 1, wording.GREGORY_HANSEN)
        lead = [
            f"Relation: {regression.model.formula}, {sample.span} ({sample.nobs} observations).",
            f"Terms: {terms}.",
            f"Verdict: {names.HEADLINES[self.verdict]} {self.reason}",
        ]
        rows = [
            [
                name,
                row["null"],
                f"{row['statistic']:.3f}",
                wording.probability(row["pvalue"], row["pvalue_is_bound"]),
                "reject" if row["reject"] else "do not reject",
            ]
            for name, row in self.to_frame().iterrows()
        ]
        tables = [Table(rows, ["test", "null", "statistic", "p-value", f"at {level}"], "ll")]
        notes = list(sample.notes)
        if self.verdict in ("stable", "break"):
            lead += regression._date_lines(self.alpha, "least squares")
            tables.append(regression._regime_coefficients())
            notes += [f"Coefficients by {regression._estimator}.", *regression._search_notes()]
        else:
            notes.append("The stability test assumes cointegration, so here it says nothing.")
        if self.variance_broke:
            date = date_labels(sample, [self.tests[names.VARIANCE]._peak])
            notes.append(
                f"The variance broke after {date}, going by the error's innovations and the "
                "regressors' differences. So the p-values are from a wild bootstrap, "
                "except those for the differences."
            )
            if self.verdict in ("stable", "break"):
                notes.append(
                    "Standard errors and confidence sets do not allow for the variance break. "
                    "For a stable relation, VarianceBreakOLS does."
                )
        found = (text for test in self.tests.values() for text in test.cautions)
        notes += [f"Caution: {text}" for text in dict.fromkeys(found)]
        if problem := self.tests[names.ERROR_CORRECTION]._serial_problem():
            notes.append(problem)
        notes.append("The extended ECM is shown for comparison, and does not enter the verdict.")
        return Report("Cointegration report", lead, tables, notes)

    def plot(self, fig: Any = None) -> Any:
        """Plot the relation, its error, and the Gregory-Hansen and stability statistics.

        Parameters
        ----------
        fig : matplotlib.figure.Figure, optional
            An empty figure to draw on.

        Returns
        -------
        matplotlib.figure.Figure
            The figure.
        """
        regression = self.regression
        canvas = regression._canvas(4, fig, 2.0)
        titles = regression._draw_relation(canvas)
        gregory_hansen, stability = self.tests[names.GREGORY_HANSEN], self.tests[names.STABILITY]
        candidates, path, _ = gregory_hansen._criterion()
        canvas.path(2, candidates[:, 0], path, "ADF")
        canvas.critical_values(2, gregory_hansen.critical_values)
        stability._draw_path(canvas, 3)
        if self.verdict == "break":
            regression._mark_breaks(canvas, self.alpha)
        canvas.figure.suptitle(f"Verdict: {names.HEADLINES[self.verdict][:-1].lower()}")
        return canvas.finish(
            [*titles, "Gregory-Hansen ADF by break date", "Stability test by break date"]
        )

    def __str__(self) -> str:
        return str(self.summary())

    def __repr__(self) -> str:
        return f"<CointegrationReport: verdict={self.verdict!r}>"

    def _repr_html_(self) -> str:
        return str(self.summary().as_html())

    def _to_plain(self) -> Plain:
        return {
            name: getattr(self, name)
            for name in ("verdict", "reason", "tests", "regression", "alpha")
        }

    @classmethod
    def _from_plain(cls, plain: Plain) -> "CointegrationReport":
        return cls(**plain)


def _variance_check(
    relation: BreakRegressionResults, replication: Replication
) -> VarianceTestResults:
    """Test the innovations of the error, which are stationary with or without cointegration."""
    sample, error = relation._sample, np.asarray(relation.equilibrium_error)
    error = error - error.mean()
    innovations = error[1:] - error[1:] @ error[:-1] / (error[:-1] @ error[:-1]) * error[:-1]
    errors = np.column_stack([innovations, np.diff(sample.exog, axis=0)])
    dates = DateRange.trimmed(sample.nobs, _VARIANCE_TRIM, 1, errors.shape[1] + 4).candidates(1)
    return variance_test_results(
        relation.model,
        errors - errors.mean(axis=0),
        dates[:, 0],
        replication,
        "the AR(1) innovations of the broken relation's error",
    )


def _integration_checks(
    sample: Sample, trend: str, series: list[str], draws: dict[str, Any]
) -> dict[str, Any]:
    tests = {}
    by_table: dict[str, Any] = {**draws, "pvalue_method": "table"}
    for name, values in zip(series, sample.data.T, strict=True):
        level = sample.of_series(values, name)
        change = sample.of_series(np.diff(values), f"D.{name}")
        # BIC keeps too few lags for a random walk with noise, which then looks stationary.
        tests[names.level_test(name)] = BreakCointegrationTest(level, trend=trend, n_breaks=0).fit(
            autolag="aic", **draws
        )
        # Differenced again, stationary differences have a moving-average unit root, against
        # which the bootstrap has little power. The table errs towards I(1) instead.
        tests[names.difference_test(name)] = BreakCointegrationTest(change, n_breaks=0).fit(
            **by_table
        )
    return tests


def cointegration_report(
    formula: str,
    data: Any,
    *,
    trend: str = "c",
    shift: str = "regime",
    trim: float = 0.15,
    alpha: float = 0.05,
    missing: str = "raise",
    eval_env: int | Mapping[str, Any] = 0,
    reps: int | None = None,
    rng: options.Seed = 0,
    n_jobs: int = 1,
    progress: bool | None = None,
) -> CointegrationReport:
    """Run every test on a long-run relation, and give one verdict.

    The tests are Engle-Granger, Gregory-Hansen, Carrion-i-Silvestre and Sansó, the
    stability test, the extended ECM, a check for a variance break, and a check that
    each series looks I(1). If the variance broke, the p-values are bootstrapped.

    Parameters
    ----------
    formula : str
        The relation, such as ``"I(m - p) ~ y + r"``.
    data : DataFrame or dict
        The columns that the formula names, oldest observation first.
    trend : {"c", "ct"}, default "c"
        A constant, or a constant and a linear trend.
    shift : {"regime", "level", "trend", "level-trend"}, default "regime"
        What may change at the break; by default every coefficient.
    trim : float, default 0.15
        The least share of the sample in a regime.
    alpha : float, default 0.05
        The level of the tests, from 0.005 to 0.25.
    missing : {"raise", "drop"}, default "raise"
        What to do with NaN inside the sample. NaN rows at either end are trimmed.
    eval_env : int or dict, default 0
        How many calls further up to look for the formula's names, or the names themselves.
    reps : int, default 999
        Number of draws for each p-value that is simulated.
    rng : int or Generator, default 0
        The seed.
    n_jobs : int, default 1
        Number of workers. It does not change the answer.
    progress : bool, optional
        Whether to show a progress bar. By default only long runs do, on a terminal.

    Returns
    -------
    CointegrationReport
        The verdict and the tests behind it.

    Raises
    ------
    ValueError
        If the data or the options cannot be used. The message names the cause.

    Notes
    -----
    The verdict follows section 7 of Gregory and Hansen (1996). It combines several
    tests, so its error rate is not ``alpha``.

    Examples
    --------
    >>> import statsmodels_breaks as smb
    >>> report = smb.cointegration_report("I(m - p) ~ y + r", smb.datasets.load_us_money())
    >>> report.verdict
    'none'
    """
    alpha = options.fraction("alpha", alpha)
    replication = options.replication(reps, 999, rng, n_jobs, progress)
    # The verdict uses alpha / 5, which the tables and the draws must be able to reach.
    if not 0.005 <= alpha <= 0.25 or (replication.reps + 1) * alpha < 5 - 1e-9:
        raise ValueError(
            f"alpha must be from 0.005 to 0.25, with reps at least 5 / alpha - 1; got "
            f"alpha={alpha:g} and reps={replication.reps}."
        )
    sample, evaluated = read_formula(formula, data, caller_names(eval_env), trend, None, missing)
    single_endog(sample, "cointegration_report", needs_exog=True)
    sample.require(_SHORTEST, "the report", "the tests one at a time")

    def model(kind: Any, n_breaks: int = 1) -> Any:
        built = kind(sample, trend=trend, shift=shift, trim=trim, n_breaks=n_breaks)
        built._formula = evaluated
        return built

    relation: BreakRegressionResults = model(BreakRegression).fit()
    variance = _variance_check(relation, replication)
    method = "bootstrap" if variance.pvalue <= alpha else "auto"
    draws: dict[str, Any] = {
        "pvalue_method": method,
        "reps": replication.reps,
        "rng": replication.seed,
        "n_jobs": n_jobs,
        "progress": progress,
    }
    series = distinct([*sample.endog_names, *sample.exog_names])
    # Each test's cautions go to the summary; alone, one test's warning could mislead.
    with options.warnings_withheld():
        tests: dict[str, HypothesisResults] = {
            names.ENGLE_GRANGER: model(BreakCointegrationTest, 0).fit(**draws),
            names.GREGORY_HANSEN: model(BreakCointegrationTest).fit(**draws),
            names.CARRION_SANSO: model(BreakKPSS).fit(**draws),
            names.STABILITY: relation.stability_test(**draws),
            names.ERROR_CORRECTION: ExtendedECM(sample, None, trend=trend)._fit(
                "bic", None, method, replication
            ),
            names.VARIANCE: variance,
            **_integration_checks(sample, trend, series, draws),
        }
    verdict, reason = names.decide(
        {name: test.pvalue for name, test in tests.items()}, series, alpha
    )
    if verdict == "stable":
        relation = model(BreakRegression, 0).fit()
    return CointegrationReport(verdict, reason, tests, relation, alpha)
