"""Options drawn at random from all that the tests accept, and null data to go with them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from statsmodels_breaks._core.design import FORMS, Design, seasonal_dummies
from statsmodels_breaks._core.longrun import KERNELS

Options = dict[str, Any]


def pick(rng, *choices):
    return choices[rng.integers(len(choices))]


def length(rng, longest=1500) -> int:
    """Draw T from 40 on, with most of the weight on short samples."""
    return int(40 * (longest / 40) ** (rng.random() ** 1.7))


def breaks(rng, nobs, regressors, most_searched=2, most_given=5, forms=FORMS) -> Options:
    trend, shift = pick(rng, *(form for form in forms if regressors or form[1] != "regime"))
    options: Options = {"trend": trend, "shift": shift}
    if rng.random() < 0.45:
        count = min(pick(rng, 1, 1, 1, 2, 3, 5), most_given)
        return options | {"breaks": sorted(rng.choice(nobs - 1, count, replace=False).tolist())}
    # Every draw of a bootstrap repeats a search for several breaks.
    count = min(pick(rng, 0, 1, 1, 1, 1, 2), most_searched if nobs <= 100 else 1)
    return options | {"n_breaks": count, "trim": pick(rng, 0.05, 0.1, 0.15, 0.15, 0.25)}


def kernel(rng, nobs) -> Options:
    if rng.random() < 0.4:
        return {}
    widths = ("andrews", "newey-west", "kurozumi", 0, *rng.integers(1, nobs // 6, 3).tolist())
    name = pick(rng, "bartlett", "quadratic-spectral", pick(rng, *KERNELS))
    return {"kernel": name, "bandwidth": pick(rng, *widths)}


@dataclass
class Extras:
    """Seasons and covariates. Their values belong to the configuration, as regressors do."""

    seasonal: int | None
    kinds: tuple[str, ...]
    values: np.ndarray

    @classmethod
    def draw(cls, rng, nobs, seasons=True) -> "Extras":
        time, kinds = np.arange(nobs), ()
        if rng.random() < 0.35:
            kinds = tuple(pick(rng, "noise", "impulse", "step") for _ in range(pick(rng, 1, 1, 3)))
        columns = {
            "noise": lambda: rng.standard_normal(nobs),
            "impulse": lambda: time == rng.integers(nobs),
            "step": lambda: time >= rng.integers(5, nobs - 5),
        }
        values = np.array([columns[kind]() for kind in kinds], float).reshape(-1, nobs).T
        return cls(pick(rng, None, None, None, 4, 12) if seasons else None, kinds, values)

    @property
    def keywords(self) -> Options:
        options: Options = {"seasonal": self.seasonal} if self.seasonal else {}
        return options | ({"covariates": self.values} if self.kinds else {})

    def effect(self, rng, n_series=1) -> np.ndarray:
        columns = np.hstack(
            [seasonal_dummies(np.arange(len(self.values)), self.seasonal), self.values]
        )
        return columns @ rng.normal(0, 2, (columns.shape[1], n_series))


def walks(rng, nobs, count) -> np.ndarray:
    return rng.standard_normal((nobs, count)).cumsum(axis=0)


def broken_terms(rng, model: Options, exog, n_series=1) -> np.ndarray:
    """Return the model's own terms, with breaks that may be nil, modest or clear."""
    nobs, count = len(exog), model.get("n_breaks", 0)
    dates = np.array(model.get("breaks", []), dtype=int) + 1
    if count:
        dates = (np.arange(1, count + 1) + rng.uniform(-0.2, 0.2, count)) * nobs / (count + 1)
    design = Design(model["trend"], model["shift"], exog.shape[1])
    matrix = design.matrix(exog[None], dates.astype(int))[0]
    matrix = matrix / np.sqrt((matrix**2).mean(axis=0))
    return matrix @ rng.normal(0, pick(rng, 0, 1, 3), (matrix.shape[1], n_series))
