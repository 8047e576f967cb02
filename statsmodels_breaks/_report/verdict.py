"""One verdict from many tests, after section 7 of Gregory and Hansen (1996)."""

import re
from collections.abc import Mapping, Sequence

JOINT = "Joint test"
ENGLE_GRANGER = "Engle-Granger"
GREGORY_HANSEN = "Gregory-Hansen"
LEVEL_SHIFT = "Gregory-Hansen, level"
PLAIN_ECM = "ECM"
BROKEN_ECM = "ECM with breaks"
WITH_MAIC = "Best, with MAIC"
# The key stays whatever the statistic. Only theirs is printed under their names.
CARRION_SANSO = "Carrion-Sansó"
KPSS_TYPE = "KPSS-type"
STABILITY = "Stability"
ERROR_CORRECTION = "Extended ECM"
VARIANCE = "Variance break"

FOUND = ("stable", "break")
_HEADLINES = {
    "stable": "Stable cointegration.",
    "break": "Cointegration with a break.",
    "none": "No evidence of cointegration.",
    "inconclusive": "Inconclusive.",
}


def headline(verdict: str, carrion_sanso: float, alpha: float) -> str:
    """Put a verdict in words, which tell a lack of evidence from evidence against."""
    against = verdict == "none" and carrion_sanso <= alpha
    return "Evidence against cointegration." if against else _HEADLINES[verdict]


def level_test(name: str) -> str:
    """Name the unit-root test of a series."""
    return f"ADF, {name}"


def broken_level_test(name: str) -> str:
    """Name the test of a series that allows for a break."""
    return f"With a break, {name}"


def difference_test(name: str) -> str:
    """Name the unit-root test of a series' differences."""
    return f"ADF, D.{name}"


def broken_difference_test(name: str) -> str:
    """Name the test of the differences that allows for a break."""
    return f"With a break, D.{name}"


def series_in_doubt(reason: str) -> list[str]:
    """Name the tests of the series that a ``reason`` says is not I(1), if it says so."""
    if match := re.match(r"The differences of (.+) do not look stationary", reason):
        return [difference_test(match[1]), broken_difference_test(match[1])]
    match = re.match(r"(.+) looks stationary", reason)
    return [level_test(match[1]), broken_level_test(match[1])] if match else []


def gist(reason: str) -> str:
    """Shorten a reason, for where the joint test's p-value is shown anyway."""
    if reason.endswith("so the sample cannot tell."):
        return "But the sample cannot tell: neither null is rejected."
    if reason.startswith("Together"):
        return ""
    finding, _, rest = reason.partition(" MAIC lags. ")
    return f"The joint test finds a relation. {rest}" if rest else finding


def _integration_problem(
    pvalues: Mapping[str, float], series: Sequence[str], alpha: float, loads: bool
) -> str | None:
    # A check may overrule the main tests only at a stricter level than theirs.
    for name in series:
        # A series that is tied to I(1) regressors is I(1), though noise makes it look stationary.
        tied = name == series[0] and loads and pvalues[JOINT] <= alpha
        plain = pvalues[level_test(name)] <= alpha / 5
        if not tied and (plain or pvalues.get(broken_level_test(name), 1) <= alpha / 5):
            return (
                f"{name} looks stationary{'' if plain else ' around a break'}, "
                "and the "
                "cointegration tests need every series to be I(1). Leave it out, or model "
                "the series in levels."
            )
        if (
            min(pvalues[difference_test(name)], pvalues.get(broken_difference_test(name), 1))
            > 2 * alpha
        ):
            return (
                f"The differences of {name} do not look stationary, so it may be I(2), and the "
                "cointegration tests need every series to be I(1). Try its differences."
            )
    return None


def decide(
    pvalues: Mapping[str, float],
    carrier: str,
    series: Sequence[str],
    alpha: float,
    loads: bool = False,
) -> tuple[str, str]:
    """Return the verdict, and the reason for it.

    ``carrier`` is the test with the most evidence, and ``loads`` says that a slope is surely not 0.
    """
    if problem := _integration_problem(pvalues, series, alpha, loads):
        return "inconclusive", problem
    reversed_null, shown = pvalues[CARRION_SANSO], f"(joint p-value {pvalues[JOINT]:.3f})"
    if pvalues[JOINT] > alpha:
        finding = f"Together, the tests do not reject the null of no cointegration {shown}"
        if reversed_null <= alpha:
            return "none", f"{finding}, and the KPSS-type test rejects the null of cointegration."
        return "none", (
            f"{finding}. The KPSS-type test does not reject cointegration either, so the "
            "sample cannot tell."
        )
    survives = "survives" if pvalues[WITH_MAIC] <= alpha else "does not survive"
    finding = (
        f"The null of no cointegration is rejected {shown}. {carrier} carries the result, "
        f"which {survives} MAIC lags."
    )
    if reversed_null <= alpha / 5:
        return "inconclusive", (
            f"{finding} But the KPSS-type test firmly rejects cointegration. There may be more "
            "breaks, another kind of break, or a missing variable."
        )
    without_break = min(pvalues[ENGLE_GRANGER], pvalues[PLAIN_ECM]) <= alpha
    # If the relation is found only with a break, the stability test has merely to confirm one.
    needs_break = GREGORY_HANSEN in pvalues and not without_break
    if pvalues[STABILITY] <= (2 * alpha if needs_break else alpha):
        if GREGORY_HANSEN not in pvalues:
            return (
                "inconclusive",
                f"{finding} But the stability test finds a shift, for which the options leave "
                "no room.",
            )
        if pvalues[STABILITY] > alpha:
            return "break", (
                f"{finding} Only the tests with a break reject, and the stability test confirms "
                f"one at {200 * alpha:g}%."
            )
        return "break", f"{finding} The stability test finds that the relation shifted."
    if not needs_break:
        return "stable", f"{finding} The stability test finds no sign that the relation shifted."
    return "inconclusive", (
        f"{finding} Only the tests with a break reject, but the stability test does not "
        "confirm one."
    )
