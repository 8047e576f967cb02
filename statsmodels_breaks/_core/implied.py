"""Lagged products of the residuals at every date of one break, in linear time.

In each regime the residual is a fixed combination of the same columns. So time is cut
into chunks, and the columns' lagged moments are summed chunk by chunk, once. For a
date, the chunks before its own give a quadratic form in the first regime's weights,
and those well after it one in the second's. Only the two chunks in between, where a lag
can straddle the break, are written out.
"""

import numpy as np
from numpy.lib.stride_tricks import as_strided

from .arrays import Floats, Ints, transposed
from .scan import Fits, Scan
from .series import SeriesStack, lagged_dots

_SHORTEST_CHUNK = 16
_FEWEST_LAGS = 8


class ChunkedMoments:
    """The lagged moments of a scan's columns, shared by all its blocks of dates."""

    def __init__(self, scan: Scan) -> None:
        self._columns = scan.columns
        self._known: dict[range, tuple[Floats, Floats]] = {}

    def at(self, lags: range) -> tuple[Floats, Floats]:
        """Return the columns around each chunk, and the moments summed before each chunk.

        The shapes are (samples, chunks, columns, window) and (samples, chunks + 1,
        lags, columns squared). A window is a chunk, the next, and the lags before them.
        """
        if lags not in self._known:
            width, n_samples, nobs = self._columns.shape
            reach, size = lags[-1], chunk_size(lags)
            n_chunks = nobs // size + 2
            padded = np.zeros((n_samples, width, reach + (n_chunks + 1) * size))
            padded[..., reach : reach + nobs] = self._columns.swapaxes(0, 1)
            by_sample, by_column, by_time = padded.strides
            outer = (by_sample, size * by_time)
            windows = as_strided(
                padded, (n_samples, n_chunks, width, reach + 2 * size), (*outer, by_column, by_time)
            )
            lagged = as_strided(
                padded[..., reach - lags[0] :],
                (n_samples, n_chunks, len(lags), size, width),
                (*outer, -by_time, by_time, by_column),
            )
            sums = np.zeros((n_samples, n_chunks + 1, len(lags), width, width))
            np.matmul(windows[:, :, None, :, reach : reach + size], lagged, out=sums[:, 1:])
            np.cumsum(sums, axis=1, out=sums)
            if len(self._known) > 2:
                self._known.popitem()
            self._known[lags] = windows, sums.reshape(*sums.shape[:3], -1)
        return self._known[lags]


def chunk_size(lags: range) -> int:
    """Return a length that no lag can jump over."""
    return max(lags[-1], _SHORTEST_CHUNK)


class ImpliedResiduals(SeriesStack):
    """The residuals at consecutive dates of one break, never written out in full."""

    def __init__(self, fits: Fits, moments: ChunkedMoments) -> None:
        super().__init__(fits.scan.nobs, fits.scan.n_samples * len(fits.dates))
        self._fits, self._moments = fits, moments

    def _lagged_products(self, lags: range) -> Floats:
        lags = range(lags.start, max(lags.stop, lags.start + _FEWEST_LAGS))
        windows, sums = self._moments.at(lags)
        reach, size, dates = lags[-1], chunk_size(lags), self._fits.dates[:, 0]
        first, stop = dates[0] // size, dates[-1] // size + 1
        used = slice(dates[0] - first * size, dates[-1] + 1 - first * size)
        n_samples, width = len(windows), windows.shape[2]
        # Each regime's weights, arranged by the chunk that holds the date.
        weights = np.zeros((2, width, n_samples, (stop - first) * size))
        weights[..., used] = self._fits.regime_weights
        squares = (weights[:, :, None] * weights[:, None]).reshape(2, width**2, n_samples, -1, size)
        before, after = weights.reshape(2, width, n_samples, -1, size).transpose(0, 2, 3, 4, 1)
        near = before @ windows[:, first:stop]
        broken = np.arange(-reach, 2 * size) >= np.arange(size)[:, None]
        np.copyto(near, after @ windows[:, first:stop], where=broken)
        far = sums[:, first:stop] @ squares[0].transpose(1, 2, 0, 3)
        far += (sums[:, -1:] - sums[:, first + 2 : stop + 2]) @ squares[1].transpose(1, 2, 0, 3)
        products = far.transpose(2, 0, 1, 3).reshape(len(lags), n_samples, -1)
        products += lagged_dots(near, lags, reach).reshape(products.shape)
        return products[..., used].reshape(len(lags), -1)

    def _head(self, length: int) -> Floats:
        return self._fits.residuals(0, length).T.copy()

    def _tail(self, length: int) -> Floats:
        return self._fits.residuals(max(self.nobs - length, 0)).T[::-1].copy()

    def total(self) -> Floats:
        # Every design has a constant.
        return np.zeros(self._products.shape[1])

    def rows(self, chosen: Ints) -> Floats:
        fits = self._fits
        values = []
        for sample, row in zip(*np.divmod(chosen, len(fits.dates)), strict=True):
            before, after = (weights[:, sample, row] for weights in fits.regime_weights)
            columns, date = fits.scan.columns[:, sample], fits.dates[row, 0]
            values.append(np.concatenate([before @ columns[:, :date], after @ columns[:, date:]]))
        return np.array(values)


class ScatteredResiduals(ImpliedResiduals):
    """The same for one sample, at any dates."""

    def _lagged_products(self, lags: range) -> Floats:
        (windows,), (sums,) = self._moments.at(lags)
        reach, size = lags[-1], chunk_size(lags)
        chunks, within = np.divmod(self._fits.dates[:, 0], size)
        before, after = (weights[:, 0].T[:, None] for weights in self._fits.regime_weights)
        near = before @ windows[chunks]
        broken = np.arange(-reach, 2 * size) >= within[:, None, None]
        np.copyto(near, after @ windows[chunks], where=broken)
        early, late = ((w * transposed(w)).reshape(len(w), -1, 1) for w in (before, after))
        far = sums[chunks] @ early + (sums[-1] - sums[chunks + 2]) @ late
        return np.asarray(far[..., 0].T + lagged_dots(near, lags, reach))


class SharedResiduals(ImpliedResiduals):
    """The same for samples that share their regressors, as a wild bootstrap's do."""

    def _lagged_products(self, lags: range) -> Floats:
        return self._fits.lagged_products(lags).reshape(len(lags), -1)
