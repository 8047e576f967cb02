"""Checks of a regression's residuals."""

from typing import TypedDict

import numpy as np
from statsmodels.regression.linear_model import OLS
from statsmodels.stats.stattools import jarque_bera
from statsmodels.tsa.tsatools import lagmat

from .._core.arrays import Floats


class SerialCheck(TypedDict):
    """A Breusch-Godfrey test, and whether the coefficient of its longest lag is negative."""

    statistic: float
    pvalue: float
    negative: bool


def breusch_godfrey(resid: Floats, regressors: Floats, order: int) -> SerialCheck:
    """Run the F form of the test. Unlike statsmodels' own, it adds no constant."""
    resid, basis = resid / resid.std(), np.linalg.qr(regressors)[0]
    augmented = np.hstack([basis, lagmat(resid, order, trim="forward")])
    fitted = OLS(resid, augmented, hasconst=False).fit()
    statistic, pvalue, _ = fitted.compare_f_test(OLS(resid, basis, hasconst=False).fit())
    return SerialCheck(
        statistic=float(statistic), pvalue=float(pvalue), negative=bool(fitted.params[-1] < 0)
    )


def residual_diagnostics(
    endog: Floats, regressors: Floats, resid: Floats
) -> dict[str, tuple[float, float]]:
    """Return the statistic and p-value of the usual checks. Rows that a dummy fits are left out."""
    basis, spread = np.linalg.qr(regressors)[0], resid.std()
    free = resid[(basis**2).sum(axis=1) < 1 - 1e-9] / spread
    squares = free**2 - np.mean(free**2)
    serial = breusch_godfrey(resid, basis, 4)
    arch = breusch_godfrey(squares, np.ones((len(free), 1)), 4)
    augmented = np.column_stack([basis, ((endog - resid) / spread) ** 2])
    reset = OLS(resid / spread, augmented, hasconst=False).fit()
    return {
        "serial correlation": (serial["statistic"], serial["pvalue"]),
        "ARCH": (arch["statistic"], arch["pvalue"]),
        "normality": tuple(map(float, jarque_bera(free)[:2])),  # type: ignore[dict-item]
        "functional form": (float(reset.tvalues[-1] ** 2), float(reset.pvalues[-1])),
    }
