"""What the terms of a relation become in a differenced equation."""

from collections.abc import Sequence

import numpy as np

from .arrays import Floats, Ints
from .design import Design, trend_values

Terms = dict[str, Floats]

# In standard deviations of the other changes.
PLAIN_JUMP = 4.5


def n_impulses(design: Design, k_ar_diff: int) -> int:
    """Count the impulses at a break. A joined trend has no jump, so it needs one fewer."""
    return k_ar_diff + 1 - design.joined


def break_terms(
    design: Design, nobs: int, dates: Sequence[int] | Ints, k_ar_diff: int
) -> tuple[Terms, Terms]:
    """Return the deterministic break terms inside the relations, and those outside, by name.

    Each break's highest-order term goes inside, where it is lagged, and its differences and
    their lags go outside. A date may be an array, with one for each sample.
    """
    rows, trend = np.arange(nobs), trend_values(nobs, design.gaps)
    inside: Terms = {}
    outside: Terms = {}
    for number, at in enumerate(dates, 1):
        date = np.asarray(at)[..., None]
        step = 1.0 * (rows >= date)
        if design.trend == "ct" and design.shift != "level":
            inside[f"trend:break{number}"] = step * (trend - trend[date - 1])
            outside[f"const:break{number}"] = step
        else:
            inside[f"const:break{number}"] = step
        for lag in range(n_impulses(design, k_ar_diff)):
            outside[f"impulse{lag + 1}:break{number}"] = 1.0 * (rows == date + lag)
    return inside, outside


def net_of(levels: Floats, terms: Floats, if_evident: bool = False) -> Floats:
    """Take from integrated series what ``terms`` explain, as estimated in the differences.

    With ``if_evident``, a series in which no term has a squared t-ratio above 3 log T stays as
    it is, so that a paper's estimator is changed only where its assumptions plainly fail.
    """
    if not terms.size:
        return levels
    steps, changes = (d - d.mean(axis=0) for d in (np.diff(terms, axis=0), np.diff(levels, axis=0)))
    sizes = np.linalg.norm(steps, axis=0).clip(1e-300)
    inverse = np.linalg.pinv(steps / sizes, 1e-10) / sizes[:, None]
    params, dof = inverse @ changes, max(len(steps) - len(sizes) - 1, 1)
    if if_evident:
        noise = ((changes - steps @ params) ** 2).sum(axis=0) / dof
        limits = 3 * np.log(len(levels)) * np.outer((inverse**2).sum(axis=1), noise)
        params *= (params**2 > limits).any(axis=0)
    return levels - terms @ params


def jump_rows(changes: Floats, most: int, limit: float = 4.0, steps_count: bool = True) -> Ints:
    """Return up to ``most`` rows at which a column changes by ``limit`` deviations of its rest.

    Unless ``steps_count``, a column that moves in its jumps alone is passed over.
    """
    squares = (changes - changes.mean(axis=0)) ** 2
    usual = np.sort(squares, axis=0)[: len(squares) - most].mean(axis=0)
    if not steps_count:
        usual[usual <= 1e-4 * squares.max(axis=0)] = np.inf
    sizes = (squares / usual.clip(1e-30 * squares.max(axis=0) + 1e-300)).max(axis=1, initial=0.0)
    rows = np.argsort(sizes)[len(sizes) - most :]
    return np.asarray(rows[sizes[rows] > limit**2])
