"""What the studies share: seeded trials, and writing their tables for the manual."""

import argparse
import sys
import warnings
import zlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import statsmodels_breaks as smb

RESULTS = Path(__file__).parents[1] / "docs" / "results"
LEVEL = 0.05

Trial = Callable[..., Any]


def published(name: str) -> pd.DataFrame:
    return pd.read_csv(Path(__file__).parent / "published" / f"{name}.csv", dtype={"case": str})


def _run_trials(trial: Trial, arguments: tuple[Any, ...], draws: range) -> list[Any]:
    # A cell's seed is a hash of its description, so none is chosen and none is the tables'.
    seed = zlib.crc32(repr((trial.__name__, arguments)).encode())
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", smb.SerialCorrelationWarning)
        warnings.simplefilter("ignore", smb.InferenceWarning)
        return [trial(np.random.default_rng([seed, draw]), *arguments) for draw in draws]


@dataclass
class Study:
    jobs: int = 1
    scale: float = 1.0

    def draws(self, trial: Trial, reps: int, *arguments: Any) -> np.ndarray:
        """Run ``trial(rng, *arguments)`` ``reps`` times, a row for each."""
        reps = max(int(reps * self.scale), 20)
        blocks = [range(start, min(start + 50, reps)) for start in range(0, reps, 50)]
        done = Parallel(self.jobs)(delayed(_run_trials)(trial, arguments, b) for b in blocks)
        return np.array([row for block in done for row in block], dtype=float)

    def percent(self, trial: Trial, reps: int, *arguments: Any) -> list[str]:
        """Return how often each of a trial's outcomes is true, in per cent."""
        rates = np.atleast_1d(self.draws(trial, reps, *arguments).mean(axis=0))
        return [f"{100 * rate:.1f}" for rate in rates]


def beside(ours: Iterable[Any], theirs: Iterable[Any]) -> list[str]:
    """Put each published figure in brackets after ours."""
    return [f"{a} ({b})" for a, b in zip(ours, theirs, strict=True)]


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def main(*sections: Callable[[Study], str]) -> None:
    """Run a module's sections, and write each to docs/results as soon as it is done."""
    module = sys.modules["__main__"]
    by_name = {section.__name__: section for section in sections}
    parser = argparse.ArgumentParser(description=module.__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(by_name)}; by default all")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument(
        "--scale", type=float, default=1.0, help="share of the draws; only 1 writes"
    )
    parser.add_argument("--resume", action="store_true", help="skip sections already written")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(by_name):
        parser.error(f"no section {unknown.pop()}")
    command = module.__spec__.name.removesuffix(".__main__")
    for name in arguments.sections or by_name:
        file = RESULTS / f"{command.split('.')[-1]}_{name}.md"
        if arguments.resume and file.exists():
            continue
        text = by_name[name](Study(arguments.jobs, arguments.scale))
        print(f"{name}\n{text}\n", flush=True)
        if arguments.scale == 1:
            file.write_text(f"{text}\n\nFrom `python -m {command} {name}`.\n", encoding="utf-8")
