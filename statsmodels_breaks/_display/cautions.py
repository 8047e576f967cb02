"""What the checks of the data found, in words, and the warnings that go with them."""

from collections.abc import Sequence

from .._inference.checks import Finding
from .._inference.dominant import Dominant
from .._input.sample import Sample, Shifted

_DATES_NAMED = 4
_CORRECT_THEM = (
    " They drive the fit. Correct the values, or pass a dummy for each such date in covariates=."
)


class InferenceWarning(UserWarning):
    """The data hold something that no p-value repairs. The message names it, and a remedy.

    Examples
    --------
    >>> import statsmodels_breaks as smb
    >>> money = smb.datasets.load_us_money()
    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", smb.InferenceWarning)
    ...     res = smb.adfuller_break(money.r)
    """


def _runs(sample: Sample, runs: Sequence[Sequence[int]]) -> str:
    spans = (" to ".join(map(sample.time.show, dict.fromkeys(run))) for run in runs[:_DATES_NAMED])
    more = f" and {len(runs) - _DATES_NAMED} more" if len(runs) > _DATES_NAMED else ""
    return ", ".join(spans) + more


def _dates(sample: Sample, rows: Sequence[int]) -> str:
    return _runs(sample, [[row] for row in rows])


def dominant(found: Dominant, sample: Sample) -> str:
    """Name the rows that dominate a series."""
    name = [*sample.endog_names, *sample.exog_names, *sample.covariate_names][found.series]
    subject = f"the changes in {name}" + ", given the other series" * found.conditional
    return (
        f"{name} has outliers at {_runs(sample, found.runs)}, with {found.share:.0%} of the sum of "
        f"squares of {subject}.{_CORRECT_THEM}"
    )


def shifted(found: Shifted) -> str:
    """Say that a series is a lag or a lead of another."""
    return (
        f"{found}. Any integrated series is cointegrated with its own lags and leads, so a "
        "relation between them says nothing. Leave it out: the tests add the lags that they need."
    )


def integrated_covariate(name: str, pvalue: float) -> str:
    """Say that a covariate may not be stationary."""
    return (
        f"The covariate {name} looks integrated: an ADF test does not reject a unit root (p-value "
        f"{pvalue:.2f}). Covariates must be stationary, or a relation may rest on one. If it is "
        "I(1), put it with the other integrated series, or use its changes."
    )


def describe(finding: Finding, sample: Sample, subjects: Sequence[str]) -> str:
    """Say what was found. ``subjects`` name what was checked of each series."""
    name = [*sample.endog_names, *sample.exog_names][finding.series]
    rows, size = finding.rows, finding.size
    if finding.kind == "flat":
        text = f"{name} stands still from {_dates(sample, rows[:1])} to {_dates(sample, rows[1:])}."
        remedy = (
            f" That is {size:.0%} of the sample, and drives the fit: a peg, a floor or a stale "
            "price says nothing about the long run. Test the dates on which the series moves."
        )
        return text + remedy * finding.dominates
    subject = subjects[finding.series]
    if finding.kind == "variance":
        verb = f"{'rises' if size > 1 else 'falls'} by a factor of {max(size, 1 / size):.2g}"
        return f"The standard deviation of {subject} {verb} after {_dates(sample, rows)}."
    if finding.kind == "clusters":
        return f"Volatility comes in clusters in {subject}."
    if finding.kind == "persistence":
        verb = "are persistent" if size > 0 else "alternate"
        return f"The residuals {verb}, with an AR(1) coefficient of {size:.2f}."
    text = (
        f"{name} has {'a jump' if finding.kind == 'jumps' else 'outliers'} at "
        f"{_dates(sample, rows)}, with {size:.0%} of the sum of squares of {subject}."
    )
    return text + _CORRECT_THEM * finding.dominates


def moving_average(sample: Sample, remedy: str | None) -> str:
    """Say that a rejection may rest on negative moving-average errors."""
    end = f"it weakens with the longer lags that those need. Use {remedy}."
    return (
        f"The rejection for {sample.endog_names[0]} ({sample.span}) may rest on negative "
        "moving-average errors, such as noise on top of a random walk: "
    ) + (end if remedy else "no choice of lags rules them out in so short a sample.")


def crowded(nobs: int, n_coefficients: int, enough: int) -> str:
    """Say that a sample has few rows for its model."""
    return (
        f"The sample is crowded: {nobs} rows for {n_coefficients} coefficients, or under {enough} "
        "for each. P-values and intervals may not hold. Fit fewer terms, or more rows."
    )


def changes_of(sample: Sample) -> list[str]:
    """Name the subjects of a check on differences."""
    return [f"the changes in {name}" for name in (*sample.endog_names, *sample.exog_names)]


def residuals_of(sample: Sample) -> list[str]:
    """Name the subjects of a check on the residuals, and then on the regressors' differences."""
    names = sample.endog_names
    own = ["the residuals"] if len(names) == 1 else [f"the residuals of {name}" for name in names]
    return own + changes_of(sample)[len(names) :]
