"""What a VECM must allow for when its break dates were estimated by another model."""

from dataclasses import replace

import numpy as np
from scipy.special import chdtri

from ..._core.arrays import independent_columns, join_columns, r_factor
from ..._core.johansen import System, with_lags
from ..._core.vecm import reduced_rank
from ..._display.cautions import InferenceWarning
from ..._input import options
from ..._input.sample import Sample
from ..base.dated import date_labels
from .estimates import VECMEstimates
from .terms import Layout, shortest_regime

# Leaves room for heavy tails.
_PLAINLY_BETTER = 3.0
# Beyond the nearest dates, so many are spread over the sample; fewer as each fit grows slow.
_NEAREST, _MOST_SPREAD, _ROWS_FITTED = 6, 50, 200_000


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


def _criteria(wide: VECMEstimates, narrow: VECMEstimates, dates: list[int]) -> list[float]:
    """Return both models' log-determinants at other dates."""
    equations = Layout(wide._sample, replace(wide._spec, dates=dates)).equations
    blocks = equations.blocks(wide._sample.data[None])
    start, rank = blocks[0].shape[-1], wide.coint_rank
    corner = r_factor(join_columns(*blocks))[:, start:, start:]
    changes = 2 * np.log(np.abs(r_factor(corner[0, :, -wide.neqs :]).diagonal())).sum()
    return [
        changes + np.log1p(-reduced_rank(corner, rank, fit._span, fit._loadings)[2][0, :rank]).sum()
        for fit in (wide, narrow)
    ]


def owed_to_the_dates(wide: VECMEstimates, narrow: VECMEstimates) -> float:
    """Return how much of a likelihood ratio goes when each model may move a break as it likes."""
    spec, nobs = wide._spec, wide._sample.nobs
    margin = spec.margin(nobs)
    edges, criteria = [0, *spec.dates, nobs], [_criteria(wide, narrow, spec.dates)]
    for j, date in enumerate(spec.dates):
        first, last = edges[j] + margin, edges[j + 2] - margin
        spread = np.linspace(first, last, min(_MOST_SPREAD, _ROWS_FITTED // nobs)).round()
        for other in {*spread.astype(int).tolist(), *range(date - _NEAREST, date + _NEAREST + 1)}:
            if first <= other <= last:
                moved = [*spec.dates[:j], other, *spec.dates[j + 1 :]]
                criteria.append(_criteria(wide, narrow, moved))
    gains = criteria[0] - np.min(criteria, axis=0)
    return float(max(wide.nobs * (gains[1] - gains[0]), 0.0))
