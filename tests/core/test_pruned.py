"""The shortcuts of a long sample's search give what fitting every lag at every date gives."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter
from statsmodels.tsa.stattools import adfuller

import statsmodels_breaks as smb

NOBS = 10_000


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("disturbed", ["no", "break", "jumps", "outlier"])
@pytest.mark.parametrize(("ma", "rho"), [(0, 0.5), (-0.8, 0), (-0.5, 0.99), (0, 1), (0.5, 1)])
def test_the_minimum_is_that_of_the_whole_path(ma, rho, disturbed):
    rng = np.random.default_rng([len(disturbed), round(100 * rho)])
    x = rng.standard_normal((NOBS, 2)).cumsum(axis=0)
    y = x.sum(axis=1) + lfilter([1, ma], [1, -rho], rng.standard_normal(NOBS))
    first, second = rng.integers(2000, 8000, 2)
    y[first:] += {"break": 2, "jumps": 1000}.get(disturbed, 0)
    y[second:] += 50 * (disturbed == "jumps")
    y[second] += 1000 * (disturbed == "outlier")
    model = smb.BreakCointegrationTest(y, x, shift="regime" if ma else "level")
    res = model.fit(autolag="bic", pvalue_method="table")
    assert res.path.idxmin() == res.break_dates[0]
    assert_allclose(res.statistic, res.path.min(), 1e-9)
    theirs = adfuller(res.resid, res.maxlag, "n", "BIC")
    assert_allclose([res.statistic, res.usedlag], [theirs[0], theirs[2]], 1e-6)
