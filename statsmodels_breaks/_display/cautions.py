"""What the checks of the data found, in words, and the warnings that go with them."""

from collections.abc import Sequence

from .._inference.checks import Finding
from .._inference.dominant import Dominant
from .._input.sample import Sample, Shifted
from .notes import Caution
from .steps import count

_DATES_NAMED = 4
# Below this length no test has both its size under a moving average and much power.
_SHORT_SAMPLE = 75
_CORRECT_THEM = "They drive the fit. Correct the values"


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


def _extreme(kind: str, name: str, dates: str, share: float, subject: str, drives: bool) -> Caution:
    brief = f"{name} has {'a jump' if kind == 'jumps' else 'outliers'} at {dates}"
    found = f"{brief}, with {share:.0%} of the sum of squares of {subject}."
    if not drives:
        return Caution(found, kind, name, brief, needs_action=False)
    remedy = f"{_CORRECT_THEM}, or pass a dummy for each such date in covariates=."
    return Caution(found, kind, name, brief, remedy, f"{_CORRECT_THEM}.")


def dominant(found: Dominant, sample: Sample) -> Caution:
    """Name the rows that dominate a series."""
    name = [*sample.endog_names, *sample.exog_names, *sample.covariate_names][found.series]
    subject = f"the changes in {name}" + ", given the other series" * found.conditional
    return _extreme("outliers", name, _runs(sample, found.runs), found.share, subject, True)


def shifted(found: Shifted) -> Caution:
    """Say that a series is a lag or a lead of another."""
    return Caution(
        f"{found}. Any integrated series is cointegrated with its own lags and leads, so a "
        "relation between them says nothing. Leave it out: the tests add the lags that they need."
    )


def integrated_covariate(name: str, pvalue: float) -> Caution:
    """Say that a covariate may not be stationary."""
    found = (
        f"The covariate {name} looks integrated: an ADF test does not reject a unit root (p-value "
        f"{pvalue:.2f}). Covariates must be stationary, or a relation may rest on one. If it is "
        "I(1), put it with the other integrated series, or use its changes."
    )
    return Caution(found, "integrated covariate", name)


def _flat(finding: Finding, sample: Sample, name: str) -> Caution:
    first, last = (sample.time.show(row) for row in finding.rows)
    remedy = (
        f"That is {finding.size:.0%} of the sample, and drives the fit: a peg, a floor or a stale "
        "price says nothing about the long run. Test the dates on which the series moves."
    )
    found, drives = f"{name} stands still from {first} to {last}.", finding.dominates
    return Caution(found, "flat", name, remedy=remedy * drives, needs_action=drives)


def describe(finding: Finding, sample: Sample, subjects: Sequence[str]) -> Caution:
    """Say what was found. ``subjects`` name what was checked of each series."""
    name = [*sample.endog_names, *sample.exog_names][finding.series]
    kind, size = finding.kind, finding.size
    if kind == "flat":
        return _flat(finding, sample, name)
    subject, dates, brief = subjects[finding.series], _dates(sample, finding.rows), ""
    if kind in ("outliers", "jumps"):
        return _extreme(kind, name, dates, size, subject, finding.dominates)
    if kind == "possible moving average":
        found = (
            f"The sample cannot tell a stationary error in {name} from a unit root with a negative "
            "moving average, such as noise on top of a random walk. The rejection may rest on that."
        )
        return Caution(found, kind, name, needs_action=sample.nobs < _SHORT_SAMPLE)
    about = name if subject == changes_of(sample)[finding.series] else subject
    if kind == "variance":
        verb, factor = "rises" if size > 1 else "falls", f"{max(size, 1 / size):.2g}"
        found = f"The standard deviation of {subject} {verb} by a factor of {factor} after {dates}."
        brief = f"{verb} {factor}-fold after {dates} in {about}"
    elif kind == "clusters":
        found = f"Volatility comes in clusters in {subject}."
    elif kind == "moving average":
        found = f"There is a negative moving average, of about {size:.1f}, in {subject}."
    else:
        verb, about = "are persistent" if size > 0 else "alternate", ""
        found = f"The residuals {verb}, with an AR(1) coefficient of {size:.2f}."
    return Caution(found, kind, about, brief, needs_action=False)


def on_one_lag(rejects: bool, lags: int) -> Caution:
    """Say that a neighbouring number of lags reverses the answer."""
    found = (
        f"The answer rests on the choice of lags: with {count(lags, 'lag')}, the test would "
        f"{'not ' * rejects}reject at 5%."
    )
    return Caution(found, "lags", needs_action=False)


def reverts_alone(sample: Sample, pvalue: float) -> Caution:
    """Say that y adjusts, and that the test of the regressors' levels has this ``pvalue``."""
    name = sample.endog_names[0]
    found = (
        f"{name} reverts, but the levels of the regressors are not shown to matter (p-value "
        f"{pvalue:.2f}). It may be stationary by itself, or its growth may fade. That is no "
        "evidence of cointegration."
    )
    return Caution(found, "reverts alone", name, needs_action=False)


def crowded(nobs: int, n_coefficients: int, enough: int) -> Caution:
    """Say that a sample has few rows for its model."""
    found = (
        f"The sample is crowded: {nobs} rows for {n_coefficients} coefficients, or under {enough} "
        "for each. P-values and intervals may not hold. Fit fewer terms, or more rows."
    )
    return Caution(found, "crowded")


def changes_of(sample: Sample) -> list[str]:
    """Name the subjects of a check on differences."""
    return [f"the changes in {name}" for name in (*sample.endog_names, *sample.exog_names)]


def residuals_of(sample: Sample) -> list[str]:
    """Name the subjects of a check on the residuals, and then on the regressors' differences."""
    names = sample.endog_names
    own = ["the residuals"] if len(names) == 1 else [f"the residuals of {name}" for name in names]
    return own + changes_of(sample)[len(names) :]
