import numpy as np
import pytest

import statsmodels_breaks as smb
from statsmodels_breaks._core import dating
from statsmodels_breaks._core.design import DateRange

from .. import reference, samples


def found(model, **options):
    return tuple(model.fit(**options).break_indices + 1)


@pytest.mark.parametrize("n_breaks", [1, 2, 3])
def test_candidates_are_all_the_partitions(n_breaks):
    dates = DateRange.trimmed(37, 0.15, n_breaks)
    expected = reference.partitions(37, 0.15, n_breaks)
    assert list(map(tuple, dates.candidates(n_breaks))) == expected
    assert dates.count(n_breaks) == len(expected)


@pytest.mark.parametrize("n_breaks", [1, 2, 3])
@pytest.mark.parametrize(("trend", "shift"), reference.FORMS)
def test_dating_equals_brute_force(trend, shift, n_breaks):
    y, x = samples.walks(34, 1, seed=n_breaks)
    model = smb.BreakRegression(y, x, trend=trend, shift=shift, n_breaks=n_breaks)
    assert found(model, method="ols") == reference.least_squares_dates(
        y, x, trend, shift, 0.15, n_breaks
    )


@pytest.mark.parametrize("n_breaks", [2, 3, 4, 5])
@pytest.mark.parametrize(
    ("trend", "shift", "n_exog"), [("c", "level", 0), ("ct", "level-trend", 0), ("c", "regime", 1)]
)
def test_dynamic_programme_equals_exhaustive_search(monkeypatch, trend, shift, n_exog, n_breaks):
    y, x = samples.walks(44, n_exog, seed=n_breaks)
    model = smb.BreakRegression(y, x, trend=trend, shift=shift, n_breaks=n_breaks, trim=0.12)
    exhaustive = found(model, method="ols")
    monkeypatch.setattr(dating, "_FEW_PARTITIONS", 0)
    assert found(model, method="ols") == exhaustive


@pytest.mark.parametrize(("trend", "shift"), [("c", "level"), ("ct", "level"), ("ct", "trend")])
def test_iteration_finds_clear_breaks_in_a_long_sample(trend, shift):
    y, x = samples.cointegrated(400, jump=0.0)
    dates, time = (70, 160, 250, 330), np.arange(1, 401)
    for sign, date in zip((1, -1, 1, -1), dates, strict=True):
        y = y + sign * 10 * (np.maximum(time - date, 0) if shift == "trend" else time > date)
    assert found(smb.BreakRegression(y, x, trend=trend, shift=shift, n_breaks=4)) == dates


def test_several_series_are_dated_by_the_log_determinant():
    data = np.column_stack(samples.walks(40, 2))
    for n_breaks in (1, 2):
        expected = reference.least_squares_dates(data, data[:, :0], "c", "level", 0.15, n_breaks)
        assert found(smb.BreakKPSS(data, n_breaks=n_breaks)) == expected


def test_dols_date_and_orders_are_each_best_for_the_other():
    y, x = samples.cointegrated(150, jump=1.0)
    y[2:] += 0.8 * np.diff(x[:-1, 0])
    res = smb.BreakRegression(y, x).fit()
    date, common = res.break_indices[0] + 1, np.arange(5, 146)

    def fit(leads, lags, rows, date):
        levels = reference.design(x, "c", "level", [date])[rows]
        return reference.OLS(
            y[rows], np.hstack([levels, reference.leads_and_lags(x, leads, lags, rows)])
        ).fit()

    orders = min(np.ndindex(5, 5), key=lambda orders: fit(*orders, common, date).bic)
    assert (res.leads, res.lags) == orders
    assert res.lags >= 1
    rows = np.arange(res.lags + 1, 150 - res.leads)
    np.testing.assert_allclose(res.path, [fit(*orders, rows, d).ssr for d in range(22, 128)])
    assert res.path.idxmin() == date - 1


@pytest.mark.parametrize("n_breaks", [0, 1, 2])
def test_bic_counts_clear_breaks(n_breaks):
    y, x = samples.cointegrated(150, jump=0.0)
    for date in (50, 100)[:n_breaks]:
        y[date:] += 6
    for model in (smb.BreakRegression, smb.BreakKPSS):
        res = model(y, x, n_breaks="bic").fit()
        assert list(res.break_indices + 1) == [50, 100][:n_breaks]
        assert res.bic_by_breaks.idxmin() == n_breaks
