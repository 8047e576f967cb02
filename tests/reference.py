"""Slow, obvious implementations, built on statsmodels and arch and on none of our code."""

import warnings
from itertools import combinations

import numpy as np
from arch.covariance.kernel import get_kernel_estimator
from arch.covariance.var import PreWhitenedRecolored
from statsmodels.regression.linear_model import OLS
from statsmodels.tsa import stattools

FORMS = [
    ("c", "level"),
    ("ct", "level"),
    ("ct", "trend"),
    ("ct", "level-trend"),
    ("c", "regime"),
    ("ct", "regime"),
]


def quietly(function, *args, **keywords):
    """Call statsmodels without its notices about future return types and clipped p-values."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return function(*args, **keywords)


def design(x, trend, shift, dates):
    time = np.arange(1.0, len(x) + 1)
    columns = [np.ones(len(x)), *([time] if trend == "ct" else []), *x.T]
    for date in dates:
        after = 1.0 * (time > date)
        if shift != "trend":
            columns.append(after)
        if trend == "ct" and shift != "level":
            columns.append(after * (time - date))
        if shift == "regime":
            columns.extend(after * x.T)
    return np.column_stack(columns)


def residuals(y, x, trend, shift, dates):
    return quietly(OLS(y, design(x, trend, shift, dates)).fit).resid


def partitions(nobs, trim, n_breaks):
    gap = int(trim * nobs + 1e-9)
    if n_breaks == 1:
        return [(date,) for date in range(gap, int((1 - trim) * nobs + 1e-9) + 1)]
    every = combinations(range(gap, nobs - gap + 1), n_breaks)
    return [dates for dates in every if (np.diff(dates) >= gap).all()]


def least_squares_dates(y, x, trend, shift, trim, n_breaks, extra=None):
    def criterion(dates):
        matrix = design(x, trend, shift, dates)
        matrix = matrix if extra is None else np.column_stack([matrix, extra])
        resid = (y - matrix @ np.linalg.lstsq(matrix, y, rcond=None)[0]).reshape(len(y), -1)
        return np.linalg.det(resid.T @ resid)

    return min(partitions(len(y), trim, n_breaks), key=criterion)


def maic_lags(resid, maxlag):
    changes, levels = np.diff(resid), resid[maxlag:-1]

    def criterion(lags):
        lagged = [changes[maxlag - j : len(changes) - j] for j in range(1, lags + 1)]
        fit = OLS(changes[maxlag:], np.column_stack([levels, *lagged])).fit()
        variance = fit.ssr / fit.nobs
        return (
            np.log(variance)
            + 2 * (fit.params[0] ** 2 * (levels @ levels) / variance + lags) / fit.nobs
        )

    return min(range(maxlag + 1), key=criterion)


def adf(resid, maxlag, autolag):
    if autolag == "maic":
        return adf(resid, maic_lags(resid, maxlag), None)
    if autolag != "gts":
        return quietly(stattools.adfuller, resid, maxlag, "n", autolag)[0]
    changes = np.diff(resid)
    for lags in range(maxlag, -1, -1):
        lagged = [changes[lags - j : len(changes) - j] for j in range(1, lags + 1)]
        fit = OLS(changes[lags:], np.column_stack([resid[lags:-1], *lagged])).fit()
        if lags == 0 or abs(fit.tvalues[-1]) > 1.96:
            return fit.tvalues[0]


def arch_estimator(values, kernel, bandwidth, prewhiten):
    options = {"bandwidth_method" if isinstance(bandwidth, str) else "bandwidth": bandwidth}
    if prewhiten:
        return PreWhitenedRecolored(values, lags=1, kernel=kernel, center=False, **options)
    return get_kernel_estimator(kernel)(values, center=False, **options)


def phillips(resid, kernel="quadratic-spectral", bandwidth="andrews", prewhiten=True):
    nobs, squares = len(resid), resid[:-1] @ resid[:-1]
    rho = resid[1:] @ resid[:-1] / squares
    innovations = resid[1:] - rho * resid[:-1]
    variance = arch_estimator(innovations, kernel, bandwidth, prewhiten).cov.long_run[0, 0]
    bias = (variance - np.mean(innovations**2)) / 2
    corrected = np.sum(resid[1:] * resid[:-1] - bias) / squares
    return (corrected - 1) / np.sqrt(variance / squares), nobs * (corrected - 1)


def kpss(resid, bandwidth):
    variance = arch_estimator(resid, "bartlett", bandwidth, False).cov.long_run[0, 0]
    return np.sum(resid.cumsum() ** 2) / len(resid) ** 2 / variance


def leads_and_lags(x, leads, lags, rows):
    """Return the regressors' differences around each of ``rows``."""
    return np.hstack([x[rows + j] - x[rows + j - 1] for j in range(-lags, leads + 1)])
