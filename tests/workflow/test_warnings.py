"""One set of warnings in `check`, `fit`, the Python functions and the advice table."""

import pickle
import shutil
import warnings
from dataclasses import replace

import pandas as pd
import pytest
import yaml

import herring
from herring.advice.summary import summary
from herring.cli import main
from herring.config.checks import idle_settings
from herring.config.reading import check_config, read_settings
from herring.steps import spawn_index
from herring.steps.job import Job
from tests.support import PUBLISHED, ROOT, bundled_tables
from tests.worked.runs import warned_advice

PRINTED = {"survey": None, "published": str(PUBLISHED)}


def settings(tmp_path, **changes):
    (tmp_path / "mine.yaml").write_text(yaml.safe_dump(changes))
    return tmp_path / "mine.yaml"


def check(tmp_path, capsys, *flags, **changes):
    code = main(["check", str(ROOT), *flags, "--configfile", str(settings(tmp_path, **changes))])
    return code, capsys.readouterr().out


def warned(output):
    return [line.removeprefix("Warning: ") for line in output.splitlines() if line.startswith("Warning:")]


def issued(function, *arguments):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = function(*arguments)
    assert {(each.category, each.filename) for each in caught} <= {(herring.HerringWarning, __file__)}
    return result, [str(each.message) for each in caught]


def test_strict_passes_the_example_and_shows_its_caveats(tmp_path, capsys):
    code, output = check(tmp_path, capsys, "--strict")
    assert (code, warned(output), output.count("Caveat:")) == (0, [], 3) and "synthetic" in output


def test_only_strict_fails_on_a_warning(tmp_path, capsys):
    changes = {"data": PRINTED, "spawn": {"method": "corrected"}, "advice": {"cutoffs_t": {"WCVI": 18.8}}}
    code, output = check(tmp_path, capsys, **changes)
    cutoff, idle = warned(output)
    assert code == 0 and "WCVI" in cutoff and "`spawn.method` has no effect" in idle
    assert "No problems" not in output
    code, output = check(tmp_path, capsys, "--strict", **changes)
    assert (code, warned(output)) == (2, [cutoff, idle])


def test_own_data_on_the_synthetic_survey_are_a_slip(tmp_path, capsys):
    folder = shutil.copytree(bundled_tables(), tmp_path / "own", ignore=shutil.ignore_patterns("index.*"))
    code, output = check(tmp_path, capsys, "--strict", data={"assessment": str(folder)})
    assert code == 2 and "synthetic example survey" in warned(output)[0]


def test_a_warning_on_the_printed_tables_names_the_file_that_a_run_writes(tmp_path, capsys):
    index = pd.read_csv(bundled_tables() / "index.csv")
    index.assign(spawn_index_t=index.spawn_index_t / 10).to_csv(tmp_path / "index.csv", index=False)
    _, output = check(
        tmp_path, capsys, regions=["SoG"], data=PRINTED | {"index": str(tmp_path / "index.csv")}
    )
    assert " of results/prepared/catch.csv)" in output


def test_strict_passes_dfo_s_files(tmp_path, capsys, dfo_data):
    code, output = check(tmp_path, capsys, "--strict", data={"assessment": str(dfo_data / "dfo/iscam_2020")})
    assert (code, warned(output)) == (0, [])


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({}, None),
        ({"regions": ["HG"], "spawn": {"intervals": None}, "posterior": {"draws": 0}}, None),
        ({"spawn": {"years": [1951, 2000], "method": "corrected"}}, "`spawn.years` and `spawn.method` have"),
        ({"data": {"index": "a.csv"}}, None),
        ({"data": {"index": "a.csv", "survey": "ours"}}, "`data.survey`"),
        ({"advice": {"trawl": {"series": "a.csv"}}}, None),
        ({"regions": ["HG"], "advice": {"trawl": {"series": "a.csv"}}}, "`advice.trawl.series`"),
        ({"data": {"assessment": "a"}}, None),
        ({"data": {"assessment": "a"}, "advice": {"trawl": {"observed": "b"}}}, "`advice.trawl.observed`"),
        ({"advice": {"recruitment": {"SoG": "poor", "WCVI": "poor"}, "trawl": {"tows": "a"}}}, "trawl.tows`"),
        ({"advice": {"recruitment": {"CC": "poor"}}, "posterior": {"catches_t": {"CC": [1]}}}, None),
        ({"regions": ["HG"], "advice": {"recruitment": {"CC": "poor"}}}, "`advice.recruitment.CC`"),
        ({"regions": ["HG"], "posterior": {"catches_t": {"CC": [1]}}}, "`posterior.catches_t.CC`"),
        ({"posterior": {"catches_t": {"CC": [1]}, "draws": 0}}, "`posterior.draws` is 0"),
        ({"advice": {"rule": "no_fishing", "cutoffs_t": None, "harvest_rate": 0.1}}, "a rate of its own"),
        ({"advice": {"cutoffs_t": {"A27": 500}}}, "`advice.cutoffs_t.A27`"),
        ({"advice": {"minor_stocks": {"open_pond_t": 30}}}, "no `ponds` table"),
        ({"advice": {"minor_stocks": {"eggs_per_g": 90}}}, "no `at_age` table"),
        ({"advice": {"minor_stocks": {"regions": [], "harvest_rate": 0.2}}}, "no minor stock"),
    ],
)
def test_a_changed_setting_with_no_effect_is_named(tmp_path, changes, named):
    config = check_config(read_settings([ROOT / "config/config.yaml", settings(tmp_path, **changes)]))
    found = [named in state.text for state in idle_settings(config, has_survey=False)]
    assert found == ([True] if named else [])


