"""What every model has."""

from collections.abc import Mapping
from typing import Any, TypeVar

from statsmodels.base.model import Model

from ..._input.formula import Formula, caller_names, read_formula
from ..._input.sample import Sample
from ..._input.tables import as_frame
from ..._saved import Plain, Saveable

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
