"""The summary and the plot of a report."""

from typing import TYPE_CHECKING, Any

from statsmodels.iolib.summary import Summary

from .._display import wording
from .._display.summary import Report, Table
from .._models.base import access
from .._models.base.minimum import draw_minimum
from .._models.ecm.results import serial_problem
from .._models.regression.display import draw_relation, regime_coefficients
from . import verdict as names

if TYPE_CHECKING:
    from .results import CointegrationReport


def summary(res: "CointegrationReport") -> Summary:
    """Give the verdict, the table of tests, and the relation if there is one."""
    regression = res.regression
    sample, level = access.sample_of(regression), f"{100 * res.alpha:g}%"
    terms = wording.form(access.design_of(regression), 1, wording.GREGORY_HANSEN)
    lead = [
        f"Relation: {regression.model.formula}, {sample.span} ({sample.nobs} observations).",
        f"Terms: {terms}.",
        f"Verdict: {names.HEADLINES[res.verdict]} {res.reason}",
    ]
    rows = [
        [
            name,
            row["null"],
            f"{row['statistic']:.3f}",
            wording.probability(row["pvalue"], row["pvalue_is_bound"]),
            "reject" if row["reject"] else "do not reject",
        ]
        for name, row in res.to_frame().iterrows()
    ]
    tables = [Table(rows, ["test", "null", "statistic", "p-value", f"at {level}"], "ll")]
    notes = list(sample.notes)
    if res.verdict in ("stable", "break"):
        lines, remarks = access.describe_fit(regression, res.alpha)
        lead += lines
        tables.append(regime_coefficients(regression))
        notes += remarks
    else:
        notes.append("The stability test assumes cointegration, so here it says nothing.")
    if res.variance_broke:
        date = access.peak_of(res.tests[names.VARIANCE])
        notes.append(
            f"The variance broke after {date}, going by the error's innovations and the "
            "regressors' differences. So the p-values are from a wild bootstrap, "
            "except those for the differences."
        )
        if res.verdict in ("stable", "break"):
            notes.append(
                "Standard errors and confidence sets do not allow for the variance break. "
                "For a stable relation, VarianceBreakOLS does."
            )
    found = (text for test in res.tests.values() for text in test.cautions)
    notes += [f"Caution: {text}" for text in dict.fromkeys(found)]
    if problem := serial_problem(res.tests[names.ERROR_CORRECTION]):
        notes.append(problem)
    notes.append("The extended ECM is shown for comparison, and does not enter the verdict.")
    return Report("Cointegration report", lead, tables, notes)


def plot(res: "CointegrationReport", fig: Any) -> Any:
    """Plot the relation, its error, and the Gregory-Hansen and stability statistics."""
    regression = res.regression
    canvas = access.canvas_for(regression, 4, fig, 2.0)
    titles = draw_relation(regression, canvas)
    gregory_hansen, stability = res.tests[names.GREGORY_HANSEN], res.tests[names.STABILITY]
    draw_minimum(gregory_hansen, "ADF", canvas, 2)
    access.draw_path(stability, canvas, 3)
    if res.verdict == "break":
        access.mark_breaks(regression, canvas, res.alpha)
    canvas.figure.suptitle(f"Verdict: {names.HEADLINES[res.verdict][:-1].lower()}")
    return canvas.finish(
        [*titles, "Gregory-Hansen ADF by break date", "Stability test by break date"]
    )
