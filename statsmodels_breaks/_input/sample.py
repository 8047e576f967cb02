"""A checked, private copy of the user's data."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from statsmodels.tools.sm_exceptions import ValueWarning

from .._core.arrays import Flags, Floats, first_dependent_column
from .._core.design import Gaps, deterministic_terms
from .._core.shifted import lags_of
from .._saved import Plain
from . import options
from .alignment import common_time
from .columns import Columns, read_columns
from .dummies import is_dummy
from .time import TimeAxis

_SEPARABLE = 1e-6
_ROLES = ("endog", "exog", "covariates")
_CONSTANT_NAMES = ("const", "constant", "intercept", "_cons")


@dataclass(frozen=True)
class Shifted:
    """The series ``name`` is the series ``of`` so many rows earlier; a lead has a negative lag."""

    name: str
    of: str
    lag: int

    def __str__(self) -> str:
        return f"{self.name} is {'lag' if self.lag > 0 else 'lead'} {abs(self.lag)} of {self.of}"


@dataclass(frozen=True)
class Sample:
    """Finite float64 columns on one increasing index.

    ``dummy_columns`` are the positions in the user's exog of dummies, which now end the covariates.
    """

    endog: Floats
    exog: Floats
    covariates: Floats
    endog_names: list[str]
    exog_names: list[str]
    covariate_names: list[str]
    time: TimeAxis
    is_pandas: bool
    constant_column: int | None
    rounding: float
    notes: list[str]
    dummy_columns: list[int]
    # The arguments that came without names, and each category's levels. Older files have neither.
    unnamed: list[str] | None = None
    categories: dict[str, list[str]] | None = None
    # The notes that say where rows are missing within the sample.
    gap_notes: list[str] = field(default_factory=list)

    @property
    def nobs(self) -> int:
        """Number of observations."""
        return len(self.time.index)

    @property
    def index(self) -> pd.Index:
        """The labels of the rows."""
        return self.time.index

    def is_named(self, role: str) -> bool:
        """Whether the user named the columns of "endog", "exog" or "covariates"."""
        if self.unnamed is not None:
            return role not in self.unnamed
        names = {"endog": self.endog_names, "exog": self.exog_names}.get(role, self.covariate_names)
        return names[:1] not in (["y"], ["x1"], ["z1"])

    def gaps(self, trend: str) -> Gaps:
        """Return the gaps in the dates, if there is a trend to follow them."""
        return self.time.gaps if trend == "ct" else ()

    @property
    def data(self) -> Floats:
        """The dependent variables followed by the regressors."""
        return np.concatenate([self.endog, self.exog], axis=1)

    @property
    def given_exog_names(self) -> list[str]:
        """The names of the user's exog, with its dummies back in their places."""
        names, first = list(self.exog_names), len(self.given_covariate_names)
        for position, name in zip(self.dummy_columns, self.covariate_names[first:], strict=True):
            names.insert(position, name)
        return names

    @property
    def given_covariate_names(self) -> list[str]:
        """The names of the user's covariates, without the dummies that came in exog."""
        return self.covariate_names[: len(self.covariate_names) - len(self.dummy_columns)]

    @property
    def span(self) -> str:
        """The first and last date."""
        return f"{self.time.show(0)} to {self.time.show(-1)}"

    def fixed(self, seasonal: int | None) -> Floats:
        """Return the regressors that never shift: seasonal dummies, then the covariates."""
        return np.hstack([self.time.own.seasons(seasonal), self.covariates])

    def fixed_names(self, seasonal: int | None) -> list[str]:
        """Name the columns of `fixed`."""
        return [*(f"season{season}" for season in range(1, seasonal or 1)), *self.covariate_names]

    def labelled(self, values: Floats, start: int = 0, name: str | None = None) -> Any:
        """Date a series that begins at row ``start``: pandas in, pandas out."""
        if not self.is_pandas:
            return np.array(values)
        return pd.Series(np.array(values), self.index[start : start + len(values)], name=name)

    def between(self, start: int, stop: int) -> "Sample":
        """Return the sample of the rows ``start:stop``."""
        arrays = {name: getattr(self, name)[start:stop] for name in ("endog", "exog", "covariates")}
        return replace(self, **arrays, time=self.time.keeping(np.arange(start, stop)))

    def of_series(self, values: Floats, name: str) -> "Sample":
        """Return a sample of one series alone, which ends where this one does."""
        nothing = np.zeros((len(values), 0))
        return replace(
            self,
            endog=values[:, None],
            exog=nothing,
            covariates=nothing,
            endog_names=[name],
            exog_names=[],
            covariate_names=[],
            dummy_columns=[],
            time=self.time.keeping(np.arange(self.nobs - len(values), self.nobs)),
        )

    @cached_property
    def shifted_series(self) -> list[Shifted]:
        """The series that are a lag or a lead of a dependent variable."""
        values = np.hstack([self.endog, self.exog, self.covariates])
        names = [*self.endog_names, *self.exog_names, *self.covariate_names]
        return [
            Shifted(names[first + 1 + column], names[first], lag)
            for first in range(min(len(self.endog_names), len(names) - 1))
            for column, lag in lags_of(values[:, first], values[:, first + 1 :]).items()
        ]

    def require(self, minimum: int, purpose: str, remedy: str) -> None:
        """Refuse a sample that is too short."""
        if self.nobs < minimum:
            raise ValueError(
                f"Too few observations: there are {self.nobs}, and {purpose} needs at least "
                f"{minimum}. Use a longer sample, or {remedy}."
            )

    def read_trend(self, trend: object) -> str:
        """Check a ``trend`` that may be "n", which a column of ones contradicts."""
        trend = options.choice("trend", trend, ("n", "c", "ct"))
        if trend == "n" and self.constant_column is not None:
            raise ValueError(
                "exog has a constant column, but trend='n'. Remove it, or use trend='c'."
            )
        return trend

    def check_rank(self, trend: str) -> None:
        """Refuse constant or collinear series, and an exact fit."""
        names = [*self.exog_names, *self.covariate_names, *self.endog_names]
        # A trend is always among the columns: as a regressor it would pass for a unit root.
        terms = deterministic_terms("ct", self.nobs, self.time.gaps)[0]
        matrix = np.concatenate([terms, self.exog, self.covariates, self.endog], axis=1)
        column = first_dependent_column(matrix, self.rounding)
        if column is None:
            return
        name, is_endog = names[column - 2], column - 2 >= len(names) - len(self.endog_names)
        if first_dependent_column(matrix[:, [0, column]], self.rounding) is not None:
            raise ValueError(
                f"{name!r} is constant over the sample ({self.span}). Remove it; "
                "the `trend` option supplies the constant."
            )
        if first_dependent_column(matrix[:, [0, 1, column]], self.rounding) is not None:
            advice = "" if trend == "ct" or is_endog else ", and use trend='ct'"
            raise ValueError(f"{name!r} is collinear with a linear trend. Remove it{advice}.")
        earlier = (matrix[:, 1:column] - matrix[:, 1:column].mean(axis=0)) / matrix[
            :, 1:column
        ].std(0)
        weights = np.abs(
            np.linalg.lstsq(earlier, matrix[:, column] - matrix[:, column].mean(), None)[0]
        )
        involved = np.array(["a trend", *map(repr, names[: column - 2])])[
            weights > 1e-4 * weights.max()
        ]
        if is_endog and len(self.endog_names) == 1:
            raise ValueError(
                f"{name!r} is an exact fit: it is collinear with {', '.join(involved)}, so no "
                "error is left to test. Remove the regressor that repeats or defines it."
            )
        raise ValueError(f"{name!r} is collinear with {', '.join(involved)}. Remove one of them.")

    def check_separable(self) -> None:
        """Refuse several series too nearly collinear for a search by their log-determinant."""
        if len(self.endog_names) == 1:
            return
        column = first_dependent_column(self.endog - self.endog.mean(axis=0), _SEPARABLE)
        if column is not None:
            raise ValueError(
                f"{self.endog_names[column]!r} is collinear with the series before it to six "
                "digits, too closely to date a break. Remove it, or replace it by its "
                "difference from them."
            )

    @property
    def _fields(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "shifted_series"}

    def refuse_shifted(self) -> None:
        """Name a lag or lead of y, if there is one, as the cause of a singular or exact fit."""
        if shifted := self.shifted_series:
            raise ValueError(
                f"{shifted[0]}, so it is collinear with the lags and changes that this model adds. "
                "Leave it out. For a break in an autoregression, fit BreakRegression with "
                "method='ols'."
            )

    def check_regression(
        self, matrix: Floats, names: Sequence[str], endog: Floats, at: str, n_dols: int = 0
    ) -> None:
        """Refuse a regression that is singular or fits exactly, ``at`` some break dates.

        Its last ``n_dols`` columns are the leads and lags of DOLS.
        """
        column = first_dependent_column(np.hstack([matrix, endog]), self.rounding)
        if column is None:
            return
        self.refuse_shifted()
        static = np.hstack([matrix[:, : len(names) - n_dols], endog])
        if n_dols and first_dependent_column(static, self.rounding) is None:
            raise ValueError(
                f"With the leads and lags that DOLS adds, the regression is collinear or an exact "
                f"fit{at}, as it is if one regressor is a lag of another. Use method='ols'."
            )
        if column >= len(names):
            raise ValueError(
                f"{self.endog_names[column - len(names)]!r} is an exact fit{at}, so no error is "
                "left to test. Remove the series or the terms that define it."
            )
        raise ValueError(
            f"The term {names[column]!r} is collinear with the others{at}. A regressor that is "
            "constant within a regime does this, or a dummy that repeats a break: "
            "remove it, or change the "
            "breaks or the terms."
        )

    def to_plain(self) -> Plain:
        """Return the saved form."""
        return self._fields | {"time": self.time.to_plain()}

    @classmethod
    def from_plain(cls, plain: Plain) -> "Sample":
        """Rebuild the saved form."""
        values = {**plain, "time": TimeAxis.from_plain(plain["time"])}
        return cls(**values) if "endog" in plain else RemovedSample.of(values)

    def without_data(self) -> "Sample":
        """Return the names and the dates alone."""
        return RemovedSample.of(self._fields)


