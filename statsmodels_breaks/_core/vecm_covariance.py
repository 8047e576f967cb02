"""Covariances of a VECM's estimates, where the errors' covariance differs between stretches."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.linalg import solve_triangular

from .arrays import Flags, Floats, project_out
from .vecm import Blocks, Space, null_space

_ROUNDING = 1e-10


def inverse(covariance: Floats) -> Floats:
    """Invert a covariance matrix, whatever the units of its rows."""
    scales = np.outer(*[np.sqrt(covariance.diagonal())] * 2)
    return np.asarray(np.linalg.inv(covariance / scales) / scales)


def weights(regressors: Floats) -> Floats:
    """Return the W for which least squares gives ``W.T @ y``."""
    if not regressors.size:
        return regressors
    basis, triangle = np.linalg.qr(regressors)
    return np.asarray(solve_triangular(triangle, basis.T).T)


def product_covariance(covariance: Floats, rows: Floats, columns: Floats) -> Floats:
    """Return the covariance of the products ``e[rows] * e[columns]`` of Gaussian errors."""
    same, crossed = covariance[np.ix_(rows, rows)], covariance[np.ix_(rows, columns)]
    return np.asarray(same * covariance[np.ix_(columns, columns)] + crossed * crossed.T)


def _is_singular(moments: Floats, pooled: Floats) -> Flags:
    """Whether each of some covariances has only rounding error left in some direction."""
    whitening = np.linalg.inv(np.linalg.cholesky(pooled))
    values = np.linalg.eigvalsh(whitening @ moments @ whitening.T)
    return np.asarray(values[..., 0] <= _ROUNDING * values[..., -1].clip(1.0))


@dataclass(frozen=True)
class Stretches:
    """The errors' covariance in each run of ``rows``."""

    rows: list[slice]
    covariances: list[Floats]

    @classmethod
    def of(cls, resid: Floats, kept: Floats, cuts: Sequence[int]) -> "Stretches":
        """Estimate them from residuals that each ``kept`` a share of its error's variance.

        Without ``cuts`` this is the textbook's estimate, which ignores those shares.
        """
        rows = [slice(*ends) for ends in pairwise([0, *sorted(set(cuts)), len(resid)])]
        if len(rows) == 1:
            return cls(rows, [resid.T @ resid / len(resid)])
        pooled, covariances = resid.T @ resid / kept.sum(), []
        for part in rows:
            # Where the fit has used up the rows, the whole sample stands in.
            lacking = max(resid.shape[1] + 2 - kept[part].sum(), 0.0)
            total = resid[part].T @ resid[part]
            if _is_singular(total, pooled):
                # So it does where series stand still, and leave no error in some direction.
                lacking = resid.shape[1] + 2.0
            total = total + lacking * pooled
            covariances.append(total / (kept[part].sum() + lacking))
        return cls(rows, covariances)

    def standardised(self, resid: Floats) -> Floats:
        """Return residuals with a unit covariance in every stretch."""
        return np.vstack(
            [
                solve_triangular(np.linalg.cholesky(covariance), resid[part].T, lower=True).T
                for part, covariance in zip(self.rows, self.covariances, strict=True)
            ]
        )

    def covariance(self, *terms: tuple[Floats, Floats]) -> Floats:
        """Return the covariance of vec(sum of ``mix @ errors.T @ weights``), over the terms."""
        return np.asarray(
            sum(
                np.kron(left[part].T @ right[part], mix @ covariance @ other.T)
                for part, covariance in zip(self.rows, self.covariances, strict=True)
                for mix, left in terms
                for other, right in terms
            )
        )

    def of_products(self, rows: Floats, columns: Floats, start: int = 0) -> Floats:
        """Return the covariance of the products' sums, over the stretches from row ``start``."""
        return np.asarray(
            sum(
                (part.stop - part.start) * product_covariance(covariance, rows, columns)
                for part, covariance in zip(self.rows, self.covariances, strict=True)
                if part.start >= start
            )
        )


def towards(directions: Floats, pooled: Floats) -> Floats:
    """Return the generalised least-squares map from the errors to ``directions``."""
    weighted = directions.T @ inverse(pooled)
    return np.asarray(inverse(weighted @ directions) @ weighted)


def short_run_covariance(
    blocks: Blocks, beta: Floats, loadings: Space, pooled: Floats, stretches: Stretches
) -> Floats:
    """Return the covariance of vec(alpha, gamma), given beta."""
    free, levels, _ = (block[0] for block in blocks)
    everything, identity = weights(np.hstack([levels @ beta, free])), np.eye(len(pooled))
    if not loadings.complement.size:
        return stretches.covariance((identity, everything))
    # Errors in the directions that cannot adjust reach the free coefficients alone.
    mix = loadings.basis @ towards(loadings.basis, pooled)
    alone = np.hstack([np.zeros((len(free), beta.shape[1])), weights(free)])
    return stretches.covariance((mix, everything), (identity - mix, alone))


def free_directions(levels: Floats, span: Floats, leading: list[int]) -> Floats:
    """Return a basis of the moves within ``span`` that leave beta's ``leading`` rows alone."""
    directions = span @ null_space(span[leading], np.linalg.norm(levels @ span, axis=0))[0]
    directions[leading] = 0.0
    return np.asarray(directions)


def relation_errors(
    blocks: Blocks, span: Floats, leading: list[int], mix: Floats, by: Stretches
) -> Floats:
    """Return the standard errors of beta, an identity in the ``leading`` rows and in ``span``.

    ``mix`` carries the errors to the relations.
    """
    free, levels, _ = (block[0] for block in blocks)
    directions = free_directions(levels, span, leading)
    net = project_out(np.linalg.qr(free)[0], levels @ directions)
    covariance = by.covariance((mix, weights(net) @ directions.T))
    return np.sqrt(covariance.diagonal()).reshape(len(span), -1)
