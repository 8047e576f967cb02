"""Bai and Perron's (2003) dynamic programme for the best partition of a sample."""

import numpy as np

from .arrays import Floats, Ints, cholesky
from .design import DateRange


def best_partition(terms: Floats, endog: Floats, dates: DateRange, n_breaks: int) -> Ints:
    """Minimise the sum of squares when every coefficient on ``terms`` shifts.

    Each segment's sum of squares is computed once and used at once for every number
    of breaks, so time is quadratic in the sample size and memory linear.
    """
    nobs, width = terms.shape
    basis = np.linalg.qr(terms)[0]
    columns = np.column_stack([basis, endog - basis @ (basis.T @ endog)]).T
    moments = np.zeros((width + 1, width + 1, nobs + 1))
    np.cumsum(columns[:, None] * columns, axis=-1, out=moments[..., 1:])
    # least[k, stop] is the smallest sum of squares of rows :stop with k breaks.
    least = np.full((n_breaks + 1, nobs + 1), np.inf)
    last_break = np.zeros(least.shape, dtype=np.intp)
    for stop in (*range(dates.first, dates.last + 1), nobs):
        latest = dates.last if stop == nobs else stop - dates.gap
        starts = np.r_[0, dates.first : latest + 1]
        segments = moments[..., stop, None] - moments[..., starts]
        scores = cholesky(segments[:, :-1])[-1]
        ssr = segments[-1, -1] - np.einsum("ks,ks->s", scores, scores)
        least[0, stop] = ssr[0]
        totals = least[:-1, starts] + ssr
        least[1:, stop] = totals.min(axis=1)
        last_break[1:, stop] = starts[totals.argmin(axis=1)]
    found = [nobs]
    for remaining in range(n_breaks, 0, -1):
        found.append(int(last_break[remaining, found[-1]]))
    return np.array(found[:0:-1], dtype=np.intp)
