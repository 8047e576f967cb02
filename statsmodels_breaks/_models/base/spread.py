"""The one estimate of a spread's half-life, for the regression, the screen and the monitor."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..._core.arrays import Floats
from ..._core.half_life import Persistence, of_root
from ..._input.sample import Sample


def half_lives(
    sample: Sample, trend: str, seasonal: int | None, dates: Sequence[int], alpha: float = 0.05
) -> list[tuple[float, float, float]]:
    """Return each regime's half-life with its limits, from that regime alone; NaN if too short."""
    time = sample.time.own.periods[:, None][:, : int(trend == "ct")]
    terms, fixed, lives = np.c_[time, sample.exog], sample.fixed(seasonal), []
    for rows in (slice(*ends) for ends in pairwise([0, *dates, sample.nobs])):
        fitted = Persistence.of(sample.endog[rows, 0], terms[rows], fixed[rows])
        lives.append(fitted.half_life(alpha) if fitted else (np.nan,) * 3)
    return lives


def uncorrected_half_lives(error: Floats, dates: Sequence[int]) -> list[float]:
    """Return the half-life of an error's least-squares AR(1) in each regime."""
    parts = (part - part.mean() for part in np.split(error, dates))
    return [
        of_root(e[1:] @ e[:-1] / (e[:-1] @ e[:-1])) if len(e) > 4 and e[:-1].any() else np.nan
        for e in parts
    ]