class RemovedSample(Sample):
    """A sample after ``remove_data``, which says so to whatever asks for its values."""

    _REMOVED = ("endog", "exog", "covariates")

    @classmethod
    def of(cls, values: Plain) -> "RemovedSample":
        """Keep all but the values of the series."""
        sample = cls.__new__(cls)
        vars(sample).update({k: v for k, v in values.items() if k not in cls._REMOVED})
        return sample

    def __getattr__(self, name: str) -> Any:
        if name in self._REMOVED:
            raise ValueError("This needs the data, which remove_data() has taken. Fit again.")
        raise AttributeError(name)


def _complete_rows(
    values: Floats, names: Sequence[str], time: TimeAxis, missing: str
) -> tuple[Flags, list[str]]:
    """Find the rows to keep, and say which were left out."""
    if len(values) and np.isfinite(values).all():
        return np.ones(len(values), dtype=bool), []
    absent = np.isnan(values)
    for name, column in zip(names, absent.T, strict=True):
        if column.all():
            raise ValueError(f"{name!r} has no observations: it is empty or all NaN. Remove it.")
    keep: Flags = np.asarray(~absent.any(axis=1))
    if not keep.any():
        raise ValueError("No date has a value for every series. Use series that overlap in time.")
    first, last = np.flatnonzero(keep)[[0, -1]]
    inside = slice(first, last + 1)
    if np.isinf(values[inside]).any():
        row, j = np.argwhere(np.isinf(values[inside]))[0]
        raise ValueError(
            f"{names[j]!r} is infinite at {time.show(first + row)}. Correct that value; the "
            "log of zero and a division by zero are the usual causes."
        )
    notes = []
    if first or last < len(keep) - 1:
        notes.append(
            f"Rows with missing values were trimmed: {first} at the start and "
            f"{len(keep) - 1 - last} at the end."
        )
    if holes := int((~keep[inside]).sum()):
        row, j = np.argwhere(absent[inside])[0]
        every = np.unique(np.diff(np.flatnonzero(~absent[inside, j])))
        if missing != "drop" and len(every) == 1 and holes > 2 * every[0]:
            raise ValueError(
                f"The series have mixed frequencies: {names[j]!r} is missing (NaN) in all but one "
                f"row in {every[0]}. Bring the others to its frequency, as with resample(), or "
                "pass missing='drop' to keep only its rows."
            )
        if missing != "drop":
            raise ValueError(
                f"{names[j]!r} is missing (NaN) at {time.show(first + row)}, inside the sample"
                + (f", as are values in {holes - 1} more rows" if holes > 1 else "")
                + ". Fill the gap, shorten the sample, or pass missing='drop' to join the rows "
                "on either side."
            )
        notes.append(
            f"Rows with missing values inside the sample were dropped ({holes}, the first at "
            f"{time.show(first + row)}), and their neighbours joined."
        )
    return keep, notes


