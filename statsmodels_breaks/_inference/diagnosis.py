"""What a fit's errors are like. Intervals, their notes and `methods` all read this one record."""

from dataclasses import dataclass

import numpy as np

from .._core.arrays import Floats
from .checks import Finding, check_residuals, variance_ratios


@dataclass(frozen=True)
class Diagnosis:
    """The first finding about the variance, and about outliers, among some series of residuals."""

    nobs: int
    variance: Finding | None
    outliers: Finding | None

    @classmethod
    def of(cls, resid: Floats) -> "Diagnosis":
        """Examine residuals of shape (rows, series)."""
        # A break in one series counts before clusters in another.
        changes = sorted(check_residuals(resid, outliers=False), key=lambda f: f.kind != "variance")
        extremes = [f for f in check_residuals(resid) if f.kind == "outliers"]
        return cls(len(resid), next(iter(changes), None), next(iter(extremes), None))

    @property
    def variance_row(self) -> int | None:
        """The number of rows before the variance breaks, if it does."""
        found = self.variance
        return found.rows[0] + 1 if found and found.kind == "variance" else None

    @property
    def variance_by_side(self) -> tuple[float, float]:
        """The variance before and after that row, as ratios to its mean."""
        if self.variance is None or self.variance_row is None:
            return 1.0, 1.0
        share, ratio = self.variance_row / self.nobs, self.variance.size**2
        before = 1 / (share + (1 - share) * ratio)
        return before, before * ratio


def likeliest_variance_row(resid: Floats) -> int:
    """Return the number of rows before the best date for a break in uncorrelated variances."""
    counts, ratios, _ = variance_ratios(resid.T**2 + 1e-30, max(len(resid) // 10, 1))
    return int(counts[np.argmax(ratios.sum(axis=0))])
