"""What a VECM must allow for when its break dates were estimated by another model."""

from dataclasses import replace

import numpy as np
from scipy.special import chdtri

from ..._core.arrays import independent_columns, join_columns
from ..._core.johansen import System, with_lags
from ..._display.cautions import InferenceWarning
from ..._input import options
from ..._input.sample import Sample
from ..base.dated import date_labels
from .terms import shortest_regime

# Leaves room for heavy tails.
_PLAINLY_BETTER = 3.0


def check_date(sample: Sample, system: System, date: int, in_levels: bool) -> None:
    """Warn if the system puts a searched break elsewhere: a jump there now counts as shocks."""
    design, lags = system.design, system.k_ar_diff
    margin = shortest_regime(design, lags, sample.nobs)
    dates = np.arange(margin, sample.nobs - margin + 1)
    if date not in dates:
        return
    if design.shift == "regime":
        design = replace(design, shift="level" if design.trend == "c" else "level-trend")
    data = (sample.data - sample.data.mean(axis=0))[None] / sample.data.std(axis=0)
    fixed = with_lags(system.fixed, lags) if in_levels else system.fixed
    bare = System(design, lags, True, fixed[:, :0])
    known = join_columns(*bare.blocks(data, dates[:0])[:2])[0]
    fixed = fixed[:, independent_columns(fixed[bare.first_row :], known)]
    gains = replace(bare, fixed=fixed).gains(data, dates)[0]
    ratio = (len(known) - known.shape[1] - fixed.shape[1]) * (gains[date - margin] - gains.min())
    if ratio > _PLAINLY_BETTER * chdtri(data.shape[-1] * (lags + 2), 0.001):
        options.warn(
            "The system fits far better with the break after "
            f"{date_labels(sample, [dates[gains.argmin()]])} than after "
            f"{date_labels(sample, [date])}, so the estimates may be off. Add that date to "
            "breaks=, or, if an outlier follows it, a dummy to covariates=.",
            InferenceWarning,
        )
