"""What is said of the data, and how a region's name and a file's dive year reach the results."""

import pickle
import shutil

import pandas as pd
import pytest
import yaml

import herring
from herring import Model
from herring.biology.tables import MORTALITY_REGRESSION, PRODUCTIVITY, RICKER
from herring.cli import main
from herring.models.estimator import fit
from herring.steps import mortality, productivity
from herring.stock.notes import Note
from herring.stock.reading import read_assessment, region_data
from tests.files import synthetic
from tests.files.synthetic import as_dat, tables, write_folder
from tests.files.test_assessment import edited, joined
from tests.support import PUBLISHED, bundled_tables, small_results
from tests.worked.runs import Run


def test_a_note_says_where_it_arose(tmp_path):
    found = herring.read(write_folder(tmp_path, edited("index", 3, spawn_index_t="NA")))
    (state,) = found.states
    assert (state.kind, *state[2:]) == (Note.BLANK_INDEX, "HG", "index", 1982, 3)
    assert len(found) == 7 and found.notes == (state.text,) and type(found.notes[0]) is str
    assert pickle.loads(pickle.dumps(found._replace(files=()))).states == (state,)


def test_names_take_the_weight_tables_spelling(tmp_path):
    data = tables("North Bay") | {"catch": tables("north_bay")["catch"], "ages": tables("NORTH BAY")["ages"]}
    found = herring.read(write_folder(tmp_path, data))
    assert region_data(found, "northbay").catch_t[1, 0] == 2947
    assert found.notes == ("North Bay: catch rows for 'north_bay' are read as this region's",)


def test_weighed_regions_that_differ_in_more_than_case_stay_apart(tmp_path):
    later = tables("Area 11", range(1991, 2003)) | {"catch": tables("AREA 11", range(1991, 2003))["catch"]}
    data = joined(joined(tables("Area 1.1"), later), {"index": tables("Area-11")["index"]})
    found = read_assessment(write_folder(tmp_path, data))
    assert [region_data(found, name).years[0] for name in ("area 1.1", "area 11")] == [1981, 1991]
    assert [(state.kind, state.region) for state in found.states] == [
        (Note.NO_WEIGHTS, "Area-11"),
        ("regions_end_apart", None),
    ]


def test_fit_shows_its_own_regions_notes_and_a_misspelt_name(tmp_path, capsys):
    data = joined(tables("North"), tables("North Bay"))
    data = joined(data, {"index": [[], ["North", 1970, 5], ["North Bay", 1971, 5], ["Noth Bay", 1984, 5]]})
    main(["fit", str(write_folder(tmp_path, data)), "--region", "north bay", "--out", str(tmp_path / "out")])
    own, misspelt = (line for line in capsys.readouterr().out.splitlines() if line.startswith("Note:"))
    assert own.endswith("not fitted: 1971") and misspelt.endswith("the nearest is 'North Bay'")


def test_check_and_a_run_say_the_same_gravest_first(tmp_path, capsys):
    main(["init", str(tmp_path)])
    capsys.readouterr()
    changes = {
        "regions": ["HG"],
        "data": {"survey": None, "published": str(PUBLISHED)},
        "advice": {"cutoffs_t": {"WVCI": 1}},
    }
    (tmp_path / "mine.yaml").write_text(yaml.safe_dump(changes))
    assert main(["check", str(tmp_path), "--configfile", str(tmp_path / "mine.yaml")]) == 0
    said = [line.partition(": ") for line in capsys.readouterr().out.splitlines()][:5]
    notes = herring.open_results(small_results(tmp_path, peels=[0], **changes).config.folder)["notes"]
    assert [label for label, _, _ in said] == ["Warning", "Caveat", "Caveat", "Note", "Note"]
    assert [text for _, _, text in said] == list(notes.text)
    assert notes[["kind", "code", "severity", "region"]].fillna("").to_numpy().tolist() == [
        ["warning", "stray_region", 2, ""],
        ["warning", "estimated_weights", 2, ""],
        ["warning", "filled_catch", 2, ""],
        ["note", "no_weights", 1, "A27"],
        ["note", "no_weights", 1, "A2W"],
    ]