def _added_constant(exog: Columns, keep: Flags) -> int | None:
    """Find the column of ones that ``add_constant`` puts beside the regressors."""
    for j, name in enumerate(exog.names if len(exog.names) > 1 else ()):
        could_be = not exog.named or name.lower() in _CONSTANT_NAMES
        if could_be and exog.values[keep.argmax(), j] == 1 and (exog.values[keep, j] == 1).all():
            return j
    return None


def _move_dummies(parts: list[Columns], keep: Flags, notes: list[str]) -> list[int]:
    """Make covariates of the regressors that cannot be integrated; return their positions."""
    _, exog, covariates = parts
    dummies = [j for j, column in enumerate(exog.values.T) if is_dummy(column[keep])]
    if dummies:
        moved = [exog.names[j] for j in dummies]
        others = [name for j, name in enumerate(exog.names) if j not in dummies]
        values = np.hstack([covariates.values, exog.values[:, dummies]])
        parts[1] = replace(exog, values=np.delete(exog.values, dummies, 1), names=others)
        parts[2] = replace(
            covariates, role="covariates", values=values, names=covariates.names + moved
        )
        notes.append(f"Dummies are treated as covariates, not as I(1) series: {', '.join(moved)}.")
    return dummies


def read_sample(
    endog: Any, exog: Any, covariates: Any, missing: str, time: TimeAxis | None = None
) -> Sample:
    """Check the user's data and copy it; ``time`` is that of the table that they come from."""
    if isinstance(endog, Sample):
        return endog
    parts = [read_columns(endog, "endog", "y")]
    for data, role, stem in ((exog, "exog", "x"), (covariates, "covariates", "z")):
        parts.append(parts[0].emptied() if data is None else read_columns(data, role, stem))
    if not parts[0].names:
        raise ValueError("endog has no columns. Pass at least one series.")
    return combine_columns(parts, common_time(parts, time), options.missing(missing))


