"""Null distributions of the plain and the extended error-correction t-ratios."""

from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np
from scipy.signal import lfilter
from scipy.special import ndtr, ndtri

from .._core.arrays import Floats, join_columns, residuals
from .._core.ecm import Equation, static_vector
from .._core.regression import LeastSquares
from .checks import Finding, check_changes, extreme_rows
from .nulls import LEVELS, LONGEST_SIMULATED, Null, Outcome, Simulated
from .policy import Sources
from .replication import Replication, random_signs, random_walks
from .shortening import Fixed, kept_rows
from .tables import ecm_table

# Equal lags up to this share of a long sample do not matter.
_NEGLIGIBLE_LAGS = 0.01
_FEW_SEASONS = 0.03


class _StandardNormal:
    """The limit of the extended t-ratio."""

    def critical_value(self, level: float) -> float:
        return float(ndtri(level))

    def judge(self, statistic: float) -> Outcome:
        return Outcome(
            statistic=float(statistic),
            pvalue=float(ndtr(statistic)),
            pvalue_is_bound=False,
            critical_values={name: self.critical_value(level) for name, level in LEVELS.items()},
            pvalue_method="asymptotic",
            null_distribution=None,
        )


def vector_case(trend: str, data: Floats, known: bool) -> str:
    """Name the case: a "known" vector, or one "estimated" on regressors that may be "drifting".

    Regressing on a drifting series detrends the residuals, which moves the null
    distribution to the left. A trend in the equation has done that already.
    """
    if known:
        return "known"
    changes = np.diff(data[:, 1:], axis=0)
    drifts = np.abs(changes.mean(axis=0)) * np.sqrt(len(changes)) > 1.96 * changes.std(axis=0)
    return "drifting" if trend != "ct" and drifts.any() else "estimated"


def loading_of(p: int, q: int, data: Floats) -> float:
    """Return how strongly dy follows dx, in deviations of the rest of dy, if that matters.

    It does when dy has lags that dx lacks: those then span only part of the error's.
    """
    if p <= q:
        return 0.0
    changes = np.diff(data, axis=0)[None]
    left = residuals(
        join_columns(np.ones_like(changes[..., :1]), changes[..., 1:]), changes[..., :1]
    )
    # Rounded, so that similar samples share one simulation.
    unexplained = max(round(float(left.var() / changes[..., 0].var()), 2), 0.01)
    return float(np.sqrt(1 / unexplained - 1))


def draw_common_factor(
    equation: Equation,
    case: str,
    n_exog: int,
    nobs: int,
    rng: np.random.Generator,
    size: int,
    loading: float = 0.0,
    fixed: Floats | None = None,
) -> Floats:
    """Draw both t-ratios in the common-factor case: the error and x are independent walks."""
    data = random_walks(rng, size, nobs, n_exog + 1)
    if case == "drifting":
        data[..., 1] += np.arange(nobs)
    data[..., 0] += loading * data[..., 1]
    return equation.t_ratios(data, loading * np.eye(1, n_exog) if case == "known" else None, fixed)


def _long_enough(equation: Equation, n_regressors: int) -> int:
    return max(LONGEST_SIMULATED, 10 * equation.first_row(False) * (n_regressors + 1))


@lru_cache(maxsize=128)
def _simulate(
    equation: Equation,
    case: str,
    n_exog: int,
    fixed: Fixed,
    loading: float,
    replication: Replication,
) -> Floats:
    nobs = len(fixed.values)
    rows = kept_rows(nobs, _long_enough(equation, n_exog + fixed.count), fixed.heavy_rows)
    length, kept = len(rows), fixed.at(rows).values
    draw = partial(draw_common_factor, equation, case, n_exog, length, loading=loading, fixed=kept)
    draws = replication.run(draw, 20 * length)
    # The extended t-ratio is slow to reach its limit: its mean falls as 1 / sqrt(T).
    draws[:, 1] -= (1 - np.sqrt(length / nobs)) * draws[:, 1].mean()
    return draws


