"""The account of an extended error-correction test."""

from typing import TYPE_CHECKING

from ..._display import steps
from ..._display.account import Step, cite
from .display import FORMS

if TYPE_CHECKING:
    from .results import ExtendedECMResults


def steps_of(res: "ExtendedECMResults") -> list[Step]:
    """List what the test did."""
    sample, state, settings = res._sample, res._state, res.model._settings
    vector = Step("The cointegrating vector is taken as known.")
    if settings["vector"] is None:
        text = "The cointegrating vector, which the paper knows, is estimated by OLS."
        vector = Step(text, "the estimated vector")
    limit = {"limit": "from N(0, 1)"} if settings["extended"] else {}
    return [
        Step(
            f"We test the null of no error correction for {steps.subject(sample)} by the t-ratio "
            f"in the {FORMS[settings['extended']]} regression of {cite('arranz2000')}."
        ),
        steps.terms(settings["trend"], sample, settings["seasonal"]),
        vector,
        Step(steps.ecm_lags(res.lags, "chosen by BIC" * state.lags_by_bic), in_note=True),
        *res._pvalue_steps(state.seed, steps.unit_root_bootstrap(res._made_by), **limit),
        res._covariance_step(),
    ]
