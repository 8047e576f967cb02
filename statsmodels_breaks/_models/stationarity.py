"""What the KPSS-type tests share: their options, statistics, summaries and plots."""

from dataclasses import asdict
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from statsmodels.iolib.summary import Summary

from .._core.arrays import Floats
from .._core.longrun import KUROZUMI_CAP, MOST_PERSISTENT, LongRun
from .._core.regression import LeastSquares
from .._core.stationarity import kpss_statistics
from .._display import cautions, wording
from .._display.summary import Table, facts
from .._inference import policy
from .._inference.nulls import Outcome
from .._inference.replication import Replication
from .._inference.shortening import Fixed
from .._inference.stationarity import StationarityCase, StationaritySources
from .._input import options
from .._saved import Plain
from .base import HypothesisResults
from .relation import RelationResults

_R = TypeVar("_R", bound="StationarityResults")


def inference_state(
    nobs: int,
    kernel: str,
    bandwidth: float | str,
    pvalue_method: str,
    reps: int | None,
    rng: options.Seed,
    n_jobs: int,
    progress: bool | None,
) -> Plain:
    """Check the options that all KPSS-type tests share."""
    pvalue_method = options.pvalue_method(pvalue_method)
    return {
        "long_run": asdict(options.long_run(kernel, bandwidth, False, nobs)),
        "pvalue_method": pvalue_method,
        "replication": asdict(options.replication(reps, 0, rng, n_jobs, progress)),
        "outcomes": {},
        "cautions": [],
    }


class StationarityResults(HypothesisResults, RelationResults):
    """What the results of the KPSS-type tests share."""

    _short_sample_cap = KUROZUMI_CAP

    @property
    def _most_persistent(self) -> float:
        """The largest AR(1) coefficient that this many observations tell from a unit root."""
        return float(np.clip(1 - 100 / self._sample.nobs, self._short_sample_cap, MOST_PERSISTENT))

    @cached_property
    def _resid(self) -> Floats:
        return self._regression.residuals(self._row_dates)

    @property
    def _long_run(self) -> LongRun:
        return LongRun(**self._state["long_run"])

    def _computed(self: _R) -> _R:
        """Compute the statistics, and the p-value of the one that is reported."""
        restarts = self._row_dates if self._state["modified"] else None
        statistics, bandwidth = kpss_statistics(self._resid, self._long_run, restarts)
        if np.isnan(statistics).any():
            raise self._long_run.not_positive()
        self._state |= {"statistics": statistics[0].tolist(), "bandwidth": float(bandwidth[0])}
        self._outcome_for(self._state["n_trends"])
        return self

    def _outcome_for(self, n_trends: int) -> Outcome:
        state = self._state
        outcomes: dict[int, Outcome] = state["outcomes"]
        if n_trends not in outcomes:
            case = StationarityCase(
                self._design,
                self._sample.nobs,
                tuple(self._dates),
                len(self._sample.endog_names),
                n_trends,
                Fixed(self.model._static.fixed[0]),
                state["orders"],
                self._long_run,
                self.bandwidth,
                state["modified"],
            )
            searched = self._date_range and self._row_range(self.n_breaks)
            sources = StationaritySources(
                case, self._regression, self._sample.data, searched, self._most_persistent
            )
            method, replication = state["pvalue_method"], Replication(**state["replication"])
            found = policy.findings(sources, method)
            (null,) = policy.choose(sources, method, replication, found)
            outcomes[n_trends] = null.judge(state["statistics"][n_trends])
            self._record(found, cautions.residuals_of(self._sample))
        return outcomes[n_trends]

    @property
    def _outcome(self) -> Outcome:
        return self._outcome_for(self._state["n_trends"])

    @property
    def nobs(self) -> int:
        """Number of residuals that the statistic uses."""
        return self._regression.nobs

    @property
    def bandwidth(self) -> float:
        """The bandwidth that was used."""
        return float(self._state["bandwidth"])

    def _describe(self, title: str, table: Table, alpha: float, notes: list[str]) -> Summary:
        sample = self._sample
        paper = wording.CARRION_SANSO if sample.exog_names else wording.BUSETTI
        lead = [
            *self._lead,
            f"Terms: {wording.form(self._design, self.n_breaks, paper)}.",
            *self._relation_lines(alpha),
        ]
        regressors = [("Regressors", ", ".join(sample.exog_names)), ("Estimator", self._estimator)]
        sources = wording.source(*self._state["outcomes"].values())
        described = facts(
            ("Series", ", ".join(sample.endog_names)),
            *(regressors if sample.exog_names else ()),
            ("Sample", sample.span),
            ("Observations used", self.nobs),
            ("P-values", sources),
        )
        notes = [*notes, f"Long-run variance: {wording.kernel(self._long_run, self.bandwidth)}."]
        if any(o["pvalue_method"] == "bootstrap" for o in self._state["outcomes"].values()):
            notes.append(
                "The bootstrap allows for AR(1) errors with a coefficient of up to "
                f"{self._most_persistent:.2g}. More persistent ones count against the null."
            )
        elif self._date_range:
            notes.append(
                "Searching for a break that is not there makes this p-value too large. "
                "pvalue_method='bootstrap' repeats the search."
            )
        if self._date_range:
            notes.append("The confidence set for a date assumes stationary errors.")
        return self._summary(
            title, lead, [described, table, self._regime_table()], notes + self._search_notes()
        )

    def plot(self, alpha: float = 0.05, fig: Any = None) -> Any:
        """Plot each series with its fitted values, and the partial sums of the residuals.

        Parameters
        ----------
        alpha : float, default 0.05
            One less the level of the shaded confidence sets.
        fig : matplotlib.figure.Figure, optional
            An empty figure to draw on.

        Returns
        -------
        matplotlib.figure.Figure
            The figure.
        """
        names, start, resid = self._sample.endog_names, self._regression.start, self._resid[0]
        canvas = self._canvas(len(names) + 1, fig, 2.6 if len(names) < 4 else 1.6)
        variances = np.diag(self._long_run.covariance(self._resid)[0][0])
        sums = resid.cumsum(axis=0) / np.sqrt(variances * len(resid))
        # Seasonal dummies, covariates, leads and lags are left out, so the broken trend shows.
        matrix = self._regression.matrix(self._row_dates)[0]
        width = self._design.n_params(self.n_breaks)
        for j, name in enumerate(names):
            params = LeastSquares.fit(self._regression.endog[0, :, j], matrix).params
            fitted = (
                matrix[:, :width] @ params[:width] + matrix[:, width:].mean(axis=0) @ params[width:]
            )
            canvas.series(j, self._sample.endog[:, j], "data")
            canvas.by_regime(j, fitted, self._dates, "fitted", start)
            canvas.path(len(names), start + 1 + np.arange(len(sums)), sums[:, j], name)
        canvas.zero(len(names))
        self._mark_breaks(canvas, alpha)
        return canvas.finish([*names, "Scaled partial sums of the residuals"])
