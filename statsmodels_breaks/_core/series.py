"""Many series at once, seen only through their lagged products and their ends.

Unit-root statistics and long-run variances need no more than this, so they can run
on residuals that are never written out. Every array has the series on its last axis.
"""

from abc import ABC, abstractmethod

import numpy as np
from scipy import fft

from .arrays import Floats, Ints

# Beyond this many lags, and products in all, one FFT is cheaper than a dot product for each.
_FFT_LAGS = 80
_FFT_PRODUCTS = 300_000
# Nearly every caller goes on to ask for this many end values, so they are taken at once.
_FEWEST = 4
_FEW_VALUES = 40_000


def lagged_dots(values: Floats, lags: range, skip: int) -> Floats:
    """Sum ``e[t] * e[t - lag]`` over ``t >= skip`` along the last axis; lags come first."""
    values = np.ascontiguousarray(values)
    length, (*leading, step) = values.shape[-1] - skip, values.strides
    shape, strides = (*values.shape[:-1], len(lags), 1, length), (*leading, -step, 0, step)
    lagged: Floats = np.ndarray(shape, values.dtype, values, (skip - lags[0]) * step, strides)
    dots = lagged @ values[..., None, skip:, None]
    return dots.reshape(-1, len(lags)).T


class SeriesStack(ABC):
    """``count`` series of a common length ``nobs``."""

    def __init__(self, nobs: int, count: int) -> None:
        self.nobs, self.count = nobs, count
        self._products = np.empty((0, count))
        self._first = self._last = self._products

    def products(self, max_lag: int) -> Floats:
        """Return the sums of ``e[t] * e[t - j]`` for j = 0, ..., ``max_lag``."""
        if (known := len(self._products)) <= max_lag:
            more = self._lagged_products(range(known, max_lag + 1))
            self._products = np.concatenate([self._products, more]) if known else more
        return self._products[: max_lag + 1]

    def head(self, length: int) -> Floats:
        """Return the first values."""
        if len(self._first) < length:
            self._first = self._head(max(length, _FEWEST))
        return self._first[:length]

    def tail(self, length: int) -> Floats:
        """Return the last values, latest first."""
        if len(self._last) < length:
            self._last = self._tail(max(length, _FEWEST))
        return self._last[:length]

    def filtered(self, rho: Floats) -> "SeriesStack":
        """Return ``e[t] - rho * e[t - 1]``, which is one observation shorter."""
        return _Filtered(self, rho)

    def without_first(self, count: int) -> "SeriesStack":
        """Return the series from position ``count`` on."""
        return _Later(self, count)

    def lag_one_regression(self) -> tuple[Floats, Floats]:
        """Regress ``e[t]`` on ``e[t - 1]``: the slope and the regressor's sum of squares."""
        products = self.products(1)
        squares = products[0] - self.tail(1)[0] ** 2
        return products[1] / squares, squares

    @abstractmethod
    def _lagged_products(self, lags: range) -> Floats:
        """Compute the products at these lags; later ones may follow."""

    @abstractmethod
    def _head(self, length: int) -> Floats: ...

    @abstractmethod
    def _tail(self, length: int) -> Floats: ...

    @abstractmethod
    def total(self) -> Floats:
        """Return the sum of each series."""

    @abstractmethod
    def rows(self, chosen: Ints) -> Floats:
        """Write out some of the series, one in each row."""


