"""The one way in which a system's null model allows for a variance that changes.

Unweighted, its many coefficients would be fitted to the few loud dates, and would take away the
very shocks that the bootstrap is to keep.
"""

from collections.abc import Callable

import numpy as np
from scipy.ndimage import uniform_filter1d

from .._core.arrays import Floats

_LEAST_KEPT = 0.1


def _local_spread(resid: Floats) -> Floats:
    squares = (np.linalg.qr(resid)[0] ** 2).sum(axis=1, keepdims=True)
    local = uniform_filter1d(squares, max(len(squares) // 12, 7), axis=0)
    return np.asarray(np.sqrt(local.clip(1e-6 * local.max())))


def spread_by_row(resid: Floats, refitted: Callable[[Floats], Floats]) -> Floats:
    """Return the shocks' size around each row, (rows, 1), from a fit that is weighted once.

    ``refitted`` gives the residuals of the fit whose rows are divided by a spread.
    """
    return _local_spread(refitted(_local_spread(resid)))


def as_shocks(resid: Floats, kept: Floats) -> Floats:
    """Give residuals the size of shocks, of whose variance they have ``kept`` a share."""
    return np.asarray(resid / np.sqrt(kept.clip(_LEAST_KEPT)))
