"""The account of a monitor."""

from typing import TYPE_CHECKING

from ..._display import steps
from ..._display.account import Step

if TYPE_CHECKING:
    from .results import MonitorResults


def steps_of(res: "MonitorResults") -> list[Step]:
    """List what the monitor does."""
    sample, settings, setup = res.model._sample, res.model._settings, res._setup
    lags = steps.count(setup["calibration"]["lags"], "lagged change")
    made = steps.draws(*setup.get("draws", (None, None)))
    return [
        Step(
            f"We calibrate a monitor on {steps.subject(sample)}, and watch up to {res.horizon} "
            "further observations."
        ),
        steps.terms(settings["trend"], sample, settings["seasonal"]),
        Step(
            f"It watches sums of the one-step prediction errors of a regression with {lags}, "
            "chosen by BIC; jumps in the spread; and the spread's distance from its mean.",
            "the detectors",
        ),
        Step(
            f"The thresholds are simulated with {setup['shocks']} shocks{made}, for a "
            f"{100 * res.alpha:g}% chance of any false alarm.",
            "the thresholds",
            in_note=True,
        ),
    ]
