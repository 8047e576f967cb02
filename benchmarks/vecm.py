"""The VECM's slopes where x jumps, in one of the audit's worlds at fixed lengths."""

from dataclasses import replace
from unittest.mock import patch

import statsmodels_breaks as smb
from statsmodels_breaks._models.vecm.estimates import VECMEstimates

from .audit import hypotheses
from .audit.world import World
from .study import Study, main, table


def _covers_with_and_without(rng, nobs: int):
    world = World(nobs, errors="AR(0.5)", endogenous=True, trend="ct", size=1.5, seasonal=4)
    data = hypotheses.related(replace(world, dates=(int(0.46 * nobs),)), rng)
    fit = smb.BreakRegression(data.y, data.x, **data.world.keywords()).fit()
    both = [fit.to_vecm().conf_int_beta()[1, 0]]
    with patch.object(VECMEstimates, "_broken_at_a_jump", None):
        both.append(fit.to_vecm().conf_int_beta()[1, 0])
    return [limits["lower"] <= -1 <= limits["upper"] for limits in both]


def jump_in_x(study: Study) -> str:
    rows = [[nobs, *study.percent(_covers_with_and_without, 200, nobs)] for nobs in (50, 100)]
    return table(["T", "with the further break", "without"], rows)


if __name__ == "__main__":
    main(jump_in_x)
