import numpy as np
import pytest
from numpy.testing import assert_allclose

import statsmodels_breaks as smb
from statsmodels_breaks._core.adf import DEFAULT_LONG_RUN, LagRule
from statsmodels_breaks._core.design import DateRange, Design
from statsmodels_breaks._core.gregory_hansen import SampleScan, Statistics, smallest
from statsmodels_breaks._core.implied import ChunkedMoments, ImpliedResiduals
from statsmodels_breaks._core.scan import Fits, Scan
from statsmodels_breaks._core.series import StoredSeries

from .. import reference, samples

CASES = [(*form, m) for form in reference.FORMS for m in (0, 1, 3) if m or form[1] != "regime"]
RULES = ("aic", "bic", "t-stat", "gts", None)
ALL = Statistics([LagRule(3, rule) for rule in RULES], DEFAULT_LONG_RUN)


def path(model, method="adf", **options):
    return model.fit(method, pvalue_method="simulate", reps=1, **options).path.to_numpy()


@pytest.mark.parametrize(("trend", "shift", "n_exog"), CASES)
def test_whole_path_equals_a_refit_at_every_date(trend, shift, n_exog):
    y, x = samples.walks(46, n_exog, seed=n_exog)
    model = smb.BreakCointegrationTest(y, x, trend=trend, shift=shift)
    resids = [reference.residuals(y, x, trend, shift, d) for d in reference.partitions(46, 0.15, 1)]
    for rule in RULES:
        expected = [reference.adf(resid, 3, rule) for resid in resids]
        assert_allclose(path(model, maxlag=3, autolag=rule), expected, rtol=0, atol=1e-8)
    both = np.column_stack([path(model, "zt"), path(model, "za")])
    assert_allclose(both, [reference.phillips(resid) for resid in resids], rtol=0, atol=1e-8)


@pytest.mark.parametrize(("trend", "shift"), reference.FORMS)
def test_two_break_search_equals_brute_force(trend, shift):
    y, x = samples.walks(30, 1)
    model = smb.BreakCointegrationTest(y, x, trend=trend, shift=shift, n_breaks=2, trim=0.2)
    pairs = reference.partitions(30, 0.2, 2)
    resids = [reference.residuals(y, x, trend, shift, dates) for dates in pairs]
    expected = np.array([[reference.adf(e, 2, "bic"), *reference.phillips(e)] for e in resids])
    for method, values in zip(("adf", "zt", "za"), expected.T, strict=True):
        res = model.fit(method, maxlag=2, reps=1)
        assert_allclose(res.path, values, rtol=0, atol=1e-8)
        assert res.statistic == pytest.approx(values.min(), abs=1e-8)
        assert tuple(res.break_indices + 1) == pairs[values.argmin()]
        assert res.path.idxmin() == tuple(res.break_dates)


@pytest.mark.parametrize(("nobs", "first"), [(40, 3), (64, 16), (150, 37)])
@pytest.mark.parametrize(("trend", "shift"), reference.FORMS)
def test_chunked_moments_equal_written_out_residuals(trend, shift, nobs, first):
    data = np.random.default_rng(1).standard_normal((2, nobs, 2)).cumsum(axis=1)
    scan = Scan(Design(trend, shift, 1), data[..., :1], data[..., 1:])
    fits = Fits(scan, DateRange(first, nobs - 3, 3).candidates(1))
    implied, resid = ImpliedResiduals(fits, ChunkedMoments(scan)), fits.residuals()
    for max_lag in (3, 12, 35):
        expected = [(resid[:, j:] * resid[:, : nobs - j]).sum(axis=1) for j in range(max_lag + 1)]
        assert_allclose(implied.products(max_lag), expected, rtol=0, atol=1e-7)
    assert_allclose(ALL.of(implied), ALL.of(StoredSeries(resid)), rtol=0, atol=1e-7)


@pytest.mark.parametrize("jump", [0.0, 1e4])
@pytest.mark.parametrize(("trend", "shift"), reference.FORMS)
def test_the_statistics_of_a_batch_of_draws_equal_those_of_one_at_a_time(trend, shift, jump):
    data = np.random.default_rng(2).standard_normal((3, 200, 2)).cumsum(axis=1)
    data[:, 90:, 0] += jump
    design, dates = Design(trend, shift, 1), DateRange(30, 170, 30).candidates(1)
    batch = smallest(design, data, dates, ALL)
    alone = np.array([smallest(design, sample[None], dates, ALL)[0] for sample in data])
    assert_allclose(batch[:, :-2], alone[:, :-2], rtol=1e-5)
    # Zt and Za cut the kernel's tail by the widest bandwidth in a block.
    assert_allclose(batch[:, -2:], alone[:, -2:], rtol=1e-3)


