"""One verdict from many tests, after section 7 of Gregory and Hansen (1996)."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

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

# The joint test's parts: the residual tests, of which the widest is last, and the ECMs.
RESIDUAL_TESTS = (ENGLE_GRANGER, LEVEL_SHIFT, GREGORY_HANSEN)
CORRECTION_TESTS = (PLAIN_ECM, BROKEN_ECM)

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


class Decision(NamedTuple):
    """A verdict and its reason.

    The ``gist`` is the reason for where the joint p-value is shown anyway. The ``doubted`` tests
    are those of a series that does not pass as I(1).
    """

    verdict: str
    reason: str
    gist: str = ""
    doubted: tuple[str, ...] = ()


def _integration_problem(
    pvalues: Mapping[str, float], series: Sequence[str], alpha: float, loads: bool
) -> Decision | None:
    needed = "the cointegration tests need every series to be I(1)."
    # A check may overrule the main tests only at a stricter level than theirs.
    for name in series:
        # A series that is tied to I(1) regressors is I(1), though noise makes it look stationary.
        tied = name == series[0] and loads and pvalues[JOINT] <= alpha
        tests = (level_test(name), broken_level_test(name))
        plain, broken = (pvalues.get(test, 1) <= alpha / 5 for test in tests)
        if not tied and (plain or broken):
            reason = (
                f"{name} looks stationary{'' if plain else ' around a break'}, and {needed} "
                "Leave it out, or model the series in levels."
            )
            return Decision("inconclusive", reason, reason, tests)
        tests = (difference_test(name), broken_difference_test(name))
        if min(pvalues.get(test, 1) for test in tests) > 2 * alpha:
            reason = (
                f"The differences of {name} do not look stationary, so it may be I(2), and "
                f"{needed} Try its differences."
            )
            return Decision("inconclusive", reason, reason, tests)
    return None


def _given_a_relation(pvalues: Mapping[str, float], alpha: float) -> tuple[str, str]:
    if pvalues[CARRION_SANSO] <= alpha / 5:
        return "inconclusive", (
            "But the KPSS-type test firmly rejects cointegration. There may be more breaks, "
            "another kind of break, or a missing variable."
        )
    without_break = min(pvalues[ENGLE_GRANGER], pvalues[PLAIN_ECM]) <= alpha
    # If the relation is found only with a break, the stability test has merely to confirm one.
    needs_break = GREGORY_HANSEN in pvalues and not without_break
    only = "Only the tests with a break reject"
    if pvalues[STABILITY] > (2 * alpha if needs_break else alpha):
        if needs_break:
            return "inconclusive", f"{only}, but the stability test does not confirm one."
        return "stable", "The stability test finds no sign that the relation shifted."
    if GREGORY_HANSEN not in pvalues:
        return "inconclusive", (
            "But the stability test finds a shift, for which the options leave no room."
        )
    if pvalues[STABILITY] > alpha:
        return "break", f"{only}, and the stability test confirms one at {200 * alpha:g}%."
    return "break", "The stability test finds that the relation shifted."


def decide(
    pvalues: Mapping[str, float],
    carrier: str,
    series: Sequence[str],
    alpha: float,
    loads: bool = False,
) -> Decision:
    """Weigh the tests.

    ``carrier`` is the test with the most evidence, and ``loads`` says that a slope is surely not 0.
    """
    if problem := _integration_problem(pvalues, series, alpha, loads):
        return problem
    shown = f"(joint p-value {pvalues[JOINT]:.3f})"
    if pvalues[JOINT] <= alpha:
        verdict, why = _given_a_relation(pvalues, alpha)
        finding = f"The null of no cointegration is rejected {shown}. {carrier} carries the result."
        return Decision(verdict, f"{finding} {why}", f"The joint test finds a relation. {why}")
    finding = f"Together, the tests do not reject the null of no cointegration {shown}"
    if pvalues[CARRION_SANSO] <= alpha:
        reason = f"{finding}, and the KPSS-type test rejects the null of cointegration."
        return Decision("none", reason)
    reason = (
        f"{finding}. The KPSS-type test does not reject cointegration either, so the sample cannot "
        "tell."
    )
    return Decision("none", reason, "But the sample cannot tell: neither null is rejected.")
