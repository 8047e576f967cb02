"""statsmodels' VECM, with break terms that have names and continue into the future."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.tsa.vector_ar.hypothesis_test_results import CausalityTestResults
from statsmodels.tsa.vector_ar.vecm import VECM, VECMResults

from ..._core.arrays import Floats, independent_columns
from ..._core.design import Design, trend_values
from ..._core.differenced import Terms, break_terms
from ..._core.johansen import System, acts_on_levels, with_lags
from ..._core.regression import LeastSquares
from ..._input import options
from ..._input.breaks import check_regimes
from ..._input.sample import Sample
from ..._saved import Plain, Saveable
from ..base import records
from ..base.estimates import distinct
from ..base.prediction import future_covariates
from . import display

_DETERMINISTIC = ("n", "ci", "co", "cili", "coli", "colo", "cilo", "li", "lo")
_DRIFT_LEVEL = 0.05


@dataclass(frozen=True)
class VECMSpec:
    """The breaks, the seasons, and statsmodels' own options."""

    design: Design
    dates: list[int]
    seasonal: int | None
    rank: int
    k_ar_diff: int
    deterministic: str
    # Whether the covariates act on the levels, and so come with their lags.
    in_levels: bool = False


def _terms(sample: Sample, spec: VECMSpec, covariates: Floats) -> tuple[Terms, Terms, str, int]:
    """Return the terms inside and outside the relations, and what statsmodels adds to them.

    The terms run as far past the sample as ``covariates`` do.
    """
    nobs, time = len(covariates), sample.time
    inside, outside = break_terms(spec.design, nobs, spec.dates, spec.k_ar_diff)
    if spec.design.shift == "regime":
        exog = np.pad(sample.exog, ((0, nobs - sample.nobs), (0, 0)))
        ordered: Terms = {}
        for number, (date, term) in enumerate(zip(spec.dates, inside.items(), strict=True), 1):
            names = (f"{name}:break{number}" for name in _series(sample)[len(sample.endog_names) :])
            ordered |= dict([term, *zip(names, (np.arange(nobs) >= date) * exog.T, strict=True)])
        inside = ordered
    labels = list(sample.covariate_names)
    if spec.in_levels:
        labels += [f"{name}.L{lag + 1}" for lag in range(spec.k_ar_diff + 1) for name in labels]
        covariates = with_lags(covariates, spec.k_ar_diff)
    outside |= zip(distinct([*outside, *labels])[len(outside) :], covariates.T, strict=True)
    deterministic, seasons = spec.deterministic, spec.seasonal or 0
    # statsmodels counts its own seasons and trend by rows, which is wrong across gaps.
    if seasons and (time.gaps or (seasons == 5 and time.own.weekdays is not None)):
        parts = [time.own, *([time.ahead(nobs - sample.nobs)] if nobs > sample.nobs else [])]
        dummies = np.vstack([placed.seasons(seasons) for placed in parts])
        outside, seasons = outside | {f"season{s}": d for s, d in enumerate(dummies.T, 1)}, 0
    if time.gaps and "li" in deterministic:
        inside["trend"] = trend_values(nobs, time.gaps)
        deterministic = deterministic.replace("li", "") or "n"
    return inside, outside, deterministic, seasons


def _series(sample: Sample) -> list[str]:
    return distinct([*sample.endog_names, *sample.exog_names])


def _matrix(terms: Terms) -> Floats | None:
    return np.column_stack(list(terms.values())) if terms else None