@pytest.mark.parametrize("nobs", [1000, 6000])
def test_long_samples_equal_a_refit(nobs):
    y, x = samples.walks(nobs, 2)
    model = smb.BreakCointegrationTest(y, x, shift="regime")
    adf, zt = model.fit(maxlag=6), model.fit("zt")
    for row in [*np.linspace(0.15 * nobs, 0.84 * nobs, 3).astype(int), zt.break_indices[0]]:
        resid = reference.residuals(y, x, "c", "regime", [row + 1])
        assert adf.path[row] == pytest.approx(reference.adf(resid, 6, "bic"), abs=1e-8)
        # A long scan cuts the kernel's tail, except at the dates that it may report.
        exact = nobs == 1000 or row == zt.break_indices[0]
        expected = reference.phillips(resid)[0]
        assert zt.path[row] == pytest.approx(expected, abs=1e-8 if exact else 1e-4)


@pytest.mark.parametrize("nobs", [60, 300])
def test_a_batch_gives_each_samples_own_statistics(nobs):
    data = np.random.default_rng(2).standard_normal((70, nobs, 3)).cumsum(axis=1)
    design, dates = Design("c", "regime", 2), DateRange.trimmed(nobs, 0.15, 1).candidates(1)
    batch = smallest(design, data, dates, ALL)
    alone = np.array([SampleScan(design, d, dates).paths(ALL).values.min(axis=1) for d in data])
    assert_allclose(batch[:, :-2], alone[:, :-2], rtol=1e-10)
    # Simulations cut the kernel's tail, at a cost far below their own noise.
    assert_allclose(batch[:, -2:], alone[:, -2:], rtol=1e-3)


@pytest.mark.parametrize("nobs", [100, 1500])
def test_a_break_that_dwarfs_the_noise_loses_no_digits(nobs):
    y, x = samples.cointegrated(nobs, jump=1e6)
    res = smb.BreakCointegrationTest(y, x).fit(maxlag=0)
    resid = reference.residuals(y, x, "c", "level", [0.4 * nobs])
    assert res.break_indices[0] + 1 == 0.4 * nobs
    assert res.statistic == pytest.approx(reference.adf(resid, 0, None), abs=1e-7)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("trend", "shift"), reference.FORMS)
def test_invariance_to_rescaling_shifting_and_reordering(trend, shift, seed):
    y, x = samples.walks(70, 3, seed)
    rng = np.random.default_rng(seed)
    moved = (x * 10 ** rng.uniform(-2, 4, 3) + rng.normal(0, 100, 3))[:, rng.permutation(3)]
    results = [
        smb.BreakCointegrationTest(endog, exog, trend=trend, shift=shift).fit().all_statistics()
        for endog, exog in ((y, x), (5 - 3 * y + x @ rng.normal(size=3), moved))
    ]
    assert_allclose(results[0]["statistic"], results[1]["statistic"], rtol=1e-8)
    assert list(results[0]["break_date"]) == list(results[1]["break_date"])


@pytest.mark.parametrize("n_fixed", [0, 2])
@pytest.mark.parametrize(("trend", "shift"), reference.FORMS)
def test_draws_that_share_their_regressors_have_the_products_of_their_residuals(
    trend, shift, n_fixed
):
    rng = np.random.default_rng(3)
    endog, exog = rng.standard_normal((3, 60, 1)).cumsum(axis=1), rng.standard_normal((1, 60, 2))
    scan = Scan(Design(trend, shift, 2), endog, exog.cumsum(axis=1), rng.random((1, 60, n_fixed)))
    fits = Fits(scan, DateRange(5, 55, 5).candidates(1))
    resid = fits.residuals()
    expected = [(resid[:, j:] * resid[:, : 60 - j]).sum(axis=1) for j in range(12)]
    assert_allclose(fits.lagged_products(range(12)).reshape(12, -1), expected, rtol=0, atol=1e-7)
