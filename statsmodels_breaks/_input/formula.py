"""Formulas, evaluated so that no row is dropped and nothing but plain data is saved."""

import keyword
import re
import warnings
from collections import ChainMap
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Integral
from sys import _getframe
from typing import Any

import numpy as np
import pandas as pd
import patsy
import statsmodels.formula

from .._core.arrays import Floats
from .._saved import Plain
from .columns import rounding_of, to_numbers
from .dummies import known_categories
from .options import choice, whole_number
from .sample import Sample, read_sample
from .tables import as_frame, with_text_names
from .time import index_from_plain, index_to_plain, plain_index, read_time, show

Names = Mapping[str, Any]
_ROWS_KEPT = 12


def caller_names(eval_env: Any = 0) -> Names:
    """Return the names given, or those seen ``eval_env`` calls above the asker's caller."""
    if isinstance(eval_env, Mapping):
        return {"np": np, **eval_env}
    if isinstance(eval_env, patsy.EvalEnvironment):
        return ChainMap({}, eval_env.namespace, {"np": np})
    if isinstance(eval_env, int) and eval_env == -1:
        return {}
    eval_env = 0 if eval_env is None else eval_env
    frame = _getframe(whole_number("eval_env", eval_env, 0, 100) + 2)
    return {"np": np, **frame.f_globals, **frame.f_locals}


def _named_in(text: str, candidates: Iterable[Any]) -> list[Any]:
    """List the ``candidates`` that a formula names."""
    quoted = [match[1] for match in re.findall(r"""(["'`])(.*?)\1""", text)]
    bare = re.findall(r"(?<![\w.])[^\W\d]\w*(?!\w|\s*\()", re.sub(r"""(["'`]).*?\1""", " ", text))
    # In formulaic a lone dot stands for every other column.
    every = re.search(r"[~+(]\s*\.\s*([-+)]|$)", text) is not None
    return [name for name in candidates if every or name in quoted or name in bare]


def _one_column(data: pd.DataFrame, name: Any) -> pd.Series:
    if data[name].ndim > 1:
        raise ValueError(f"The data have two columns named {name!r}. Rename one.")
    return data[name]


def _in_c(text: str, name: Any, then: str = "") -> bool:
    return bool(re.search(rf"""\bC\(\s*(Q\()?["'`]?{re.escape(str(name))}{then}""", text))


def _mentioned(text: str, data: pd.DataFrame) -> pd.DataFrame:
    """Copy the columns that a formula names, as float64 unless it marks them as categories."""
    columns = {}
    for name in _named_in(text, data.columns):
        column = _one_column(data, name)
        is_compared = re.search(rf"""{re.escape(str(name))}\S*\s*[<>=!]=?\s*["']""", text)
        if isinstance(column.dtype, pd.CategoricalDtype):
            columns[name] = column.array.remove_unused_categories()
        elif _in_c(text, name) or is_compared:
            columns[name] = np.array(column.to_numpy())
        else:
            columns[name] = to_numbers(column, name)
    return pd.DataFrame(columns, index=plain_index(data.index))


def _engine() -> str:
    # statsmodels 0.14 has no options, and always uses patsy.
    return str(getattr(getattr(statsmodels.formula, "options", None), "formula_engine", "patsy"))


