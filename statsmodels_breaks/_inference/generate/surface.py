"""Fit a response surface to draws made at several sample sizes."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from scipy.interpolate import BSpline

from ..._core.arrays import Floats
from ..tables import PROBABILITIES, normal_quantiles

_FEWEST_BEYOND_QUANTILE = 4
_KNOTS = (-1.4, -0.4, 0.4, 1.4)


def fit_surface(
    draws: Mapping[int, Floats],
    terms: Callable[[int], Floats],
    used: Sequence[int],
    limit: Floats | None = None,
    degree: int = 3,
    knots: Sequence[float] = _KNOTS,
) -> Floats:
    """Return coefficients of shape (terms, probabilities), by weighted least squares.

    Across probabilities the limit is a spline in the normal score, unless it is
    given, and each of the ``used`` finite-sample terms is a polynomial of ``degree``.
    So every quantile borrows from its neighbours, which steadies the tails.
    """
    scores = normal_quantiles()
    powers = np.vander(scores, degree + 1)
    spline = BSpline.design_matrix(scores, np.r_[[-3.1] * 4, knots, [3.1] * 4], 3).toarray()
    if limit is not None:
        spline = spline[:, :0]
    offset = np.zeros(len(scores)) if limit is None else limit
    # The inverse standard error of a normal quantile, for one draw.
    precision = np.exp(-(scores**2) / 2) / np.sqrt(PROBABILITIES * (1 - PROBABILITIES))
    rows, targets = [], []
    for nobs, values in draws.items():
        quantiles = np.nanquantile(values.astype(float), PROBABILITIES, method="median_unbiased")
        beyond = len(values) * np.minimum(PROBABILITIES, 1 - PROBABILITIES)
        spread = np.ptp(np.interp([0.1, 0.9], PROBABILITIES, quantiles))
        weights = precision * np.sqrt(len(values)) / spread * (beyond >= _FEWEST_BEYOND_QUANTILE)
        at_size = terms(nobs)
        rows.append(weights[:, None] * np.hstack([spline, *(at_size[i] * powers for i in used)]))
        targets.append(weights * (quantiles - offset))
    solution = np.linalg.lstsq(np.vstack(rows), np.concatenate(targets), rcond=None)[0]
    coefficients = np.zeros((len(at_size), len(scores)))
    coefficients[0] = offset + spline @ solution[: spline.shape[1]]
    coefficients[list(used)] = solution[spline.shape[1] :].reshape(-1, degree + 1) @ powers.T
    return coefficients
