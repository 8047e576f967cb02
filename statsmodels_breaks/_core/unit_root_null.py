"""A relation's errors under a unit root: with their moving average, and beside a break.

Least squares will not do here. It finds a large break in any random walk, and beside the lagged
level it rarely sees a moving average.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.signal import lfilter
from statsmodels.tsa.stattools import levinson_durbin

from .arrays import (
    Floats,
    Ints,
    cholesky,
    independent_columns,
    project_out,
    r_factor,
    transposed,
)
from .design import DateRange, Design

# Harvey and Leybourne's (2014) grid.
_DATING_ROOTS = np.array([0.0, 0.2, 0.4, 0.6, 0.8, 0.9, 0.95, 0.975, 1.0])
_ROOTS = np.r_[np.arange(10) / 10, 0.95]
# How near white noise a unit root may be: a moving average of -0.6, or from this length -0.8.
_TELLS_NOISE_APART = 178
_MOST_LAGS = 4
# Beyond this lag, the powers of any moving average are lost in rounding.
_FORGOTTEN = 100
_VALUES_AT_ONCE = 1_000_000


def _quasi_differences(columns: Floats, roots: Floats) -> Floats:
    """Take each of the ``roots`` times a row from the next, shape (roots, nobs, columns)."""
    earlier = np.vstack([np.zeros_like(columns[:1]), columns[:-1]])
    return np.asarray(columns - roots[:, None, None] * earlier)


def _standardised(matrix: Floats) -> Floats:
    """Return the constant, which comes first, and the other columns that add to it, in one unit."""
    others = matrix[:, 1:] - matrix[:, 1:].mean(axis=0)
    others = others[:, independent_columns(others, matrix[:, :1])]
    return np.asarray(np.c_[matrix[:, 0], others / others.std(axis=0)])


def _sums_by_date(
    held: Floats, shifting: Floats, joined: bool, dates: Ints, roots: Floats
) -> Floats:
    """Return the GLS sums of squares with one more break, shape (roots, dates).

    The last of the ``held`` columns is y. A break's columns are the ``shifting`` ones from its date
    on, so their moments are sums over the later rows, and the date's own row, which has no lag.
    """
    white, later = _quasi_differences(held, roots), _quasi_differences(shifting, roots)
    basis = np.linalg.qr(white[..., :-1])[0]
    resid = project_out(basis, white[..., -1:])

    def moments(right: Floats, at_date: Floats) -> Floats:
        products = later[..., :, None] * right[..., None, :]
        after = products[:, ::-1].cumsum(axis=1)[:, -2 - dates]
        return np.asarray(after + shifting[dates, :, None] * at_date[..., None, :])

    others = np.concatenate([basis, resid], axis=-1)
    own, cross = moments(later, shifting[dates]), moments(others, others[:, dates])
    if joined:
        ramp = np.stack([-shifting[dates - 1, 1], np.ones(len(dates))], axis=-1)[:, None]
        own, cross = ramp @ own @ transposed(ramp), ramp @ cross
    sizes = np.sqrt(np.einsum("...ii->...i", own)).clip(1e-300)[..., None, :]
    gram = (own - cross[..., :-1] @ transposed(cross[..., :-1])) / transposed(sizes)
    system = np.concatenate([gram, transposed(cross[..., -1:])], axis=-2) / sizes
    scores = cholesky(np.moveaxis(system, (-2, -1), (0, 1)), zero=1e-9)[-1]
    return np.asarray((resid**2).sum(axis=1) - (scores**2).sum(axis=0))


@dataclass(frozen=True)
class Relation:
    """``data`` has y first. The ``fixed`` terms never shift."""

    design: Design
    data: Floats
    fixed: Floats

    def terms(self, dates: Ints) -> Floats:
        """Return a constant, the relation's terms with breaks at ``dates``, and the fixed ones."""
        exog = self.data[None, :, 1:] - self.data[:, 1:].mean(axis=0)
        return np.c_[np.ones(len(self.data)), self.design.matrix(exog, dates)[0], self.fixed]

    def _with_best_date(self, within: DateRange, others: Ints) -> Ints:
        dates = np.arange(within.first, min(within.last, len(self.data) - 2) + 1)
        dates = dates[(np.abs(dates[:, None] - others) >= within.gap).all(axis=1)]
        if not len(dates):
            return others
        design, endog = self.design, self.data[:, 0]
        held = np.c_[_standardised(self.terms(others)), endog - endog.mean()]
        shifting = design.terms(self.data[None, :, 1:])[0, :, : design.n_shifting]
        shifting[:, 1:] -= shifting[:, 1:].mean(axis=0)
        parts = min(len(_DATING_ROOTS) * held.size * design.n_shifting // _VALUES_AT_ONCE + 1, 9)
        sums = [
            _sums_by_date(held, shifting, design.joined, dates, roots).min(axis=0)
            for roots in np.array_split(_DATING_ROOTS, parts)
        ]
        return np.sort(np.append(others, dates[np.min(sums, axis=0).argmin()]))

    def gls_dates(self, within: DateRange, count: int) -> Ints:
        """Date breaks whatever the errors' root: one at a time, and then each once more."""
        dates = np.zeros(0, dtype=np.intp)
        for _ in range(count):
            dates = self._with_best_date(within, dates)
        for date in dates if len(dates) > 1 else ():
            dates = self._with_best_date(within, dates[dates != date])
        return dates


def _without_moving_average(changes: Floats, theta: float) -> Floats:
    """Whiten the columns of an MA(1) exactly; its Cholesky factor has a closed form."""
    powers = np.zeros(len(changes) + 1)
    powers[:_FORGOTTEN] = (theta**2) ** np.arange(min(len(powers), _FORGOTTEN))
    sums = powers.cumsum()[:, None]
    filtered = lfilter([1.0], [1.0, theta], sums[:-1] * changes, axis=0)
    return np.asarray(filtered / np.sqrt(sums[:-1] * sums[1:]))


@dataclass(frozen=True)
class Candidate:
    """Errors that are an AR(1), or at a ``root`` of one an integrated MA(1), with their GLS fit.

    ``deviance`` is minus twice the restricted log-likelihood (Harville 1974).
    """

    deviance: float
    root: float
    theta: float
    triangle: Floats


def _autoregression(series: Floats) -> Floats:
    """Return the polynomial of BIC's order, by Yule and Walker, whose roots cannot explode."""
    nobs = len(series)
    most = min(_MOST_LAGS, nobs // 4)
    moments = np.array([series[lag:] @ series[: nobs - lag] for lag in range(most + 1)])
    if not moments[0]:
        return np.ones(1)
    *_, variances, slopes = levinson_durbin(moments, most, isacov=True)
    variances = np.r_[moments[0], variances[1:]]
    order = int(np.argmin(nobs * np.log(variances) + np.arange(most + 1) * np.log(nobs)))
    return np.asarray(np.r_[1.0, -slopes[1 : order + 1, order]])


@dataclass(frozen=True)
class UnitRootNull:
    """y as its fitted ``terms`` and an error, to which the draws give a unit root.

    The change into each of the ``extreme`` rows is a term too, and so stays as it is in every draw.
    With a random sign, a spike that y shares with x would pass for a relation.
    """

    endog: Floats
    terms: Floats
    extreme: Sequence[int] = ()

    @cached_property
    def _columns(self) -> Floats:
        steps = np.arange(len(self.endog))[:, None] >= np.unique(self.extreme)
        # Steps that would use the sample up are left out.
        terms = _standardised(np.c_[self.terms, steps])[:, : len(self.endog) - 2]
        return np.asarray(np.c_[terms, self.endog - self.endog.mean()])

    @cached_property
    def _beside_lags(self) -> list[Floats]:
        """A few rows with the moments of the columns and of their lags, which serve every root."""
        return np.hsplit(r_factor(np.c_[self._columns[1:], self._columns[:-1]]), 2)

    def candidate(self, root: float, theta: float = 0.0) -> Candidate:
        """Fit y on its terms by GLS."""
        columns, nobs = self._columns, len(self.endog)
        if root < 1:
            current, earlier = self._beside_lags
            white = np.vstack([columns[0] * np.sqrt(1 - root**2), current - root * earlier])
            determinant = 1 / (1 - root**2)
        else:
            white = _without_moving_average(np.diff(columns[:, 1:], axis=0), theta)
            determinant = (1 - theta ** (2 * nobs)) / (1 - theta**2)
        triangle = r_factor(white)
        logs = 2 * np.log(np.abs(triangle.diagonal()) + 1e-300)
        spare = nobs - columns.shape[1] + 1
        deviance = spare * logs[-1] + logs[:-1].sum() + np.log(determinant)
        return Candidate(deviance, root, theta, triangle)

    @cached_property
    def stationary(self) -> Candidate:
        """The likeliest AR(1)."""
        return min(map(self.candidate, _ROOTS), key=lambda c: c.deviance)

    @cached_property
    def integrated(self) -> Candidate:
        """The likeliest integrated MA(1)."""
        thetas = -np.arange(9 if len(self.endog) >= _TELLS_NOISE_APART else 7) / 10
        return min((self.candidate(1.0, theta) for theta in thetas), key=lambda c: c.deviance)

    @property
    def best(self) -> Candidate:
        """The likelier of the two."""
        return min(self.stationary, self.integrated, key=lambda c: c.deviance)

    @cached_property
    def _resid(self) -> Floats:
        triangle = self.best.triangle
        params = np.linalg.lstsq(triangle[:-1, :-1], triangle[:-1, -1], rcond=None)[0]
        return np.asarray(self._columns[:, -1] - self._columns[:, -len(triangle) : -1] @ params)

    @cached_property
    def _short_run(self) -> tuple[Floats, Floats]:
        """The changes' autoregressive polynomial, and their shocks."""
        changes = self._resid[1:] - self.best.root * self._resid[:-1]
        # A drift that is only noise would make the draws reject too rarely, and the test too often.
        white = _without_moving_average((changes - changes.mean())[:, None], self.best.theta)[:, 0]
        polynomial = _autoregression(white)
        return polynomial, lfilter(polynomial, [1.0], white)

    def draw(self, signs: Floats) -> Floats:
        """Rebuild y for ``signs`` of shape (draws, nobs - 1)."""
        polynomial, shocks = self._short_run
        walks = lfilter([1.0, self.best.theta], polynomial, signs * shocks).cumsum(axis=1)
        fitted = self.endog - self._resid + self._resid[0]
        return np.asarray(fitted + np.c_[np.zeros(len(walks)), walks])
