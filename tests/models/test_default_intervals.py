"""The default standard errors and date sets, where the textbook ones are too narrow."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import statsmodels_breaks as smb
from benchmarks import designs


def hits(trial, count=100):
    return np.sum([trial(np.random.default_rng(seed)) for seed in range(count)], axis=0)


def test_clean_data_get_about_the_classical_standard_errors():
    y, x = designs.broken_relation(np.random.default_rng(0), 2000, size=5.0)
    res = smb.BreakRegression(y, x).fit()
    assert_allclose(res.bse, np.asarray(res.ols.bse)[:3], rtol=0.1)


@pytest.mark.parametrize("model", [smb.BreakRegression, smb.BreakECM])
def test_a_slope_is_covered_under_a_variance_break(model):
    def covers(rng):
        y, x = designs.kourogenis_panopoulou_pittis(rng, 150, 4.0, 0.8, 0.5)
        built = model(y, x, n_breaks=0)
        res = built.fit(reps=1) if model is smb.BreakECM else built.fit()
        return abs(res.regime_params.iloc[0, 1] - 1) <= 1.96 * res.regime_bse.iloc[0, 1]

    assert hits(covers) >= 88


def test_a_date_in_doubt_widens_the_standard_errors_and_a_plain_one_does_not():
    def trial(rng, size):
        y, x = designs.broken_relation(rng, 100, size=size)
        res = smb.BreakRegression(y, x).fit()
        given = smb.BreakRegression(y, x, breaks=res.break_dates).fit(
            leads=res.leads, lags=res.lags
        )
        return abs(res.params[1] - 1) <= 1.96 * res.bse[1], res.bse[1] / given.bse[1] / 100

    (covered, wider), (_, same) = hits(lambda r: trial(r, 0.0)), hits(lambda r: trial(r, 8.0))
    assert covered >= 87
    assert same < 1.08 < 1.2 < wider


def test_a_date_in_the_loud_stretch_is_covered():
    def covers(rng):
        y, x = designs.broken_relation(rng, 150, size=4.0, fraction=0.8, scale=4.0)
        return 119 in smb.BreakRegression(y, x).fit().break_conf_set(reps=99, rng=rng)

    assert hits(covers, 40) >= 36


def test_the_speeds_interval_allows_for_its_bias():
    def covers(rng):
        y, x = designs.broken_relation(rng, 80, "regime", 3.0, rho=0.8)
        model = smb.BreakECM(y, x, trend="ct", shift="regime", breaks=39)
        fits = (model.fit(0, reps=1, cov_type=kind) for kind in ("auto", "nonrobust"))
        return [low < -0.2 < high for low, high in (res.speed_conf_int() for res in fits)]

    ours, plain = hits(covers, 400) / 4
    assert plain < 80 < 88 <= ours


def test_a_forecast_takes_the_latest_variance():
    y, x = designs.broken_relation(np.random.default_rng(0), 500, scale=4.0)
    prediction = smb.BreakRegression(y, x, n_breaks=0).fit().get_prediction(x[-1:])
    lower, upper = np.asarray(prediction.conf_int(obs=True))[0]
    assert (upper - lower) / (2 * 1.96) == pytest.approx(4.0, rel=0.2)
