"""The VECM's tests of restrictions and its slopes, in the audit's worlds at fixed lengths."""

from dataclasses import replace
from unittest.mock import patch

import statsmodels_breaks as smb
from statsmodels_breaks._models.vecm.estimates import VECMEstimates

from .audit import hypotheses, run
from .audit.registry import REGISTRY
from .audit.world import World
from .study import Study, main, table

DESIGNS = {
    "3 series, AR(0.5), no break": {"errors": "AR(0.5)", "dates": ()},
    "3 series, AR(0.5), a given break": {"errors": "AR(0.5)", "given": True},
    "3 series, AR(0.5), a searched break": {"errors": "AR(0.5)"},
    "4 series, AR(0.8), seasons": {"errors": "AR(0.8)", "n_exog": 3, "seasonal": 4, "given": True},
    "3 series, a variance break": {"errors": "variance break", "given": True},
}


def _rates(study: Study, name: str, world: World, task: str, samples: int) -> dict[str, float]:
    return run.measure(REGISTRY[name], world, task, max(int(samples * study.scale), 20)).figures


def _world(nobs: int, design: dict, **options) -> World:
    return replace(World(nobs, 2, dates=(int(0.45 * nobs),), options=options), **design)


def restrictions(study: Study) -> str:
    rows, columns = [], [(rank, side) for rank in (1, 2) for side in ("beta", "alpha")]
    for nobs in (55, 200):
        for label, design in DESIGNS.items():
            rows.append([nobs, label])
            for rank, side in columns:
                name = "restrictions" if rank == 1 else "second_relation"
                world = _world(nobs, design, rank=rank, side=side)
                (alarms,), (finds,) = (
                    _rates(study, name, world, task, samples).values()
                    for task, samples in (("null", 400), ("blatant", 60))
                )
                rows[-1].append(f"{alarms:.0f} ({finds:.0f})")
    return table(["T", "design", *(f"{side}, rank {rank}" for rank, side in columns)], rows)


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
    main(restrictions, jump_in_x)