@dataclass
class Formula:
    """A formula, the columns it was fitted on, and its means of transforming new data.

    ``dropped`` regressors are left out. Once the data are removed, ``fitted`` holds the first
    rows of the others.
    """

    text: str
    engine: str
    columns: pd.DataFrame
    rounding: float = 0.0
    dropped: list[str] = field(default_factory=list)
    fitted: Floats | None = None
    _regressors: Any = None
    _names: Names | None = None
    # Each side, once it has been made ready for new rows.
    carried: dict[str, Any] = field(default_factory=dict, init=False)

    @classmethod
    def on(cls, text: str, data: pd.DataFrame) -> "Formula":
        """Attach a formula to a private copy of the columns that it names."""
        if not isinstance(text, str) or text.count("~") < 1 or not text.split("~")[0].strip():
            raise ValueError(f"A formula is text such as 'y ~ x1 + x2' or 'y ~ 1'; got {text!r}.")
        columns = _mentioned(text, data)
        return cls(text, _engine(), columns, rounding_of([data[c].dtype for c in columns]))

    def __deepcopy__(self, memo: dict[int, Any]) -> "Formula":
        # It never changes, and patsy's part of it cannot be copied.
        return self

    @property
    def is_evaluated(self) -> bool:
        """Whether new data can be transformed; after loading, not until evaluated again."""
        return self._regressors is not None

    @property
    def names(self) -> Names:
        """The caller's objects that the formula mentions; none after loading."""
        return self._names or {}

    def evaluate(self, names: Names) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Return the left side and the right side, with its intercept if it has one."""
        # Only what the formula names is kept, so the caller's other objects can be freed.
        self._names = {name: names[name] for name in re.findall(r"\w+", self.text) if name in names}
        invalid: list[object] = []
        try:
            # The log of zero or of a negative number is reported afterwards, with its date.
            with np.errstate(all="ignore", invalid="call", call=lambda *why: invalid.append(why)):
                if self.engine == "formulaic":
                    import formulaic

                    left, right = formulaic.model_matrix(
                        self.text, self.columns, context=self._names, na_action="ignore"
                    )
                    self._regressors = right.model_spec
                else:
                    left, right = patsy.dmatrices(
                        self.text,
                        self.columns,
                        patsy.EvalEnvironment([self._names]),
                        patsy.NAAction(NA_types=[]),
                        "dataframe",
                    )
                    self._regressors = right.design_info
        except Exception as error:
            raise ValueError(f"The formula {self.text!r} cannot be evaluated. {error}") from error
        left, right = pd.DataFrame(left), pd.DataFrame(right)
        if invalid:
            self._check_domain(pd.concat([left, right], axis=1))
        return left, right.drop(columns=self.dropped)

    def _check_domain(self, terms: pd.DataFrame) -> None:
        """Refuse NaN made from complete data, which would otherwise pass for missing values."""
        made = terms.isna().to_numpy() & self.columns.notna().all(axis=1).to_numpy()[:, None]
        if made.any():
            row, column = np.argwhere(made)[-1]
            raise ValueError(
                f"{terms.columns[column]!r} is NaN at {show(terms.index[row])}, where the data are "
                "outside the domain of the transformation, as a negative number is for a log. "
                "Change the transformation, or shorten the sample."
            )

    @property
    def right_columns(self) -> list[Any]:
        """The columns that the regressors are made of."""
        left, right = self.text.split("~", 1)
        named = _named_in(f"~{right}", self.columns)
        # A dot leaves out the dependent variable.
        return [c for c in named if c not in _named_in(left, named) or str(c) in right]

    def with_own_arrays(self) -> "Formula":
        """Take the caller's series that the formula names for columns, which new rows must have."""
        arrays = {
            name: np.asarray(self.names[name])
            for name in _named_in(self.text, self.names)
            if name not in self.columns
            and isinstance(self.names[name], np.ndarray | pd.Series | list)
            and np.shape(self.names[name]) == (len(self.columns),)
        }
        return replace(self, columns=self.columns.assign(**arrays)) if arrays else self

    def read_like(self, own: pd.DataFrame, table: pd.DataFrame) -> pd.DataFrame:
        """Copy a table's columns in the types of the sample's ``own``."""
        if lacking := [name for name in own if name not in table]:
            raise ValueError(
                f"The new data do not fit {self.text!r}: they lack the columns {lacking}, and have "
                f"{list(table.columns)}."
            )
        columns = {}
        for name, column in own.items():
            new, is_category = (
                _one_column(table, name),
                isinstance(column.dtype, pd.CategoricalDtype),
            )
            is_text = column.dtype.kind not in "iufbMm" and 2 * column.nunique() <= len(column)
            if is_category or is_text or _in_c(self.text, name, r"""["'`]?\s*[,)]"""):
                known = column.dropna().drop_duplicates()
                columns[name] = known.array[known_categories(new, known.tolist(), name)]
            else:
                columns[name] = to_numbers(new, name) if column.dtype.kind == "f" else new.array
        return pd.DataFrame(columns, index=plain_index(table.index))

    def design(self, columns: pd.DataFrame) -> pd.DataFrame:
        """Return the regressors for other values of the columns, without the intercept."""
        try:
            with np.errstate(all="ignore"):
                if self.engine == "formulaic":
                    from formulaic.errors import DataMismatchWarning

                    # It would take a new category for the first.
                    with warnings.catch_warnings():
                        warnings.simplefilter("error", DataMismatchWarning)
                        right = self._regressors.get_model_matrix(columns, context=self._names)
                else:
                    keep_all = patsy.NAAction(NA_types=[])
                    right = patsy.build_design_matrices(
                        [self._regressors], columns, keep_all, "dataframe"
                    )[0]
            right = pd.DataFrame(right).set_axis(columns.index)
        except Exception as error:
            raise ValueError(f"The new data do not fit {self.text!r}. {error}") from error
        return right.drop(columns=["Intercept", *self.dropped], errors="ignore")

    def regressors(self, names: Names) -> pd.DataFrame:
        """Return the right side of `evaluate`, without the intercept."""
        return self.evaluate(names)[1].drop(columns="Intercept", errors="ignore")

    def abridged(self, remembers: bool) -> "Formula":
        """Keep only a few rows, unless the terms depend on all, as centring and lags do."""
        if self._names is None:
            return self
        first = replace(self).regressors(self._names).iloc[:_ROWS_KEPT]
        whole = replace(self, fitted=first.to_numpy(copy=True))
        few = replace(whole, columns=self.columns.iloc[:_ROWS_KEPT].copy())
        with suppress(ValueError, KeyError):
            if not remembers and replace(few).regressors(self._names).equals(first):
                return few
        return whole

    def to_plain(self) -> Plain:
        """Return the saved form. Functions that the formula calls are not part of it."""
        return self._plain

    @cached_property
    def _plain(self) -> Plain:
        # One object, so that a report's many models save their columns once.
        columns = {name: column.to_numpy() for name, column in self.columns.items()}
        categories = {
            name: column.cat.categories.tolist()
            for name, column in self.columns.items()
            if isinstance(column.dtype, pd.CategoricalDtype)
        }
        return {
            "text": self.text,
            "engine": self.engine,
            "columns": columns,
            "categories": categories,
            "dropped": self.dropped,
            "fitted": self.fitted,
            "index": index_to_plain(self.columns.index),
        }

    @classmethod
    def from_plain(cls, plain: Plain) -> "Formula":
        """Rebuild the saved form."""
        columns = pd.DataFrame(plain["columns"], index=index_from_plain(plain["index"]))
        for name, categories in plain["categories"].items():
            columns[name] = pd.Categorical(columns[name], categories)
        return cls(plain["text"], plain["engine"], columns, 0.0, plain["dropped"], plain["fitted"])


