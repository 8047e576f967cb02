"""The plain and extended error-correction regressions of Arranz and Escribano (2000)."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from .arrays import Floats, join_columns, project_out, r_factor, transposed
from .design import deterministic_terms


def static_vector(data: Floats, trend: str) -> Floats:
    """Estimate each sample's cointegrating vector by OLS, shape (samples, regressors)."""
    if trend != "n":
        basis = np.linalg.qr(deterministic_terms(trend, data.shape[1]))[0]
        data = project_out(basis, data - data.mean(axis=1, keepdims=True))
    triangle = r_factor(np.roll(data, -1, axis=-1))
    return np.linalg.solve(triangle[:, :-1, :-1], triangle[:, :-1, -1:])[..., 0]


@dataclass(frozen=True)
class Equation:
    """An error-correction equation with ``p`` lags of dy and ``q`` lags of dx.

    Data have shape (samples, nobs, 1 + regressors), the dependent variable first.
    """

    trend: str
    p: int
    q: int

    def first_row(self, extended: bool) -> int:
        """Return the first observation that has all its lags."""
        return max(self.p, self.q) + 1 + extended

    def short_run(self, data: Floats, first: int) -> tuple[Floats, Floats]:
        """Return dy from observation ``first`` on, and all regressors but the levels."""
        changes = np.diff(data, axis=1)
        rows = data.shape[1] - first

        def lagged(lag: int) -> Floats:
            return changes[:, first - 1 - lag :][:, :rows]

        regressors = join_columns(
            deterministic_terms(self.trend, rows),
            *(lagged(lag)[..., 1:] for lag in range(self.q + 1)),
            *(lagged(lag)[..., :1] for lag in range(1, self.p + 1)),
        )
        return lagged(0)[..., :1], regressors

    def variables(
        self, data: Floats, vector: Floats, extended: bool, first: int | None = None
    ) -> tuple[Floats, Floats]:
        """Return dy and the regressors, which end with w[t-1] and, if extended, w[t-k-2]."""
        first = self.first_row(extended) if first is None else first
        change, regressors = self.short_run(data, first)
        error = data[..., :1] - data[..., 1:] @ vector[..., None]
        lags = (1, self.first_row(True)) if extended else (1,)
        return change, join_columns(regressors, *(error[:, first - lag : -lag] for lag in lags))

    def t_ratios(self, data: Floats, vector: Floats | None) -> Floats:
        """Return the t-ratio of w[t-1] in the plain and the extended form, (samples, 2)."""
        vector = static_vector(data, self.trend) if vector is None else vector
        ratios = []
        for extended in (False, True):
            change, regressors = self.variables(data, vector, extended)
            if extended:
                regressors[..., -2:] = regressors[..., [-1, -2]]
            # The last two rows of R hold the last coefficient and the residual's length.
            corner = r_factor(join_columns(regressors, change))[:, -2:, -2:]
            dof = regressors.shape[1] - regressors.shape[2]
            signed = np.sign(corner[:, 0, 0]) * corner[:, 0, 1]
            ratios.append(signed / np.abs(corner[:, 1, 1]) * np.sqrt(dof))
        return transposed(np.array(ratios))


def select_lags(data: Floats, vector: Floats, trend: str, maxlag: int) -> Equation:
    """Choose p and q apart by the BIC of the plain equation, on one common sample."""
    widest = Equation(trend, maxlag, maxlag)
    change, regressors = widest.variables(data[None], vector[None], extended=False)
    triangle = r_factor(join_columns(regressors, change)[0])
    nobs, n_exog = change.shape[1], len(vector)
    own_lags = triangle.shape[1] - 2 - maxlag

    def bic(orders: tuple[int, ...]) -> float:
        p, q = orders
        used = np.r_[: own_lags - (maxlag - q) * n_exog, own_lags : own_lags + p, -2, -1]
        left = r_factor(triangle[:, used])[-1, -1]
        return float(nobs * np.log(left**2 + 1e-300) + len(used) * np.log(nobs))

    return Equation(trend, *min(product(range(maxlag + 1), repeat=2), key=bic))
