"""The vector error-correction model with breaks of Johansen, Mosconi and Nielsen (2000)."""

from collections.abc import Sequence

import numpy as np

from .arrays import Floats
from .design import Design, trend_values


def break_terms(
    design: Design, exog: Floats, dates: Sequence[int], k_ar_diff: int
) -> tuple[list[Floats], list[Floats]]:
    """Split the break terms into those inside the cointegrating relation and those outside.

    As in Johansen, Mosconi and Nielsen (2000), each break's highest-order term goes
    inside, where statsmodels lags it, and its differences and their lags go outside.
    """
    time, trend = np.arange(len(exog)), trend_values(len(exog), design.gaps)
    inside: list[Floats] = []
    outside: list[Floats] = []
    for date in dates:
        step = 1.0 * (time >= date)
        if design.trend == "ct" and design.shift != "level":
            inside.append(step * (trend - trend[date - 1]))
            outside.append(step)
        else:
            inside.append(step)
        if design.shift == "regime":
            inside.extend(step * exog.T)
        # A joined trend has no jump, so its differences need one impulse fewer.
        outside.extend(1.0 * (time == date + lag) for lag in range(k_ar_diff + 1 - design.joined))
    return inside, outside