class StoredSeries(SeriesStack):
    """Series held in full, one in each row; ``nobs`` leaves out any later columns."""

    def __init__(self, rows: Floats, nobs: int | None = None) -> None:
        super().__init__(nobs or rows.shape[1], len(rows))
        self._rows, self.values = rows, rows[:, :nobs]

    def filtered(self, rho: Floats) -> SeriesStack:
        # For a few series the cost is in the number of steps; for many, in the passes.
        if self.values.size > _FEW_VALUES:
            return super().filtered(rho)
        # With the rows laid end to end, each step is one contiguous pass.
        result = np.einsum("n,nt->nt", rho, self._rows, order="C")
        flat = result.ravel()[:-1]
        np.subtract(self._rows.ravel()[1:], flat, out=flat)
        return StoredSeries(result, self.nobs - 1)

    def _lagged_products(self, lags: range) -> Floats:
        if len(lags) > _FFT_LAGS and len(lags) * self.values.size > _FFT_PRODUCTS:
            size = fft.next_fast_len(self.nobs + lags.stop, real=True)
            spectrum = fft.rfft(self.values, size)
            spectrum *= spectrum.conj()
            return fft.irfft(spectrum, size, overwrite_x=True)[:, lags.start : lags.stop].T
        if lags.stop <= 2:
            rows, end = self.values, self.nobs
            return np.array([(rows[:, None, j:] @ rows[:, : end - j, None])[:, 0, 0] for j in lags])
        padded = np.empty((len(self.values), lags[-1] + self.nobs))
        padded[:, : lags[-1]] = 0.0
        padded[:, lags[-1] :] = self.values
        return lagged_dots(padded, lags, lags[-1])

    def _head(self, length: int) -> Floats:
        return self.values[:, :length].T.copy()

    def _tail(self, length: int) -> Floats:
        return self.values[:, : -length - 1 : -1].T.copy()

    def total(self) -> Floats:
        return np.einsum("nt->n", self.values)

    def rows(self, chosen: Ints) -> Floats:
        return self.values[chosen]


class _Filtered(SeriesStack):
    """A quasi-difference, worked out from the products and ends of its source."""

    def __init__(self, source: SeriesStack, rho: Floats) -> None:
        super().__init__(source.nobs - 1, len(rho))
        self._source = source
        self._rho = rho

    def _lagged_products(self, lags: range) -> Floats:
        rho, source, first, stop = self._rho, self._source, lags.start, lags.stop
        products = source.products(stop)
        earlier = products[np.abs(np.arange(first - 1, stop - 1))]
        padded = (1 + rho**2) * products[first:stop] - rho * (earlier + products[first + 1 :])
        # Filtering the zero-padded source adds one value at each end; take both out.
        before, after = source.head(1), -rho * source.tail(1)
        padded -= before * np.concatenate([before, self.head(stop - 1)])[first:]
        padded -= after * np.concatenate([after, self.tail(stop - 1)])[first:]
        return padded

    def _head(self, length: int) -> Floats:
        values = self._source.head(length + 1)
        return values[1:] - self._rho * values[:-1]

    def _tail(self, length: int) -> Floats:
        values = self._source.tail(length + 1)
        return values[:-1] - self._rho * values[1:]

    def total(self) -> Floats:
        total = self._source.total()
        return total - self._source.head(1)[0] - self._rho * (total - self._source.tail(1)[0])

    def rows(self, chosen: Ints) -> Floats:
        values = self._source.rows(chosen)
        return values[:, 1:] - self._rho[chosen, None] * values[:, :-1]


class _Later(SeriesStack):
    """A series without its first values, worked out from the products and ends of the whole."""

    def __init__(self, source: SeriesStack, skip: int) -> None:
        super().__init__(source.nobs - skip, source.count)
        self._source, self._skip = source, skip

    def _lagged_products(self, lags: range) -> Floats:
        skip, head = self._skip, self._source.head(self._skip + lags.stop)
        lost = [np.einsum("tn,tn->n", head[:skip], head[lag : lag + skip]) for lag in lags]
        return np.asarray(self._source.products(lags[-1])[lags.start :] - lost)

    def _head(self, length: int) -> Floats:
        return self._source.head(self._skip + length)[self._skip :]

    def _tail(self, length: int) -> Floats:
        return self._source.tail(length)

    def total(self) -> Floats:
        return np.asarray(self._source.total() - self._source.head(self._skip).sum(axis=0))

    def rows(self, chosen: Ints) -> Floats:
        return self._source.rows(chosen)[:, self._skip :]
