"""Whether the errors' covariance broke, and when, by permuting blocks of the errors.

Dates here count the errors before the break.
"""

from dataclasses import dataclass

import numpy as np

from .._core.arrays import Floats, Ints, whiten
from .._core.longrun import MOST_PERSISTENT, LongRun, persistence
from .._core.series import StoredSeries
from .._core.variance_break import likelihood_ratios, standardised
from .date_sets import jump_limit, limit_cutoff
from .nulls import LONGEST_SIMULATED, Outcome, Simulated
from .replication import Replication

_BARTLETT = LongRun("bartlett", "kurozumi")


@dataclass(frozen=True)
class _Shuffle:
    """Reorders blocks, which removes a break but keeps fat tails and short memory."""

    errors: Floats
    block: int
    nobs: int
    dates: Ints

    @classmethod
    def of(cls, errors: Floats, stable: Floats, dates: Ints) -> "_Shuffle":
        """Shuffle ``errors`` in blocks as long as the memory of ``stable``."""
        memory = _BARTLETT.select_bandwidth(StoredSeries(np.ascontiguousarray(stable.T))).max()
        nobs = min(len(errors), LONGEST_SIMULATED)
        block = int(np.clip(memory, 1, max(nobs // 20, 1)))
        ratio = nobs / len(errors)
        shortest = min(errors.shape[1] + 2, int(dates[0]))
        scaled = np.rint(dates * ratio).astype(np.intp).clip(shortest, nobs - shortest)
        return cls(errors, block, nobs, np.unique(scaled))

    def __call__(self, rng: np.random.Generator, size: int) -> Floats:
        total, n_blocks = len(self.errors), -(-len(self.errors) // self.block)
        needed = min(self.nobs // self.block + 2, n_blocks)
        rows = np.empty((size, self.nobs), dtype=np.intp)
        for draw in range(size):
            starts = rng.choice(n_blocks, needed, replace=False) * self.block
            order = (starts[:, None] + np.arange(self.block)).ravel()
            rows[draw] = (order[order < total][: self.nobs] + rng.integers(total)) % total
        return likelihood_ratios(self.errors[rows], self.dates)

    def run(self, replication: Replication) -> Floats:
        """Return the likelihood ratios by date of every draw."""
        return replication.run(self, 4 * self.nobs * self.errors.shape[1] ** 2, "permuting")


def variance_test(errors: Floats, dates: Ints, replication: Replication) -> tuple[Floats, Outcome]:
    """Return the likelihood ratio by date, and the test of its largest value."""
    path = likelihood_ratios(errors[None], dates)[0]
    stable = standardised(errors, dates[path.argmax()])
    draws = _Shuffle.of(errors, stable, dates).run(replication)
    draws = np.fmax.reduce(draws, axis=1)
    return path, Simulated(draws, True, "permutation").judge(path.max())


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
    shuffle = _Shuffle.of(stable, stable, dates)
    draws = shuffle.run(replication)
    quantiles = np.nanquantile(np.fmax.reduce(draws, axis=1)[:, None] - draws, 1 - alpha, axis=0)
    no_break = np.interp(dates * shuffle.nobs / len(errors), shuffle.dates, quantiles)
    # A persistent error stays large for a while after its shocks shrink, which would
    # put the date late. So the error's AR(1) innovations get a say as well.
    filtered = errors.copy()
    filtered[:, :1] = whiten(errors[:, :1], persistence(stable[:, :1], 0, MOST_PERSISTENT))
    other = likelihood_ratios(filtered[None], dates)[0]
    ratios = np.fmin(path.max() - path, other.max() - other)
    return dates[ratios <= np.maximum(large_break, no_break)]
