"""One verdict from many tests, following section 7 of Gregory and Hansen (1996)."""

from collections.abc import Mapping, Sequence

ENGLE_GRANGER = "Engle-Granger"


GREGORY_HANSEN = "Gregory-Hansen"


CARRION_SANSO = "Carrion-Sansó"


STABILITY = "Stability"


ERROR_CORRECTION = "Extended ECM"


VARIANCE = "Variance break"


HEADLINES = {
    "stable": "Stable cointegration.",
    "break": "Cointegration with a break.",
    "none": "No cointegration.",
    "inconclusive": "Inconclusive.",
}


def level_test(name: str) -> str:
    """Name the unit-root test of a series."""
    return f"ADF, {name}"


def difference_test(name: str) -> str:
    """Name the unit-root test of a series' differences."""
    return f"ADF, D.{name}"


def _integration_problem(
    pvalues: Mapping[str, float], series: Sequence[str], alpha: float
) -> str | None:
    # A check may overrule the main tests only at a stricter level than theirs.
    for name in series:
        if pvalues[level_test(name)] <= alpha / 5:
            return (
                f"{name} looks stationary, and the cointegration tests need every series to be "
                "I(1). Leave it out, or model the series in levels."
            )
        if pvalues[difference_test(name)] > 2 * alpha:
            return (
                f"The differences of {name} do not look stationary, so it may be I(2), and the "
                "cointegration tests need every series to be I(1). Try its differences, or logs."
            )
    return None


def decide(pvalues: Mapping[str, float], series: Sequence[str], alpha: float) -> tuple[str, str]:
    """Return the verdict, and the reason for it in plain words."""
    if problem := _integration_problem(pvalues, series, alpha):
        return "inconclusive", problem
    without, with_break = pvalues[ENGLE_GRANGER], pvalues[GREGORY_HANSEN]
    reversed_null = pvalues[CARRION_SANSO]
    if min(without, with_break) > alpha:
        finding = "Neither Engle-Granger nor Gregory-Hansen rejects the null of no cointegration"
        if reversed_null <= alpha:
            return "none", f"{finding}, and Carrion-Sansó rejects the null of cointegration."
        return "none", (
            f"{finding}. Carrion-Sansó does not reject cointegration either, so this is a lack "
            "of evidence for a relation, not proof that there is none."
        )
    finding = "Engle-Granger and Gregory-Hansen both reject the null of no cointegration"
    if without > alpha:
        finding = (
            "Gregory-Hansen, which allows for a break, rejects the null of no cointegration, "
            "though Engle-Granger does not"
        )
    elif with_break > alpha:
        finding = "Engle-Granger rejects the null of no cointegration"
    if reversed_null <= alpha / 5:
        return "inconclusive", (
            f"{finding}, but Carrion-Sansó firmly rejects cointegration. There may be more "
            "breaks, another kind of break, or a missing variable."
        )
    if pvalues[STABILITY] <= alpha:
        return "break", f"{finding}. The stability test finds that the relation shifted."
    if without <= alpha:
        return "stable", f"{finding}. The stability test finds no sign that the relation shifted."
    return "inconclusive", (
        f"{finding}. That points to a break, but the stability test does not confirm one."
    )
