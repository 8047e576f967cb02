"""Draws of the error-correction t-ratios under no cointegration."""

from collections.abc import Mapping

import numpy as np

from ..._core.arrays import Floats
from ..._core.ecm import Equation
from ..extended_ecm import ExtendedECMCase
from ..shortening import Fixed
from ..tables import ecm_terms, normal_quantiles
from .store import Experiment
from .surface import fit_surface


def _draw(case: tuple[str, str, int], nobs: int, rng: np.random.Generator, size: int) -> Floats:
    trend, vector, n_exog = case
    null = ExtendedECMCase(
        equation=Equation(trend, 0, 0),
        vector=(0.0,) * n_exog if vector == "known" else None,
        n_exog=n_exog,
        fixed=Fixed.none(nobs),
        drifting=vector == "drifting",
    )
    return null.statistics(null.samples(rng, size))


def _fit(case: object, draws: Mapping[int, Floats]) -> Floats:
    """Fit the plain t-ratio in powers of 1/T, and the extended one, whose limit is normal."""
    plain, extended = ({nobs: values[:, i] for nobs, values in draws.items()} for i in (0, 1))
    return np.array(
        [
            fit_surface(plain, ecm_terms, (2, 4)),
            fit_surface(extended, ecm_terms, (1, 2, 3), limit=normal_quantiles()),
        ]
    )


ECM = Experiment(
    "ecm",
    [
        (trend, vector, n_exog)
        for trend in ("n", "c", "ct")
        for vector in ("known", "estimated", "drifting")
        for n_exog in range(1, 7)
        if (trend, vector) != ("ct", "drifting")
    ],
    {**dict.fromkeys((20, 25, 35, 50, 75, 100, 200), 24_000), 400: 12_000, 1000: 8000},
    _draw,
    _fit,
    stream="error_correction",
)
