"""Finding a series that is another one, shifted in time."""

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft

from .arrays import Floats

# A year of daily rows is the longest lag, and so many rows are enough to see it.
_LONGEST_LAG, _ROWS_COMPARED = 366, 1500
_ROUNDING = 1e-3


def _is_multiple(one: Floats, other: Floats) -> bool:
    """Whether changes are in a fixed ratio; but for a few, which filling or dropping rows makes."""
    moves = (one != 0) | (other != 0)
    both = (one != 0) & (other != 0)
    if both.sum() < 8:
        return False
    ratios = one[both] / other[both]
    usual = np.sort(ratios)[len(ratios) // 2]
    return bool((np.abs(ratios / usual - 1) < _ROUNDING).sum() > 0.8 * moves.sum())


def lags_of(series: Floats, others: Floats) -> dict[int, int]:
    """Map each column of ``others`` that is a lag of ``series`` to that lag; a lead is negative.

    Units and origins may differ.
    """
    changes = np.diff(np.c_[series, others][-_ROWS_COMPARED:], axis=0)
    count = len(changes)
    reach = min(_LONGEST_LAG, count // 2)
    # Signs, so that a filled value cannot outweigh the rest. A drift is taken out first.
    signs = np.sign(changes - np.sort(changes, axis=0)[count // 2])
    length = next_fast_len(count + reach)
    spectra = rfft(signs, length, axis=0)
    lags = np.arange(-reach, reach + 1)
    products = irfft(spectra[:, 1:] * spectra[:, :1].conj(), length, axis=0)[lags]
    found = {}
    for column, lag in enumerate(lags[np.abs(products).argmax(axis=0)].tolist()):
        later = changes[max(lag, 0) : count + min(lag, 0), column + 1]
        earlier = changes[max(-lag, 0) : count - max(lag, 0), 0]
        # In a pure trend or an exponential, every lag is a multiple of the series itself.
        if (
            lag
            and _is_multiple(later, earlier)
            and not _is_multiple(*changes[:, [column + 1, 0]].T)
        ):
            found[column] = lag
    return found
