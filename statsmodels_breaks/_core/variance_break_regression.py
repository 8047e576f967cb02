"""Estimators of a cointegrating vector when the errors' covariance breaks.

A date is ``Tb``, counted from the first observation of the data. The errors start one
observation later, because they include the regressors' differences.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.signal import lfilter

from .arrays import Floats, Ints, project_out
from .design import Gaps, deterministic_terms
from .differenced import net_of
from .longrun import MOST_PERSISTENT, SLOW_ROOT, LongRun, persistence, recolouring_correction
from .regression import MAX_LEADS_AND_LAGS, LeastSquares, Orders, differences, select_orders
from .variance_break import likelihood_ratios

# A shorter regime borrows the whole sample's serial correlation, but keeps its variance.
_OWN_LONG_RUN_VARIANCE = 50
# Keeps the weights finite when one regime is fitted exactly.
_QUIETEST = 1e-16
# A slower tail is hard to tell from the regressor itself.
_SLOWEST_TAIL = 0.9


@dataclass(frozen=True)
class RegimeEstimate:
    """Coefficients on the levels, and their covariance split by the regime it comes from."""

    params: Floats
    covariance_parts: Floats
    dof: Floats
    resid: Floats
    start: int
    variances: Floats
    long_run_variances: Floats


@dataclass(frozen=True)
class VarianceRegression:
    """The data of ``y = deterministic terms + x'b + covariates'c + u``."""

    endog: Floats
    exog: Floats
    trend: str
    covariates: Floats
    gaps: Gaps

    @cached_property
    def drivers(self) -> Floats:
        """The regressors, less any part of them that the covariates plainly are."""
        return net_of(self.exog, self.covariates, if_evident=True)

    def levels(self) -> Floats:
        """Return the deterministic terms, the regressors and the covariates."""
        return np.hstack(
            [
                deterministic_terms(self.trend, len(self.endog), self.gaps)[0],
                self.exog,
                self.covariates,
            ]
        )

    def errors(self, params: Floats, weights: Floats | None = None) -> Floats:
        """Return the equilibrium error and the regressors' differences, less their drift."""
        changes = np.diff(self.drivers, axis=0)
        if self.trend != "n":
            changes = changes - np.average(changes, axis=0, weights=weights)
        return np.column_stack([(self.endog - self.levels() @ params)[1:], changes])

    def ordinary(self) -> LeastSquares:
        """Fit OLS on the observations that have a difference."""
        return LeastSquares.fit(self.endog[1:], self.levels()[1:])

    def kpp(self, date: int) -> RegimeEstimate:
        """Apply equations 3 and 8 of Kourogenis, Panopoulou and Pittis (2007)."""
        ordinary, levels = self.ordinary(), self.levels()[1:]
        changes = np.diff(self.drivers[:, 0])
        corrected, parts, variances = self.endog[1:].copy(), [], []
        for rows in (slice(None, date - 1), slice(date - 1, None)):
            error, change = ordinary.resid[rows], changes[rows]
            endogenous = change * (error @ change) / (change @ change)
            corrected[rows] -= endogenous
            variances.append(np.mean((error - endogenous) ** 2))
            influence = levels[rows] @ ordinary.root @ ordinary.root.T
            parts.append(variances[-1] * influence.T @ influence)
        fitted = LeastSquares.fit(corrected, levels)
        return RegimeEstimate(
            fitted.params,
            np.array(parts),
            np.full(2, np.inf),
            fitted.resid,
            1,
            np.array(variances),
            np.array(variances),
        )

    def variables(self, date: int, orders: Orders) -> tuple[Floats, Floats, Ints]:
        """Return y, the levels with each regime's own differences, and each row's regime."""
        leads, lags = orders
        rows = np.arange(lags + 1, len(self.endog) - leads)
        changes, regime = differences(self.drivers, leads, lags), (rows >= date).astype(int)
        own = [changes * (regime == r)[:, None] for r in (0, 1)]
        return self.endog[rows], np.hstack([self.levels()[rows], *own]), regime

    def _variances(self, date: int, orders: Orders) -> tuple[Floats, Floats]:
        """Iterate weighting and estimating; return each regime's variance and its dof."""
        endog, matrix, regime = self.variables(date, orders)
        # In coordinates that diagonalise both regimes' moments, a step costs no solve.
        basis = np.linalg.qr(matrix)[0]
        shares, rotation = np.linalg.eigh(basis[regime == 0].T @ basis[regime == 0])
        basis, endog = basis @ rotation, project_out(basis, endog[:, None])[:, 0]
        moments = np.clip([shares, 1 - shares], 0.0, 1.0)
        variances, counts = np.ones(2), np.bincount(regime)
        for _ in range(200):
            information = moments / variances[:, None]
            slopes = (endog / variances[regime]) @ basis / information.sum(axis=0)
            dof = counts - (information / information.sum(axis=0)).sum(axis=1)
            previous = variances
            variances = np.bincount(regime, (endog - basis @ slopes) ** 2) / dof
            variances = np.maximum(variances, _QUIETEST * variances.max())
            if np.abs(np.log(variances / previous)).max() < 1e-9:
                break
        return variances, dof

    def widest_window(self, date: int) -> int:
        """Return the most leads plus lags that leave each regime three rows a coefficient."""
        # Rows on which a regressor stands still say nothing about its leads and lags.
        moves = np.split(np.diff(self.exog, axis=0) != 0, [date - 1])
        shortest, n_exog = min(int(part.sum(axis=0).min()) for part in moves), self.exog.shape[1]
        windows = range(2 * MAX_LEADS_AND_LAGS, 0, -1)
        return next((w for w in windows if 3 * n_exog * (w + 1) <= shortest - w // 2), 0)

    def choose_orders(self, date: int, leads: int | None, lags: int | None) -> Orders:
        """Choose the leads and lags that are not given, by the weighted regression's AIC.

        Each lag costs a coefficient in both regimes, and BIC would keep too few to remove
        the endogeneity of serially correlated errors.
        """
        window = self.widest_window(date)
        lag_range = range(min((window + 1) // 2, MAX_LEADS_AND_LAGS) + 1)
        lead_range = range(window // 2 + 1) if leads is None else range(leads, leads + 1)
        lag_range = lag_range if lags is None else range(lags, lags + 1)
        widest = (lead_range[-1], lag_range[-1])
        if len(lead_range) == len(lag_range) == 1:
            return widest
        endog, matrix, regime = self.variables(date, widest)
        spread = np.sqrt(self._variances(date, widest)[0])[regime]
        weighted = np.column_stack([matrix, endog]) / spread[:, None]
        levels, rest = np.split(weighted, [self.levels().shape[1]], axis=1)
        return select_orders(
            project_out(np.linalg.qr(levels)[0], rest), lead_range, lag_range, 2, aic=True
        )

    def likelihood_date(self, dates: Ints) -> tuple[Floats, Floats]:
        """Alternate between dating and weighting; return the errors and likelihood ratios."""
        errors = self.errors(self.ordinary().params)
        seen: list[int] = []
        while True:
            ratios = likelihood_ratios(errors[None], dates - 1)[0]
            date = int(dates[np.argmax(np.nan_to_num(ratios, nan=-np.inf))])
            if date in seen or np.isnan(ratios).all():
                return errors, ratios
            seen.append(date)
            endog, matrix, regime = self.variables(date, (0, 0))
            weights = 1 / self._variances(date, (0, 0))[0][regime]
            fitted = LeastSquares.fit(endog, matrix, weights)
            errors = self.errors(fitted.params[: self.levels().shape[1]], weights)

    def gls(
        self, date: int, orders: Orders, long_run: LongRun, tail: bool = False
    ) -> RegimeEstimate:
        """Weight by each regime's variance, and allow for its serial correlation.

        With ``tail``, the covariance also allows for the lags of dx that a slow error lacks.
        """
        endog, matrix, regime = self.variables(date, orders)
        variances, dof = self._variances(date, orders)
        fitted = LeastSquares.fit(endog, matrix, 1 / variances[regime])
        scaled = fitted.resid / np.sqrt(variances[regime])
        # On orthonormal columns the regimes' information matrices add up to the identity.
        basis = matrix @ fitted.root / np.sqrt(variances[regime])[:, None]
        root = fitted.root[: self.levels().shape[1]]
        parts, effective_dof, ratios = [], [], []
        for r in (0, 1):
            own = regime == r
            source = scaled[own] if own.sum() >= _OWN_LONG_RUN_VARIANCE else scaled
            ratio = long_run.from_arch(source)[0] / np.mean(source**2)
            if ratio <= 0:
                raise long_run.not_positive()
            if long_run.prewhiten:
                ratio *= recolouring_correction(source, len(root))
            share = basis[own].T @ basis[own]
            # Estimated weights add variance of their own (Kackar and Harville 1984).
            share = share + 4 / dof[r] * (share - share @ share)
            parts.append(ratio * root @ share @ root.T)
            estimated = long_run.prewhiten or long_run.bandwidth != 0
            effective_dof.append(1 / (1 / dof[r] + estimated * 2 * min(ratio, 10) / len(source)))
            ratios.append(ratio)
        rho = float(persistence(scaled[:, None], len(root), MOST_PERSISTENT)[0]) if tail else 0.0
        if rho > SLOW_ROOT:
            moved = root @ _tail_effect(
                basis, scaled, self.drivers, rho, np.sqrt(variances[regime])
            )
            parts = [part + np.outer(moved, moved) / 2 for part in parts]
        return RegimeEstimate(
            fitted.params[: len(root)],
            np.array(parts),
            np.array(effective_dof),
            fitted.resid,
            orders[1] + 1,
            variances,
            variances * ratios,
        )


def _tail_effect(basis: Floats, resid: Floats, exog: Floats, root: float, spread: Floats) -> Floats:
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
