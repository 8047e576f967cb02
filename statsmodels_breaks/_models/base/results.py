"""What every result, and the result of every test, has."""

from collections.abc import Callable, Sequence
from inspect import get_annotations
from typing import Any

import numpy as np
from statsmodels.base.model import Results

from ..._core.arrays import Floats
from ..._display import published, steps, wording
from ..._display.account import Step
from ..._display.cautions import InferenceWarning, describe, on_one_lag
from ..._display.notes import Caution, as_notes
from ..._display.plots import Canvas
from ..._display.summary import Report, Table
from ..._inference.checks import Finding
from ..._inference.engine import CHECKED_METHODS
from ..._inference.nulls import Outcome
from ..._input import options
from ..._input.sample import Sample
from ..._saved import Plain
from . import records
from .citing import Comparable

_OF_ESTIMATORS = {
    *("aic", "bic", "llf", "rsquared", "scale", "df_model", "df_resid", "fittedvalues"),
    *("bse", "tvalues", "pvalues", "conf_int", "cov_params", "t_test", "f_test", "wald_test"),
    *("get_prediction", "get_forecast", "remove_data", "summary2"),
}


class BaseResults(Comparable, Results):
    """A model, and a record of what its fit found. All else is derived when asked for.

    A subclass names its record's type by annotating ``_state``.
    """

    _state: Any
    # True if saved in format 1 or 2. Its sets for a date then follow the rules of those releases,
    # and keep the numbers that its user saw.
    _older_rules = False

    def __init__(self, model: Any, state: Any) -> None:
        self._state = state
        self._sample: Sample = model._sample
        Results.__init__(self, model, self._params())

    def _params(self) -> Any:
        return None

    @property
    def nobs(self) -> int:
        """Number of observations."""
        return self._sample.nobs

    def _needs_an_estimator(self, name: str) -> str:
        remedy = "Fit BreakRegression to a series for that."
        if hasattr(type(self), "regression"):
            remedy = f"Use .regression.{name}, for the long-run relation."
        return (
            f"{type(self).__name__} is a test and estimates nothing, so it has no {name}. {remedy}"
        )

    def __getattr__(self, name: str) -> Any:
        if name in _OF_ESTIMATORS and self.params is None:
            raise AttributeError(self._needs_an_estimator(name))
        # A property that failed comes here too, and this repeats its own error.
        return object.__getattribute__(self, name)

    def predict(self, *args: Any, **kwargs: Any) -> Any:
        """Refuse: a test predicts nothing. Its ``regression`` does."""
        raise NotImplementedError(self._needs_an_estimator("predict"))

    def _summary(
        self, title: str, lead: Sequence[str], tables: Sequence[Table | None], notes: Sequence[str]
    ) -> Report:
        notes = [*self._sample.notes, *as_notes(self._cautions), *notes]
        return self._with_method(Report(title, lead, tables, notes))

    @property
    def _is_published(self) -> bool:
        return bool(self.model._is_published)

    @property
    def _reported(self) -> Plain:
        """The options of ``fit`` that say which statistic or estimator is reported."""
        return {}

    def _fit_published(self) -> Any:
        return self.model.fit(**self._reported, procedure="published")

    @property
    def _cautions(self) -> list[Caution]:
        return list(self._state.cautions)

    @property
    def cautions(self) -> list[str]:
        """What the checks of the data, and of a test's lags, found, in words."""
        return [one.text for one in self._cautions]

    def _canvas(self, n_panels: int, fig: Any, height: float = 2.6) -> Canvas:
        return Canvas(self._sample.time.plotted(), n_panels, fig, height)

    def _to_plain(self) -> Plain:
        plain = {"model": self.model, "state": records.to_plain(self._state)}
        return plain | {"older_rules": self._older_rules}

    @classmethod
    def _from_plain(cls, plain: Plain) -> "BaseResults":
        kind = next(a["_state"] for c in cls.__mro__ if "_state" in (a := get_annotations(c)))
        results = cls(plain["model"], records.from_plain(kind, plain["state"]))
        results._older_rules = plain.get("older_rules", False)
        return results


