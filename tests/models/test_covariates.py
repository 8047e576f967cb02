"""Seasons, covariates and dummies, in every model."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import statsmodels_breaks as smb

from .. import reference, samples
from ..input.every_model import MODELS, numbers

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
DATA = samples.frame(100).assign(
    q=np.arange(100) % 4, law=np.arange(100) >= 70, z=np.random.default_rng(9).standard_normal(100)
)
QUARTERS = pd.get_dummies(DATA.q, drop_first=True, dtype=float)


def fit(model):
    return model.fit(reps=19) if "reps" in model.fit.__code__.co_varnames else model.fit()


@pytest.mark.parametrize("model", MODELS)
def test_dummies_among_the_regressors_are_covariates(model):
    expected = fit(
        model(DATA.y, DATA.a, covariates=QUARTERS.assign(law=DATA.law).rename(columns=str))
    )
    categorical = DATA.astype({"q": "category"})
    for built in (
        model.from_formula("y ~ C(q) + a + law", DATA),
        model.from_formula("y ~ q + a + law", categorical),
        model(DATA.y, categorical[["q", "a", "law"]]),
        model(DATA.y.to_numpy(), np.column_stack([QUARTERS, DATA.a, DATA.law])),
    ):
        res = fit(built)
        assert_allclose(numbers(res), numbers(expected), rtol=1e-6)
        assert "Dummies are treated as covariates" in str(res.summary())


def test_the_report_and_predictions_take_dummies():
    report = smb.cointegration_report("y ~ a + b + C(q)", DATA, reps=99)
    assert report.verdict == "break"
    assert [name for name in report.tests if name.startswith("ADF, D.")] == [
        "ADF, D.y",
        "ADF, D.a",
        "ADF, D.b",
    ]
    categorical = DATA.astype({"q": "category"})
    for model in (
        smb.BreakRegression.from_formula("y ~ law + a + q", categorical),
        smb.BreakRegression(DATA.y, categorical[["law", "a", "q"]]),
    ):
        res = pickle.loads(pickle.dumps(model.fit()))
        assert_allclose(res.predict(categorical.iloc[68:73]), res.predict().iloc[68:73])


@pytest.mark.parametrize("nobs", [100, 300])
def test_gregory_hansen_residuals_are_those_of_ols(nobs):
    (y, x), z = samples.walks(nobs, 1), np.random.default_rng(1).standard_normal(nobs)
    res = smb.BreakCointegrationTest(y, x, seasonal=4, covariates=z).fit(reps=19)
    extra = np.column_stack([np.eye(4)[np.arange(nobs) % 4, 1:], z])
    for row in res.path.index[::23]:
        matrix = np.hstack([reference.design(x, "c", "level", [row + 1]), extra])
        resid = reference.OLS(y, matrix).fit().resid
        assert res.path[row] == pytest.approx(reference.adf(resid, res.maxlag, "bic"))


@pytest.mark.parametrize("vector", [None, 2])
def test_the_ecm_does_not_depend_on_what_the_covariates_explain(vector):
    options = {"coint_vector": vector, "seasonal": 4, "covariates": DATA[["z", "law"]]}
    moved = DATA.y + 3 * DATA.z - 5 * DATA.law + 2 * DATA.q
    tables = [
        smb.ExtendedECM(y, DATA.a, **options).fit(1, reps=19).all_statistics()
        for y in (DATA.y, moved)
    ]
    assert_allclose(tables[0]["statistic"], tables[1]["statistic"])


def test_an_impulse_dummy_moves_the_null_distribution():
    y, x = samples.walks(100, 1)
    impulses = np.eye(100)[:, [5, 50, 95]]
    plain, dummied = (
        smb.BreakCointegrationTest(y, x, n_breaks=0, covariates=z).fit(
            maxlag=0, pvalue_method="table"
        )
        for z in (None, impulses)
    )
    rng, statistics = np.random.default_rng(1), []
    for walks in rng.standard_normal((1500, 100, 2)).cumsum(axis=1):
        matrix = np.column_stack([np.ones(100), walks[:, 1], impulses])
        resid = walks[:, 0] - matrix @ np.linalg.lstsq(matrix, walks[:, 0], rcond=None)[0]
        statistics.append(reference.adf(resid, 0, None))
    assert np.mean(np.array(statistics) < dummied.critical_values["10%"]) == pytest.approx(
        0.1, abs=0.025
    )
    assert dummied.critical_values["10%"] < plain.critical_values["10%"] - 0.1


def test_a_crowded_system_still_lags_a_covariate_that_acts_on_its_levels():
    rng = np.random.default_rng(0)
    covariates = rng.standard_normal((50, 2))
    data = rng.standard_normal((50, 4)).cumsum(axis=0)
    pvalues = []
    for size in (3, 30):
        moved = data + size * covariates @ [[1, -1, 1, 1], [1, 1, -1, 0]]
        model = smb.BreakJohansenTest(
            moved, breaks=24, seasonal=4, covariates=covariates, k_ar_diff=1
        )
        pvalues.append(model.fit(reps=99).pvalue)
    assert pvalues[0] == pvalues[1] > 0.05
