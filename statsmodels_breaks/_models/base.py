"""What every model, every result and every test result has."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from statsmodels.base.model import Model, Results

from .._core.arrays import Floats
from .._display.cautions import InferenceWarning, describe
from .._display.plots import Canvas
from .._display.summary import Report, Table
from .._inference.checks import Finding
from .._inference.nulls import Outcome
from .._input import options
from .._input.formula import Formula, caller_names, read_formula
from .._input.sample import Sample
from .._input.tables import as_frame
from .._saved import Plain, Saveable

_M = TypeVar("_M", bound="BaseModel")


class BaseModel(Saveable, Model):
    """A checked sample, and settings in plain types."""

    def __init__(self, sample: Sample, settings: Plain, formula: Formula | None = None) -> None:
        self._sample, self._settings, self._formula = sample, settings, formula
        endog = sample.endog[:, 0] if sample.endog.shape[1] == 1 else sample.endog
        Model.__init__(self, endog, sample.exog if sample.exog.size else None, hasconst=False)

    @classmethod
    def _assemble(cls: type[_M], sample: Sample, settings: Plain, formula: Formula | None) -> _M:
        """Build a model from parts that have already been checked."""
        model = cls.__new__(cls)
        BaseModel.__init__(model, sample, settings, formula)
        return model

    @classmethod
    def from_formula(
        cls: type[_M],
        formula: str,
        data: Any,
        subset: Any = None,
        *,
        eval_env: int | Mapping[str, Any] = 0,
        **keywords: Any,
    ) -> _M:
        """Create the model from a formula.

        Parameters
        ----------
        formula : str
            For example ``"I(m - p) ~ y + r"``, or ``"y ~ 1"`` without regressors. The
            ``trend`` keyword, not the formula, sets the deterministic terms.
        data : DataFrame or dict
            The columns that the formula names. It also sees the caller's own names.
        subset : array_like, optional
            The rows to use, as for ``data.loc``.
        eval_env : int or dict, default 0
            How many calls further up to look for names, or the names themselves.
        **keywords
            The keywords of the constructor. ``covariates`` may be column names.

        Returns
        -------
        Model
            The model, ready to ``fit``.
        """
        if subset is not None:
            data = as_frame(data).loc[subset]
        sample, evaluated = read_formula(
            formula,
            data,
            caller_names(eval_env),
            keywords.get("trend", "c"),
            keywords.get("covariates"),
            keywords.get("missing", "raise"),
        )
        model = cls(sample, None, **keywords)  # type: ignore[arg-type]
        model._formula = evaluated
        return model

    @property
    def formula(self) -> str | None:
        """The formula, if the model was made from one."""
        return self._formula.text if self._formula else None

    @property
    def endog_names(self) -> str | list[str]:
        """The name of the dependent variable, or the names of several."""
        names = self._sample.endog_names
        return names[0] if len(names) == 1 else list(names)

    @property
    def exog_names(self) -> list[str]:
        """The names of the regressors."""
        return list(self._sample.exog_names)

    def _to_plain(self) -> Plain:
        formula = self._formula.to_plain() if self._formula else None
        return {"sample": self._sample.to_plain(), "settings": self._settings, "formula": formula}

    @classmethod
    def _from_plain(cls, plain: Plain) -> "BaseModel":
        formula = plain["formula"] and Formula.from_plain(plain["formula"])
        return cls._assemble(Sample.from_plain(plain["sample"]), plain["settings"], formula)


def single_endog(sample: Sample, model: str, needs_exog: bool = False) -> None:
    """Refuse several dependent variables, or no regressors where some are needed."""
    if len(sample.endog_names) > 1:
        raise ValueError(
            f"{model} takes one dependent variable, and got {', '.join(sample.endog_names)}. "
            "In a formula, write a sum or difference as I(a + b)."
        )
    if needs_exog and not sample.exog_names:
        raise ValueError(f"{model} needs at least one regressor that is not a dummy. Pass exog.")


class BaseResults(Saveable, Results):
    """A model, and in plain types what its fit found. All else is derived when asked for."""

    def __init__(self, model: Any, state: Plain) -> None:
        self._state = state
        self._sample: Sample = model._sample
        Results.__init__(self, model, self._params())

    def _params(self) -> Any:
        return None

    @property
    def nobs(self) -> int:
        """Number of observations."""
        return self._sample.nobs

    def _summary(
        self, title: str, lead: Sequence[str], tables: Sequence[Table | None], notes: Sequence[str]
    ) -> Report:
        return Report(title, lead, tables, [*self._sample.notes, *notes])

    def _canvas(self, n_panels: int, fig: Any, height: float = 2.6) -> Canvas:
        return Canvas(self._sample.time.plotted(), n_panels, fig, height)

    def _to_plain(self) -> Plain:
        return {"model": self.model, "state": self._state}

    @classmethod
    def _from_plain(cls, plain: Plain) -> "BaseResults":
        return cls(plain["model"], plain["state"])


class HypothesisResults(BaseResults):
    """The result of a test."""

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

    @property
    def cautions(self) -> list[str]:
        """What the checks of the data found, in words. Under "auto" it selects the bootstrap."""
        return list(self._state["cautions"])

    def _caution(self, text: str, grave: bool) -> None:
        """Record a caution once, and warn of it if no p-value repairs it."""
        if text not in self._state["cautions"]:
            self._state["cautions"].append(text)
            if grave:
                options.warn(text, InferenceWarning)

    def _record(self, found: Sequence[Finding], subjects: Sequence[str]) -> None:
        for finding in found:
            self._caution(describe(finding, self._sample, subjects), finding.dominates)

    def _summary(
        self, title: str, lead: Sequence[str], tables: Sequence[Table | None], notes: Sequence[str]
    ) -> Report:
        cautions = [f"Caution: {text}" for text in self.cautions]
        return super()._summary(title, lead, tables, [*cautions, *notes])

    @property
    def null_hypothesis(self) -> str:
        """The null hypothesis, in words."""
        return self._hypotheses[0]

    @property
    def alternative_hypothesis(self) -> str:
        """The alternative hypothesis, in words."""
        return self._hypotheses[1]

    @property
    def _lead(self) -> list[str]:
        return [f"Null: {self.null_hypothesis}", f"Alternative: {self.alternative_hypothesis}"]

    def __repr__(self) -> str:
        relation = ("<" if self.pvalue < 0.5 else ">") if self.pvalue_is_bound else "="
        name = type(self).__name__
        return f"<{name}: statistic={self.statistic:.4g}, pvalue{relation}{self.pvalue:.3g}>"
