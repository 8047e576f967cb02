from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.tsa.adfvalues import mackinnoncrit

from benchmarks import published_tables
from statsmodels_breaks._core.adf import DEFAULT_LONG_RUN, LagRule
from statsmodels_breaks._core.design import Design
from statsmodels_breaks._inference import tables
from statsmodels_breaks._inference.generate.__main__ import EXPERIMENTS
from statsmodels_breaks._inference.generate.store import Experiment
from statsmodels_breaks._inference.generate.surface import fit_surface
from statsmodels_breaks._inference.gregory_hansen import GregoryHansenCase
from statsmodels_breaks._inference.nulls import Simulated, Tabulated
from statsmodels_breaks._inference.shortening import Fixed


def test_gregory_and_hansens_table():
    cells = published_tables.gregory_hansen_cells()
    za = cells["statistic"] == "za"
    assert (cells["ours"] - cells["value"])[~za].abs().max() < 0.15
    assert (cells["ours"] / cells["value"] - 1)[za].abs().max() < 0.08


@pytest.mark.parametrize(
    "cells", [published_tables.busetti_cells, published_tables.carrion_sanso_cells]
)
def test_every_published_kpss_cell(cells):
    frame = cells()
    assert len(frame) > 300
    assert published_tables.outside_tolerance(frame).empty


@pytest.mark.parametrize(
    ("trend", "n_exog", "value"),
    [("c", 1, 0.314), ("c", 2, 0.221), ("ct", 1, 0.121), ("ct", 2, 0.101)],
)
def test_shins_table(trend, n_exog, value):
    table = tables.cointegration_kpss_table(Design(trend, "level", n_exog), 0.0, np.inf)
    assert table.judge(1)["critical_values"]["5%"] == pytest.approx(value, rel=0.03)


@pytest.mark.parametrize("nobs", [50, 200, np.inf])
@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("n_exog", [1, 3])
def test_engle_granger_table_is_mackinnons(n_exog, trend, nobs):
    table = tables.gregory_hansen_table(Design(trend, "level", n_exog), 0, 0.15, "None/0", nobs)
    ours = list(table.judge(0)["critical_values"].values())
    assert_allclose(ours, mackinnoncrit(n_exog + 1, trend, nobs - 1), atol=0.03)


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_plain_ecm_limit_is_dickey_fullers(trend):
    table = tables.ecm_table(trend, "known", 1, False, np.inf)
    assert_allclose(
        list(table.judge(0)["critical_values"].values()), mackinnoncrit(1, trend), atol=0.04
    )


@pytest.mark.parametrize("n_breaks", [0, 1, 2])
def test_gregory_hansen_surfaces_are_monotone(n_breaks):
    name = f"gregory_hansen_{n_breaks}"
    for case in EXPERIMENTS[name].cases:
        surface = tables._load(name)[tables.case_key(*case)]
        for nobs in (30, 43, 77, 250, 900, 10**5, np.inf):
            quantiles = tables.gregory_hansen_terms(nobs, Design(*case), n_breaks) @ surface
            assert (np.diff(np.sort(quantiles)) > 0).all(), (case, nobs)
            # The look-up sorts them, which may matter only for p-values above 0.99.
            assert (np.diff(quantiles[..., tables.PROBABILITIES < 0.991]) > 0).all(), (case, nobs)


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_tables_come_from_the_committed_generators(name):
    experiment, record = EXPERIMENTS[name], tables.provenance(name)
    assert record["draws_by_sample_size"] == {str(t): n for t, n in experiment.draws.items()}
    assert record["draws_per_case"] >= (10_000 if name.endswith("_2") else 50_000)
    assert set(tables._load(name)) == {
        "provenance",
        *(tables.case_key(*c) for c in experiment.cases),
    }
    # The record keeps the first draws, so a statistic cannot change unnoticed.
    assert_allclose(experiment.fingerprint(), record["fingerprint"], rtol=1e-6)


@pytest.mark.parametrize(
    ("nobs", "maxlag", "autolag", "column"),
    [
        (200, 7, "aic", "aic/default"),
        (200, 6, None, "None/6"),
        (200, 0, "gts", "None/0"),
        (200, 12, "bic", "bic/default"),
        (200, 5, "aic", None),
        (100, 3, "bic", None),
        (2000, 1, None, "None/0"),
        (2000, 4, "aic", "aic/6"),
        (2000, 20, None, None),
    ],
)
def test_a_table_serves_only_settings_close_to_its_own(nobs, maxlag, autolag, column):
    rule = LagRule(maxlag, autolag)
    case = GregoryHansenCase(
        Design("c", "level", 1),
        nobs,
        1,
        0.15,
        None,
        rule,
        DEFAULT_LONG_RUN,
        Fixed(np.zeros((nobs, 0))),
    )
    assert case._column("adf") == column


def test_tables_are_small():
    files = (Path(tables.__file__).parent / "data").glob("*.npz")
    assert 0 < sum(file.stat().st_size for file in files) < 3_000_000


def test_generator_resumes_from_its_cache(tmp_path):
    calls = []

    def draw(case, nobs, rng, size):
        calls.append(size)
        return rng.standard_normal(size)

    experiment = Experiment("toy", [("a",)], {10: 40}, draw, lambda case, draws: draws[10])
    experiment.simulate(tmp_path / "resumed", 1, 1)
    experiment.simulate(tmp_path / "resumed", 4, 1)
    assert sum(calls) == 40
    experiment.simulate(tmp_path / "at_once", 4, 1)
    loaded = [experiment.load(tmp_path / name, ("a",), 4)[10] for name in ("resumed", "at_once")]
    assert (loaded[0] == loaded[1]).all()
    assert len(set(loaded[0])) == 40


def test_surface_recovers_a_known_law():
    rng = np.random.default_rng(0)
    draws = {nobs: rng.normal(50 / nobs, 1, 100_000) for nobs in (25, 50, 200)}
    surface = fit_surface(draws, lambda nobs: np.array([1, 1 / nobs]), (1,))
    assert_allclose(np.array([1, 1 / 100]) @ surface, 0.5 + tables.normal_quantiles(), atol=0.06)


@pytest.mark.parametrize("upper", [False, True])
def test_interpolation_and_bounds(upper):
    law, sign = Tabulated(tables.PROBABILITIES, tables.normal_quantiles(), upper), 1 - 2 * upper
    assert law.judge(sign * -1.234)["pvalue"] == pytest.approx(stats.norm.cdf(-1.234))
    assert law.judge(0)["critical_values"]["5%"] == pytest.approx(sign * stats.norm.ppf(0.05))
    ends = [law.judge(sign * value) for value in (-9, 9)]
    assert [(end["pvalue"], end["pvalue_is_bound"]) for end in ends] == [
        (0.001, True),
        (0.999, True),
    ]


def test_simulated_pvalue_agrees_with_its_critical_values():
    law = Simulated(np.arange(199.0))
    assert law.judge(-1)["pvalue"] == 1 / 200
    critical = law.judge(0)["critical_values"]["5%"]
    assert law.judge(critical - 0.5)["pvalue"] == 0.05 < law.judge(critical)["pvalue"]
