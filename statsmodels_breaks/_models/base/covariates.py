"""Where a system's covariates act: on the changes, or on the levels."""

from ..._core.arrays import Floats, Ints
from ..._core.johansen import System, covariate_lags
from ..._display.cautions import InferenceWarning
from ..._input import options


def need_lags(system: System, data: Floats, dates: Ints, n_covariates: int) -> bool:
    """Whether the covariates get their lags. Warn if they need them and cannot have them."""
    verdict = covariate_lags(system, data, dates, n_covariates)
    if verdict == "no room":
        options.warn(
            "The covariates act on the levels of the series, and the sample has no room for the "
            "lags of them that this needs. What they leave can pass for a relation or a lead. "
            "Use fewer lags or covariates.",
            InferenceWarning,
        )
    return verdict == "needed"