@pytest.mark.parametrize(("regions", "causes"), [(["Nowhere"], "has no weights"), ("HG", "must be a list")])
def test_a_fault_in_the_config_is_reported_with_the_others_and_no_false_one(
    tmp_path, capsys, regions, causes
):
    (tmp_path / "config").mkdir()
    settings = {"regions": regions, "peel": 1, "data": {"assessment": str(bundled_tables())}}
    (tmp_path / "config" / "config.yaml").write_text(yaml.safe_dump(settings))
    assert main(["check", str(tmp_path)]) == 2
    error = capsys.readouterr().err
    assert "2 problems" in error and "unknown key `peel`" in error and causes in error


@pytest.fixture
def dives_from_1995(tmp_path, monkeypatch):
    """HG's data of 2003, as a .dat file whose dive surveys begin in 1995."""
    monkeypatch.setattr(synthetic, "FIRST_DIVE_YEAR", 1995)
    frames = {name: pd.read_csv(bundled_tables() / f"{name}.csv") for name in tables()}
    data = {name: [[], *each[each.region == "HG"].to_numpy().tolist()] for name, each in frames.items()}
    (tmp_path / "HG.dat").write_text(as_dat(data, 2020))
    return tmp_path / "HG.dat"


def test_a_files_dive_year_holds_until_another_is_chosen(dives_from_1995):
    data = herring.read(dives_from_1995)

    def q(model=None):
        return herring.fit(data, "HG", model).stock.q

    assert q() == q(Model()) == q(Model(dive_from_year=1995))
    assert q(Model(sample_cap=300)) == q(Model(sample_cap=300, dive_from_year=1995))
    with pytest.warns(herring.HerringWarning, match="dive surveys from 1995"):
        assert abs(q(Model(dive_from_year=1988)) - q()) > 0.05


@pytest.mark.parametrize(
    ("model", "year", "code"),
    [(None, 1995, "dive_year_from_file"), ({"dive_from_year": 1988}, 1988, "dive_year_overruled")],
)
def test_a_config_takes_the_files_dive_year_unless_it_has_one(dives_from_1995, tmp_path, model, year, code):
    data = {"assessment": str(dives_from_1995), "survey": None}
    job = small_results(tmp_path, regions=["HG"], peels=[0], data=data, model=model)
    results = herring.open_results(job.config.folder)
    expected = fit(region_data(read_assessment(dives_from_1995), "HG"), Model(dive_from_year=year))
    assert results["fits"].q.item() == pytest.approx(expected.stock.q)
    assert job.fit(job.config.key("HG")).model.dive_from_year == year
    assert results["notes"].query("region == 'HG'").code.tolist() == [code]


def test_every_setting_finds_a_region_in_any_spelling(tmp_path):
    folder = shutil.copytree(bundled_tables(), tmp_path / "data")
    for path in folder.iterdir():
        path.write_text(path.read_text().replace("SoG", "NORTH_BAY"))
    run = Run(
        tmp_path,
        regions=["North Bay"],
        peels=[0],
        data={"assessment": str(folder), "survey": None},
        advice={"cutoffs_t": {"north bay": 14321}},
        biology={
            "pooled_regions": ["north bay"],
            "exclude_year_classes": {"north bay": [1960]},
            "replicates": 100,
        },
        posterior={
            "chains": 2,
            "tune": 20,
            "draws": 20,
            "most_draws": 20,
            "catches_t": {"north bay": [0, 777]},
        },
    )
    productivity.run(run.job)
    mortality.run(run.job)
    assert set(run.table("advice", "North Bay").cutoff_t) == {14321}
    assert set(run.table("decision_table").catch_t) == {0, 777}
    assert set(run.job.read(PRODUCTIVITY).cutoff_in_force_t) == {14321}
    assert "1960" in run.job.read(RICKER).excluded.tolist()
    own, pooled = run.job.read(MORTALITY_REGRESSION).degrees_of_freedom
    assert own == pooled > 0
    assert len(run.table("inputs/weights", "North Bay")) == 53
    assert "warning" not in run.table("notes").kind.tolist()
