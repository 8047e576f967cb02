"""The account of a regression with a variance break, and of the test for one."""

from typing import TYPE_CHECKING

from ..._display import steps
from ..._display.account import Step, cite
from ..base.dated import date_labels, inverted_ratio

if TYPE_CHECKING:
    from .results import VarianceBreakResults
    from .variance_test import VarianceTestResults


def steps_of(res: "VarianceBreakResults") -> list[Step]:
    """List what the estimator did."""
    sample, state, settings = res._sample, res._state, res.model._settings
    paper, searched = cite("kourogenis2007"), settings["date"] is None
    opening = f"We estimate the cointegrating regression of {steps.subject(sample)} by"
    by = "the Gaussian likelihood" if state.orders else "the regressor's mean square"
    origin = f"found by {by}, with {100 * res._trim:g}% trimming" if searched else "taken as known"
    first = Step(f"{opening} the corrected OLS of {paper}.")
    errors = Step("Standard errors assume independent errors, as in the paper.", in_note=True)
    if state.orders:
        first = Step(f"{opening} feasible GLS, in the setting of {paper}.", "the GLS estimator")
        errors = Step(
            f"Each regime has its own weight, and {steps.leads_and_lags(state.orders)}. Its "
            f"long-run variance uses {steps.kernel(state.long_run, None)}.",
            in_note=True,
        )
    return [
        first,
        steps.terms(settings["trend"], sample, None),
        Step(f"The errors' covariance changes after {date_labels(sample, res._dates)}, {origin}."),
        errors,
        *[inverted_ratio()] * searched,
    ]


def of_variance_test(res: "VarianceTestResults") -> list[Step]:
    """List what the test of a constant covariance did."""
    return [
        Step(
            f"In the regression of {steps.subject(res._sample)}, we test that the covariance of "
            f"{res._state.subject} and the regressors' differences is constant, by the largest "
            "Gaussian likelihood ratio over dates.",
            "the statistic",
        ),
        steps.pvalue(res._outcome, res._state.seed),
    ]
