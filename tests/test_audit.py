"""The audit is an instrument, so it is tried on faults whose answer is known."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import statsmodels_breaks as smb
from benchmarks.audit import __main__ as command
from benchmarks.audit import hypotheses, intervals, run, tables
from benchmarks.audit.registry import REGISTRY
from benchmarks.audit.world import ERRORS, FORMS, WORLDS, World
from benchmarks.study import RESULTS
from statsmodels_breaks._input import options


def audited(fit):
    entry = replace(REGISTRY["lm"], fit=fit, classical=None, covers=None)
    return run.audit(entry, "tests", scale=0.03)


def test_a_test_that_never_rejects_fails():
    figures = audited(lambda data, **draws: SimpleNamespace(pvalue=1.0))
    assert (figures["ordinary"]["null: "], tables.failures(figures)) == (0, ["finds"])


def test_a_warning_excuses_no_false_alarm():
    def fit(data, **draws):
        options.warn("Do not trust this.", smb.InferenceWarning)
        return SimpleNamespace(pvalue=0.0)

    figures = audited(fit)
    assert (figures["ordinary"]["warned"], tables.failures(figures)) == (100, ["false alarms"])


def test_refusing_is_no_way_out_and_a_crash_is_no_refusal():
    def refuse(data, **draws):
        raise ValueError("No.")

    assert tables.failures(audited(refuse)) == ["refusals"]
    with pytest.raises(np.linalg.LinAlgError):
        audited(lambda data, **draws: np.linalg.inv(np.zeros((2, 2))))


def test_the_worlds_have_every_error_in_every_form_and_follow_the_seed():
    worlds = [run.world_of(REGISTRY["break_ecm"], number, 0) for number in range(WORLDS)]
    assert len({(w.errors, w.trend, w.shift, w.given) for w in worlds}) == 2 * len(ERRORS) * len(
        FORMS
    )
    assert worlds[3] == run.world_of(REGISTRY["break_ecm"], 3, 0)
    assert worlds[3] != run.world_of(REGISTRY["break_ecm"], 3, 1)


@pytest.mark.parametrize("series", ["y", "x1"])
def test_what_the_options_name_is_in_y_and_in_x(series):
    features = {"seasonal": 4, "covariates": ("noise",), "dates": (150,), "given": True}
    world = World(300, trend="ct", shift="level-trend", size=18.0, size_in_x=18.0, **features)
    frame = hypotheses.related(world, np.random.default_rng(0)).frame
    changes = (frame.y - frame.x1 if series == "y" else frame.x1).diff()[1:]
    rows, noise = changes.index, world.covariate_values["noise"].diff()[changes.index]
    terms = np.c_[rows == 150, rows >= 150, noise, np.eye(4)[rows % 4]]
    jump, kink, effect, *seasons = np.linalg.lstsq(terms, changes, rcond=None)[0]
    assert min(abs(jump) / 10, abs(kink) / 0.15, abs(effect), np.ptp(seasons)) > 1


def test_the_command_takes_a_seed_and_a_name_and_publishes_only_the_full_run(capsys, monkeypatch):
    monkeypatch.setattr(run, "WORLDS", 3)
    monkeypatch.setattr(command, "_publish", None)
    command.main(["BreakLMTest", "--seed", "1", "--scale", "0.02", "--each"])
    assert "| `BreakLMTest` |" in capsys.readouterr().out
    with pytest.raises(SystemExit):
        command.main(["BreakNothing"])


def test_an_interval_twice_too_wide_shows_it_whatever_the_published_ones_level():
    tally = run.Tally()
    for estimate in np.random.default_rng(0).standard_normal(4000):
        for kept, reach in ((tally.outcomes, 2 * 1.96), (tally.published, 0.5)):
            kept["coefficients: b"].append(
                intervals._within(0, (estimate - reach, estimate + reach))
            )
    expected = {"coefficients: b": 100, "width of coefficients: b": 2}
    assert tally.figures == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize(("trend", "shift"), FORMS)
def test_a_world_is_crowded_where_the_product_says_so(trend, shift):
    for nobs in range(48, 121, 8):
        world = World(nobs, 2, trend=trend, shift=shift, dates=(24,), seasonal=4)
        data = hypotheses.related(world, np.random.default_rng(0))
        model = smb.BreakRegression(data.y, data.x, **world.keywords())
        assert world.crowded == any(one.kind == "crowded" for one in model._data_cautions)


@pytest.mark.parametrize("part", run.TASKS)
def test_the_published_tables_have_every_entry(part):
    measured = command.stored(part)
    assert list(measured) == [key for key, entry in REGISTRY.items() if part in run.parts_of(entry)]
    assert (
        (RESULTS / f"audit_{part}.md").read_text("utf-8").startswith(tables.RENDER[part](measured))
    )
