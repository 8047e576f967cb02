"""Compare coverage and width with another checkout's, on the same samples of ordinary worlds."""

import argparse
import importlib
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

DRAWN = ("regression", "fmols", "ols", "break_ecm", "extended_ecm", "vecm", "second_relation")


def measured(folder: Path, name: str, seed: int) -> dict[str, dict]:
    """Return each interval's coverage and median width by world, for the package in ``folder``."""
    sys.path.insert(0, str(folder))
    importlib.import_module("statsmodels_breaks")
    sys.path.pop(0)
    from .registry import REGISTRY
    from .run import SAMPLES, WORLDS, measure, world_of

    entry, found = REGISTRY[name], {}
    for number in range(WORLDS):
        if (world := world_of(entry, number, seed)).crowded:
            continue
        tally = measure(entry, world, "intervals", SAMPLES["intervals"], published=False)
        for part, each in tally.outcomes.items():
            figures = np.mean([*map(bool, each)]), np.median([one.width for one in each])
            found.setdefault(part, {})[str(world)] = figures
    return found


def compared(other: dict, this: dict) -> str:
    """Give both mean coverages, and the median over the worlds of this width over the other."""
    old, new = (np.array([one[world] for world in other if world in this]) for one in (other, this))
    ratio = np.median(new[:, 1] / old[:, 1].clip(1e-300))
    return f"{100 * old[:, 0].mean():6.1f}{100 * new[:, 0].mean():6.1f}{ratio:7.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.audit.against", description=__doc__)
    parser.add_argument("other", type=Path, help="a checkout of the revision to compare with")
    parser.add_argument("models", nargs="*", default=DRAWN, help="entries of the audit")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    folders = [arguments.other, Path(__file__).parents[2]]
    if not (folders[0] / "statsmodels_breaks").is_dir():
        parser.error(f"{folders[0]} holds no statsmodels_breaks")
    # A process can import only one of the two packages.
    pools = [ProcessPoolExecutor(1, get_context("spawn")) for _ in folders]
    print(f"{'other':>6}{'this':>6}{'width':>7}  interval")
    for name in arguments.models:
        jobs = [
            pool.submit(measured, folder, name, arguments.seed)
            for pool, folder in zip(pools, folders, strict=True)
        ]
        other, this = (job.result() for job in jobs)
        for part in other:
            print(f"{compared(other[part], this[part])}  {name}, {part}", flush=True)


if __name__ == "__main__":
    main()
