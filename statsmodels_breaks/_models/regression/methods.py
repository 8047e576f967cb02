"""The account of a long-run regression, and of its stability test."""

from typing import TYPE_CHECKING

from ..._display import drawn, published, steps, wording
from ..._display.account import Step, cite
from ..base.dated import date_labels

if TYPE_CHECKING:
    from .results import BreakRegressionResults
    from .stability import StabilityTestResults


_ESTIMATORS = {"dols": "dynamic OLS", "fmols": f"the fully modified OLS of {cite('phillips1990')}"}


def _errors(res: "BreakRegressionResults") -> list[Step]:
    state, long_run = res._state, res._state.long_run
    kernel = steps.kernel(long_run, res.bandwidth)
    if not state.sandwich:
        if long_run.bandwidth == 0 and not long_run.prewhiten:
            return [Step("Standard errors assume independent errors.", in_note=True)]
        corrected = ", corrected for the degrees of freedom" * bool(state.df_adjust)
        own = "the correction of the prewhitening" * bool(state.df_adjust and long_run.prewhiten)
        return [Step(f"The long-run variance uses {kernel}{corrected}.", own, in_note=True)]
    correction = [Step(f"Its corrections use {kernel}.", in_note=True)] * (state.method == "fmols")
    if not res._is_drawn:
        return [*correction, drawn.OLDER_STEP]
    repeated = ["the search"] * (res._date_range is not None) + ["the estimation"]
    return [*correction, drawn.step("Standard errors", res._sample.nobs, repeated)]


def steps_of(res: "BreakRegressionResults") -> list[Step]:
    """List what the regression did."""
    estimator = _ESTIMATORS.get(res._state.method, "OLS")
    return [
        Step(f"We estimate the regression of {steps.subject(res._sample)} by {estimator}."),
        *res._relation_steps(),
        *_errors(res),
        *res._set_steps(),
    ]


def beside(res: "BreakRegressionResults", other: "BreakRegressionResults") -> list[str]:
    """Give the published standard errors."""
    what = other._estimator
    if other._dates != res._dates:
        what += f", breaking after {date_labels(other._sample, other._dates)}"
    why = "the two estimate the errors' long-run variance differently"
    ours, theirs = res._estimates_by_name(only_normal=True), other._estimates_by_name()
    if not res._is_drawn:
        return published.of_estimates(
            ours, theirs, what, drawn.OLDER if res._state.sandwich else why
        )
    allowed = res._allowances(drawn.of_root(res._drawn_root))
    return published.of_estimates(ours, theirs, what, why, drawn.comparison(ours, theirs, allowed))


def of_stability(res: "StabilityTestResults") -> list[Step]:
    """List what the stability test did."""
    sample, state, spec = res._sample, res._state, res.model._spec
    has_walks = sample.exog_names and not res.model._own_lags
    source = cite("andrews1993") + f" and {cite('hansen1992')}" * bool(has_walks)
    found = [
        Step(
            f"We test the regression of {steps.subject(sample)} for a "
            f"{wording.SHIFTS[spec.design.shift]} at an unknown date, with {100 * spec.trim:g}% "
            f"trimming, by the sup-Wald statistic of {source}."
        ),
        steps.terms(spec.design.trend, sample, res.model._settings["seasonal"]),
    ]
    if state.lags:
        text = f"It adds {steps.count(state.lags, 'lag')} of the dependent variable, chosen by BIC"
        held = f", and breaks after {date_labels(sample, state.held)}" * bool(state.held)
        found.append(Step(f"{text}{held}.", "the added lags", in_note=True))
    elif state.long_run:
        dols = f"It adds {steps.leads_and_lags(state.orders)}. " if state.orders else ""
        variance = f"uses {steps.kernel(state.long_run, None)}"
        if state.long_run.bandwidth == 0 and not state.long_run.prewhiten:
            variance = "assumes independent errors"
        found.append(Step(f"{dols}The variance, under the best break, {variance}.", in_note=True))
    return [*found, *res._pvalue_steps(state.seed, "a wild bootstrap without a break")]
