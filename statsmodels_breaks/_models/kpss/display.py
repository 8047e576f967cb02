"""Summaries and plots: the tests whose null is stationarity or cointegration."""

from typing import TYPE_CHECKING, Any

import numpy as np
from statsmodels.iolib.summary import Summary

from ..._core.regression import LeastSquares
from ..._display import wording
from ..._display.summary import Table, facts
from ..base.dated import date_labels

if TYPE_CHECKING:
    from .common_trends import CommonTrendsResults
    from .results import BreakKPSSResults, KPSSTypeResults


def _describe(
    res: "KPSSTypeResults", title: str, table: Table, alpha: float, notes: list[str]
) -> Summary:
    sample = res._sample
    paper = wording.CARRION_SANSO if sample.exog_names else wording.BUSETTI
    lead = [
        *res._lead,
        f"Terms: {wording.form(res._design, res.n_breaks, paper)}.",
        *res._relation_lines(alpha),
    ]
    regressors = [("Regressors", ", ".join(sample.exog_names)), ("Estimator", res._estimator)]
    sources = wording.source(*res._state.outcomes.values())
    described = facts(
        ("Series", ", ".join(sample.endog_names)),
        *(regressors if sample.exog_names else ()),
        ("Sample", sample.span),
        ("Observations used", res.nobs),
        ("P-values", sources),
    )
    notes = [*notes, f"Long-run variance: {wording.kernel(res._long_run, res.bandwidth)}."]
    if any(o["pvalue_method"] == "bootstrap" for o in res._state.outcomes.values()):
        notes.append(
            "The bootstrap allows for AR(1) errors with a coefficient of up to "
            f"{res._most_persistent:.2g}. More persistent ones count against the null."
        )
    elif res._date_range:
        notes.append(
            "Searching for a break that is not there makes this p-value too large. "
            "pvalue_method='bootstrap' repeats the search."
        )
    if res._date_range:
        notes.append("The confidence set for a date assumes stationary errors.")
    return res._summary(
        title, lead, [described, table, res._regime_table()], notes + res._search_notes()
    )


def plot(res: "KPSSTypeResults", alpha: float, fig: Any) -> Any:
    """Plot each series with its fitted values, and the partial sums of the residuals."""
    names, start, resid = res._sample.endog_names, res._regression.start, res._resid[0]
    canvas = res._canvas(len(names) + 1, fig, 2.6 if len(names) < 4 else 1.6)
    variances = np.diag(res._long_run.covariance(res._resid)[0][0])
    sums = resid.cumsum(axis=0) / np.sqrt(variances * len(resid))
    # Seasonal dummies, covariates, leads and lags are left out, so the broken trend shows.
    matrix = res._regression.matrix(res._row_dates)[0]
    width = res._design.n_params(res.n_breaks)
    for j, name in enumerate(names):
        params = LeastSquares.fit(res._regression.endog[0, :, j], matrix).params
        fitted = (
            matrix[:, :width] @ params[:width] + matrix[:, width:].mean(axis=0) @ params[width:]
        )
        canvas.series(j, res._sample.endog[:, j], "data")
        canvas.by_regime(j, fitted, res._dates, "fitted", start)
        canvas.path(len(names), start + 1 + np.arange(len(sums)), sums[:, j], name)
    canvas.zero(len(names))
    res._mark_breaks(canvas, alpha)
    return canvas.finish([*names, "Scaled partial sums of the residuals"])


def kpss_summary(res: "BreakKPSSResults", alpha: float) -> Summary:
    """Summarise the test."""
    if res._sample.exog_names:
        authors = "Carrion-i-Silvestre and Sansó" if res._dates else "Shin"
        title, name = f"{authors} test of cointegration", "SC" if res.leads is None else "SC+"
    else:
        title = f"{'Busetti' if res._dates else 'KPSS'} test of stationarity"
        name = "modified KPSS" if res._state.modified else "KPSS"
    notes = ["SC is valid only without endogeneity: use method='dols'."] if name == "SC" else []
    return _describe(res, title, wording.outcome_table({name: res._outcome}), alpha, notes)


def common_trends_summary(res: "CommonTrendsResults", alpha: float) -> Summary:
    """Summarise the test of each number of common trends."""
    outcomes = res._outcomes()
    ranks = [str(res._n_series - n_trends) for n_trends in outcomes]
    extra = {"rank": ranks}
    if res._date_range is not None:
        extra["date"] = [date_labels(res._sample, res._dates_for(k)) for k in outcomes]
    table = wording.outcome_table({f"K = {k}": o for k, o in outcomes.items()}, extra)
    notes = [
        f"Testing upwards at {100 * alpha:g}% selects a cointegrating rank of "
        f"{res.select_rank(alpha)}."
    ]
    stop = res._n_series - res.select_rank(alpha)
    if beyond := [k for k, outcome in outcomes.items() if k > stop and outcome["pvalue"] <= alpha]:
        notes.append(
            f"The sequence stops at K = {stop}, although K = {beyond[0]} is rejected, so the "
            "tests contradict each other. Check the rank with BreakJohansenTest."
        )
    return _describe(res, "Common-trends test", table, alpha, notes)