@dataclass(frozen=True)
class _WildBootstrap:
    """Rebuilds y from the equation without error correction, holding x fixed.

    The estimated drift is left out: a drift that is only noise would pull the plain
    t-ratio towards the normal, and the test would reject too often.
    """

    equation: Equation
    data: Floats
    vector: Floats | None
    fixed: Floats
    driven: Floats
    resid: Floats
    autoregression: Floats

    @classmethod
    def fit(
        cls, equation: Equation, data: Floats, vector: Floats | None, fixed: Floats
    ) -> "_WildBootstrap":
        first = equation.first_row(extended=False)
        change, regressors = (part[0] for part in equation.short_run(data[None], first, fixed))
        fitted = LeastSquares.fit(change[:, 0], regressors)
        own_lags = regressors.shape[1] - equation.p
        from_exog = slice(own_lags - (equation.q + 1) * (data.shape[1] - 1), own_lags)
        driven = regressors[:, from_exog] @ fitted.params[from_exog]
        return cls(
            equation, data, vector, fixed, driven, fitted.resid, np.r_[1, -fitted.params[own_lags:]]
        )

    def __call__(self, rng: np.random.Generator, size: int) -> Floats:
        shocks = self.driven + random_signs(rng, size, len(self.resid))[..., 0] * self.resid
        first = self.equation.first_row(extended=False)
        endog = np.tile(self.data[:, 0], (size, 1))
        changes = lfilter([1.0], self.autoregression, shocks)
        endog[:, first:] = self.data[first - 1, 0] + changes.cumsum(axis=1)
        samples = join_columns(endog[..., None], self.data[None, :, 1:])
        vector = None if self.vector is None else self.vector[None]
        return self.equation.t_ratios(samples, vector, self.fixed)


def _spread_of_extended(equation: Equation, data: Floats, vector: Floats, fixed: Floats) -> float:
    """Return White's standard error of the extended coefficient over the ordinary one."""
    change, matrix = (p[0] for p in equation.variables(data[None], vector[None], True, fixed))
    fitted = LeastSquares.fit(change[:, 0], matrix)
    influence = (matrix @ fitted.inverse_moments[-2]) ** 2
    return float(np.sqrt(np.average(fitted.resid**2, weights=influence) / np.mean(fitted.resid**2)))


class ECMSources(Sources):
    """The nulls of the plain and of the extended t-ratio; ``vector`` is the known one, if any."""

    def __init__(
        self, equation: Equation, data: Floats, vector: Floats | None, fixed: Fixed
    ) -> None:
        # Under the null the differences have no trend to speak of, whatever the gaps.
        equation = replace(equation, gaps=())
        self._equation, self._data, self._vector, self._fixed = equation, data, vector, fixed
        self._case, self._n_exog = (
            vector_case(equation.trend, data, vector is not None),
            data.shape[1] - 1,
        )
        self._table = partial(ecm_table, equation.trend, self._case, self._n_exog)

    def findings(self) -> list[Finding]:
        return check_changes(self._data, self._fixed.values)

    def stored(self) -> list[Null] | None:
        nobs, fixed = len(self._data), self._fixed
        negligible = _NEGLIGIBLE_LAGS * nobs if nobs >= LONGEST_SIMULATED else 0
        seasons_at_most = fixed.cyclical and fixed.count <= _FEW_SEASONS * nobs
        if not (seasons_at_most and self._equation.p == self._equation.q <= negligible):
            return None
        plain, extended = self._table(False, nobs), self._table(True, nobs)
        return [plain, extended] if plain and extended else None

    def limit(self, replication: Replication) -> list[Null]:
        plain: Null | None = self._table(False, np.inf)
        if plain is None:
            static, none = Equation(self._equation.trend, 0, 0), np.zeros((LONGEST_SIMULATED, 0))
            draws = _simulate(static, self._case, self._n_exog, Fixed(none), 0.0, replication)
            plain = Simulated(draws[:, 0], method="asymptotic")
        return [plain, _StandardNormal()]

    def simulated(self, replication: Replication) -> list[Null]:
        equation = self._equation
        loading = loading_of(equation.p, equation.q, self._data)
        draws = _simulate(equation, self._case, self._n_exog, self._fixed, loading, replication)
        return [Simulated(column) for column in draws.T]

    def bootstrapped(self, replication: Replication, automatic: bool) -> list[Null]:
        equation, data, vector, fixed = self._equation, self._data, self._vector, self._fixed
        marked = [*extreme_rows(self.findings()), *fixed.heavy_rows]
        rows = kept_rows(len(data), _long_enough(equation, self._n_exog + fixed.count), marked)
        draw = _WildBootstrap.fit(equation, data[rows], vector, fixed.at(rows).values)
        draws = replication.run(draw, 20 * len(rows), "bootstrap")
        if len(rows) < len(data):
            # The extended t-ratio feels volatility from one date to the next, which is lost.
            vector = (
                static_vector(data[None], equation.trend, fixed.values)[0]
                if vector is None
                else vector
            )
            spread = _spread_of_extended(equation, data, vector, fixed.values)
            mean, deviation = draws[:, 1].mean(), draws[:, 1].std() or 1.0
            draws[:, 1] = (
                mean * np.sqrt(len(rows) / len(data)) + (draws[:, 1] - mean) * spread / deviation
            )
        return [Simulated(column, method="bootstrap") for column in draws.T]
