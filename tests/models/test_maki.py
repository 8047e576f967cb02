"""The sequential search, against openecon's values and a slow obvious one."""

from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose

import statsmodels_breaks as smb
from statsmodels_breaks._core.design import FORMS

from .. import reference

ONE_LAG = {"maxlag": 1, "autolag": None, "pvalue_method": "simulate", "reps": 19}


@pytest.mark.parametrize(
    ("shift", "n_breaks", "statistic", "years"),
    [
        ("level", 3, -6.149363, [1931, 1950, 1974]),
        ("level", 5, -6.902641, None),
        ("regime", 3, -7.822533, [1931, 1942, 1977]),
    ],
)
def test_the_reference_values(money, shift, n_breaks, statistic, years):
    options = {"shift": shift, "n_breaks": n_breaks, "trim": 0.1, **ONE_LAG}
    res = smb.coint_break(money.m - money.p, money[["y", "r"]], **options)
    assert res[0] == pytest.approx(statistic, abs=1e-6)
    assert years in (None, list(res.break_dates.year))


def _slow(y, x, trend, shift, n_breaks, gap):
    dates, smallest = [], np.inf
    for _ in range(n_breaks):
        edges, regimes = [0, *sorted(dates), len(y)], []
        for first, stop in pairwise(edges):
            trials = []
            for date in range(first + gap + 1, stop - gap + 1):
                resid = reference.residuals(y, x, trend, shift, sorted([*dates, date]))
                changes = np.diff(resid)
                matrix = np.c_[resid[1:-1], changes[:-1]]
                params, (ssr,) = np.linalg.lstsq(matrix, changes[1:], rcond=None)[:2]
                error = (ssr / (len(matrix) - 2) * np.linalg.inv(matrix.T @ matrix)[0, 0]) ** 0.5
                trials.append((params[0] / error, ssr, date))
            regimes += [trials] * bool(trials)
        if regimes:
            best = min(regimes, key=min)
            smallest = min(smallest, min(best)[0])
            dates.append(min(best, key=lambda trial: trial[1])[2])
    return smallest, sorted(dates)


@pytest.mark.parametrize(("nobs", "n_breaks", "trim"), [(80, 5, 0.15), (80, 2, 0.1), (280, 3, 0.1)])
@pytest.mark.parametrize(("trend", "shift"), FORMS)
def test_every_form_equals_a_slow_search_alone_and_in_a_batch(trend, shift, nobs, n_breaks, trim):
    data = np.random.default_rng(nobs).standard_normal((3, nobs, 2)).cumsum(axis=1)
    slow = [_slow(d[:, 0], d[:, 1:], trend, shift, n_breaks, round(trim * nobs)) for d in data]
    options = {"trend": trend, "shift": shift, "n_breaks": n_breaks, "trim": trim}
    res = smb.BreakCointegrationTest(*data[0].T, search="sequential", **options).fit(**ONE_LAG)
    assert res.statistic == pytest.approx(slow[0][0])
    assert list(res.break_indices + 1) == slow[0][1]
    assert_allclose(res._case.statistics(data)[:, 0], [found[0] for found in slow])


def test_two_breaks_stay_exhaustive_unless_asked(money):
    exhaustive, sequential = (
        smb.adfuller_break(money.y, n_breaks=2, **ONE_LAG, **search)[0]
        for search in ({}, {"search": "sequential"})
    )
    assert exhaustive < sequential
    with pytest.raises(ValueError, match="at most two breaks"):
        smb.BreakCointegrationTest(money.y, n_breaks=3, search="exhaustive")


def test_four_plain_jumps_are_found_where_one_break_fails():
    rng = np.random.default_rng(0)
    x = rng.standard_normal(200).cumsum()
    y = x + rng.standard_normal(200) + np.repeat([0, 12, -5, 20, 6], 40)
    res = smb.BreakCointegrationTest(y, x, n_breaks=4).fit()
    assert res.pvalue <= 0.01 < smb.coint_break(y, x)[1]
    assert list(res.regression.break_dates) == [39, 79, 119, 159]
