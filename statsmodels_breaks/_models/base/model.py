"""What every model has."""

from collections.abc import Sequence
from contextlib import suppress
from copy import copy
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from statsmodels.base.model import Model

from ..._core.arrays import Floats
from ..._core.design import DETERMINISTIC_NAMES
from ..._display.notes import Caution
from ..._input.breaks import BreakSpec
from ..._input.formula import Formula, caller_names, read_formula
from ..._input.new_columns import right_side
from ..._input.sample import RemovedSample, Sample
from ..._input.tables import as_frame
from ..._saved import Plain, Saveable
from .data_checks import LONGEST_RUN, DataChecks, check_data

_M = TypeVar("_M", bound="BaseModel")


class BaseModel(Saveable, Model):
    """A checked sample, and settings in plain types."""

    def __init__(self, sample: Sample, settings: Plain, formula: Formula | None = None) -> None:
        self._sample, self._settings, self._formula = sample, settings, formula
        if isinstance(sample, RemovedSample):
            Model.__init__(self, np.zeros(1), hasconst=False)
            self.endog = None
            return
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
        drop_cols: Sequence[str] | None = None,
        *,
        eval_env: Any = 0,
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
        drop_cols : list of str, optional
            Columns of the right side to leave out.
        eval_env : int, dict or patsy.EvalEnvironment, default 0
            How many calls further up to look for names, or the names themselves; -1 for none.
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
            drop_cols,
        )
        model = cls(sample, None, **keywords)  # type: ignore[arg-type]
        model._formula = evaluated
        return model

    @property
    def _is_published(self) -> bool:
        """Whether this copy of the model leaves out every step of our own."""
        return bool(self._settings.get("published"))

    def _under(self: _M, published: bool) -> _M:
        """Return the model for a procedure: this one, or a copy."""
        if published == self._is_published:
            return self
        return self._assemble(
            self._sample, self._settings | {"published": published}, self._formula
        )

    def _presets(self, named: Plain) -> Plain:
        """Return the published procedure's options for ``fit``, given those that were named."""
        return {}

    # Whether a lag of y is a regressor like any other.
    _allows_own_lags = False

    @property
    def _named_terms(self) -> Floats:
        """The seasonal dummies, and the terms of any breaks at given dates."""
        return self._sample.time.own.seasons(self._settings.get("seasonal"))

    @property
    def _shortest_regime(self) -> float:
        """The share of the sample from which a run of rows can be a regime."""
        return LONGEST_RUN

    # Whether each series is regressed on the others.
    _is_system = False

    @property
    def _n_coefficients(self) -> int:
        """Count those of one relation that the options name; lags are chosen to fit."""
        sample, settings = self._sample, self._settings
        count = sample.fixed(settings.get("seasonal")).shape[1]
        count += self._is_system * (len(sample.endog_names) - 1)
        if "breaks" not in settings:
            return int(count + len(DETERMINISTIC_NAMES[settings["trend"]]) + len(sample.exog_names))
        spec = BreakSpec.from_plain(settings["breaks"])
        return int(count + spec.design.n_params(0 if spec.by_bic else spec.n_breaks))

    @cached_property
    def _checks(self) -> DataChecks:
        room = (self._n_coefficients, self._shortest_regime)
        return check_data(self._sample, self._named_terms, *room, self._allows_own_lags)

    @property
    def _data_cautions(self) -> list[Caution]:
        return self._checks.cautions(type(self))

    def _warn_of_the_data(self, pvalue_method: str = "auto") -> None:
        self._checks.warn(type(self), pvalue_method)

    def predict(self, *args: Any, **kwargs: Any) -> Any:
        """Refuse: predictions depend on the dates and lags that a fit chose."""
        raise NotImplementedError(
            "A prediction needs the dates and lags that a fit chose. Use fit().predict(), or for "
            "a test fit().regression.predict()."
        )

    def _with_param_names(self: _M, names: list[str]) -> _M:
        """Return this model, or a copy, under which statsmodels finds one fit's ``names``."""
        model = self
        if getattr(self, "_param_names", names) != names:
            model = copy(self)
            model.data = copy(self.data)
        model._param_names = model.data.param_names = names
        return model

    def _without_data(self: _M) -> _M:
        formula, remembers = self._formula, True
        if formula and formula.is_evaluated:
            with suppress(ValueError):
                remembers = bool(right_side(formula, self._sample, {}).remembers.any())
            formula = formula.abridged(remembers)
        return self._assemble(self._sample.without_data(), self._settings, formula)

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
