"""The defaults of the tests: their statistics, what they find, and the old ones by name."""

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

import statsmodels_breaks as smb
from benchmarks import designs

from .. import reference

FORMULA = "I(m - p) ~ y + r"


def rejections(fit, count=40):
    return sum(fit(np.random.default_rng(seed)).pvalue <= 0.05 for seed in range(count))


@pytest.mark.filterwarnings("ignore::statsmodels_breaks.InferenceWarning")
def test_the_former_defaults_by_name(money):
    """The values are those of release bf44712, without any option."""
    kernel, system = {"kernel": "bartlett"}, money[["m", "p", "y"]]
    relation = smb.BreakRegression.from_formula(FORMULA, money)
    found = [
        smb.BreakKPSS(money.r).fit(**kernel).statistic,
        smb.BreakKPSS.from_formula(FORMULA, money, shift="regime").fit(**kernel).statistic,
        smb.CommonTrendsTest(system).fit(1, **kernel).statistic,
        smb.BreakJohansenTest(system, breaks=1945, k_ar_diff="bic", drift=False).fit().statistic,
        relation.fit().stability_test(method="hansen").statistic,
        relation.fit(**kernel).bse["y"],
        smb.BreakECM.from_formula(FORMULA, money).fit("bic", cov_type="nonrobust").bse.iloc[-1],
    ]
    released = [
        0.2039462938904796,
        0.058336901569728844,
        0.5710638157275366,
        44.422312917440536,
        21.08899245786988,
        0.06640522470101776,
        0.042023747221075235,
    ]
    assert_allclose(found, released, rtol=1e-9)


@pytest.mark.parametrize("polynomial", [[0.0], [0.5], [0.9, -0.4], [1.0]], ids=str)
def test_the_bounded_root_statistic_is_that_of_a_plain_autoregression(polynomial):
    shocks = np.random.default_rng(1).standard_normal(200)
    series = sm.tsa.ArmaProcess(np.r_[1, -np.array(polynomial)]).generate_sample(
        200, distrvs=lambda size: shocks
    )
    resid, rows = series - series.mean(), np.arange(4, 200)
    changes = np.diff(resid, prepend=np.nan)
    columns = np.column_stack([resid[rows - 1], *(changes[rows - j] for j in (1, 2, 3))])
    fits = [sm.OLS(changes[rows], columns[:, :k]).fit() for k in (1, 2, 3, 4)]
    fit = min(fits, key=lambda each: each.bic)
    gain = 1 - fit.params[1:].sum()
    root = 1 + fit.params[0] / gain
    root = min(root + max(1 + 3 * root, 0) / 197, 0.8 - 15 / 200)
    variance = fit.ssr / (196 * (1 - 1 / 200)) / (gain * (1 - root)) ** 2
    res = smb.BreakKPSS(series, n_breaks=0).fit(reps=19)
    assert res.statistic == pytest.approx((resid.cumsum() ** 2).sum() / 200**2 / variance)
    assert res.bandwidth == len(fit.params)


def test_kpss_finds_a_random_walk_more_often_as_it_grows():
    def walk(nobs):
        return lambda rng: smb.BreakKPSS(rng.standard_normal(nobs).cumsum()).fit(reps=39, rng=rng)

    short, long = rejections(walk(60)), rejections(walk(250))
    assert short < long
    assert long >= 30


def test_kpss_admits_a_daily_spread_and_says_how_slow_a_one():
    def daily(rng, **options):
        y, x = designs.broken_relation(rng, 2000, rho=0.5 ** (1 / 21))
        return smb.BreakKPSS(y, x).fit(reps=39, rng=rng, **options)

    assert rejections(daily, 15) <= 3
    four_years = designs.broken_relation(np.random.default_rng(0), 1000)
    assert smb.BreakKPSS(*four_years).fit(reps=1).max_root >= 0.5 ** (1 / 21)
    res = daily(np.random.default_rng(0), max_root=0.99)
    assert res.max_root == 0.99
    assert "a half-life of 69.0 periods" in " ".join(str(res.summary()).split())
    with pytest.raises(ValueError, match="Give one or the other"):
        daily(np.random.default_rng(0), max_root=0.9, bandwidth=4)


def test_slow_adjustment_is_neither_a_break_nor_a_walk():
    def relation(model, rng, nobs):
        return model(*designs.slow_adjustment(rng, nobs), shift="regime")

    def stability(rng):
        return relation(smb.BreakRegression, rng, 60).fit().stability_test(reps=39, rng=rng)

    assert rejections(stability) <= 6
    assert rejections(lambda rng: relation(smb.BreakKPSS, rng, 500).fit(reps=39, rng=rng), 20) <= 3
    res = smb.BreakKPSS(*designs.slow_adjustment(np.random.default_rng(0), 500)).fit(reps=19)
    assert "Adjustment is slow" in str(res.summary())


