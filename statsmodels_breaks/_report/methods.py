"""The account of a report: its joint test, and then the tests that decide."""

from typing import TYPE_CHECKING, Any

from .._display import steps
from .._display.account import Step, cite
from .._models.base import access
from .._models.break_ecm import methods as ecm_methods
from . import verdict as names

if TYPE_CHECKING:
    from .results import CointegrationReport

SOURCES = {
    "bootstrap": "a wild bootstrap",
    "simulate": "a Gaussian simulation",
    "asymptotic": "a simulation of the limit",
}


def main_test(res: "CointegrationReport") -> str:
    """Name the residual test that has the user's breaks."""
    return names.GREGORY_HANSEN if names.GREGORY_HANSEN in res.tests else names.ENGLE_GRANGER


def _briefly(account: list[Step]) -> list[Step]:
    """Keep a test's opening, and whatever a referee needs or is our own."""
    first, *others = account
    kept = [first, *(step for step in others if step.in_note or step.own)]
    return [Step(step.text, step.own) for step in kept]


def steps_of(res: "CointegrationReport", joint: dict[str, Any] | None) -> list[Step]:
    """List what the report did."""
    found = access.steps_of(res.tests[main_test(res)])
    correction = res.tests.get(names.BROKEN_ECM) or res.tests.get(names.PLAIN_ECM)
    if correction is not None:
        found += _briefly(ecm_methods.of_test(correction))
    for name in (names.CARRION_SANSO, names.STABILITY):
        found += _briefly(access.steps_of(res.tests[name]))
    if joint:
        text = (
            "One p-value for no cointegration judges the smallest p-value among the residual and "
            f"the error-correction tests, with and without breaks, by {SOURCES[joint['method']]}"
        )
        made = steps.draws(joint["reps"], joint.get("seed"))
        found.append(Step(f"{text}{made}.", "the joint test", in_note=True))
    verdict = (
        f"The verdict, at {100 * res.alpha:g}%, also needs each series to pass as I(1) by the test "
        f"of {cite('dickey1979')}, with and without a break."
    )
    found.append(Step(verdict, "the rule for the verdict"))
    if res.verdict in names.FOUND:
        found += _briefly(access.steps_of(res.regression))
    return found
