"""Measure an entry in each of its worlds, and in the worst of them again on fresh samples."""

import warnings
import zlib
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace

import numpy as np
from joblib import Parallel, delayed

from . import intervals
from .registry import Entry
from .world import WORLDS, World

# Samples in each world, and in each of the worst again.
SAMPLES = {"null": (32, 240), "blatant": (12, 100), "modest": (12, 0), "intervals": (20, 160)}
_RETRIED = 3
# A Monte Carlo test has its level with any number of draws. Its power needs more of them.
_REPS = {"null": 39, "modest": 99, "blatant": 99, "intervals": 199}


@dataclass
class Tally:
    """Outcomes by part, with how many samples were tried, refused and warned of."""

    outcomes: dict = field(default_factory=lambda: defaultdict(list))
    counts: Counter = field(default_factory=Counter)

    def rates(self, prefix: str) -> dict[str, float]:
        """Return the per cent of each part whose name begins so."""
        return {
            name.removeprefix(prefix): 100 * float(np.mean(values))
            for name, values in self.outcomes.items()
            if name.startswith(prefix)
        }


def world_of(entry: Entry, number: int, seed: int) -> World:
    rng = np.random.default_rng([seed, zlib.crc32(entry.title.encode()), number])
    world = World.draw(rng, number, entry.limits)
    return replace(world, options=entry.options(rng, world))


def _one_sample(entry: Entry, world: World, task: str, rng, tally: Tally) -> None:
    covering = task == "intervals"
    data = entry.truth(world, rng) if covering else entry.sample(world, rng, task)
    draws = {"reps": _REPS[task], "rng": int(rng.integers(2**31)), "progress": False}
    tally.counts["tried"] += 1
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            if covering:
                res = (entry.estimate or entry.fit)(data, **draws | {"reps": 1})
                parts = entry.covers(res, data, draws)
            else:
                found = entry.rejects(entry.fit(data, **draws), data, task)
                parts = {f"{task}: {name}": value for name, value in found.items()}
        except np.linalg.LinAlgError:
            # It is a ValueError, but a crash and no refusal.
            raise
        except ValueError:
            tally.counts["refused"] += 1
            return
        tally.counts["warned"] += bool(caught)
        if entry.classical and not covering:
            parts[f"classical {task}: "] = entry.classical[1](data, task)
    for name, value in parts.items():
        tally.outcomes[name].append(bool(value))


def measure(entry: Entry, world: World, task: str, samples: int, fresh: bool = False) -> Tally:
    """Run ``samples`` of one of the tasks in `SAMPLES`. A warning excuses no outcome."""
    tally, rng = Tally(), np.random.default_rng([world.seed, zlib.crc32(task.encode()), fresh])
    for _ in range(samples):
        _one_sample(entry, world, task, rng, tally)
        if task == "intervals" and not tally.outcomes and not tally.counts["refused"]:
            # This world has no interval to check.
            return Tally()
    return tally


def audit(entry: Entry, seed: int = 0, jobs: int = 1, scale: float = 1.0) -> dict:
    """Return each figure's mean, its worst world with the fresh rate there, and "each" world's."""
    worlds = [world_of(entry, number, seed) for number in range(WORLDS)]
    tasks = [t for t in SAMPLES if (entry.covers if t == "intervals" else entry.sample)]
    parallel, counts, figures = Parallel(jobs), Counter(), {}
    each = {str(world): {} for world in worlds}

    def run(task: str, chosen: list[World], fresh: bool) -> list[Tally]:
        samples = max(round(SAMPLES[task][fresh] * scale / entry.cost), 1)
        return parallel(delayed(measure)(entry, w, task, samples, fresh) for w in chosen)

    for task in tasks:
        tallies = run(task, worlds, False)
        counts += sum((tally.counts for tally in tallies), Counter())
        for world, tally in zip(worlds, tallies, strict=True):
            each[str(world)] |= tally.rates("")
        for name in intervals.COLUMNS if task == "intervals" else (task, f"classical {task}"):
            rates = [tally.rates(f"{name}: ") for tally in tallies]
            if not any(rates):
                continue
            figures[name] = {"mean": float(np.mean([np.mean([*r.values()]) for r in rates if r]))}
            if name.startswith("classical") or not SAMPLES[task][1]:
                continue
            sign = -1 if task == "null" else 1
            ranked = sorted(
                (min(sign * v for v in r.values()), n) for n, r in enumerate(rates) if r
            )
            worst = [worlds[n] for _, n in ranked[:_RETRIED]]
            rate, part, world = min(
                (sign * rate, part, str(world))
                for world, tally in zip(worst, run(task, worst, True), strict=True)
                for part, rate in tally.rates(f"{name}: ").items()
            )
            figures[name] |= {"worst": sign * rate, "part": part, "world": world}
    shares = {name: 100 * counts[name] / counts["tried"] for name in ("refused", "warned")}
    return figures | shares | {"each": each}
