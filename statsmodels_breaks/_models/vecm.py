"""Hand a relation with breaks to statsmodels' VECM."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from statsmodels.tsa.vector_ar.vecm import VECM, VECMResults

from .._core.arrays import Floats
from .._core.design import Design
from .._input import options
from .._input.sample import Sample
from .estimates import distinct


def _break_terms(
    design: Design, exog: Floats, dates: Sequence[int], k_ar_diff: int
) -> tuple[list[Floats], list[Floats]]:
    """Split the break terms into those inside the cointegrating relation and those outside.

    As in Johansen, Mosconi and Nielsen (2000), each break's highest-order term goes
    inside, where statsmodels lags it, and its differences and their lags go outside.
    """
    time = np.arange(len(exog))
    inside: list[Floats] = []
    outside: list[Floats] = []
    for date in dates:
        step = 1.0 * (time >= date)
        if design.trend == "ct" and design.shift != "level":
            inside.append(step * (time - date + 1))
            outside.append(step)
        else:
            inside.append(step)
        if design.shift == "regime":
            inside.extend(step * exog.T)
        # A joined trend has no jump, so its differences need one impulse fewer.
        outside.extend(1.0 * (time == date + lag) for lag in range(k_ar_diff + 1 - design.joined))
    return inside, outside


def fit_vecm(
    sample: Sample,
    rank: int,
    k_ar_diff: int,
    deterministic: str,
    inside: Sequence[Floats] = (),
    outside: Sequence[Floats] = (),
    seasonal: int | None = None,
) -> VECMResults:
    """Fit a VECM of the dependent variables and the regressors."""
    data, index = sample.data, sample.index
    outside = [*outside, *sample.covariates.T]
    n_params = data.shape[1] * (k_ar_diff + 2) + len(inside) + len(outside) + (seasonal or 1) + 1
    sample.require(n_params + k_ar_diff + 2, "this VECM", "a smaller k_ar_diff")
    # statsmodels warns of every index but these, and then ignores it.
    if isinstance(index, pd.DatetimeIndex) and (freq := index.freq or index.inferred_freq):
        index = pd.DatetimeIndex(index, freq=freq)
    elif not isinstance(index, pd.PeriodIndex) or sample.periods[-1] >= sample.nobs:
        index = pd.RangeIndex(sample.nobs)
    return VECM(
        pd.DataFrame(data, index, distinct([*sample.endog_names, *sample.exog_names])),
        exog=np.column_stack(outside) if outside else None,
        exog_coint=np.column_stack(inside) if inside else None,
        k_ar_diff=k_ar_diff,
        coint_rank=rank,
        deterministic=deterministic,
        seasons=seasonal or 0,
    ).fit()


def vecm_with_breaks(
    sample: Sample,
    design: Design,
    dates: Sequence[int],
    seasonal: int | None,
    rank: int,
    k_ar_diff: int,
) -> VECMResults:
    """Fit a VECM whose cointegrating relations have the design's terms and breaks."""
    k_ar_diff = options.whole_number("k_ar_diff", k_ar_diff, 0, options.MAX_LAGS)
    # The impulses use up each regime's first observations.
    needed = k_ar_diff + 1 + design.n_shifting
    if dates and np.diff([0, *dates, sample.nobs]).min() < needed:
        raise ValueError(
            f"A VECM with k_ar_diff={k_ar_diff} needs at least {needed} observations in every "
            "regime. Lower k_ar_diff."
        )
    inside, outside = _break_terms(design, sample.exog, dates, k_ar_diff)
    deterministic = "ci" if design.trend == "c" else "coli"
    return fit_vecm(sample, rank, k_ar_diff, deterministic, inside, outside, seasonal)
