"""A summary's row for the published procedure, and why its verdict differs."""

from collections.abc import Mapping, Sequence

from scipy.special import ndtri

from .._inference.nulls import Outcome
from . import wording
from .account import listed
from .notes import Advised

_LEVEL = 0.05
_MOST_SHOWN = 6
_OPENING = "Published procedure"
_DISAGREE = "The two disagree at 5%"
AS_ABOVE = f"{_OPENING}: the standard errors above, with their normal p-values."

# Each coefficient with its standard error.
Estimates = Mapping[str, tuple[float, float]]


def unavailable(reason: str) -> list[str]:
    """Say why there is no such row."""
    return [Advised(f"{_OPENING}: none here.", reason)]


def of_test(ours: Outcome, theirs: Outcome, choices: tuple[str, str], name: str = "") -> list[str]:
    """Give the published statistic and p-value. ``choices`` say how each statistic was made."""
    statistic = f"{theirs['statistic']:.{wording.decimals(theirs)}f}"
    pvalue = wording.probability(theirs["pvalue"], theirs["pvalue_is_bound"])
    row = f"{_OPENING}: {name}statistic {statistic}, asymptotic p-value {pvalue}."
    rejects = ours["pvalue"] <= _LEVEL
    if rejects == (theirs["pvalue"] <= _LEVEL):
        return [row]
    critical = theirs["critical_values"]
    by_the_limit = (ours["statistic"] - critical["5%"]) * (critical["1%"] - critical["10%"]) > 0
    if by_the_limit == rejects and choices[0] != choices[1]:
        why = f"our statistic has {choices[0]}, and the published one {choices[1]}"
        return [row, f"{_DISAGREE}, because {why}."]
    allows = "this sample's length and lags"
    if ours["pvalue_method"] == "bootstrap":
        allows = "this sample's length, and its errors' variance and memory"
    return [row, f"{_DISAGREE}, because our p-value allows for {allows}, and the limit does not."]


def _is_significant(value: float, error: float) -> bool:
    return bool(abs(value) > -ndtri(_LEVEL / 2) * error)


def of_estimates(
    ours: Estimates, theirs: Estimates, what: str, why: str, comparison: Sequence[str] = ()
) -> list[str]:
    """Give the published coefficients and standard errors. Only ``ours`` are compared.

    A ``comparison`` of the errors' sizes has said ``why`` they differ.
    """
    cells = [
        f"{name} {wording.number(value)} ({wording.number(error)})"
        for name, (value, error) in theirs.items()
    ]
    more = f", and {len(cells) - _MOST_SHOWN} more" * (len(cells) > _MOST_SHOWN)
    row = f"{_OPENING}, {what}, with standard errors: {', '.join(cells[:_MOST_SHOWN])}{more}."
    differ = [
        name
        for name, own in ours.items()
        if name in theirs and _is_significant(*own) != _is_significant(*theirs[name])
    ]
    reason = "for that reason" if comparison else f"because {why}"
    return [row, *comparison, *[f"{_DISAGREE} on {listed(differ)}, {reason}."] * bool(differ)]
