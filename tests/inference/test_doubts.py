"""How many draws a p-value gets, and what is said where a seed or a lag could reverse it."""

import io
import pickle
from contextlib import redirect_stderr

import numpy as np
import pytest
import statsmodels.api as sm
from arch.data import default
from scipy.stats import binom

import statsmodels_breaks as smb
from benchmarks import designs
from statsmodels_breaks._inference.nulls import could_cross

from .. import samples

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
MACRO = np.log(
    sm.datasets.macrodata.load_pandas().data[["realcons", "realdpi", "realinv", "realgdp"]]
)


def text(page):
    return " ".join(str(page).split())


def test_the_level_is_settled_by_a_binomial_test():
    for count in range(40):
        tail = min(binom.cdf(count, 199, 0.05), binom.sf(count - 1, 199, 0.05))
        assert could_cross((count + 1) / 200, 199, 0.05, 0.001) == (tail > 0.001)


def test_draws_double_until_the_level_is_settled():
    rng, counts = np.random.default_rng(0), set()
    for _ in range(25):
        model = smb.BreakECM(*designs.broken_relation(rng, 60, rho=0.4))
        res = model.fit(0)
        reps = len(res.null_distribution)
        assert res.pvalue == (1 + (res.null_distribution <= res.statistic).sum()) / (1 + reps)
        assert reps == 1599 or not could_cross(res.pvalue, reps, 0.05, 0.001)
        assert ("borderline" in text(res.summary())) == could_cross(res.pvalue, reps, 0.05, 0.025)
        assert len(set(res.null_distribution)) == reps
        counts.add(reps)
    assert {99, 199, 1599} <= counts <= {99, 199, 399, 799, 1599}


def test_a_named_number_is_drawn_in_full_and_a_label_is_honest():
    model = smb.BreakCointegrationTest(*samples.cointegrated())
    assert len(model.fit(pvalue_method="bootstrap", reps=500).null_distribution) == 500
    res = model.fit(pvalue_method="bootstrap")
    assert res.pvalue == 1 / 400
    assert "399 draws" in text(res.summary())


def test_no_seed_changes_a_verdict_in_silence():
    reports = [smb.cointegration_report("realinv ~ realgdp", MACRO, rng=seed) for seed in range(3)]
    agreed = len({report.verdict for report in reports}) == 1
    assert agreed or all("borderline" in text(report) for report in reports)


def test_one_row_does_not_reverse_a_test_in_silence():
    data = MACRO[100:]
    yields = default.load()[200:400]
    for fits in (
        [
            smb.BreakCointegrationTest(d.realcons, d.realdpi, shift="regime").fit()
            for d in (data, data[1:])
        ],
        [smb.BreakKPSS(d.BAA, d.AAA).fit() for d in (yields, yields[:-1])],
    ):
        assert sorted(fit.pvalue <= 0.05 for fit in fits) == [False, True]
        assert any("choice of lags" in caution for fit in fits for caution in fit.cautions)


# Each fits with the chosen lags, or with given ones at the same dates, and tells its lags.
WITH_LAGS = {
    "adf": (
        lambda y, x, k: smb.BreakCointegrationTest(y, x).fit(
            **{} if k is None else {"maxlag": k, "autolag": None}, reps=39
        ),
        lambda res: res.usedlag,
    ),
    "ecm": (
        lambda y, x, k: smb.BreakECM(y, x, breaks=40).fit("auto" if k is None else k, reps=39),
        lambda res: res.lags[0],
    ),
    "johansen": (
        lambda y, x, k: smb.BreakJohansenTest(
            np.c_[y, x], breaks=40, k_ar_diff="bic" if k is None else k
        ).fit(reps=39),
        lambda res: res.k_ar_diff,
    ),
}


@pytest.mark.parametrize("name", WITH_LAGS)
def test_the_check_of_the_lags_is_that_of_fitting_again(name):
    (fit, lags_of), rng, outcomes = WITH_LAGS[name], np.random.default_rng(0), set()
    for _ in range(12):
        y, x = designs.broken_relation(rng, 80, rho=0.4)
        res = fit(y, x, None)
        pvalue, critical, lags = res.pvalue, res.critical_values["5%"], lags_of(res)
        others = [fit(y, x, k).statistic for k in (lags - 1, lags + 1) if k >= 0]
        reverses = any((other < critical) != (res.statistic < critical) for other in others)
        for one in (pickle.loads(pickle.dumps(res)), res):
            assert sum("choice of lags" in caution for caution in one.cautions) == reverses
        assert res.pvalue == pvalue
        outcomes.add(reverses)
    assert outcomes == {True, False}


def test_the_short_report_says_when_a_relation_rests_on_its_lags():
    rng, said = np.random.default_rng(0), set()
    for _ in range(12):
        y, x = designs.broken_relation(rng, 60, rho=0.5)
        report = smb.cointegration_report("y ~ x", {"y": y, "x": x[:, 0]}, reps=99)
        in_full = "does not survive" in text(report.summary())
        assert ("does not survive" in text(report)) == in_full
        said.add(in_full)
        if report.pvalue <= 0.05:
            assert report.tests["Best, with MAIC"].statistic < 0
    assert said == {True, False}


@pytest.mark.parametrize(
    "run",
    [
        lambda d: smb.BreakCausalityTest(d).fit(progress=True, reps=19).table,
        lambda d: smb.cointegration_report("y ~ a", d, progress=True, reps=99),
        lambda d: smb.screen_pairs(d, progress=True),
    ],
    ids=["causality", "report", "screen"],
)
def test_a_long_run_shows_one_bar(run):
    with redirect_stderr(io.StringIO()) as screen:
        run(samples.frame()[["y", "a", "b"]])
    labels = {line.partition(":")[0] for line in screen.getvalue().split("\r") if line.strip()}
    assert len(labels) == 1
