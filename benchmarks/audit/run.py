"""Measure an entry in each of its worlds, and average over the ordinary and the crowded ones."""

import warnings
import zlib
from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
from joblib import Parallel, delayed

from . import intervals
from .registry import Entry
from .world import WORLDS, World

SAMPLES = {"null": 32, "blatant": 12, "modest": 12, "intervals": 20}
TASKS = {"tests": ("null", "blatant", "modest"), "intervals": ("intervals",)}
# A Monte Carlo test has its level with any number of draws. Its power needs more of them.
_REPS = {"null": 39, "modest": 99, "blatant": 99, "intervals": 199}


@dataclass
class Tally:
    """Outcomes by part, ours and the published intervals, and the samples refused or warned of."""

    outcomes: dict = field(default_factory=lambda: defaultdict(list))
    published: dict = field(default_factory=lambda: defaultdict(list))
    counts: Counter = field(default_factory=Counter)

    @property
    def figures(self) -> dict[str, float]:
        """Each part's per cent, and an interval's median width over the published one's."""
        found = {name: 100 * np.mean([*map(bool, each)]) for name, each in self.outcomes.items()}
        for name, theirs in self.published.items():
            ours = np.median([one.width for one in self.outcomes[name]])
            # The true date, alone in every published set, would leave no width to divide by.
            least = 1.0 if name.startswith("dates") else 0.0
            found[f"width of {name}"] = ours / max(
                intervals.width_at_true_critical_value(theirs), least
            )
        return {name: float(value) for name, value in found.items()}


def world_of(entry: Entry, number: int, seed: int) -> World:
    rng = np.random.default_rng([seed, zlib.crc32(entry.title.encode()), number])
    world = World.draw(rng, number, entry.limits)
    return replace(world, options=entry.options(rng, world))


def _published(res):
    """Return the published fit, without the many draws of a p-value that is not read."""
    if hasattr(res, "pvalue"):
        return res.model.fit(procedure="published", pvalue_method="simulate", reps=1)
    return res.published


def _one_sample(entry: Entry, world: World, task: str, rng, tally: Tally, published: bool) -> None:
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
        if covering and parts and published:
            # Some models have a published procedure only for some worlds.
            with suppress(ValueError):
                for name, value in entry.covers(_published(res), data, draws).items():
                    tally.published[name].append(value)
    for name, value in parts.items():
        tally.outcomes[name].append(value)


def measure(entry: Entry, world: World, task: str, samples: int, published: bool = True) -> Tally:
    """Run ``samples`` of one of the tasks in `SAMPLES`. A warning excuses no outcome."""
    tally, rng = Tally(), np.random.default_rng([world.seed, zlib.crc32(task.encode()), 0])
    for _ in range(samples):
        _one_sample(entry, world, task, rng, tally, published)
        if task == "intervals" and not tally.outcomes and not tally.counts["refused"]:
            # This world has no interval to check.
            return Tally()
    return tally


def _averaged(figures: list[dict], counts: Counter) -> dict[str, float]:
    """Take each rate's mean over the worlds, and each width's median."""
    found = {}
    for name in dict.fromkeys(name for one in figures for name in one):
        average = np.median if name.startswith("width") else np.mean
        found[name] = float(average([one[name] for one in figures if name in one]))
    tried = max(counts["tried"], 1)
    return found | {name: 100 * counts[name] / tried for name in ("refused", "warned")}


def audit(entry: Entry, part: str, seed: int = 0, jobs: int = 1, scale: float = 1.0) -> dict:
    """Return the figures of a part of `TASKS`: "ordinary", "crowded", and "each" world's."""
    worlds = [world_of(entry, number, seed) for number in range(WORLDS)]
    figures, counts = [{} for _ in worlds], {False: Counter(), True: Counter()}
    for task in TASKS[part]:
        # A critical value needs every sample.
        samples = max(round(SAMPLES[task] * scale / (1 if task == "intervals" else entry.cost)), 1)
        tallies = Parallel(jobs)(delayed(measure)(entry, w, task, samples) for w in worlds)
        for world, own, tally in zip(worlds, figures, tallies, strict=True):
            own |= tally.figures
            counts[world.crowded] += tally.counts
    pairs = list(zip(worlds, figures, strict=True))
    found = {
        kind: _averaged([own for world, own in pairs if world.crowded == crowded], counts[crowded])
        for kind, crowded in (("ordinary", False), ("crowded", True))
    }
    return found | {"each": {f"{world}{', crowded' * world.crowded}": own for world, own in pairs}}


def parts_of(entry: Entry) -> list[str]:
    """List the parts of `TASKS` that an entry has."""
    return [part for part in TASKS if (entry.covers if part == "intervals" else entry.sample)]
