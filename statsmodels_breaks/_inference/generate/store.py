"""Simulated draws, cached on disk in blocks so that a run can stop and resume."""

import json
import zlib
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..._core.arrays import Floats
from ..replication import Replication, run_tasks
from ..tables import PROBABILITIES, case_key

SEED = 19960101
ROUNDS = 4

Case = tuple[Hashable, ...]


@dataclass(frozen=True)
class Experiment:
    """The draws behind one table.

    ``draw(case, nobs, rng, size)`` returns the statistics of ``size`` samples, and
    ``draws`` says how many to make at each sample size. ``fit(case, draws)`` turns a
    case's draws, by sample size, into what the table stores. The random streams are
    keyed by ``stream``, or else by the name.
    """

    name: str
    cases: Sequence[Case]
    draws: Mapping[int, int]
    draw: Callable[[Any, int, np.random.Generator, int], Floats]
    fit: Callable[[Any, Mapping[int, Floats]], Floats]
    stream: str = ""

    def _file(self, cache: Path, case: Case, nobs: int, block: int) -> Path:
        size = self.draws[nobs] // ROUNDS
        return cache / self.name / f"{case_key(*case, nobs, size, block)}.npy"

    def _simulate_block(self, item: tuple[Path, Case, int]) -> None:
        file, case, nobs = item
        seed = (SEED << 32) + zlib.crc32(f"{self.stream or self.name}/{file.stem}".encode())
        replication = Replication(self.draws[nobs] // ROUNDS, seed, progress=False)
        values = replication.run(lambda rng, size: self.draw(case, nobs, rng, size), 10 * nobs)
        file.parent.mkdir(parents=True, exist_ok=True)
        unfinished = file.with_suffix(".part.npy")
        np.save(unfinished, values.astype(np.float32))
        unfinished.replace(file)

    def simulate(self, cache: Path, rounds: int, n_jobs: int) -> None:
        """Make the blocks of the first ``rounds`` rounds that the cache lacks."""
        items = [
            (file, case, nobs)
            for block in range(rounds)
            for case in self.cases
            for nobs in self.draws
            if not (file := self._file(cache, case, nobs, block)).exists()
        ]
        run_tasks(self._simulate_block, items, n_jobs, label=self.name)

    def load(self, cache: Path, case: Case, rounds: int) -> dict[int, Floats]:
        """Read a case's draws, by sample size."""
        return {
            nobs: np.concatenate([np.load(self._file(cache, case, nobs, b)) for b in range(rounds)])
            for nobs in self.draws
        }

    def fingerprint(self) -> list[float]:
        """Return a few seeded draws, which change if the statistic does."""
        draws = self.draw(self.cases[-1], min(self.draws) * 2, np.random.default_rng(SEED), 1)
        return [float(value) for value in draws.ravel()[-13:]]

    def write(self, cache: Path, rounds: int, folder: Path) -> None:
        """Fit every case and store the table, with a record of how it was made."""
        draws = {nobs: count // ROUNDS * rounds for nobs, count in self.draws.items()}
        provenance = {
            "command": f"python -m {__package__} {self.name}",
            "seed": SEED,
            "generator": "numpy PCG64",
            "numpy": np.__version__,
            "draws_by_sample_size": draws,
            "draws_per_case": sum(draws.values()),
            "fingerprint": self.fingerprint(),
            "probabilities": PROBABILITIES.round(6).tolist(),
        }
        arrays: dict[str, Any] = {"provenance": json.dumps(provenance)}
        for case in self.cases:
            surface = self.fit(case, self.load(cache, case, rounds))
            # Sixteen binary places are far finer than the noise, and compress well.
            arrays[case_key(*case)] = (np.round(surface * 2**16) / 2**16).astype(np.float32)
        np.savez_compressed(folder / f"{self.name}.npz", **arrays)