class HypothesisResults(BaseResults):
    """The result of a test."""

    # Gives the statistic by each neighbouring number of lags, until `cautions` has asked for it.
    _neighbours: Callable[[], dict[int, float]] | None = None

    @property
    def _outcome(self) -> Outcome:
        raise NotImplementedError

    @property
    def _hypotheses(self) -> tuple[str, str]:
        raise NotImplementedError

    @property
    def statistic(self) -> float:
        """The test statistic."""
        return self._outcome["statistic"]

    @property
    def pvalue(self) -> float:
        """The p-value, or the bound that it lies beyond if `pvalue_is_bound`."""
        return self._outcome["pvalue"]

    @property
    def pvalue_is_bound(self) -> bool:
        """Whether the statistic lies beyond a table's ends, so `pvalue` is 0.001 or 0.999."""
        return self._outcome["pvalue_is_bound"]

    @property
    def critical_values(self) -> dict[str, float]:
        """The critical values, under the keys "1%", "5%" and "10%"."""
        return dict(self._outcome["critical_values"])

    @property
    def pvalue_method(self) -> str:
        """The source used: "table", "exact", "asymptotic", "simulate", "bootstrap" and so on."""
        return self._outcome["pvalue_method"]

    @property
    def null_distribution(self) -> Floats | None:
        """The draws behind a simulated or bootstrapped p-value; otherwise None."""
        draws = self._outcome["null_distribution"]
        return None if draws is None else draws.copy()

    def _caution(self, caution: Caution) -> None:
        """Record a caution once, and warn of it if no p-value repairs it."""
        caution = caution.for_callers_of(
            type(self.model), getattr(self.model, "fit", type(self.model))
        )
        if caution not in self._state.cautions:
            self._state.cautions.append(caution)
            if caution.needs_action:
                options.warn(caution.text, InferenceWarning)

    def _check_lags_later(
        self, pvalue_method: str, lags: int, allowed: range, statistic: Callable[[int], float]
    ) -> None:
        """Have `cautions` try the ``statistic`` with one lag fewer than chosen, and one more.

        It is set against this test's own critical value.
        """
        if pvalue_method in CHECKED_METHODS:
            self._neighbours = lambda: {
                k: statistic(k) for k in (lags - 1, lags + 1) if k in allowed
            }

    @property
    def _cautions(self) -> list[Caution]:
        if self._neighbours is not None:
            with np.errstate(divide="ignore", invalid="ignore"):
                neighbours, self._neighbours = self._neighbours(), None
            critical = self.critical_values["5%"]
            for lags, other in neighbours.items():
                if (other - critical) * (self.statistic - critical) < 0:
                    self._caution(on_one_lag(self.pvalue <= 0.05, lags))
                    break
        return super()._cautions

    def _to_plain(self) -> Plain:
        self._state.cautions = self._cautions
        return super()._to_plain()

    def _note_findings(self, found: Sequence[Finding], subjects: Sequence[str]) -> None:
        for finding in found:
            is_moot = finding.kind == "possible moving average" and self.pvalue > 0.05
            if not (is_moot or self.model._checks.covers(finding)):
                self._caution(describe(finding, self._sample, subjects))

    def _summary(
        self, title: str, lead: Sequence[str], tables: Sequence[Table | None], notes: Sequence[str]
    ) -> Report:
        drawn = self._outcome["null_distribution"]
        doubt = [] if drawn is None else wording.borderline("The p-value", self.pvalue, len(drawn))
        return super()._summary(title, lead, tables, [*doubt, *notes])

    def _pvalue_steps(self, seed: int | None, bootstrap: str, **more: Any) -> list[Step]:
        """Say where the p-value came from, and which checks of the data had a say in that."""
        found = steps.checks([one.kind for one in self._state.cautions], self.pvalue_method)
        return [*found, steps.pvalue(self._outcome, seed, bootstrap, **more)]

    @property
    def null_hypothesis(self) -> str:
        """The null hypothesis, in words."""
        return self._hypotheses[0]

    @property
    def alternative_hypothesis(self) -> str:
        """The alternative hypothesis, in words."""
        return self._hypotheses[1]

    @property
    def _choices(self) -> str:
        """The choices behind the statistic, in which two procedures may differ."""
        return ""

    def _beside(self, other: Any) -> list[str]:
        return published.of_test(self._outcome, other._outcome, (self._choices, other._choices))

    @property
    def _lead(self) -> list[str]:
        return [f"Null: {self.null_hypothesis}", f"Alternative: {self.alternative_hypothesis}"]

    def __repr__(self) -> str:
        relation = ("<" if self.pvalue < 0.5 else ">") if self.pvalue_is_bound else "="
        name = type(self).__name__
        return f"<{name}: statistic={self.statistic:.4g}, pvalue{relation}{self.pvalue:.3g}>"
