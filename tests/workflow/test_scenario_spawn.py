"""Scenarios with a spawn index of their own."""

import pandas as pd
import pytest

from herring.config.reading import check_config, read_settings
from herring.errors import InputError
from herring.steps.check import check_all
from herring.steps.sources import for_sources, states_of_settings
from tests.assessment import FITS, Assessment
from tests.support import PUBLISHED, ROOT, bundled_tables

SURVEY = {"survey": str(ROOT / "data/example_survey"), "published": str(PUBLISHED)}
SHIPPED = read_settings([ROOT / "config/config.yaml"])["scenarios"]


def female(share):
    """The index is eggs ÷ (fecundity × this share), and the share is 0.5 by default."""
    return {"spawn": {"parameters": {"proportion_female": share}}}


def planned(**settings):
    config = for_sources(check_config({"regions": ["HG"], "scenarios": SHIPPED} | settings))
    return config, [(state.label, state.text) for state in states_of_settings(config) if not state.region]


def test_a_scenarios_keys_are_merged_over_the_spawn_section():
    base = {"years": [1960, 2000], "parameters": {"brine_factor": 0.9}}
    scenarios = {"more": female(0.4), "reset": {"spawn": {"parameters": None}}, "same": {"spawn": None}}
    config, said = planned(data=SURVEY, spawn=base, scenarios=scenarios)
    assert config.spawns["more"].parameters == {"brine_factor": 0.9, "proportion_female": 0.4}
    assert (config.spawns["reset"].parameters, config.spawns["reset"].years) == ({}, [1960, 2000])
    assert config.region_path("HG", "same") == config.region_path("HG") != config.region_path("HG", "more")
    assert not said


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"data": SURVEY | {"index": "ours.csv"}},
        {"data": SURVEY | {"assessment": str(ROOT / "tests/data/cases/dat_2015_layout")}},
        {"data": SURVEY, "spawn": {"method": "corrected"}},
    ],
)
def test_the_shipped_scenario_is_left_out_with_a_note_where_it_cannot_differ(settings):
    config, ((label, text),) = planned(**settings)
    assert list(config.scenarios) == [name for name in SHIPPED if name != "corrected_index"]
    assert label == "note" and "`corrected_index` is left out" in text


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ({"scenarios": {"mine": female(0.4)}}, "mine.spawn.parameters"),
        ({"advice": {"scenario": "corrected_index"}}, "corrected_index.spawn.method"),
        ({"data": SURVEY, "scenarios": {"mine": {"spawn": {"sensitivity": 0.2}}}}, "mine.spawn.sensitivity"),
    ],
)
def test_a_users_own_gets_a_warning(settings, named):
    config, ((label, text),) = planned(**settings)
    assert label == "warning" and text.startswith(f"`scenarios.{named}` has no effect") and not config.spawns


def test_advice_from_another_dive_q_comes_with_a_note_on_the_cutoffs():
    _, ((_, text),) = planned(data=SURVEY, advice={"scenario": "low_dive_q", "cutoffs_t": {"HG": 10_700}})
    assert "0.587" in text and "Cutoffs were set with a dive q of 1" in text


@pytest.mark.parametrize(
    ("spawn", "said"),
    [
        ({"metod": "corrected"}, "did you mean `scenarios.mine.spawn.method`"),
        ({"parameters": {"proportion_femal": 0.4}}, r"with `scenarios.mine.spawn`: .*proportion_femal"),
        ({"regions": ["SoG"]}, r"with `scenarios.mine.spawn`: .*HG"),
    ],
)
def test_the_check_names_the_scenario_at_fault(spawn, said):
    with pytest.raises(InputError, match=said):
        check_all({"regions": ["HG"], "data": SURVEY, "scenarios": {"mine": {"spawn": spawn}}})


@pytest.mark.workflow
def test_its_index_reaches_its_fits_and_advice_and_a_change_refits_it_alone(tmp_path):
    others = dict.fromkeys(SHIPPED) | {"corrected_index": SHIPPED["corrected_index"]}
    run = Assessment(
        tmp_path,
        **{"regions": ["PRD"], "peels": [0, 1], "spawn_weights": [100], "catch_weights": [100]},
        spawn={"intervals": None, "sensitivity": None},
        scenarios=others | {"mine": female(0.4)},
        advice={"scenario": "mine"},
    )
    targets = FITS, "results/tables/advice.parquet"

    def assert_scaled_by(factor):
        index_t = run.table("series").pivot(
            index=["peel", "year"], columns="scenario", values="spawn_index_t"
        )
        assert (index_t.mine / index_t.base).dropna().to_numpy() == pytest.approx(factor)
        assert (index_t.corrected_index - index_t.base).abs().max() > 1
        printed_t = pd.read_csv(bundled_tables() / "index.csv").query("region == 'A2W' and year == 2003")
        harvest_t = run.table("advice").set_index("region").harvest_t["A2W"]
        assert harvest_t == pytest.approx(0.1 * factor * printed_t.spawn_index_t.item(), rel=1e-3)

    run.run(*targets)
    assert_scaled_by(1.25)
    before, base_index = run.written(), run.written("spawn/by_year.parquet")
    run.change(scenarios=others | {"mine": female(0.25)})
    run.run(*targets)
    assert_scaled_by(2)
    refitted = [path.parts[1] for path, written in run.written().items() if written != before[path]]
    assert refitted == ["mine", "mine"] and run.written("spawn/by_year.parquet") == base_index
