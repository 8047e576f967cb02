import subprocess
import sys

import numpy as np
import pytest

import statsmodels_breaks as smb
from statsmodels_breaks._report import verdict

from . import samples


def report(y, x, **options):
    return smb.cointegration_report("y ~ x", {"y": y, "x": x[:, 0]}, reps=199, **options)


@pytest.mark.parametrize(
    ("engle_granger", "gregory_hansen", "stability", "carrion_sanso", "expected"),
    [
        (0.5, 0.5, 0.01, 0.01, "none"),
        (0.5, 0.5, 0.5, 0.5, "none"),
        (0.01, 0.01, 0.5, 0.5, "stable"),
        (0.01, 0.5, 0.5, 0.5, "stable"),
        (0.01, 0.01, 0.01, 0.5, "break"),
        (0.5, 0.01, 0.01, 0.5, "break"),
        (0.5, 0.01, 0.5, 0.5, "inconclusive"),
        (0.01, 0.01, 0.01, 0.001, "inconclusive"),
    ],
)
def test_decision_table(engle_granger, gregory_hansen, stability, carrion_sanso, expected):
    pvalues = {
        verdict.ENGLE_GRANGER: engle_granger,
        verdict.GREGORY_HANSEN: gregory_hansen,
        verdict.STABILITY: stability,
        verdict.CARRION_SANSO: carrion_sanso,
    }
    assert verdict.decide(pvalues, [], 0.05)[0] == expected


@pytest.mark.parametrize(
    ("expected", "generate"),
    [
        ("stable", lambda seed: samples.cointegrated(200, jump=0.0, seed=seed)),
        ("break", lambda seed: samples.cointegrated(200, jump=6.0, seed=seed)),
        ("none", lambda seed: samples.walks(200, 1, seed)),
    ],
)
def test_clear_cases_are_mostly_right(expected, generate):
    assert sum(report(*generate(seed)).verdict == expected for seed in range(10)) >= 7


def test_a_break_comes_with_its_set_and_regimes():
    found = report(*samples.cointegrated(200, jump=12.0))
    assert list(found.break_dates) == [79]
    assert 79 in found.break_conf_set()
    for part in ("Cointegration with a break", "95% confidence set", "regime 2"):
        assert part in str(found)
    frame = found.to_frame()
    assert len(frame) == 10
    assert frame.loc["Gregory-Hansen", "pvalue"] == found.tests["Gregory-Hansen"].pvalue


def test_series_that_are_not_integrated_once():
    y, x = samples.cointegrated(200)
    stationary, twice = report(np.diff(y), np.diff(x, axis=0)), report(y.cumsum(), x)
    assert (stationary.verdict, twice.verdict) == ("inconclusive", "inconclusive")
    assert "y looks stationary" in stationary.reason
    assert "I(2)" in twice.reason
    with pytest.raises(ValueError, match="no break to date"):
        twice.break_conf_set()


def test_a_variance_break_switches_to_the_bootstrap():
    steps = (
        np.random.default_rng(0).standard_normal((200, 2)) * np.repeat([1, 5], [160, 40])[:, None]
    )
    found = report(steps.cumsum(axis=0)[:, 0], steps.cumsum(axis=0)[:, 1:])
    assert found.variance_broke
    assert list(found.to_frame()["pvalue_method"][:5]) == ["bootstrap"] * 5


def test_the_command_prints_the_money_report(money):
    done = subprocess.run(
        [sys.executable, "-X", "utf8", "-m", "statsmodels_breaks"],
        capture_output=True,
        encoding="utf-8",
        check=True,
    )
    assert done.stdout.rstrip() == str(smb.cointegration_report("I(m - p) ~ y + r", money))
    assert done.stderr == ""