class BreakVECMResults(Saveable, VECMResults):
    """statsmodels' VECM results, which know their own break terms. Made by ``to_vecm``.

    Attributes
    ----------
    exog_coint_names, exog_names : list of str
        The terms inside the relations, and those outside.

    Notes
    -----
    If the cointegrating vector shifts, forecasts and impulse responses are the last regime's.

    Examples
    --------
    >>> import statsmodels_breaks as smb
    >>> money = smb.datasets.load_us_money()
    >>> relation = smb.BreakRegression.from_formula("I(m - p) ~ y + r", money).fit()
    >>> relation.to_vecm().predict(4).shape
    (4, 3)
    """

    def __init__(self, sample: Sample, spec: VECMSpec) -> None:
        inside, outside, deterministic, seasons = _terms(sample, spec, sample.covariates)
        n_params = sample.data.shape[1] * (spec.k_ar_diff + 2) + len(inside) + len(outside)
        sample.require(
            n_params + (seasons or 1) + spec.k_ar_diff + 3, "this VECM", "a smaller k_ar_diff"
        )
        rows = slice(spec.k_ar_diff + 1, None)
        if outside:
            # A dummy may repeat one of the break's impulses, or fall before the first row used.
            values, names = np.column_stack(list(outside.values()))[rows], list(outside)
            outside = {
                names[j]: outside[names[j]] for j in independent_columns(values, values[:, :0])
            }
        fitted = VECM(
            pd.DataFrame(sample.data, sample.time.regular_index(), _series(sample)),
            exog=_matrix(outside),
            exog_coint=_matrix(inside),
            k_ar_diff=spec.k_ar_diff,
            coint_rank=spec.rank,
            deterministic=deterministic,
            seasons=seasons,
        ).fit()
        self.__dict__ = dict(vars(fitted))
        self._sample, self._spec = sample, spec
        self.exog_coint_names, self.exog_names = list(inside), list(outside)

    @cached_property
    def _shifting(self) -> dict[int, int]:
        """The series that each shifting slope among the terms inside belongs to."""
        names, first = self.exog_coint_names, len(self._sample.endog_names)
        if self._spec.design.shift != "regime":
            return {}
        width = self.neqs - first + 1
        columns = range(min(len(names), width * len(self._spec.dates)))
        return {j: first + j % width - 1 for j in columns if j % width}

    @cached_property
    def var_rep(self) -> Floats:
        """The coefficients of the VAR in levels, in the last regime."""
        beta = self.beta.copy()
        for term, series in self._shifting.items():
            beta[series] += self.exog_coint_coefs[term]
        lags = np.split(self.gamma, self.k_ar - 1, axis=1) if self.k_ar > 1 else []
        first = -np.eye(self.neqs) - self.alpha @ beta.T
        return np.diff([first, *lags, np.zeros_like(first)], axis=0)

    def predict(
        self,
        steps: int = 5,
        alpha: float | None = None,
        exog_fc: Any = None,
        exog_coint_fc: Any = None,
        *,
        covariates: Any = None,
    ) -> Any:
        """Forecast, continuing the break terms and the seasons.

        Parameters
        ----------
        steps : int, default 5
            How many periods after the sample.
        alpha : float, optional
            One less the level of the intervals, if they are wanted.
        exog_fc, exog_coint_fc : ndarray, optional
            Future terms to use instead, as in statsmodels.
        covariates : array_like, optional
            Their future values, if the model has any.

        Returns
        -------
        ndarray or tuple of ndarray
            A row for each period; with ``alpha``, the forecasts and both limits.
        """
        sample, steps = self._sample, options.whole_number("steps", steps, 1, options.MAX_NOBS)
        alpha = None if alpha is None else options.fraction("alpha", alpha)
        future = np.zeros((steps, len(sample.covariate_names)))
        if exog_fc is None or covariates is not None:
            future = future_covariates(sample, covariates, steps)
        inside, outside, _, _ = _terms(sample, self._spec, np.vstack([sample.covariates, future]))
        if exog_fc is None:
            exog_fc = _matrix({name: outside[name][-steps:] for name in self.exog_names})
        if exog_coint_fc is None:
            exog_coint_fc = _matrix({name: values[-steps:] for name, values in inside.items()})
        base = self
        if self._shifting:
            # The shifted slopes are part of var_rep, so their terms must not count again.
            base = copy(self)
            base.exog_coint_coefs = self.exog_coint_coefs.copy()
            base.exog_coint_coefs[list(self._shifting)] = 0.0
            base.var_rep = self.var_rep
        return VECMResults.predict(base, steps, alpha, exog_fc, exog_coint_fc)

    def plot_forecast(
        self,
        steps: int,
        alpha: float = 0.05,
        plot_conf_int: bool = True,
        n_last_obs: int | None = None,
        *,
        covariates: Any = None,
        fig: Any = None,
    ) -> Any:
        """Plot each series with its forecast.

        Parameters
        ----------
        steps, alpha, covariates
            As for `predict`.
        plot_conf_int : bool, default True
            Whether to shade the intervals.
        n_last_obs : int, optional
            How many observations to show before the forecast; by default all.
        fig : matplotlib.figure.Figure, optional
            An empty figure to draw on.

        Returns
        -------
        matplotlib.figure.Figure
            The figure.
        """
        forecast = self.predict(steps, alpha, covariates=covariates)
        return display.plot_forecast(
            self, forecast, alpha if plot_conf_int else None, n_last_obs, fig
        )

    def summary(self, alpha: float = 0.05) -> Any:
        """Summarise the estimates, with the break terms under their names.

        Parameters
        ----------
        alpha : float, default 0.05
            One less the level of the confidence intervals.

        Returns
        -------
        statsmodels.iolib.summary.Summary
            Printable, and convertible to HTML and LaTeX.
        """
        return display.summary(self, super().summary(alpha))

    def _with_lagged_slopes(self) -> "BreakVECMResults":
        """Lag the shifting slopes' terms, which statsmodels' causality tests would take at t."""
        other = copy(self)
        if columns := list(self._shifting):
            other.exog_coint = self.exog_coint.copy()
            other.exog_coint[1:, columns] = self.exog_coint[:-1, columns]
        return other

    def test_inst_causality(self, causing: Any, signif: float = 0.05) -> Any:
        """Test for instantaneous causality; see statsmodels' method."""
        return VECMResults.test_inst_causality(self._with_lagged_slopes(), causing, signif)

    def test_granger_causality(self, caused: Any, causing: Any = None, signif: float = 0.05) -> Any:
        """Test for Granger causality, in a VAR with one more lag; see statsmodels' method.

        If the slopes shift, their changes are tested too.
        """
        usual = VECMResults.test_granger_causality(
            self._with_lagged_slopes(), caused, causing, signif
        )
        if not (self._shifting or self._spec.in_levels):
            return usual
        causes, effects = (
            [self.names.index(n) for n in names] for names in (usual.causing, usual.caused)
        )
        data, first, slopes = self._sample.data, self.k_ar + 1, list(self._shifting)
        inside, outside = break_terms(self._spec.design, len(data), self._spec.dates, self.k_ar)
        terms = np.column_stack(
            [self._spec.design.terms(data[None, :, :0])[0], *inside.values(), *outside.values()]
        )
        fixed = self._sample.fixed(self._spec.seasonal)
        terms = np.hstack([terms, with_lags(fixed, self.k_ar) if self._spec.in_levels else fixed])
        lags = [data[first - lag : -lag] for lag in range(1, first + 1)]
        inner = self.exog_coint if slopes else data
        shifts = [inner[first - lag : -lag, slopes] for lag in (1, 2)]
        matrix = np.hstack([*lags[:-1], shifts[0], lags[-1], shifts[1], terms[first:]])
        matrix = matrix[:, independent_columns(matrix, matrix[:, :0])]
        owners = [*range(self.neqs)] * self.k_ar + list(self._shifting.values())
        tested = [j for j, series in enumerate(owners) if series in causes]
        fits = [LeastSquares.fit(data[first:, series], matrix) for series in effects]
        params = np.array([f.params[tested] for f in fits])
        resid = np.array([f.resid for f in fits])
        dof, spread = len(matrix) - matrix.shape[1], fits[0].inverse_moments[np.ix_(tested, tested)]
        wald = np.trace(
            np.linalg.solve(resid @ resid.T / dof, params @ np.linalg.solve(spread, params.T))
        )
        law, statistic = stats.f(params.size, len(effects) * dof), wald / params.size
        return CausalityTestResults(
            usual.causing,
            usual.caused,
            statistic,
            law.isf(signif),
            law.sf(statistic),
            law.args,
            signif,
            "granger",
            "f",
        )

    def _to_plain(self) -> Plain:
        return {"data": self._sample.to_plain(), "spec": records.to_plain(self._spec)}

    @classmethod
    def _from_plain(cls, plain: Plain) -> "BreakVECMResults":
        return cls(Sample.from_plain(plain["data"]), records.from_plain(VECMSpec, plain["spec"]))


