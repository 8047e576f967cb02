"""One p-value for no cointegration from several tests, calibrated on the same draws."""

from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np
from scipy.stats import rankdata

from .._core.arrays import Floats, Ints
from .break_ecm import BreakECMCase
from .checks import check_changes, extreme_rows
from .ecm import loading_of, vector_case
from .gregory_hansen import GregoryHansenCase
from .policy import CHECKED_METHODS
from .replication import Replication
from .shortening import kept_rows
from .sieve import BlockSums, Sieve, wild_walks

# A longer sample is cut to this many points; the second is for a search for two breaks.
_POINTS = (250, 100)


@dataclass(frozen=True)
class JointCase:
    """Residual tests and then error-correction tests, all of which reject when low."""

    residual: tuple[GregoryHansenCase, ...]
    correction: tuple[BreakECMCase, ...]

    def at(self, rows: Ints) -> "JointCase":
        """Return the case on some rows of the sample."""
        # Where a search ended does not matter to the draws, which can then be shared.
        correction = (case.at(rows) for case in self.correction)
        return JointCase(
            tuple(case.at(rows) for case in self.residual),
            tuple(
                replace(c, dates=(0,)) if c.searched and len(c.dates) == 1 else c
                for c in correction
            ),
        )

    def statistics(self, data: Floats) -> Floats:
        """Return every statistic, shape (samples, tests)."""
        columns = [case.smallest(data, "adf")[:, 0] for case in self.residual]
        return np.column_stack(columns + [case.statistics(data)[:, 0] for case in self.correction])


def _draw(
    case: JointCase, wild: Sieve | BlockSums | None, rng: np.random.Generator, size: int
) -> Floats:
    return case.statistics(wild.draw(rng, size) if wild else case.correction[0].samples(rng, size))


def _replicate(
    case: JointCase, replication: Replication, wild: Sieve | BlockSums | None = None
) -> Floats:
    cost = max(case.correction[-1].values_per_draw, 4 * len(case.residual[-1].candidates()))
    return replication.run(partial(_draw, case, wild), cost)


_simulate = lru_cache(maxsize=64)(_replicate)


def smallest_pvalue(observed: Floats, draws: Floats) -> tuple[float, int]:
    """Return the p-value of the smallest p-value, and the test that has it.

    The sample is ranked among the draws as one more of them, so the level is exact.
    """
    pooled = np.nan_to_num(np.vstack([observed, draws]), nan=-1e9, neginf=-1e9)
    ranks = rankdata(pooled, "max", axis=0)
    # The other tests break ties.
    scores = ranks.min(axis=1) + ranks.mean(axis=1) / (len(ranks) + 1)
    lower, middle = np.quantile(pooled[1:], [0.05, 0.5], axis=0)
    beyond = (observed - middle) / np.maximum(middle - lower, 1e-9)
    return float((scores <= scores[0]).mean()), int(np.lexsort([beyond, ranks[0]])[0])


def joint_test(
    case: JointCase, data: Floats, observed: Floats, pvalue_method: str, replication: Replication
) -> tuple[float, int, str]:
    """Return the p-value, the test that carries it, and where the draws came from."""
    plain, widest = case.correction[0], case.residual[-1]
    found = check_changes(data, plain.fixed.values) if pvalue_method in CHECKED_METHODS else []
    drifting = vector_case(widest.design.trend, data, known=False) == "drifting"
    plain = replace(
        plain, drifting=drifting, loading=loading_of(plain.equation.p, plain.equation.q, data)
    )
    points = _POINTS[widest.n_breaks > 1 and widest.dates is None]
    points, extreme = max(points, 6 * widest.design.n_params(widest.n_breaks)), extreme_rows(found)
    rows = kept_rows(len(data), points, [*extreme, *plain.fixed.heavy_rows])
    short = replace(case, correction=(plain, *case.correction[1:])).at(rows)
    wild = bool(found) or pvalue_method == "bootstrap"
    if wild:
        draws = _replicate(short, replication, wild_walks(data, plain.fixed.values, extreme, rows))
    else:
        draws = _simulate(short, replication)
    if len(rows) < len(data):
        growth = np.array(
            [c.growth("adf", len(data)) for c in short.residual] + [1.0] * len(short.correction)
        )
        if any(finding.kind == "outliers" and finding.dominates for finding in found):
            # Around a huge outlier the statistics grow with the sample, as under cointegration.
            growth = np.fmax(
                growth, observed / np.minimum(short.statistics(data[None, rows])[0], -1.0)
            )
        draws = draws * growth
    return *smallest_pvalue(observed, draws), "bootstrap" if wild else "simulate"
