import numpy as np
import pytest
from arch.covariance.kernel import KERNELS as ARCH_KERNELS
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import statsmodels_breaks as smb
from statsmodels_breaks._core.longrun import KERNELS, LongRun
from statsmodels_breaks._core.series import StoredSeries

from .. import reference, samples

SERIES = lfilter([1], [1, -0.6], np.random.default_rng(0).standard_normal((3, 150))) + 0.2


@pytest.mark.parametrize("prewhiten", [False, True])
@pytest.mark.parametrize("bandwidth", [0.0, 2.5, 7.0, "andrews", "newey-west"])
@pytest.mark.parametrize("kernel", KERNELS)
def test_variance_equals_arch(kernel, bandwidth, prewhiten):
    ours = LongRun(kernel, bandwidth, prewhiten).variance(StoredSeries(SERIES))
    theirs = [reference.arch_estimator(row, kernel, bandwidth, prewhiten) for row in SERIES]
    assert_allclose(ours[0], [estimator.cov.long_run[0, 0] for estimator in theirs], rtol=1e-10)
    assert_allclose(ours[1], [estimator.bandwidth for estimator in theirs], rtol=1e-10)


@pytest.mark.parametrize("prewhiten", [False, True])
@pytest.mark.parametrize("kernel", ["bartlett", "quadratic-spectral"])
def test_covariance_equals_arch(kernel, prewhiten):
    ours = LongRun(kernel, 4.5, prewhiten).covariance(SERIES.T[None])[0][0]
    theirs = reference.arch_estimator(SERIES.T, kernel, 4.5, prewhiten).cov.long_run
    assert_allclose(ours, theirs, rtol=1e-9)


def test_kurozumi_is_andrews_with_a_cap():
    rows = StoredSeries(np.vstack([SERIES[0], SERIES[0].cumsum()]))
    mild, persistent = LongRun("bartlett", "kurozumi").select_bandwidth(rows)
    andrews = reference.arch_estimator(SERIES[0], "bartlett", "andrews", False).bandwidth
    assert mild == pytest.approx(andrews)
    assert persistent + 1 == pytest.approx(1.1447 * (4 * 0.64 * 150 / (1.8 * 0.2) ** 2) ** (1 / 3))


@pytest.mark.parametrize("kernel", ARCH_KERNELS)
def test_the_test_takes_every_kernel_by_archs_name(kernel):
    y, x = samples.walks(60, 1)
    model = smb.BreakCointegrationTest(y, x, breaks=29)
    res = model.fit("zt", kernel=kernel, bandwidth=3, prewhiten=False, reps=1)
    resid = reference.residuals(y, x, "c", "level", [30])
    assert res.statistic == pytest.approx(reference.phillips(resid, kernel, 3, False)[0], abs=1e-10)
