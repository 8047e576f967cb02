"""The checks that every model makes of its data, before it fits anything."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import floor
from typing import Any

import numpy as np

from ..._core.arrays import Floats
from ..._display import cautions
from ..._display.notes import Caution
from ..._inference.checks import Finding, flat_stretches
from ..._inference.dominant import Dominant, dominant_values, in_each_regimes_units
from ..._inference.integrated import unit_root_pvalue
from ..._input import options
from ..._input.dummies import is_dummy
from ..._input.sample import Sample

# The default trim: a longer run could be a regime.
LONGEST_RUN = 0.15
# With fewer, the audit calls a world crowded, and does not judge by it.
ROWS_PER_COEFFICIENT = 8


@dataclass(frozen=True)
class DataChecks:
    """What was found. The ``grave`` cautions are also warnings."""

    dominant: list[Dominant]
    grave: list[Caution]
    mild: list[Caution]

    def cautions(self, call: Callable[..., Any]) -> list[Caution]:
        """Return every caution, with the advice that a caller of ``call`` can follow."""
        return [one.for_callers_of(call) for one in (*self.grave, *self.mild)]

    def warn(self, call: Callable[..., Any], pvalue_method: str = "auto") -> None:
        """Warn of the grave ones, unless "table" has asked for no checks."""
        for one in self.grave if pvalue_method != "table" else ():
            options.warn(one.for_callers_of(call).text, cautions.InferenceWarning)

    def covers(self, finding: Finding) -> bool:
        """Whether a test's own finding is of rows that have been named already."""
        is_extreme = finding.kind in ("outliers", "jumps")
        return is_extreme and any(found.touches(finding.rows) for found in self.dominant)


def _dominant(
    sample: Sample, named: Floats, dummies: Sequence[bool], longest: int
) -> list[Dominant]:
    fixed = np.hstack([named, sample.covariates])
    found = dominant_values(sample.data, fixed, longest, jointly=True)
    columns = np.flatnonzero(np.logical_not(dummies))
    if len(columns):
        fixed = np.hstack([named, sample.covariates[:, dummies]])
        for own in dominant_values(sample.covariates[:, columns], fixed, longest, jointly=False):
            series = sample.data.shape[1] + int(columns[own.series])
            found.append(Dominant(series, own.runs, own.share))
    return found


def check_data(
    sample: Sample,
    named: Floats,
    n_coefficients: int,
    trim: float = LONGEST_RUN,
    allows_lags: bool = False,
    variance_date: int | None = None,
) -> DataChecks:
    """Check the values, that each series fits its role, and that the sample has room.

    ``named`` holds the seasons and the given breaks. A run of the share ``trim`` is a regime.
    """
    dummies = [is_dummy(column) for column in sample.covariates.T]
    longest = max(floor(min(trim, LONGEST_RUN) * sample.nobs) - 1, 1)
    dominant = _dominant(sample, named, dummies, longest)
    if dominant and variance_date is not None:
        # The last few rows may be a regime with a larger variance, which this model allows.
        endog, exog = (in_each_regimes_units(a, variance_date) for a in (sample.endog, sample.exog))
        if not _dominant(replace(sample, endog=endog, exog=exog), named, dummies, longest):
            dominant = []
    grave = [cautions.dominant(found, sample) for found in dominant]
    flat = [found for found in flat_stretches(sample.data) if found.dominates]
    grave += [cautions.describe(found, sample, ()) for found in flat]
    if sample.nobs < ROWS_PER_COEFFICIENT * n_coefficients:
        grave.append(cautions.crowded(sample.nobs, n_coefficients, ROWS_PER_COEFFICIENT))
    shifted = sample.shifted_series
    grave += [cautions.shifted(one) for one in shifted if not (allows_lags and one.lag > 0)]
    mild, lags = [], {one.name for one in shifted}
    for name, column, dummy in zip(
        sample.covariate_names, sample.covariates.T, dummies, strict=True
    ):
        if not dummy and name not in lags and (pvalue := unit_root_pvalue(column)):
            mild.append(cautions.integrated_covariate(name, pvalue))
    return DataChecks(dominant, grave, mild)
