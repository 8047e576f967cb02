"""Many series at once, seen only through their lagged products and their ends.

Unit-root statistics and long-run variances need no more than this, so they can run
on residuals that are never written out. Every array has the series on its last axis.
"""

from abc import ABC, abstractmethod

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from .arrays import Floats

# Beyond this many lags one FFT is cheaper than a dot product for each.
_FFT_LAGS = 80


class SeriesStack(ABC):
    """Series of a common length ``nobs``."""

    def __init__(self, nobs: int, count: int) -> None:
        self.nobs = nobs
        self._products = np.empty((0, count))

    def products(self, max_lag: int) -> Floats:
        """Return the sums of ``e[t] * e[t - j]`` for j = 0, ..., ``max_lag``."""
        known = len(self._products)
        if known <= max_lag:
            self._products = np.concatenate([self._products, self._compute(known, max_lag + 1)])
        return self._products[: max_lag + 1]

    def filtered(self, rho: Floats) -> "SeriesStack":
        """Return ``e[t] - rho * e[t - 1]``, which is one observation shorter."""
        return _Filtered(self, rho)

    def lag_one_regression(self) -> tuple[Floats, Floats]:
        """Regress ``e[t]`` on ``e[t - 1]``: the slope and the regressor's sum of squares."""
        products = self.products(1)
        squares = products[0] - self.tail(1)[0] ** 2
        return products[1] / squares, squares

    @abstractmethod
    def _compute(self, first: int, stop: int) -> Floats:
        """Compute the lagged products for lags ``first:stop``."""

    @abstractmethod
    def head(self, length: int) -> Floats:
        """Return the first values."""

    @abstractmethod
    def tail(self, length: int) -> Floats:
        """Return the last values, latest first."""

    @abstractmethod
    def total(self) -> Floats:
        """Return the sum of each series."""


class StoredSeries(SeriesStack):
    """Series held in full, one in each row of ``values``."""

    def __init__(self, values: Floats) -> None:
        super().__init__(values.shape[1], len(values))
        self.values = values

    def _compute(self, first: int, stop: int) -> Floats:
        values = self.values
        if stop - first > _FFT_LAGS:
            size = fft.next_fast_len(self.nobs + stop, real=True)
            spectrum = fft.rfft(values, size)
            spectrum *= spectrum.conj()
            return fft.irfft(spectrum, size, overwrite_x=True)[:, first:stop].T
        padded = np.empty((len(values), self.nobs + stop))
        padded[:, : self.nobs] = values
        padded[:, self.nobs :] = 0.0
        shifted = sliding_window_view(padded, self.nobs, axis=1)[:, first:stop, None]
        return (shifted @ padded[:, None, : self.nobs, None])[:, :, 0, 0].T

    def head(self, length: int) -> Floats:
        return np.ascontiguousarray(self.values[:, :length].T)

    def tail(self, length: int) -> Floats:
        return np.ascontiguousarray(self.values[:, ::-1][:, :length].T)

    def total(self) -> Floats:
        return self.values @ np.ones(self.nobs)


class _Filtered(SeriesStack):
    """A quasi-difference, worked out from the products and ends of its source."""

    def __init__(self, source: SeriesStack, rho: Floats) -> None:
        super().__init__(source.nobs - 1, len(rho))
        self._source = source
        self._rho = rho

    def _compute(self, first: int, stop: int) -> Floats:
        rho, source = self._rho, self._source
        products = source.products(stop)
        earlier = products[np.abs(np.arange(first, stop) - 1)]
        padded = (1 + rho**2) * products[first:stop] - rho * (earlier + products[first + 1 :])
        # Filtering the zero-padded source adds one value at each end; take both out.
        before, after = source.head(1), -rho * source.tail(1)
        padded -= before * np.concatenate([before, self.head(stop - 1)])[first:]
        padded -= after * np.concatenate([after, self.tail(stop - 1)])[first:]
        return padded

    def head(self, length: int) -> Floats:
        values = self._source.head(length + 1)
        return values[1:] - self._rho * values[:-1]

    def tail(self, length: int) -> Floats:
        values = self._source.tail(length + 1)
        return values[:-1] - self._rho * values[1:]

    def total(self) -> Floats:
        total = self._source.total()
        return total - self._source.head(1)[0] - self._rho * (total - self._source.tail(1)[0])
