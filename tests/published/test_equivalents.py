"""The manual's rows for R, and the calls of statsmodels that a model of ours would refuse."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.stattools import adfuller, coint, kpss

import statsmodels_breaks as smb

from .. import reference, samples

pytestmark = pytest.mark.filterwarnings("ignore::statsmodels_breaks.InferenceWarning")
PUBLISHED = {"procedure": "published"}
FORMULA = "I(m - p) ~ y + r"


def test_strucchange(money):
    res = smb.BreakRegression.from_formula(FORMULA, money, shift="regime").fit("ols", **PUBLISHED)
    assert res.stability_test().statistic == pytest.approx(211.278, abs=1e-3)
    assert [date.year for date in res.break_conf_set()] == [1941, 1942, 1943]
    model = smb.BreakRegression.from_formula(FORMULA, money, shift="regime", n_breaks="bic")
    assert model.fit("ols", **PUBLISHED).break_dates.year.tolist() == [1931, 1944, 1975]


def test_urcas_johansen(money):
    model = smb.BreakJohansenTest.from_formula(
        "I(m - p) + y + r ~ 1", money, n_breaks=0, k_ar_diff=1, drift=False
    )
    expected = [43.08559593, 15.57464464, 3.24464301]
    assert_allclose(model.fit(**PUBLISHED).table["statistic"], expected)


Y, X = samples.walks(120, 2)
FLAT = np.r_[np.zeros(60), Y[:60]]
CALLS = {
    "own constant": (coint, (Y, np.c_[np.ones(120), X], "n"), {}),
    "own trend": (coint, (Y, np.c_[np.arange(120), X], "c"), {}),
    "quadratic trend": (coint, (Y, X, "ctt"), {}),
    "19 rows": (coint, (Y[:19], X[:19]), {"autolag": None}),
    "12 rows": (coint, (Y[:12], X[:12, 0]), {"maxlag": 1}),
    "capitals": (coint, (Y, X), {"autolag": "BIC"}),
    "lists": (coint, (list(Y), list(X[:, 0])), {}),
    "adfuller store=1": (adfuller, (Y,), {"store": 1}),
    "adfuller regresults": (adfuller, (Y,), {"regresults": True}),
    "adfuller, 8 rows": (adfuller, (Y[:8],), {}),
    "adfuller, most lags": (adfuller, (Y[:30], 13), {"autolag": None}),
    "adfuller, flat": (adfuller, (FLAT, None, "ct", "t-stat"), {}),
    "kpss store=0": (kpss, (Y,), {"store": 0}),
    "kpss, 6 rows": (kpss, (Y[:6],), {}),
    "kpss, most lags": (kpss, (Y[:30], "ct", 29), {}),
    "kpss, legacy": (kpss, (Y, "c", "legacy"), {}),
}


@pytest.mark.parametrize("procedure", ["default", "published"])
@pytest.mark.parametrize("name", CALLS)
def test_without_a_break_a_twin_takes_every_call(name, procedure):
    function, args, keywords = CALLS[name]
    twin = getattr(smb, f"{function.__name__}_break")
    theirs = reference.quietly(function, *args, **keywords)
    ours = reference.quietly(twin, *args, **keywords, n_breaks=0, procedure=procedure)
    assert (ours[0], len(ours)) == pytest.approx((theirs[0], len(theirs)))


def test_the_twins_critical_values_and_source_are_as_they_say():
    theirs, ours = reference.quietly(kpss, Y), smb.kpss_break(Y, n_breaks=0)
    assert list(ours[3]) == list(theirs[3])
    found = smb.adfuller_break(Y, n_breaks=0)
    assert found[1] == found.results.pvalue == pytest.approx(reference.quietly(adfuller, Y)[1])
    assert found.results.pvalue_method == "asymptotic"


def test_the_table_has_one_plain_adf_and_takes_the_limits(money):
    row = smb.unit_root_table(money[["y"]], n_breaks=0).loc["y", "level"]
    theirs = reference.quietly(adfuller, money.y, row["ADF lags"], "ct", None)[0]
    assert (row["ADF"], row["plain ADF"]) == pytest.approx((theirs, theirs))
    row = smb.unit_root_table(money[["y"]], pvalue_method="asymptotic").loc["y", "level"]
    lm = smb.BreakLMTest(money.y).fit(pvalue_method="asymptotic")
    assert row["LM p-value"] == lm.pvalue
