"""The choice of harvest rules in the config, and the folder that `herring init --data` starts."""

import pandas as pd
import pytest
import yaml

from herring.cli import main
from herring.config import today
from herring.config.reading import check_config, read_config
from herring.config.regions import MAJOR_REGIONS
from herring.config.rules import HarvestRule
from herring.errors import InputError
from herring.steps.check import check_all
from herring.steps.sources import states_of_settings
from tests.support import PUBLISHED, ROOT, bundled_tables

RAMP = {"kind": "hockey_stick", "rate": 0.14, "share": 0.3, "upper_share": 0.6}
BALANCED = {"balanced": {"kind": "balanced"}}
TODAY = [ROOT / "config/config.yaml", ROOT / "config/today.yaml"]


def configured(regions=("HG", "SoG"), evaluation=None, **advice):
    settings = {"regions": list(regions), "scenarios": BALANCED, "advice": advice}
    return check_config(settings | {"evaluation": evaluation or {}})


def test_a_rule_is_chosen_for_all_stocks_or_for_each():
    assert {configured(rule="ramp_30_60_10").rule_of(region).rate for region in ("HG", "SoG")} == {0.1}
    config = configured(rules={"mine": RAMP}, rule={"Strait of Georgia": "mine"})
    assert (config.rule_of("SoG").rate, config.rule_of("HG"), config.managed_regions) == (0.14, None, ["SoG"])
    assert [(state.kind, state.region) for state in states_of_settings(config)] == [("no_rule", "HG")]


def test_a_rule_is_an_option_where_it_is_listed_or_chosen_and_has_what_it_needs():
    rules = {"mine": RAMP | {"regions": ["georgia strait"]}, "escapement_30_10": None}
    config = configured(["HG", "CC", "SoG"], rules=rules, rule={"HG": "mine"}, cutoffs_t={"CC": 1})
    assert {
        region: set(config.rules_of(region)) - {"no_fishing", "ramp_30_60_10"} for region in config.regions
    } == {
        "HG": {"mine"},
        "CC": {"cutoff"},
        "SoG": {"mine"},
    }


def test_a_cutoff_rule_changed_under_evaluation_is_tested_but_still_sets_no_harvest():
    config = configured(
        evaluation={"rules": {"cutoff": {"kind": "cutoff", "rate": 0.05}}}, cutoffs_t={"HG": 1}
    )
    assert config.rule_of("HG").rate == 0.2
    assert sorted(rule.rate for rule in config.rules_of("HG").values()) == [0.05, 0.2]


@pytest.mark.parametrize(
    ("advice", "causes"),
    [
        ({"rule": "ramp_30_60_1"}, ["not a rule; did you mean ramp_30_60_10"]),
        ({"rule": {"SoG": "mine"}}, ["`advice.rule.SoG` names mine, which is not a rule"]),
        ({"rule": {"SOGG": "cutoff"}}, ["`advice.rule` names SOGG, which is not a region"]),
        ({"upper_reference": {"Atlantis": {"first_year": 1, "last_year": 2}}}, ["Atlantis"]),
        ({"upper_reference": {"SoG": {"first_year": 1999, "last_year": 1990}}}, ["is after"]),
        ({"upper_reference": {"SoG": {"first_year": 1990, "last_year": 1999, "share": 80}}}, ["0.8 for 80%"]),
        ({"upper_reference": {"SoG": {"first_year": 1990, "last": 1999}}}, ["unknown key", "is a required"]),
        (
            {"rule": "mine", "rules": {"mine": RAMP | {"rate": 10, "share": 30, "upper_share": 60}}},
            ["0.1 for 10%", "0.3 for 30%", "0.6 for 60%"],
        ),
        ({"rules": {"mine": RAMP | {"upper_share": None}}}, ["needs `upper_share`"]),
    ],
)
def test_each_bad_setting_gets_one_message(advice, causes):
    data = {"published": str(PUBLISHED)}
    with pytest.raises(InputError) as raised:
        check_all({"regions": ["SoG"], "data": data, "scenarios": BALANCED, "advice": advice})
    assert len(raised.value.problems) == len(causes)
    assert all(cause in str(raised.value) for cause in causes)


def test_a_rule_in_shares_needs_a_balanced_scenario():
    with pytest.raises(InputError, match="needs the balanced model's unfished biomass"):
        check_config({"regions": ["SoG"], "advice": {"rule": "ramp_30_60_10"}})


def test_today_yaml_holds_dfos_rules_and_gives_another_stock_the_usual_ramp(tmp_path):
    (tmp_path / "own.yaml").write_text("regions: [HG, PRD, CC, SoG, WCVI, Bay, A27]")
    config = read_config([*TODAY, tmp_path / "own.yaml"])
    assert config.rules == today.rules_for(list(MAJOR_REGIONS)) and not config.advice.cutoffs_t
    assert config.advice.upper_reference == today.UPPER_REFERENCES
    chosen = [config.rule_of(region) for region in config.regions]
    assert [rule and (rule.rate, rule.cap_t) for rule in chosen] == [
        *((0, None), (0.05, None), (0.1, 5000), (0.14, None), (0.1, 2000), (0.1, None), None)
    ]
    assert [today.listed_by_dfo(region, chosen[3]) for region in ("SoG", "CC")] == [True, False]


@pytest.fixture
def own_data(tmp_path):
    """The 2003 tables from 1980, with CC under a name that YAML would read as false."""
    (tmp_path / "tables").mkdir()
    for path in bundled_tables().glob("*.csv"):
        table = pd.read_csv(path).replace({"region": {"CC": "No"}}).query("year >= 1980")
        table.to_csv(tmp_path / "tables" / path.name, index=False)
    return tmp_path / "tables"


def test_init_starts_todays_procedure_on_the_users_data(own_data, tmp_path, monkeypatch, capsys):
    assert main(["init", str(tmp_path / "mine"), "--data", str(own_data)]) == 0
    monkeypatch.chdir(tmp_path / "mine")
    config = read_config(["config/config.yaml"])
    assert config.regions == ["HG", "PRD", "SoG", "WCVI", "No"] and config.advice.scenario == "balanced"
    assert config.rule_of("No") == HarvestRule(**RAMP | {"rate": 0.1}).for_stock("ramp_30_60_10")
    assert all(config.rules_of(name) == read_config(TODAY).rules_of(name) for name in config.regions[:4])
    assert list(config.advice.upper_reference) == ["PRD", "WCVI"]  # The others need 1975 and 2007.
    assert not (config.advice.cutoffs_t or config.minor_regions or config.published or config.data.survey)
    assert config.model.samples_without_catch == "all" and len(config.weight_pairs) == 25
    capsys.readouterr()
    assert main(["check", "--strict"]) == 0

    period = {"advice": {"upper_reference": {"HG": {"first_year": 1975, "last_year": 1985}}}}
    (tmp_path / "period.yaml").write_text(yaml.safe_dump(period))
    assert main(["check", "--strict", "--configfile", str(tmp_path / "period.yaml")]) == 2
    assert capsys.readouterr().out.count("is set from 1975-1985, but its data cover only 1980-2003") == 1


def test_init_writes_nothing_from_bad_data_or_over_an_assessment(own_data, tmp_path, capsys):
    folder = tmp_path / "mine"
    assert main(["init", str(folder), "--data", str(tmp_path / "absent")]) == 2 and not folder.exists()
    assert main(["init", str(folder)]) == 0
    assert main(["init", str(folder), "--data", str(own_data)]) == 2
    assert "exists already" in capsys.readouterr().err and not (folder / "data/assessment").exists()
