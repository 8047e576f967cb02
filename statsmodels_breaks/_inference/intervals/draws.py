"""What the bootstraps for intervals share: their signs, their one setting, and their inversion."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import ndtri

from ..._core.arrays import Floats

# Draws are made at the slowest adjustment that gives an estimate as fast as ours this often.
Q = 0.10
DRAWS = 199
DRAWS_FOR_ROOT = 99
# Beyond this many rows the limit's formula serves.
LONGEST_DRAWN = 5000
Z = float(ndtri(0.975))
_SEED = 0
_VALUES_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Errors:
    """A fit's covariance, the root at which it was drawn, and an ECM's long-run errors."""

    covariance: Floats
    root: float
    long_run: Floats | None = None


@lru_cache(maxsize=4)
def signs(nobs: int) -> Floats:
    """Return (draws, nobs) random signs. A row has the same ones however long the sample is."""
    values = 2.0 * np.random.default_rng(_SEED).integers(2, size=(nobs, DRAWS)) - 1.0
    values = np.ascontiguousarray(values.T)
    values.flags.writeable = False
    return values


def in_blocks(function: Callable[[Floats], Floats], draws: Floats, width: int) -> Floats:
    """Apply ``function`` to as many draws at a time as memory allows, at ``width`` columns each."""
    blocks = np.array_split(draws, min(-(-draws.size * width // _VALUES_AT_ONCE), len(draws)))
    return np.concatenate([function(block) for block in blocks])


def inverted(
    estimate: float, margin: Callable[[float], float], start: float, most: float, steps: int = 3
) -> float:
    """Find the value that lies its own ``margin`` above the estimate, by fixed-point steps."""
    value = start
    for _ in range(steps):
        previous, value = value, min(estimate + margin(value), most)
        if value == previous:
            break
    return value


def quantile(draws: Floats, probability: float | Floats) -> Floats:
    """Return the quantile over the first axis that a further draw stays below this often."""
    return np.asarray(np.quantile(draws, probability, axis=0, method="weibull"))


def as_standard_error(deviations: Floats) -> Floats:
    """Return the error of which 1.96 hold 95% of the draws. A ratio's draws have no variance."""
    return quantile(np.abs(deviations), 0.95) / Z


def mean_square(deviations: Floats) -> Floats:
    """Return the draws' mean cross-products about the truth, which count any bias."""
    return np.asarray(deviations.T @ deviations / len(deviations))
