"""Running every test on one relation."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._core.design import DateRange
from .._inference.replication import Replication
from .._input import options
from .._input.formula import caller_names, read_formula
from .._input.sample import Sample
from .._models.base.access import sample_of, with_formula
from .._models.base.estimates import distinct
from .._models.base.model import single_endog
from .._models.base.results import HypothesisResults
from .._models.ecm.model import ExtendedECM
from .._models.gregory_hansen.model import BreakCointegrationTest
from .._models.kpss.model import BreakKPSS
from .._models.regression.model import BreakRegression
from .._models.regression.results import BreakRegressionResults
from .._models.variance_break.variance_test import VarianceTestResults, variance_test_results
from . import verdict as names
from .results import CointegrationReport

_SHORTEST = 30


_VARIANCE_TRIM = 0.10


def _variance_check(
    relation: BreakRegressionResults, replication: Replication
) -> VarianceTestResults:
    """Test the innovations of the error, which are stationary with or without cointegration."""
    sample, error = sample_of(relation), np.asarray(relation.equilibrium_error)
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
        return with_formula(built, evaluated)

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
            names.ERROR_CORRECTION: ExtendedECM(sample, None, trend=trend).fit("bic", **draws),
            names.VARIANCE: variance,
            **_integration_checks(sample, trend, series, draws),
        }
    verdict, reason = names.decide(
        {name: test.pvalue for name, test in tests.items()}, series, alpha
    )
    if verdict == "stable":
        relation = model(BreakRegression, 0).fit()
    return CointegrationReport(verdict, reason, tests, relation, alpha)