def test_a_fit_and_its_forecast_warn_unasked(base_fits):
    sound = base_fits["SoG"]
    table, said = issued(herring.forecast, sound, 21_200)
    assert said == [] and table.warnings.isna().all() and set(table.warning_severity) == {0}
    table, (cutoff, limit) = issued(herring.forecast, replace(sound, at_limit=("q",)), 21.2)
    assert "Cutoff" in cutoff and limit.startswith("SoG's fit needs an extreme value for its q. ")
    assert set(table.warnings) == {f"{cutoff} {limit}"} and set(table.warning_severity) == {3}
    hasty, said = issued(herring.fit, herring.read(bundled_tables()), "SoG", herring.Model(max_steps=1))
    assert said == [hasty.warnings[0].text] and hasty.warnings[0].kind == "no_result"


def test_frames_that_are_edited_in_a_notebook_are_judged_again():
    data = herring.read(bundled_tables())
    last = (data.weights.region == "SoG") & (data.weights.year == 2003)
    data.weights.loc[last, "age_3"] *= 10
    fit, said = issued(herring.fit, data, "SoG")
    assert (fit.warnings[0].kind, fit.warnings[0].year) == ("gross_value", 2003) and "data.weights" in said[0]
    table, _ = issued(herring.forecast, fit, 21_200)
    assert table.warnings[0].startswith(said[0]) and "?." not in table.warnings[0]

    data.weights.loc[last, "age_3"] /= 10
    index = data.index.assign(spawn_index_t=data.index.spawn_index_t.where(data.index.year < 2003))
    fit, _ = issued(herring.fit, data._replace(index=index.astype(object)), "SoG")
    assert [state.kind for state in fit.data_states if state.severity > 1] == ["last_survey_missing"]


def test_the_advice_table_gives_each_region_its_own_warnings(tmp_path):
    own = {"assessment": str(bundled_tables()), "survey": None}
    results = warned_advice(tmp_path, data=own, advice={"cutoffs_t": {"SoG": 21.2}})
    table, lines = results["advice"], summary(results["advice"], results["harvest_options"]).splitlines()
    rows = table.drop_duplicates("region").set_index("region")
    assert (
        "Cutoff for" in rows.warnings["SoG"]
        and not rows.warnings.drop("SoG").str.contains("Cutoff for").any()
    )
    assert list(rows.index[rows.warning_severity == 3]) == ["SoG"] and rows.warning_severity["A27"] == 0
    assert [line.split()[0] for line in lines if "FAR WRONG" in line] == ["SoG"]


def test_a_slip_in_a_minor_stock_s_last_index_is_told_with_its_harvest(tmp_path):
    folder = shutil.copytree(bundled_tables(), tmp_path / "own")
    index = pd.read_csv(folder / "index.csv")
    index.loc[(index.region == "A27") & (index.year == 2003), "spawn_index_t"] *= 1000
    index.to_csv(folder / "index.csv", index=False)
    own = {"assessment": str(folder), "survey": None}
    rows = warned_advice(tmp_path, regions=["HG"], data=own)["advice"].set_index("region")
    assert "in kilograms" in rows.warnings["A27"] and rows.warning_severity["A27"] == 3


def test_a_fault_in_the_survey_is_said_everywhere(tmp_path, capsys):
    survey = shutil.copytree(ROOT / "data/example_survey", tmp_path / "survey")
    plants = pd.read_csv(survey / "tSSVegetation.csv", dtype=str)
    plants[plants.Year != "2003"].to_csv(survey / "tSSVegetation.csv", index=False)
    changes = {
        "regions": ["SoG"],
        "results": str(tmp_path / "results"),
        "data": PRINTED | {"survey": str(survey)},
        "spawn": {"intervals": None, "sensitivity": None},
    }
    code, output = check(tmp_path, capsys, "--strict", **changes)
    (own,) = [text for text in warned(output) if text.startswith("SoG: tSSVegetation")]
    assert code == 2 and "2003" in own and "WCVI:" not in output
    assert own in issued(herring.spawn_index, survey)[1]
    (fall,) = [text for text in warned(output) if "(the index computed from the survey)" in text]

    spawn_index.run(Job(check_config(changes)))
    in_run = warned_advice(tmp_path, **changes)["advice"].warnings[0]
    assert own in in_run and fall in in_run
    capsys.readouterr()
    kept = tmp_path / "results/inputs"
    assert main(["fit", str(kept), "--region", "SoG", "--out", str(tmp_path / "out")]) == 0
    printed = capsys.readouterr().out
    assert own in warned(printed) and printed.count("Caveat:") == 3

    data, said = issued(herring.read, kept)
    assert own in said and said == [state.text for state in data.warnings]
    fit, said = issued(herring.fit, data, "SoG")
    assert said[: len(warned(printed))] == warned(printed) and said == [state.text for state in fit.warnings]
    assert pickle.loads(pickle.dumps(fit)).warnings == fit.warnings
    assert own not in issued(lambda: herring.read(kept, index=data.index))[1]
