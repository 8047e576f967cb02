import numpy as np
import pytest
from numpy.testing import assert_allclose

import statsmodels_breaks as smb

from .. import reference, samples


@pytest.mark.parametrize("k_ar_diff", [0, 2])
@pytest.mark.parametrize(("trend", "shift"), reference.FORMS[:4])
def test_break_terms_absorb_any_break_of_their_form(trend, shift, k_ar_diff):
    data = np.column_stack(samples.cointegrated(150, jump=0.0))
    terms = reference.design(data[:, :0], trend, shift, [50, 100])
    broken = data + terms @ np.random.default_rng(1).normal(0, 3, (terms.shape[1], 2))
    fits = [
        smb.CommonTrendsTest(d, trend=trend, shift=shift, breaks=[49, 99])
        .fit()
        .to_vecm(k_ar_diff, rank=1)
        for d in (data, broken)
    ]
    assert_allclose(fits[0].beta, fits[1].beta, atol=1e-6)
    assert_allclose(fits[0].sigma_u, fits[1].sigma_u, atol=1e-6)


def test_regime_shift_is_inside_the_relation():
    y, x = samples.cointegrated(1000, slope_change=1.0)
    vecm = smb.BreakRegression(y, x, shift="regime").fit().to_vecm()
    assert_allclose(vecm.beta[:, 0], [1, -2], atol=0.05)
    assert_allclose(vecm.det_coef_coint[:, 0], [-1, -4, -1], atol=0.5)


def test_vecm_keeps_names_and_needs_regressors(money):
    res = smb.ExtendedECM.from_formula("I(m - p) ~ y + r", money).fit(lags=(3, 0), reps=9)
    assert (res.to_vecm().names, res.to_vecm().k_ar) == (["I(m - p)", "y", "r"], 4)
    with pytest.raises(ValueError, match="at least two series"):
        smb.BreakRegression(money.r).fit().to_vecm()
