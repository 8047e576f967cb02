"""The check for serial correlation in a regression's residuals."""

from typing import TypedDict

import numpy as np
from statsmodels.regression.linear_model import OLS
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