def fit_vecm(
    sample: Sample,
    design: Design,
    dates: Sequence[int],
    seasonal: int | None,
    rank: int,
    k_ar_diff: int,
    deterministic: str | None,
    in_levels: bool | None = None,
) -> BreakVECMResults:
    """Fit a VECM with the design's breaks. Its constant is restricted unless the series drift."""
    k_ar_diff = options.whole_number("k_ar_diff", k_ar_diff, 0, options.MAX_LAGS)
    n_series = sample.data.shape[1]
    if rank == 0:
        raise ValueError(
            "The rank is 0: the series are not cointegrated. Fit a VAR in first differences "
            "(statsmodels.tsa.api.VAR) instead of a VECM."
        )
    if rank == n_series:
        raise ValueError(
            f"The rank is {rank}: every series is stationary. Fit a VAR in levels "
            "(statsmodels.tsa.api.VAR), with the break dummies as exog, instead of a VECM."
        )
    check_regimes(sample, design, dates, k_ar_diff)
    chosen = deterministic or {"n": "n", "c": "co", "ct": "coli"}[design.trend]
    chosen = options.choice("deterministic", chosen, _DETERMINISTIC, ", or None")
    system = System(design, k_ar_diff, True, sample.fixed(seasonal))
    count = len(sample.covariate_names)
    if in_levels is None:
        in_levels = acts_on_levels(system, sample.data, np.array(dates, dtype=int), count)
    spec = VECMSpec(design, list(dates), seasonal, rank, k_ar_diff, chosen, in_levels)
    results = BreakVECMResults(sample, spec)
    if deterministic is None and design.trend == "c":
        restricted = BreakVECMResults(sample, replace(spec, deterministic="ci"))
        sizes = [np.linalg.slogdet(fit.sigma_u)[1] for fit in (restricted, results)]
        if stats.chi2.sf(results.nobs * (sizes[0] - sizes[1]), n_series - rank) > _DRIFT_LEVEL:
            return restricted
    return results
