"""The test of one pair among many, reduced to a row of a table."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..._core.dating import find_dates
from ..._core.regression import LeastSquares
from ..._input import options
from ..._input.columns import Columns
from ..._input.sample import combine_columns
from ..._input.time import TimeAxis
from ..base.dynamics import regime_half_lives
from .model import BreakCointegrationTest

_RETESTED = "Negative moving-average errors explained a rejection, so this is ADF* with MAIC lags."


@dataclass(frozen=True)
class PairTest:
    """Tests pairs of columns, which are on a common index but do not carry it."""

    time: TimeAxis
    model: dict[str, Any]
    fit: dict[str, Any]

    def _test(self, endog: Columns, exog: Columns) -> dict[str, Any]:
        sample = combine_columns([endog, exog], self.time, self.model["missing"], prices=True)
        model = BreakCointegrationTest(sample, **self.model)
        results, note = model._unfitted(**self.fit), []
        results._test(results.method, screening=True)
        if results._check_rejection():
            # One noisy series would otherwise seem to pair with every other.
            with_maic: dict[str, Any] = self.fit | {"method": "adf", "autolag": "maic"}
            again = model._unfitted(**with_maic)
            again._test("adf", screening=True)
            if again.pvalue > results.pvalue:
                results, note = again, [_RETESTED]
        elif results._state.automatic and results._state.lag_rule.autolag == "maic":
            note = [_RETESTED]
        regression, design = model._static, model._spec.design
        dates = find_dates(regression, results._case.date_range, 1)
        matrix = regression.matrix(dates)[0]
        sample.check_regression(matrix, model._names(1), sample.endog, " at the least-squares date")
        fitted = LeastSquares.fit(sample.endog[:, 0], matrix)
        params, lives = fitted.params, regime_half_lives(fitted.resid, dates.tolist())
        slope = params[design.n_terms - 1]
        return {
            "statistic": results.statistic,
            "pvalue": results.pvalue,
            "pvalue_extrapolated": results.pvalue_is_bound and results.pvalue < 0.5,
            "pvalue_method": results.pvalue_method,
            "cautions": " ".join(results.cautions + note),
            "break_date": sample.index[dates[0] - 1],
            "statistic_date": sample.index[results.break_indices[0]],
            "slope_before": slope,
            "slope_after": slope + params[-1] * (design.shift == "regime"),
            "half_life_before": lives[0],
            "half_life_after": lives[1],
            "nobs_after": sample.nobs - dates[0],
            "start": sample.index[0],
            "end": sample.index[-1],
            "nobs": sample.nobs,
        }

    def __call__(
        self, pairs: Sequence[tuple[Columns | str, Columns | str]]
    ) -> list[dict[str, Any]]:
        """Return a row for each pair; a column that could not be read is given as the reason."""
        rows = []
        for endog, exog in pairs:
            try:
                if isinstance(endog, str) or isinstance(exog, str):
                    raise ValueError(endog if isinstance(endog, str) else exog)
                with options.warnings_withheld():
                    rows.append(self._test(endog, exog))
            except ValueError as error:
                rows.append({"error": str(error)})
        return rows
