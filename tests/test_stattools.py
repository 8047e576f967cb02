import numpy as np
import pytest
from statsmodels.tsa.stattools import adfuller

import statsmodels_breaks as smb

from . import reference, samples


def test_coint_break_unpacks_like_coint():
    y, x = samples.cointegrated()
    found = smb.coint_break(y, x, "ct", "regime", trim=0.1, autolag="AIC")
    statistic, pvalue, critical = found
    res = smb.BreakCointegrationTest(y, x, trend="ct", shift="regime", trim=0.1).fit(autolag="aic")
    assert (statistic, pvalue, list(critical)) == (
        res.statistic,
        res.pvalue,
        list(res.critical_values.values()),
    )
    assert critical[0] < critical[1] < critical[2]
    assert found.break_dates.equals(res.break_dates)


@pytest.mark.parametrize("autolag", ["aic", "bic", "t-stat", None])
def test_adfuller_break_is_adfuller_on_the_residuals(money, autolag):
    ours = smb.adfuller_break(money.p, 6, "ct", autolag)
    resid = reference.residuals(
        money.p.to_numpy(), np.zeros((90, 0)), "ct", "level", ours.results.break_indices + 1
    )
    theirs = reference.quietly(adfuller, resid, 6, "n", autolag)
    assert len(ours) == len(theirs)
    assert [ours[0], *ours[2:4], *ours[5:]] == pytest.approx([theirs[0], *theirs[2:4], *theirs[5:]])
    assert ours[4].keys() == theirs[4].keys()


def test_kpss_break_unpacks_like_kpss(money):
    statistic, pvalue, lags, critical = smb.kpss_break(money.r, "ct", 4, breaks=1945)
    res = smb.BreakKPSS(money.r, trend="ct", breaks=1945).fit(bandwidth=4)
    assert (statistic, pvalue, lags, critical) == (
        res.statistic,
        res.pvalue,
        4,
        res.critical_values,
    )


def test_keywords_are_never_swallowed(money):
    with pytest.raises(TypeError, match="max_lag"):
        smb.adfuller_break(money.r, max_lag=3)
    with pytest.raises(TypeError, match="regression="):
        smb.kpss_break(money.r, trend="ct")
