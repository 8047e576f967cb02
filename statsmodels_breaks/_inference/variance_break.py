"""Whether the errors' covariance broke, and when, by permuting blocks of the errors.

Dates here count the errors before the break.
"""

from dataclasses import dataclass, replace

import numpy as np

from .._core.arrays import Floats, Ints, whiten
from .._core.longrun import MOST_PERSISTENT, LongRun, persistence
from .._core.series import StoredSeries
from .._core.variance_break import likelihood_ratios, standardised
from . import engine
from .case import Case, Source
from .date_sets import jump_limit, limit_cutoff
from .nulls import LONGEST_SIMULATED, Outcome, Simulated
from .replication import Replication

_BARTLETT = LongRun("bartlett", "kurozumi")


@dataclass(frozen=True)
class _Shuffle(Case):
    """The likelihood ratio by date. Reordered blocks keep fat tails and memory, but no break."""

    shared = False

    errors: Floats
    block: int
    nobs: int
    dates: Ints

    @classmethod
    def of(cls, errors: Floats, stable: Floats, dates: Ints) -> "_Shuffle":
        """Shuffle ``errors`` in blocks as long as the memory of ``stable``."""
        memory = _BARTLETT.select_bandwidth(StoredSeries(np.ascontiguousarray(stable.T))).max()
        longest = max(min(len(errors), LONGEST_SIMULATED) // 20, 1)
        return cls(errors, int(np.clip(memory, 1, longest)), len(errors), dates)

    def statistics(self, samples: Floats) -> Floats:
        return likelihood_ratios(samples, self.dates)

    def samples(self, rng: np.random.Generator, size: int) -> Floats:
        total, n_blocks = len(self.errors), -(-len(self.errors) // self.block)
        needed = min(self.nobs // self.block + 2, n_blocks)
        blocks, turns = np.empty((size, needed, 1), dtype=np.intp), np.empty(size, dtype=np.intp)
        for draw in range(size):
            blocks[draw, :, 0] = rng.choice(n_blocks, needed, replace=False)
            turns[draw] = rng.integers(total)
        order = (blocks * self.block + np.arange(self.block)).reshape(size, -1)
        # The last block may be short.
        inside = order < total
        rows = order[inside & (inside.cumsum(axis=1) <= self.nobs)].reshape(size, self.nobs)
        return self.errors.take(rows + turns[:, None], axis=0, mode="wrap")

    @property
    def values_per_draw(self) -> int:
        return 4 * self.nobs * self.errors.shape[1] ** 2

    def reps(self, source: Source) -> int:
        return 399

    def at(self, rows: Ints) -> "_Shuffle":
        shortest = min(self.errors.shape[1] + 2, int(self.dates[0]))
        scaled = np.rint(self.dates * (len(rows) / self.nobs)).astype(np.intp)
        dates = np.unique(scaled.clip(shortest, len(rows) - shortest))
        return replace(self, nobs=len(rows), dates=dates)


def variance_test(errors: Floats, dates: Ints, replication: Replication) -> tuple[Floats, Outcome]:
    """Return the likelihood ratio by date, and the test of its largest value."""
    path = likelihood_ratios(errors[None], dates)[0]
    stable = standardised(errors, dates[path.argmax()])

    def judged(draws: Floats) -> Outcome:
        return Simulated(np.fmax.reduce(draws, axis=1), True, "permutation").judge(path.max())

    shuffle = _Shuffle.of(errors, stable, dates)
    drawn = engine.draw(shuffle, replication, pvalues=lambda draws: [judged(draws)["pvalue"]])
    return path, judged(drawn.values)


def variance_date_set(errors: Floats, dates: Ints, alpha: float, replication: Replication) -> Ints:
    """Return the dates that the likelihood ratio does not reject.

    A date's cut-off is the larger of its quantiles for a large break and for none.
    """
    path = likelihood_ratios(errors[None], dates)[0]
    stable = standardised(errors, dates[path.argmax()])
    # Fat tails and serial correlation make the squares noisier than the Gaussian's 2p.
    squares = (stable**2).sum(axis=1) - stable.shape[1]
    noise = _BARTLETT.variance(StoredSeries(squares[None]))[0][0] / (2 * stable.shape[1])
    large_break = max(noise, 1.0) * limit_cutoff(jump_limit, alpha, np.ones(1))
    drawn = engine.draw(_Shuffle.of(stable, stable, dates), replication)
    shuffle, draws = drawn.case, drawn.values
    quantiles = np.nanquantile(np.fmax.reduce(draws, axis=1)[:, None] - draws, 1 - alpha, axis=0)
    no_break = np.interp(dates * shuffle.nobs / len(errors), shuffle.dates, quantiles)
    # A persistent error stays large for a while after its shocks shrink, which would
    # put the date late. So the error's AR(1) innovations get a say as well.
    filtered = errors.copy()
    filtered[:, :1] = whiten(errors[:, :1], persistence(stable[:, :1], 0, MOST_PERSISTENT))
    other = likelihood_ratios(filtered[None], dates)[0]
    ratios = np.fmin(path.max() - path, other.max() - other)
    return dates[ratios <= np.maximum(large_break, no_break)]
