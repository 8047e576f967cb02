"""Covariances of least-squares coefficients, where the errors' variance changes over time."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.signal import lfilter

from .arrays import Floats, Ints
from .bounded_root import Autoregressions
from .longrun import MOST_PERSISTENT

_WINDOW = 9
# A slower tail is hard to tell from the regressor itself.
_SLOWEST_TAIL = 0.9


def local_variance(shocks: Floats, shares: Floats, window: int = _WINDOW) -> Floats:
    """Average the squared shocks nearby, where each kept only a share of its variance."""
    window = min(window, len(shocks))
    squares, kept = (uniform_filter1d(v, window, mode="constant") for v in (shocks**2, shares))
    # Where the fit has used up the rows, the whole sample stands in.
    prior = 0.05 * shares.mean()
    overall = (shocks**2).sum() / shares.sum()
    lacking = np.maximum(prior - kept, 0.0)
    return (np.maximum(squares, 0.0) + lacking * overall) / (kept + lacking)


def evenness(variances: Floats) -> float:
    """Return the share of the rows that count, since a loud stretch decides an estimate alone."""
    # Local variances are noisy even where the true one is constant.
    return float(np.clip(variances.mean() ** 2 / (variances**2).mean() * (1 + 2 / _WINDOW), 0.2, 1))


@dataclass(frozen=True)
class ErrorModel:
    """An autoregression for a regression's errors, with the ``variances`` of its shocks by row.

    Those and the ``polynomial`` err on the wide side; the other estimates do not.
    """

    polynomial: Floats
    variances: Floats
    root: float
    long_run_variance: float
    order: int

    @classmethod
    def fit(cls, resid: Floats, basis: Floats, dates: Ints, n_smooth: float) -> "ErrorModel":
        """Fit the residuals on the orthonormal ``basis``, of which ``n_smooth`` terms trend.

        A normal interval has no room for the noise in these estimates, and too small ones cost
        more coverage than too large ones gain. So the root is raised by about its standard error.
        """
        fitted = Autoregressions.fit(resid[None], dates[None])
        shares = fitted.used[0] * (1 - (basis**2).sum(axis=1)).clip(0.0)
        variances = local_variance(fitted.shocks[0], shares)
        nobs = len(resid) * evenness(variances)
        largest = max(MOST_PERSISTENT, 1 - 5 / len(resid))
        root = (model := fitted.unbiased(n_smooth, nobs, largest)).root
        long_run = float(variances.mean() / model.polynomials.sum() ** 2)
        raised = root + (0.5 + root.clip(0.0)) * np.sqrt((1 - root**2).clip(0.0) / nobs)
        model = replace(model, root=np.minimum(raised, largest)).stationary(largest)
        widened, order = variances * (1 + 6 / nobs), 1 + int(fitted.lags[0])
        return cls(model.polynomials[:, 0], widened, float(root[0]), long_run, order)

    def covariance(self, weights: Floats) -> Floats:
        """Return the covariance of ``weights.T @ errors``, shocks before the sample included."""
        before = min(len(weights), 200)
        backwards = np.vstack([weights[::-1], np.zeros((before, weights.shape[1]))])
        effects = lfilter([1.0], self.polynomial[: self.order + 1], backwards, axis=0)
        effects[:-before] *= np.sqrt(self.variances[::-1, None])
        effects[-before:] *= np.sqrt(self.variances[0])
        return np.asarray(effects.T @ effects)


def tail_effect(
    basis: Floats, resid: Floats, exog: Floats, root: float, spread: Floats | float = 1.0
) -> Floats:
    """Return how the coefficients on ``basis`` would move if no lag of dx were left out.

    An error that follows the changes in ``exog`` forgets them at its own ``root``. ``exog`` has the
    whole sample, so that its first row is the first lag that the first residual lacks. In a
    weighted fit, ``basis`` and ``resid`` have been divided by ``spread``.
    """
    changes = np.diff(exog, axis=0, prepend=exog[:1])
    changes[1:] -= changes[1:].mean(axis=0)
    tail = lfilter([1.0], [1.0, -min(max(root, 0.0), _SLOWEST_TAIL)], changes[: len(resid)], axis=0)
    tail /= np.abs(changes).max(axis=0).clip(1e-300) * np.reshape(spread / np.max(spread), (-1, 1))
    explained = basis.T @ tail
    return np.asarray(-explained @ np.linalg.lstsq(tail - basis @ explained, resid, rcond=1e-6)[0])
