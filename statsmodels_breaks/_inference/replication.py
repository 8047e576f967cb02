"""The one runner behind bootstraps, simulations, tables and screening."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from joblib import Parallel, delayed, parallel_config
from tqdm import tqdm

from .._core.arrays import Floats

Draw = Callable[[np.random.Generator, int], Floats]

_SECONDS_BEFORE_BAR = 2.0
_BAR: ContextVar[Any] = ContextVar("bar", default=None)


def _run_alone(task: Callable[[Any], Any], item: Any) -> Any:
    """Run a task without letting it start workers of its own."""
    with parallel_config(backend="sequential"):
        return task(item)


@contextmanager
def progress_bar(
    progress: bool | None, label: str, total: int | None = None
) -> Iterator[Callable[[], Any]]:
    """Yield what to call after each step. Runs within it keep this bar alive, and show no other.

    With ``progress=None`` it appears only on a terminal, once the run proves long.
    """
    if (outer := _BAR.get()) is not None:
        yield partial(outer.update, int(outer.total is None))
    # Under pythonw there is no stream to draw a bar on.
    elif progress is False or sys.stderr is None or getattr(sys.stderr, "closed", False):
        yield lambda: None
    else:
        delay, hidden = (0.0, False) if progress else (_SECONDS_BEFORE_BAR, None)
        with tqdm(None, label, total, leave=False, delay=delay, disable=hidden, miniters=0) as bar:
            token = _BAR.set(bar)
            try:
                yield bar.update
            finally:
                _BAR.reset(token)


def run_tasks(
    task: Callable[[Any], Any],
    items: Sequence[Any],
    n_jobs: int = 1,
    progress: bool | None = None,
    label: str = "",
) -> list[Any]:
    """Return ``task(item)`` for each item in order, on joblib's active backend."""
    calls = (delayed(_run_alone)(task, item) for item in items)
    try:
        parallel = Parallel(n_jobs=n_jobs, return_as="generator")
    except ValueError:
        # Some backends, multiprocessing among them, return everything at the end.
        parallel = Parallel(n_jobs=n_jobs)
    results = []
    with progress_bar(progress, label, len(items)) as advance:
        for result in parallel(calls):
            results.append(result)
            advance()
    return results


@dataclass(frozen=True)
class _Batch:
    draw: Draw
    seed: int

    def __call__(self, item: tuple[tuple[int, ...], int]) -> Floats:
        key, size = item
        stream = np.random.SeedSequence(self.seed, spawn_key=key)
        return self.draw(np.random.default_rng(stream), size)


@dataclass(frozen=True)
class Replication:
    """How many draws to make, from which seed, and on how many workers.

    ``reps`` is 0 until the source of the draws has supplied its default.
    """

    reps: int
    seed: int = 0
    n_jobs: int = 1
    progress: bool | None = None

    def or_reps(self, default: int) -> "Replication":
        """Make ``default`` draws, unless the user has given a number."""
        return self if self.reps else replace(self, reps=default)

    def keywords(self, pvalue_method: str) -> dict[str, Any]:
        """Return the arguments that pass these settings on to a test's ``fit``."""
        draws = {"reps": self.reps or None, "rng": self.seed, "n_jobs": self.n_jobs}
        return draws | {"pvalue_method": pvalue_method, "progress": self.progress}

    def run(
        self, draw: Draw, values_per_draw: int, label: str = "simulating", stage: int = 0
    ) -> Floats:
        """Stack ``draw(rng, size)`` over batches, along the first axis.

        Batches and their random streams depend on the problem alone, so the workers
        cannot change the answer. ``values_per_draw`` bounds a batch's memory. A later ``stage``
        has new streams.
        """
        size = int(np.clip(500_000 // values_per_draw, 1, 250))
        starts = range(0, self.reps, size)
        keys = [(position, stage) if stage else (position,) for position in range(len(starts))]
        items = [(key, min(size, self.reps - at)) for key, at in zip(keys, starts, strict=True)]
        batches = run_tasks(_Batch(draw, self.seed), items, self.n_jobs, self.progress, label)
        return np.concatenate(batches)


def random_walks(rng: np.random.Generator, size: int, nobs: int, n_series: int) -> Floats:
    """Draw independent Gaussian random walks, shape (size, nobs, n_series)."""
    return rng.standard_normal((size, nobs, n_series)).cumsum(axis=1)


def random_signs(rng: np.random.Generator, size: int, nobs: int) -> Floats:
    """Draw the wild bootstrap's Rademacher multipliers, shape (size, nobs, 1)."""
    return 2.0 * rng.integers(2, size=(size, nobs, 1)) - 1.0
