"""The lags of an error-correction model: reading them, and naming their terms."""

from numbers import Integral
from typing import Any

import numpy as np

from ..._core.arrays import Floats
from ..._core.design import deterministic_terms, gaps_from
from ..._core.ecm import Equation, fixed_lags
from ..._input import options
from ..._input.sample import Sample


def given_lags(lags: Any, maxlag: int | None) -> tuple[int, int]:
    """Return the lags (p, q) of the changes in y and in x."""
    if maxlag is not None:
        raise ValueError("maxlag applies only where the lags are chosen, as by lags='bic'.")
    pair: Any = (lags, lags) if isinstance(lags, Integral) else lags
    if np.shape(pair) != (2,):
        raise ValueError(f"lags must be a whole number, a pair (p, q) or 'bic'; got {lags!r}.")
    p, q = (options.whole_number("lags", n, 0, options.MAX_LAGS) for n in pair)
    return p, q


def short_run_names(
    sample: Sample, seasonal: int | None, equation: Equation, first: int, fixed: Floats
) -> list[str]:
    """Name the lags of the ``fixed`` regressors from row ``first`` on, then the changes."""
    names, lags = sample.fixed_names(seasonal), []
    if first < sample.nobs:
        terms = deterministic_terms(
            equation.trend, len(fixed) - first, gaps_from(equation.gaps, first)
        )
        lags = fixed_lags(fixed, first, terms[0])[1]
    return [
        *(f"{names[column]}.L{lag}" if lag else names[column] for lag, column in lags),
        *(
            f"D.{x}.L{j}" if j else f"D.{x}"
            for j in range(equation.q + 1)
            for x in sample.exog_names
        ),
        *(f"D.{sample.endog_names[0]}.L{lag}" for lag in range(1, equation.p + 1)),
    ]
