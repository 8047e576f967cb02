"""The error-correction regression, plain and as Arranz and Escribano (2000) extend it."""

from dataclasses import dataclass, replace

import numpy as np

from .arrays import (
    Floats,
    Ints,
    independent_columns,
    join_columns,
    project_out,
    quick_triangle,
    r_factor,
    transposed,
)
from .design import Gaps, deterministic_terms, gaps_from


def static_vector(data: Floats, trend: str, fixed: Floats | None = None, gaps: Gaps = ()) -> Floats:
    """Estimate each sample's cointegrating vector by OLS, shape (samples, regressors)."""
    terms = deterministic_terms(trend, data.shape[1], gaps)
    terms = terms if fixed is None else join_columns(terms, fixed[None])
    if trend != "n":
        data = data - data.mean(axis=1, keepdims=True)
    if terms.size:
        data = project_out(np.linalg.qr(terms)[0], data)
    triangle = r_factor(np.roll(data, -1, axis=-1))
    return np.linalg.solve(triangle[:, :-1, :-1], triangle[:, :-1, -1:])[..., 0]


def fixed_lags(fixed: Floats, first: int, known: Floats) -> tuple[Floats, list[tuple[int, int]]]:
    """Return lags 0 to ``first`` of the fixed regressors, and each one's (lag, column).

    They enter the relation, so each lagged level and change brings one more of their lags.
    Those that ``known`` or the others explain, as lagged seasonal dummies are, are left out.
    """
    count, nobs = fixed.shape[1], len(fixed)
    lagged = np.hstack([fixed[first - lag : nobs - lag] for lag in range(first + 1)])
    kept = independent_columns(lagged, known) if count else []
    return lagged[:, kept], [divmod(column, count) for column in kept]


@dataclass(frozen=True)
class Equation:
    """An error-correction equation with ``p`` lags of dy and ``q`` lags of dx.

    Data have shape (samples, nobs, 1 + regressors), the dependent variable first.
    ``fixed`` regressors, (nobs, columns), are shared by all samples.
    """

    trend: str
    p: int
    q: int
    gaps: Gaps = ()

    def first_row(self, extended: bool = False) -> int:
        """Return the first observation that has all its lags."""
        return max(self.p, self.q) + 1 + extended

    def short_run(
        self, data: Floats, first: int, fixed: Floats | None = None
    ) -> tuple[Floats, Floats]:
        """Return dy from observation ``first`` on, and all regressors but the levels."""
        changes = np.diff(data, axis=1)
        rows = data.shape[1] - first

        def lagged(lag: int) -> Floats:
            return changes[:, first - 1 - lag :][:, :rows]

        terms = deterministic_terms(self.trend, rows, gaps_from(self.gaps, first))
        regressors = join_columns(
            terms,
            terms[..., :0] if fixed is None else fixed_lags(fixed, first, terms[0])[0][None],
            *(lagged(lag)[..., 1:] for lag in range(self.q + 1)),
            *(lagged(lag)[..., :1] for lag in range(1, self.p + 1)),
        )
        return lagged(0)[..., :1], regressors

    def variables(
        self, data: Floats, vector: Floats, extended: bool, fixed: Floats | None = None
    ) -> tuple[Floats, Floats]:
        """Return dy and the regressors, which end with w[t-1] and, if extended, w[t-k-2]."""
        first = self.first_row(extended)
        change, regressors = self.short_run(data, first, fixed)
        error = data[..., :1] - data[..., 1:] @ vector[..., None]
        lags = (1, self.first_row(True)) if extended else (1,)
        return change, join_columns(regressors, *(error[:, first - lag : -lag] for lag in lags))

    def t_ratios(self, data: Floats, vector: Floats | None, fixed: Floats | None = None) -> Floats:
        """Return the t-ratio of w[t-1] in the plain and the extended form, (samples, 2)."""
        vector = static_vector(data, self.trend, fixed, self.gaps) if vector is None else vector
        ratios = []
        for extended in (False, True):
            change, regressors = self.variables(data, vector, extended, fixed)
            if extended:
                regressors[..., -2:] = regressors[..., [-1, -2]]
            # The last two rows of R hold the last coefficient and the residual's length.
            corner = r_factor(join_columns(regressors, change))[:, -2:, -2:]
            dof = regressors.shape[1] - regressors.shape[2]
            signed = np.sign(corner[:, 0, 0]) * corner[:, 0, 1]
            ratios.append(signed / np.abs(corner[:, 1, 1]) * np.sqrt(dof))
        return transposed(np.array(ratios))

    def best_lags(self, always: Floats, short_run: Floats, change: Floats, n_exog: int) -> Ints:
        """Choose p and q apart by BIC in each sample, up to this equation's and on its rows.

        ``short_run`` ends with the lagged changes. Its other columns stay, as ``always`` does.
        """
        own = (self.q + 1) * n_exog
        split = short_run.shape[-1] - self.p - own
        always = join_columns(always, short_run[..., :split])
        always = always[..., independent_columns(always[0], always[0, :, :0])]
        nobs, width = always.shape[1:]
        stacked = join_columns(always, short_run[..., split:], change)
        corner = quick_triangle(stacked)[:, width:, width:]
        criteria = np.empty((len(change), self.p + 1, self.q + 1))
        for q in range(self.q + 1):
            used = np.r_[: (q + 1) * n_exog, own : own + self.p + 1]
            ssr = (r_factor(corner[..., used])[:, ::-1, -1] ** 2).cumsum(axis=1)[:, self.p :: -1]
            counts = (q + 1) * n_exog + np.arange(self.p + 1)
            criteria[..., q] = nobs * np.log(ssr + 1e-300) + counts * np.log(nobs)
        best = criteria.reshape(len(change), -1).argmin(axis=1)
        return np.column_stack(np.divmod(best, self.q + 1))

    def select_lags(self, data: Floats, vector: Floats, fixed: Floats) -> "Equation":
        """Return the plain equation with the lags that BIC chooses for one sample."""
        change, regressors = self.variables(data[None], vector[None], False, fixed)
        p, q = self.best_lags(regressors[..., -1:], regressors[..., :-1], change, len(vector))[0]
        return replace(self, p=int(p), q=int(q))
