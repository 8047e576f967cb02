"""Options and fit: error correction on a relation with breaks."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ..._core.adf import default_maxlag
from ..._core.arrays import Floats, Ints, independent_columns, join_columns
from ..._core.break_ecm import BrokenEquation
from ..._core.design import DateRange
from ..._core.regression import LeastSquares
from ..._inference.replication import Replication
from ..._input import options
from ..._input.sample import read_sample
from ..._saved import Plain
from ..base.dated import at_breaks
from ..base.dynamics import COV_TYPES, short_run_estimate
from ..base.estimates import distinct
from ..base.model import single_endog
from ..base.procedure import with_presets
from ..base.relation import RelationModel, difference_names, relation_settings
from ..base.short_run import given_lags, short_run_names
from .results import BreakECMFit, BreakECMResults

_SPARE_ROWS = 8
_MOST_LAGS_TRIED = 8


class BreakECM(RelationModel):
    """An error-correction (ARDL) model of a long-run relation with breaks.

    The change in y is regressed on y and the relation's terms at t - 1, on current and lagged
    changes, and on the impulses, or the step, that each break leaves in the differences.

    Parameters
    ----------
    endog : array_like
        The dependent variable.
    exog : array_like
        The weakly exogenous regressors, without a constant.
    trend : {"c", "ct"}, default "c"
        A constant, or a constant and a linear trend.
    shift : {"level", "trend", "level-trend", "regime"}, default "level"
        What changes at a break: the intercept, the trend's slope (the line stays
        joined), both, or every coefficient.
    breaks : label or list of labels, optional
        Known dates, each the last observation of the old regime. Nothing is searched.
    n_breaks : {0, 1}, default 1
        Whether to search for a break, by this regression's sum of squares.
    trim : float, default 0.15
        The least share of the sample in a regime.
    seasonal : int, optional
        The period of seasonal dummies, such as 12.
    covariates : array_like, optional
        Stationary, exogenous regressors.
    missing : {"raise", "drop"}, default "raise"
        What to do with NaN inside the sample. NaN rows at either end are trimmed.

    Raises
    ------
    ValueError
        If the data or the options cannot be used. The message names the cause.

    References
    ----------
    Pesaran, M. H., Y. Shin and R. J. Smith (2001). Bounds testing approaches to the analysis
    of level relationships. *Journal of Applied Econometrics* 16, 289-326.

    Examples
    --------
    >>> import statsmodels_breaks as smb
    >>> money = smb.datasets.load_us_money()
    >>> model = smb.BreakECM.from_formula("I(m - p) ~ y + r", money, breaks=1945)
    >>> round(model.fit(lags=1).statistic, 2)
    -1.21
    """

    def __init__(
        self,
        endog: Any,
        exog: Any,
        *,
        trend: str = "c",
        shift: str = "level",
        breaks: Any = None,
        n_breaks: int = 1,
        trim: float = 0.15,
        seasonal: int | None = None,
        covariates: Any = None,
        missing: str = "raise",
    ) -> None:
        sample = read_sample(endog, exog, covariates, missing)
        single_endog(sample, "BreakECM", needs_exog=True)
        n_breaks = (
            n_breaks if breaks is not None else options.whole_number("n_breaks", n_breaks, 0, 1)
        )
        settings = relation_settings(sample, trend, shift, breaks, n_breaks, trim, seasonal)
        super().__init__(sample, settings | {"relation_dates": None})

    @property
    def _known_dates(self) -> list[int] | None:
        """The given dates, or those that the long-run regression found."""
        found: list[int] | None = self._settings["relation_dates"]
        return (
            found
            if found is not None
            else self._spec.dates or (None if self._spec.searched else [])
        )

    def _columns(
        self, equation: BrokenEquation, dates: Ints, data: Floats, fixed: Floats
    ) -> tuple[Floats, list[str]]:
        """Return every regressor, and its name."""
        sample, design = self._sample, equation.design
        names = self._names(len(dates))[: design.n_params(len(dates))]
        for column in equation.level_columns(len(dates)):
            series, mark, number = (
                names[column].rpartition(":break")
                if column >= design.n_terms
                else (names[column], "", "")
            )
            names[column] = f"{series}.L1{mark}{number}"
        names += equation.break_terms(len(data), dates)
        changes = difference_names(sample.exog_names, 0, 0)
        changes += [f"{name}.L{lag}" for lag in range(1, equation.shifted) for name in changes]
        names += [
            f"{n}:break{b + 1}" for b in range(len(dates)) for n in changes if equation.shifted
        ]
        seasonal = self._settings["seasonal"]
        names += short_run_names(sample, seasonal, equation.plain, equation.first_row, fixed)
        matrix = join_columns(*equation.blocks(data[None], dates, fixed)[:-1])[0]
        return matrix, distinct([*names, f"{sample.endog_names[0]}.L1"])

    def _rows_needed(self, equation: BrokenEquation) -> int:
        known, first = self._known_dates, equation.first_row
        n_breaks = 1 if known is None else len(known)
        n_covariates = len(self._sample.covariate_names)
        n_changes = (equation.q + 1 + n_breaks * equation.shifted) * equation.design.n_exog
        n_params = self._static.n_params(n_breaks) + equation.p + n_changes
        return n_params + first * (n_breaks + n_covariates + 1) + 1 + _SPARE_ROWS

    def _date_range(self, equation: BrokenEquation, n_breaks: int) -> DateRange:
        shortest = equation.shortest_regime
        return DateRange.trimmed(self._sample.nobs, self._spec.trim, n_breaks, shortest)

    def _dates_for(self, equation: BrokenEquation) -> Ints:
        sample, known = self._sample, self._known_dates
        purpose = f"an ECM with lags ({equation.p}, {equation.q})"
        sample.require(self._rows_needed(equation), purpose, "fewer lags")
        if known is None:
            candidates = equation.usable_dates(sample.exog, self._date_range(equation, 1))
            if len(candidates):
                gains = equation.gains(sample.data[None], candidates[:, 0], self._static.fixed[0])
                return np.asarray(candidates[gains[0].argmin()])
        needed = equation.shortest_regime - 1
        if known is None or (known and np.diff([0, *known, sample.nobs]).min() < needed):
            raise ValueError(
                f"A regime is too short: in {purpose}, its impulses and terms need {needed} "
                "observations. Use fewer lags, or move the break."
            )
        return np.array(known, dtype=int)

    def _equation(self, lags: Any, maxlag: int | None, shifted: int) -> tuple[BrokenEquation, int]:
        """Return the equation, and the most lags among which its own were chosen."""
        sample, static = self._sample, BrokenEquation(self._spec.design, 0, 0, shifted)
        if not isinstance(lags, str):
            return static.with_lags(*given_lags(lags, maxlag)), 0
        dates = self._dates_for(static)
        if (most := options.optional_lags("maxlag", maxlag)) is None:
            room = np.diff([0, *dates, sample.nobs]).min() - static.shortest_regime
            most = max(min(default_maxlag(sample.nobs, 0), _MOST_LAGS_TRIED, room), 0)
            while (
                most
                and 2 * self._rows_needed(replace(static, p=most, q=most))
                > sample.nobs + 2 * _SPARE_ROWS
            ):
                most -= 1
        widest = replace(static, p=most, q=most)
        sample.require(self._rows_needed(widest), f"maxlag={most}", "a smaller maxlag")
        orders = widest.orders(sample.data[None], dates, self._static.fixed[0])
        return static.with_lags(*orders[0].tolist()), most

    def _specification(self, lags: Any, maxlag: int | None) -> tuple[BrokenEquation, int, Ints]:
        """Choose lags and dates. The short run shifts with the slopes if it plainly does."""
        equation, most = self._equation(lags, maxlag, 0)
        dates, data, fixed = self._dates_for(equation), self._sample.data, self._static.fixed[0]
        if equation.design.shift == "regime" and len(dates) and not self._is_published:
            # A regime may be too short for a short run of its own.
            with suppress(ValueError):
                wider = replace(equation, shifted=1)
                gain = equation.misfit(data, dates, fixed)
                gain -= wider.misfit(data, self._dates_for(wider), fixed)
                if gain > (len(dates) * equation.design.n_exog + 2) * np.log(len(data)):
                    wider, widest = self._equation(lags, maxlag, 1)
                    return wider, widest, self._dates_for(wider)
        return equation, most, dates

    def _presets(self, named: Plain) -> Plain:
        return {"lags": "bic", "cov_type": "nonrobust"}

    @with_presets
    def fit(
        self,
        lags: int | tuple[int, int] | str = "auto",
        pvalue_method: str = "auto",
        *,
        maxlag: int | None = None,
        cov_type: str = "auto",
        reps: int | None = None,
        rng: options.Seed = 0,
        n_jobs: int = 1,
        progress: bool | None = None,
        procedure: str = "default",
    ) -> BreakECMResults:
        """Estimate the model, and test that there is no error correction.

        Parameters
        ----------
        lags : int, (int, int), "auto" or "bic", default "auto"
            Lags (p, q) of the changes in y and in x; one number serves for both. "auto" is "bic".
        pvalue_method : {"auto", "table", "asymptotic", "simulate", "bootstrap"}, default "auto"
            "table" simulates these very breaks at this length, and repeats any search. "auto"
            bootstraps instead after a search, or if the checks of the data find something.
        maxlag : int, optional
            The most lags for "auto" and "bic"; by default up to 8, as the sample allows.
        cov_type : {"auto", "robust", "nonrobust"}, default "auto"
            "auto" and "robust" take standard errors from draws that repeat the fit. "nonrobust"
            gives those of OLS and the delta method. The tests do not depend on it.
        reps : int, optional
            Number of draws: by default as many as settle the test at 5%.
        rng : int or Generator, default 0
            The seed.
        n_jobs : int, default 1
            Number of workers. It does not change the answer.
        progress : bool, optional
            Whether to show a progress bar. By default only long runs do, on a terminal.
        procedure : {"default", "published"}, default "default"
            "published" presets the options that are not named: lags by BIC, OLS errors, the delta
            method, and the limits of Pesaran, Shin and Smith.

        Returns
        -------
        BreakECMResults
            The test and the estimates.

        Warns
        -----
        InferenceWarning
            If an outlier or a flat stretch drives the fit, or the sample cannot tell a
            rejection from a negative moving average.
        """
        method = options.pvalue_method(pvalue_method)
        replication = options.replication(reps, 0, rng, n_jobs, progress)
        settings = (method, replication, options.choice("cov_type", cov_type, COV_TYPES))
        rule = ""
        if isinstance(lags, str):
            rule = options.choice("lags", lags, ("auto", "bic"), ", a number, or a pair (p, q)")
        results = self._untested(lags, maxlag, *settings)
        results._state.lag_rule = rule
        results._state.cautions = self._data_cautions
        self._warn_of_the_data(method)
        results._state.widened = cov_type != "nonrobust"
        return results._tested()

    def _untested(
        self, lags: Any, maxlag: int | None, method: str, replication: Replication, cov_type: str
    ) -> BreakECMResults:
        sample = self._sample
        equation, most, dates = self._specification(lags, maxlag)
        matrix, names = self._columns(equation, dates, sample.data, self._static.fixed[0])
        # A lag of a dummy may repeat one of the break's own terms.
        start = equation.design.n_params(len(dates)) + len(dates) * equation.first_row
        stop = len(names) - 1 - equation.p - (equation.q + 1) * equation.design.n_exog
        needed = start + np.array(
            independent_columns(matrix[:, start:stop], matrix[:, :start]), dtype=int
        )
        kept = np.r_[:start, needed, stop : len(names)]
        matrix, names = matrix[:, kept], [names[j] for j in kept]
        change = np.diff(sample.endog, axis=0)[equation.first_row - 1 :]
        sample.check_regression(matrix, names, change, at_breaks(sample, dates))
        fitted = LeastSquares.fit(change[:, 0], matrix)
        estimate, cov_type = short_run_estimate(names, fitted, equation.first_row, cov_type)
        choices = (method, replication, most, equation.shifted)
        state = BreakECMFit(
            (equation.p, equation.q), dates.tolist(), estimate, *choices, cov_type=cov_type
        )
        return BreakECMResults(self, state)


def on_relation(model: RelationModel, dates: list[int]) -> BreakECM:
    """Return the model of a fitted relation, at the dates that its regression chose."""
    single_endog(model._sample, "An error-correction model", needs_exog=True)
    found = dates if model._spec.searched else None
    return BreakECM._assemble(
        model._sample, model._settings | {"relation_dates": found}, model._formula
    )