@pytest.mark.parametrize(("trend", "shift"), reference.FORMS)
def test_the_dynamic_wald_statistic_is_that_of_two_regressions(trend, shift):
    y, x = designs.broken_relation(np.random.default_rng(2), 100, size=2.0)
    res = smb.BreakRegression(y, x, trend=trend, shift=shift).fit().stability_test(reps=19)
    assert "1 lag of y" in " ".join(str(res.summary()).split())

    def fit(dates):
        terms = reference.design(x, trend, shift, dates)[1:]
        return sm.OLS(y[1:], np.column_stack([terms, y[:-1], np.diff(x, axis=0)])).fit()

    fits = [fit(dates) for dates in reference.partitions(100, 0.15, 1)]
    assert_allclose(res.path, [(fit(()).ssr - each.ssr) / each.scale for each in fits], rtol=1e-6)


def test_the_stability_test_finds_two_large_steps():
    def two_steps(rng):
        y, x = designs.broken_relation(rng, 150)
        y += 15 * (designs.step(150, 0.33) - designs.step(150, 0.66))
        return smb.BreakRegression(y, x).fit().stability_test(reps=39, rng=rng)

    assert rejections(two_steps, 10) == 10


def test_a_jump_that_y_shares_with_x_is_no_break():
    def shared_jump(rng):
        y, x = designs.slow_adjustment(rng, 150)
        jump = 60 * designs.step(150, 0.5)
        return smb.BreakRegression(y + jump, x[:, 0] + jump).fit().stability_test(reps=39, rng=rng)

    assert rejections(shared_jump, 20) <= 3


@pytest.mark.parametrize("model", [smb.BreakCointegrationTest, smb.BreakLMTest])
def test_auto_is_bic(model):
    y, _ = designs.independent_walks(np.random.default_rng(0), 150, ma=-0.6)
    res = model(y).fit(reps=19)
    assert (res.autolag, res.statistic) == ("bic", model(y).fit(autolag="bic", reps=19).statistic)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "test",
    [
        lambda y, x, source: smb.BreakCointegrationTest(y, x).fit(pvalue_method=source, reps=39),
        lambda y, x, source: smb.BreakCointegrationTest(y, x).fit(
            "zt", pvalue_method=source, reps=39
        ),
        lambda y, x, source: smb.BreakLMTest(y - x[:, 0]).fit(pvalue_method=source, reps=39),
        lambda y, x, source: smb.BreakECM(y, x).fit(pvalue_method=source, reps=39),
        lambda y, x, source: smb.BreakJohansenTest(np.c_[y, x]).fit(0, source, reps=39),
    ],
    ids=["adf", "zt", "lm", "break_ecm", "johansen"],
)
def test_auto_halves_the_false_alarms_of_a_moving_average_and_keeps_the_finds(test):
    def unrelated(source):
        def trial(rng):
            y, x = designs.independent_walks(rng, 150, ma=-0.5)
            return test(y + x[:, 0], x, source)

        return trial

    def related(rng):
        return test(*designs.broken_relation(rng, 150, rho=0.5), "auto")

    assert rejections(unrelated("auto"), 40) <= min(rejections(unrelated("table"), 40) / 2, 7)
    assert rejections(related, 10) >= 8


def test_drifting_walks_are_no_relation():
    def drifting(rng, **options):
        data = (1 + rng.standard_normal((80, 2))).cumsum(axis=0)
        return smb.BreakJohansenTest(data, **options).fit(reps=39, rng=rng)

    assert rejections(drifting, 20) <= 3
    res = drifting(np.random.default_rng(0))
    assert res.drift
    assert res.statistic == drifting(np.random.default_rng(0), drift=True).statistic
    assert "since the series drift" in " ".join(str(res.summary()).split())


@pytest.mark.filterwarnings("ignore::statsmodels_breaks.InferenceWarning")
def test_the_bootstrap_finds_noise_with_a_loud_start():
    def loud(rng):
        noise = rng.standard_normal(100) * 4.0 ** (1 - designs.step(100, 0.2))
        return smb.BreakCointegrationTest(noise).fit(reps=99, rng=rng)

    assert rejections(loud, 20) >= 15


def test_a_break_fitted_to_a_long_walk_does_not_hide_it_from_kpss():
    def unrelated(rng):
        return smb.BreakKPSS(*designs.independent_walks(rng, 1000)).fit(reps=39, rng=rng)

    assert rejections(unrelated, 60) >= 44
