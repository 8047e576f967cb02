"""The null of a unit root, against slow and obvious versions of its steps."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz
from scipy.signal import lfilter

import statsmodels_breaks as smb
from benchmarks import designs
from statsmodels_breaks._core.design import FORMS, DateRange, Design
from statsmodels_breaks._core.unit_root_null import Relation, UnitRootNull
from statsmodels_breaks._inference.checks import is_lasting

from .. import samples

pytestmark = pytest.mark.filterwarnings("ignore::statsmodels_breaks.InferenceWarning")
NOBS = 60
ROOTS = (0, 0.2, 0.4, 0.6, 0.8, 0.9, 0.95, 0.975, 1)


def signs(count, nobs):
    return np.random.default_rng(0).choice([-1.0, 1.0], (count, nobs - 1))


@pytest.mark.parametrize(("trend", "shift"), FORMS)
@pytest.mark.parametrize("seed", range(3))
def test_the_date_has_the_least_gls_sum_of_squares(trend, shift, seed):
    rng = np.random.default_rng(seed)
    data, fixed = rng.standard_normal((NOBS, 3)).cumsum(axis=0), rng.standard_normal((NOBS, 1))
    design = Design(trend, shift, 2)

    def least(date):
        both = np.c_[design.matrix(data[None, :, 1:], np.array([date]))[0], fixed, data[:, 0]]
        white = (np.vstack([both[0], both[1:] - root * both[:-1]]) for root in ROOTS)
        return min(np.linalg.lstsq(w[:, :-1], w[:, -1], rcond=None)[1][0] for w in white)

    found = Relation(design, data, fixed).gls_dates(DateRange(9, 51, 9), 1)
    assert found.tolist() == [min(range(9, 52), key=least)]


def test_two_breaks_are_dated_in_a_random_walk():
    y = samples.walks(200, 1)[0] + 15 * designs.step(200, 0.3) - 15 * designs.step(200, 0.7)
    relation = Relation(Design("c", "level", 0), y[:, None], np.zeros((200, 0)))
    assert relation.gls_dates(DateRange(30, 170, 30), 2).tolist() == [60, 140]


@pytest.mark.parametrize(("root", "theta"), [(0.3, 0.0), (0.95, 0.0), (1.0, 0.0), (1.0, -0.6)])
def test_the_deviance_is_that_of_the_error_contrasts(root, theta):
    columns = np.c_[np.ones(NOBS), np.random.default_rng(0).standard_normal((NOBS, 3)).cumsum(0)]
    if root < 1:
        covariance = toeplitz(root ** np.arange(NOBS)) / (1 - root**2)
    else:
        sums = np.tri(NOBS, NOBS - 1, -1)
        covariance = sums @ toeplitz(np.r_[1 + theta**2, theta, np.zeros(NOBS - 3)]) @ sums.T
    columns[:, 1:] /= columns[:, 1:].std(axis=0)
    terms, endog = columns[:, :-1], columns[:, -1]
    contrasts = np.linalg.svd(terms)[0][:, 3:]
    own, left = contrasts.T @ covariance @ contrasts, contrasts.T @ endog
    expected = (NOBS - 3) * np.log(left @ np.linalg.solve(own, left)) + np.linalg.slogdet(own)[1]
    expected += np.linalg.slogdet(terms.T @ terms)[1]
    assert UnitRootNull(endog, terms).candidate(root, theta).deviance == pytest.approx(expected)


@pytest.mark.parametrize(("ma", "ar"), [(-0.5, 0.0), (0.0, 0.6)])
def test_draws_keep_the_changes_memory_and_volatility(ma, ar):
    shocks = np.random.default_rng(0).standard_normal(2000) * np.repeat([1, 4], 1000)
    y = lfilter([1, ma], [1, -ar], shocks).cumsum()
    drawn = np.diff(UnitRootNull(y, np.ones((2000, 1))).draw(signs(20, 2000)))

    def features(d):
        return np.corrcoef(d[1:], d[:-1])[0, 1], d[:990].std() / d[1010:].std()

    assert_allclose(np.mean([features(d) for d in drawn], axis=0), features(np.diff(y)), atol=0.05)


def test_draws_of_a_stationary_error_have_a_unit_root_and_no_drift():
    y = designs.autoregression(np.random.default_rng(0).standard_normal(400), 0.5)
    ends = UnitRootNull(y, np.ones((400, 1))).draw(signs(2000, 400))[:, -1]
    assert ends.std() == pytest.approx(20, rel=0.1)
    assert abs(ends.mean()) < 2


def test_a_jump_stays_as_it_is_in_the_draws_of_persistent_changes():
    y = designs.autoregression(np.random.default_rng(0).standard_normal(300), 0.8).cumsum()
    y[150:] += 100
    changes = np.diff(UnitRootNull(y, np.ones((300, 1)), [150]).draw(signs(50, 300)))
    assert_allclose(changes[:, 149], 100, atol=8)
    assert np.abs(changes[:, 150]).mean() < 3


def _spike(y, x):
    y[40] += 20
    x[40] += 20


def _jump(y, x):
    y[50:] += 20


@pytest.mark.parametrize("fault", [_spike, _jump])
def test_a_shared_spike_or_a_jump_is_no_relation(fault):
    rng, pvalues = np.random.default_rng(0), []
    for _ in range(100):
        y, x = designs.independent_walks(rng, 100)
        fault(y, x)
        pvalues.append(smb.coint_break(y, x, reps=39, rng=rng).pvalue)
    assert np.mean(np.array(pvalues) <= 0.05) <= 0.11
    assert 0.35 < np.median(pvalues) < 0.65


def test_a_moving_average_is_named_and_a_short_sample_warns():
    res = smb.BreakCointegrationTest(
        *designs.independent_walks(np.random.default_rng(0), 200, ma=-0.5)
    ).fit()
    assert res.pvalue_method == "bootstrap"
    assert "negative moving average" in res.cautions[0]
    assert "Checks of the data found a negative moving average" in res.methods()
    rng = np.random.default_rng(0)
    with pytest.warns(smb.InferenceWarning, match="cannot tell a stationary error"):
        [smb.coint_break(*designs.independent_walks(rng, 50, ma=-0.5), reps=39) for _ in range(40)]


def test_a_change_of_nothing_is_no_jump():
    assert not is_lasting(np.r_[np.zeros(10), np.ones(10)], 8)
    assert is_lasting(np.r_[np.zeros(10), -np.ones(10)], 9)