def combine_columns(
    given: Sequence[Columns], time: TimeAxis | None, missing: str, prices: bool = False
) -> Sample:
    """Make a sample of endog, exog and any covariates, whose ``time`` has been checked.

    Among ``prices`` there are no dummies.
    """
    parts = [*given, given[0].emptied()][:3]
    is_pandas = time is not None
    time = time or TimeAxis(pd.RangeIndex(len(parts[0].values)))
    names = [name for part in parts for name in part.names]
    values = np.concatenate([part.values for part in parts], axis=1)
    keep, notes = _complete_rows(values, names, time, missing)
    gap_notes = notes[-1:] * bool((np.diff(keep.nonzero()[0]) > 1).any())
    constant = _added_constant(parts[1], keep)
    if constant is not None:
        others = [name for j, name in enumerate(parts[1].names) if j != constant]
        others = others if parts[1].named else parts[1].names[:-1]
        parts[1] = replace(parts[1], values=np.delete(parts[1].values, constant, 1), names=others)
    dummies = [] if prices else _move_dummies(parts, keep, notes)
    for part, limit in zip(
        parts, (options.MAX_SERIES, options.MAX_SERIES, options.MAX_COVARIATES), strict=True
    ):
        if len(part.names) > limit:
            raise ValueError(
                f"{part.role} has {len(part.names)} columns, and the limit is "
                f"{limit}. Use fewer series or regressors."
            )
    arrays = [part.values.compress(keep, axis=0) for part in parts]
    for array in arrays:
        array.setflags(write=False)
    time = time.keeping(keep.nonzero()[0])
    time.check_kept()
    notes += time.notes
    if skipped := time.skip_note:
        notes.append(skipped)
        gap_notes.append(skipped)
        options.warn(skipped, ValueWarning)
    return Sample(
        endog=arrays[0],
        exog=arrays[1],
        covariates=arrays[2],
        endog_names=parts[0].names,
        exog_names=parts[1].names,
        covariate_names=parts[2].names,
        time=time,
        is_pandas=is_pandas,
        constant_column=constant,
        rounding=max(part.rounding for part in parts),
        notes=notes,
        gap_notes=gap_notes,
        dummy_columns=dummies,
        unnamed=[role for role, part in zip(_ROLES, given, strict=False) if not part.named],
        categories={name: levels for part in given for name, levels in part.categories.items()},
    )
