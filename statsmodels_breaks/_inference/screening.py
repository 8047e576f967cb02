"""P-values for many unit-root tests at once: cheap where large, and with a usable far tail."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from . import policy
from .checks import Finding
from .gregory_hansen import GregoryHansenSources
from .nulls import SMALLEST_EXTRAPOLATED, Outcome, Simulated, Tabulated
from .replication import Replication

# Changing variance and outliers make the Gaussian p-value too small, so above this it stands.
_WORTH_A_BOOTSTRAP = 0.15
_PILOT_REPS = 39
_PILOT_DECIDES = 0.1


def _matched_tail(shape: Tabulated, draws: np.ndarray, statistic: float) -> float:
    """Read the tail off the table, moved and stretched to lie beyond the draws' own."""
    levels = [0.5, 0.05, 0.02]
    theirs = np.interp(levels, shape.probabilities, shape.quantiles)
    ours = np.nanquantile(draws, levels)
    stretch = max(*((ours[1:] - ours[0]) / (theirs[1:] - theirs[0])), 1.0)
    return shape.extrapolate(theirs[0] + (statistic - ours[0]) / stretch)


def screening_outcome(
    sources: GregoryHansenSources,
    which: int,
    statistic: float,
    pvalue_method: str,
    replication: Replication,
    found: Sequence[Finding],
) -> Outcome:
    """Judge statistic ``which``. If ``pvalue_is_bound`` and it is small, it is extrapolated."""
    automatic = pvalue_method == "auto"
    null = policy.choose(sources, pvalue_method, replication, () if automatic else found)[which]
    outcome = null.judge(statistic)
    if isinstance(null, Tabulated) and outcome["pvalue_is_bound"] and outcome["pvalue"] < 0.5:
        outcome["pvalue"] = null.extrapolate(statistic)
    if not (automatic and found) or outcome["pvalue"] > _WORTH_A_BOOTSTRAP:
        return outcome
    floor = outcome["pvalue"] if isinstance(null, Tabulated) else SMALLEST_EXTRAPOLATED
    pilot = policy.choose(sources, "auto", replace(replication, reps=_PILOT_REPS), found)[which]
    if (outcome := pilot.judge(statistic))["pvalue"] > _PILOT_DECIDES:
        return outcome
    null = policy.choose(sources, "auto", replication, found)[which]
    outcome = null.judge(statistic)
    if isinstance(null, Simulated) and statistic < np.nanmin(null.draws):
        tail = max(_matched_tail(sources.shape(which), null.draws, statistic), floor)
        outcome["pvalue"], outcome["pvalue_is_bound"] = min(tail, outcome["pvalue"]), True
    return outcome
