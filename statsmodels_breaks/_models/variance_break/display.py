"""Summaries and plots: a cointegrating vector under a break in the covariance of the errors."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from statsmodels.iolib.summary import Summary

from ..._display import wording
from ..._display.notes import Advised
from ..._display.summary import Table, facts
from ..base.dated import date_labels, regime_spans

if TYPE_CHECKING:
    from .results import VarianceBreakResults


def summary(res: "VarianceBreakResults", alpha: float, xname: Sequence[str] | None) -> Summary:
    """Summarise the estimates, each regime's variances, and the test of no break."""
    sample, test, gls = res._sample, res.variance_test(), res.method == "gls"
    described = facts(
        ("Dep. variable", sample.endog_names[0]),
        ("Sample", sample.span),
        ("Observations used", res.nobs),
        (
            "Estimator",
            f"GLS, {wording.orders(*res._state.orders)}"
            if res._state.orders
            else "corrected OLS (kpp)",
        ),
        ("LR of no break", f"{test.statistic:.2f}"),
        ("P-value of no break", wording.probability(test.pvalue)),
    )
    matrices = res.regime_covariances
    names = list(matrices[0])
    rows = [
        [f"std. dev. of {x}", *(wording.number(m.loc[x, x] ** 0.5) for m in matrices)]
        for x in names
    ]
    for name in names[1:]:
        pairs = (
            m.loc["error", name] / (m.loc["error", "error"] * m.loc[name, name]) ** 0.5
            for m in matrices
        )
        rows.append([f"corr. of error and {name}", *(f"{value:.3f}" for value in pairs)])
    spreads = np.sqrt(res._state.variances)
    rows.append(["std. dev. of residual", *map(wording.number, spreads)])
    rows.append(["long-run var. of residual", *map(wording.number, res.long_run_variances)])
    notes = [
        "Standard errors and the confidence set assume cointegration, with a stable relation.",
        "The residual is the error less what the regressors' differences explain.",
    ]
    if res._date_range is not None and list(test.break_dates) != list(res.break_dates):
        notes.append(
            "The test of no break uses the unweighted OLS errors, whose likelihood ratio peaks "
            f"at {date_labels(sample, [test._peak])}. The estimated date is the one above."
        )
    if gls:
        kernel = wording.kernel(res._state.long_run)
        notes.append(f"Long-run variances: {kernel}. The degrees of freedom are Satterthwaite's.")
    else:
        notes.append(
            Advised("This estimator assumes independent errors.", "method='gls' does not.")
        )
        if res._date_range is not None:
            notes.append("The set is the Gaussian likelihood's, with the estimated date added.")
    lead = res._date_lines(
        alpha,
        "Gaussian likelihood of the weighted fit" if gls else "the regressor's mean square",
    )
    tables = [
        described,
        res._coefficient_table(alpha, xname),
        Table(rows, ["", *regime_spans(sample, res._dates)]),
    ]
    return res._summary(
        "Cointegrating regression with a variance break",
        lead,
        tables,
        notes + res._search_notes(),
    )


def plot(res: "VarianceBreakResults", alpha: float, fig: Any) -> Any:
    """Plot the residuals within two standard deviations for each regime."""
    searched, start = res._date_range is not None, res._estimate.start
    canvas = res._canvas(1 + searched, fig)
    canvas.series(0, res._estimate.resid, "residuals", start)
    band = 2 * np.sqrt(res._by_row(res._state.variances, start, res.nobs))
    canvas.by_regime(0, band, res._dates, "two standard deviations", start)
    canvas.by_regime(0, -band, res._dates, "", start)
    titles = ["Residuals"]
    if searched:
        candidates, values, name = res._criterion()
        canvas.path(1, candidates[:, 0], values, name)
        titles.append(f"{name.replace('_', ' ').capitalize()} by break date")
    res._mark_breaks(canvas, alpha)
    return canvas.finish(titles)
