"""Hand a relation with breaks to statsmodels' VECM."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from statsmodels.tsa.vector_ar.vecm import VECM, VECMResults

from ..._core.arrays import Floats
from ..._core.design import Design
from ..._core.johansen import break_terms
from ..._input import options
from ..._input.sample import Sample
from .estimates import distinct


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
    data = sample.data
    outside = [*outside, *sample.covariates.T]
    n_params = data.shape[1] * (k_ar_diff + 2) + len(inside) + len(outside) + (seasonal or 1) + 1
    sample.require(n_params + k_ar_diff + 2, "this VECM", "a smaller k_ar_diff")
    time = sample.time
    if seasonal and (time.gaps or (seasonal == 5 and time.own.weekdays is not None)):
        # statsmodels counts its own seasons and trend by rows.
        outside, seasonal = [*outside, *time.own.seasons(seasonal).T], None
    if time.gaps and deterministic == "coli":
        inside, deterministic = [*inside, time.own.periods + 1.0], "co"
    index = time.regular_index()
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
    inside, outside = break_terms(design, sample.exog, dates, k_ar_diff)
    deterministic = "ci" if design.trend == "c" else "coli"
    return fit_vecm(sample, rank, k_ar_diff, deterministic, inside, outside, seasonal)