def _with_names_as_text(text: str, columns: pd.Index) -> str:
    """Put in quotes the numbers and tuples that name columns in ``Q()``."""
    for name in (name for name in columns if not isinstance(name, str)):
        spelling = re.escape(repr(name)).replace("\\ ", r"\s*").replace("'", "['\"]")
        quoted = f"Q({str(name)!r})".replace("\\", "\\\\")
        text = re.sub(rf"\bQ\(\s*{spelling}\s*\)", quoted, text)
    return text


def _how_to_quote(text: str, columns: pd.Index) -> str:
    """Say how to write a column's name that is no Python name, if a formula has one bare."""
    bare = re.sub(r"""Q\((["']).*?\1\)""", " ", text)
    for name in sorted(columns, key=len, reverse=True):
        is_awkward = keyword.iskeyword(name) or not name.isidentifier()
        if name and is_awkward and re.search(rf"(?<!\w){re.escape(name)}(?!\w)", bare):
            return f"Write the name {name} as Q({name!r}), or rename the column."
    return ""


def _listed_columns(covariates: Any, data: pd.DataFrame) -> list[str] | None:
    """Return the names of the covariates as text, or None if they were given as values."""
    is_one = isinstance(covariates, str | Integral) or (
        isinstance(covariates, tuple) and str(covariates) in map(str, data.columns)
    )
    listed = [covariates] if is_one else covariates
    if not isinstance(listed, list | tuple):
        return None
    are_text = all(isinstance(name, str) for name in listed)
    could_be = len(listed) < len(data) and all(
        isinstance(name, str | Integral | tuple) for name in listed
    )
    return [str(name) for name in listed] if are_text or could_be else None


def read_formula(
    text: str,
    data: Any,
    names: Names,
    trend: str,
    covariates: Any,
    missing: str,
    drop_cols: Sequence[str] | None = None,
) -> tuple[Sample, Formula]:
    """Evaluate a formula into a sample. ``covariates`` may name columns of the data."""
    frame = as_frame(data)
    time = read_time(frame)[0]
    if not frame.index.is_unique:
        frame = frame.set_axis(time.index)
    listed = _listed_columns(covariates, frame)
    if isinstance(text, str):
        text = _with_names_as_text(text, frame.columns)
    frame = with_text_names(frame)
    formula = Formula.on(text, frame)
    try:
        left, right = formula.evaluate(names)
    except ValueError as error:
        if advice := _how_to_quote(text, frame.columns):
            raise ValueError(f"{error}\n{advice}") from error
        raise
    if "Intercept" not in right and choice("trend", trend, ("n", "c", "ct")) != "n":
        raise ValueError(
            f"The formula removes the intercept, but trend={trend!r} has one, and `trend` owns "
            "the deterministic terms. Take the '- 1' or '0 +' out of the formula."
        )
    formula.dropped = (
        [drop_cols] if isinstance(drop_cols, str) else list(() if drop_cols is None else drop_cols)
    )
    if unknown := [name for name in formula.dropped if name not in right or name == "Intercept"]:
        raise ValueError(
            f"drop_cols names {unknown[0]!r}, and the regressors are {list(right.columns[1:])}. "
            "The intercept belongs to `trend`."
        )
    right = right.drop(columns=formula.dropped)
    if listed is not None:
        if unknown := [name for name in listed if name not in frame]:
            raise ValueError(f"The covariate {unknown[0]!r} is not a column of the data.")
        covariates = frame[listed]
    sample = read_sample(
        left, right.drop(columns="Intercept", errors="ignore"), covariates, missing, time
    )
    return replace(sample, rounding=max(sample.rounding, formula.rounding)), formula
