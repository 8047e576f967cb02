"""Null distributions of the plain and the extended error-correction t-ratios."""

from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
from scipy.signal import lfilter
from scipy.special import ndtr, ndtri

from .._core.arrays import Floats, join_columns, residuals
from .._core.design import DETERMINISTIC_NAMES
from .._core.ecm import Equation
from .._core.regression import LeastSquares
from .nulls import LEVELS, LONGEST_SIMULATED, Null, Outcome, Simulated
from .replication import Replication, random_signs, random_walks
from .tables import error_correction_table

# Equal lags up to this share of a long sample do not matter (benchmarks/table_scope.py).
_NEGLIGIBLE_LAGS = 0.01


class _StandardNormal:
    """The limit of the extended t-ratio."""

    def judge(self, statistic: float) -> Outcome:
        return Outcome(
            statistic=float(statistic),
            pvalue=float(ndtr(statistic)),
            pvalue_is_bound=False,
            critical_values={name: float(ndtri(level)) for name, level in LEVELS.items()},
            pvalue_method="asymptotic",
            null_distribution=None,
        )


def _vector_case(equation: Equation, data: Floats, known: bool) -> str:
    """Name the case: a "known" vector, or one "estimated" on regressors that may be "drifting".

    Regressing on a drifting series detrends the residuals, which moves the null
    distribution to the left. A trend in the equation has done that already.
    """
    if known:
        return "known"
    changes = np.diff(data[:, 1:], axis=0)
    drifts = np.abs(changes.mean(axis=0)) * np.sqrt(len(changes)) > 1.96 * changes.std(axis=0)
    return "drifting" if equation.trend != "ct" and drifts.any() else "estimated"


def _loading(equation: Equation, data: Floats) -> float:
    """Return how strongly dy follows dx, in deviations of the rest of dy, if that matters.

    It does when dy has lags that dx lacks: those then span only part of the error's.
    """
    if equation.p <= equation.q:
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
) -> Floats:
    """Draw both t-ratios in the common-factor case: the error and x are independent walks."""
    data = random_walks(rng, size, nobs, n_exog + 1)
    if case == "drifting":
        data[..., 1] += np.arange(nobs)
    data[..., 0] += loading * data[..., 1]
    return equation.t_ratios(data, loading * np.eye(1, n_exog) if case == "known" else None)


@lru_cache(maxsize=128)
def _simulate(
    equation: Equation, case: str, n_exog: int, nobs: int, loading: float, replication: Replication
) -> Floats:
    length = min(nobs, max(LONGEST_SIMULATED, 10 * equation.first_row(False) * (n_exog + 1)))
    draw = partial(draw_common_factor, equation, case, n_exog, length, loading=loading)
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
    driven: Floats
    resid: Floats
    autoregression: Floats

    @classmethod
    def fit(cls, equation: Equation, data: Floats, vector: Floats | None) -> "_WildBootstrap":
        first = equation.first_row(extended=False)
        change, regressors = (part[0] for part in equation.short_run(data[None], first))
        fitted = LeastSquares.fit(change[:, 0], regressors)
        own_lags = regressors.shape[1] - equation.p
        from_exog = slice(len(DETERMINISTIC_NAMES[equation.trend]), own_lags)
        driven = regressors[:, from_exog] @ fitted.params[from_exog]
        return cls(
            equation, data, vector, driven, fitted.resid, np.r_[1, -fitted.params[own_lags:]]
        )

    def __call__(self, rng: np.random.Generator, size: int) -> Floats:
        shocks = self.driven + random_signs(rng, size, len(self.resid))[..., 0] * self.resid
        first = self.equation.first_row(extended=False)
        endog = np.tile(self.data[:, 0], (size, 1))
        changes = lfilter([1.0], self.autoregression, shocks)
        endog[:, first:] = self.data[first - 1, 0] + changes.cumsum(axis=1)
        samples = join_columns(endog[..., None], self.data[None, :, 1:])
        return self.equation.t_ratios(samples, None if self.vector is None else self.vector[None])


def error_correction_nulls(
    equation: Equation,
    data: Floats,
    vector: Floats | None,
    pvalue_method: str,
    replication: Replication,
) -> list[Null]:
    """Return the null distributions of the plain and of the extended t-ratio."""
    nobs, n_exog = len(data), data.shape[1] - 1
    case = _vector_case(equation, data, vector is not None)
    table = partial(error_correction_table, equation.trend, case, n_exog)
    if pvalue_method == "bootstrap":
        draws = replication.run(_WildBootstrap.fit(equation, data, vector), 20 * nobs, "bootstrap")
        return [Simulated(column, method="bootstrap") for column in draws.T]
    if pvalue_method == "asymptotic":
        limit: Null | None = table(False, np.inf)
        if limit is None:
            static = Equation(equation.trend, 0, 0)
            draws = _simulate(static, case, n_exog, LONGEST_SIMULATED, 0.0, replication)
            limit = Simulated(draws[:, 0], method="asymptotic")
        return [limit, _StandardNormal()]
    negligible = _NEGLIGIBLE_LAGS * nobs if nobs >= LONGEST_SIMULATED else 0
    if pvalue_method == "auto" and equation.p == equation.q <= negligible:
        plain, extended = table(False, nobs), table(True, nobs)
        if plain and extended:
            return [plain, extended]
    draws = _simulate(equation, case, n_exog, nobs, _loading(equation, data), replication)
    return [Simulated(column) for column in draws.T]
