"""Bai and Perron's (2003) dynamic programme for the best partition of a sample."""

import numpy as np

from .arrays import Floats, Ints, cholesky
from .design import DateRange

# Segments in one step of the programme: few enough to stay in the cache.
_BLOCK = 16_384


def _explained(moments: Floats, starts: slice, stops: slice) -> Floats:
    """Return each segment's explained sum of squares, shape (stops, starts)."""
    segments = moments[..., stops, None] - moments[..., None, starts]
    scores = cholesky(segments)[-1]
    return np.asarray(np.einsum("k...,k...->...", scores, scores))


def best_partition(terms: Floats, endog: Floats, dates: DateRange, n_breaks: int) -> Ints:
    """Minimise the sum of squares when every coefficient on ``terms`` shifts.

    Each segment that leaves room for the other breaks is fitted once, so time is quadratic in
    the sample size and memory linear.
    """
    nobs, width = terms.shape
    first, last, gap = dates.first, dates.last, dates.gap
    basis = np.linalg.qr(terms)[0]
    columns = np.column_stack([basis, endog - basis @ (basis.T @ endog)]).T
    moments = np.zeros((width + 1, width, nobs + 1))
    np.cumsum(columns[:, None] * columns[:-1], axis=-1, out=moments[..., 1:])
    # most[k, stop] is the largest explained sum of squares of rows :stop with k breaks.
    most = np.full((n_breaks, nobs + 1), -np.inf)
    last_break = np.zeros(most.shape, dtype=np.intp)
    admissible = slice(first, last + 1)
    most[0, admissible] = _explained(moments, slice(0, 1), admissible)[:, 0]
    slack = last - first - (n_breaks - 1) * gap
    step = max(min(gap, _BLOCK // (slack + 1)), 1)
    for begin in range(first + gap, last + 1, step):
        stops = np.arange(begin, min(begin + step, last + 1))
        layers = [k for k in range(1, n_breaks) if begin - slack <= first + k * gap <= stops[-1]]
        if not layers:
            continue
        starts = np.arange(first + (layers[0] - 1) * gap, stops[-1] - gap + 1)
        before, within = slice(starts[0], starts[-1] + 1), slice(begin, stops[-1] + 1)
        explained = _explained(moments, before, within)
        explained[:, -step:][stops[:, None] - starts[-step:] < gap] = -np.inf
        for k in layers:
            totals = most[k - 1, before] + explained
            best = totals.argmax(axis=1)
            most[k, within], last_break[k, within] = totals[stops - begin, best], starts[best]
    totals = most[-1, admissible] + _explained(moments, admissible, slice(nobs, None))[0]
    found = [first + int(totals.argmax())]
    for k in range(n_breaks - 1, 0, -1):
        found.append(int(last_break[k, found[-1]]))
    return np.array(found[::-1], dtype=np.intp)
