"""Reading surveys, the example survey, the command and the workflow's step."""

import re
import shutil

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import yaml

from herring.cli import main
from herring.config.reading import read_config
from herring.errors import InputError
from herring.files import access
from herring.files.parquet import hash_file, read_table
from herring.published.survey_example import write_example
from herring.spawn.survey.database import SCHEMA
from herring.spawn.survey.reading import is_synthetic, read_survey, write_survey
from herring.spawn.tables import BY_YEAR, COMMAND
from herring.steps import spawn_index as step
from herring.steps.catalogue import path_of, written_by
from herring.steps.job import Job
from herring.stock.reading import read_assessment, region_data
from tests.spawn.surveys import DATA, EXAMPLE, recorded_survey, spawn_index, worked, worked_tables
from tests.support import PUBLISHED, ROOT, bundled_tables, printed

MDB = DATA / "survey.mdb"
# What the worked survey leaves empty.
NOT_RECORDED = {"latitude", "longitude", "start", "end", "intensity", "intensity_layers"}


@pytest.fixture
def folder(tmp_path):
    write_survey(worked_tables(), tmp_path / "survey")
    return tmp_path / "survey"


def as_french_excel(table, path):
    table.to_csv(f"{path}.csv", sep=";", decimal=",", encoding="cp1252", index=False, date_format="%d/%m/%Y")


def as_unicode_text(table, path):
    table.to_csv(f"{path}.txt", sep="\t", encoding="utf-16", index=False, na_rep="NA")


def as_parquet(table, path):
    table.to_parquet(f"{path}.parquet", index=False)


@pytest.mark.parametrize("save", [as_french_excel, as_unicode_text, as_parquet])
def test_tables_as_people_save_them(save, tmp_path):
    for name, columns in SCHEMA.items():
        table = recorded_survey()[name][list(columns)[::-1]].rename(columns=str.upper).assign(Notes="été")
        save(table, tmp_path / name.lower())
    ours, clean = spawn_index(tmp_path), spawn_index(recorded_survey())
    for name in ("by_spawn", "all_spawn"):
        pd.testing.assert_frame_equal(getattr(ours, name), getattr(clean, name), check_exact=True)


def test_a_workbook_with_a_sheet_for_each_table(tmp_path):
    with pd.ExcelWriter(tmp_path / "survey.xlsx") as book:
        for name, table in worked_tables().items():
            table.to_excel(book, sheet_name=name.upper(), index=False)
    pd.testing.assert_frame_equal(
        spawn_index(tmp_path / "survey.xlsx").by_year, spawn_index(worked()).by_year
    )


def test_a_space_after_the_method_reaches_the_audit(folder):
    path = folder / "tSSAllspawn.csv"
    path.write_text(path.read_text().replace("Dive", "Dive "))
    assert list(spawn_index(folder).audit["fault"]) == ["method_spelling"]


def test_every_problem_is_reported_at_once(folder):
    (folder / "PoolStd.csv").unlink()
    (folder / "RegionStd.csv").write_text("REGION,WIDMED\n1,wide\n2,1e300\n")
    (folder / "Intensity.csv").write_text("Intensity,AvgLayers\n1,1\n")
    with pytest.raises(InputError) as caught:
        read_survey(folder)
    found = [
        (re.split(r"\W", each.file.removesuffix(".csv"))[-1], each.row) for each in caught.value.problems
    ]
    assert found == [("RegionStd", 2), ("RegionStd", 3), ("survey", None), ("Intensity", 1)]
    assert "PoolStd table is missing" in str(caught.value)


def test_access_holds_the_same_records_as_the_csv_files():
    from_access = read_survey(MDB)
    for name in SCHEMA:
        ours, clean = (survey[name].reset_index(drop=True) for survey in (from_access, recorded_survey()))
        pd.testing.assert_frame_equal(ours, clean, rtol=1e-7)
        assert from_access[name].index[0] == 1
    assert from_access["tSSAllspawn"]["Start"].min().year == 1946
    assert from_access["Intensity"]["AvgLayersFromIntensity"].iloc[1] == float(np.float32(0.5529))
    assert from_access["Location"]["Location_Latitude"].iloc[0] == 52.263604


def test_access_names_match_in_any_letter_case(tmp_path):
    data = MDB.read_bytes()
    for name in ("tSSStations", "Layers_Bottom"):
        assert name.encode("utf-16-le") in data
        data = data.replace(name.encode("utf-16-le"), name.upper().encode("utf-16-le"))
    (tmp_path / "my survey.ACCDB").write_bytes(data)
    survey = read_survey(tmp_path / "my survey.ACCDB")
    assert survey.sources["tSSStations"].endswith("TSSSTATIONS")
    pd.testing.assert_frame_equal(survey["tSSStations"], read_survey(MDB)["tSSStations"], check_exact=True)


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        (b"Year,Loc_Code\n", "is not an Access database"),
        (MDB.read_bytes()[:500_001], "cut short"),
        (MDB.read_bytes()[:-40_960], "cut short|damaged"),
        (MDB.read_bytes()[:8192], "cut short|damaged"),
    ],
    ids=["text", "cut", "last pages lost", "header only"],
)
def test_a_damaged_access_file(contents, message, tmp_path):
    (tmp_path / "survey.mdb").write_bytes(contents)
    with pytest.raises(InputError, match=message):
        read_survey(tmp_path / "survey.mdb")


def with_rows_lost(data):
    """Empty a data page of the table of 2,548 rows. The offsets are in mdbtools' HACKING.md."""
    pages = np.frombuffer(data, "<u4").reshape(-1, 1024)
    [definition] = np.flatnonzero((pages[:, 0] % 256 == 2) & (pages[:, 4] == 2548))
    page = np.flatnonzero((pages[:, 0] % 256 == 1) & (pages[:, 1] == definition))[0]
    lost, pages[page, 3] = pages[page, 3] % 2**16, 0
    return lost


@pytest.mark.parametrize(("suffix", "signature"), [("mdb", b"Jet DB\0\1"), ("accdb", b"ACE DB\0\2")])
def test_rows_that_mdbtools_passes_over_are_missed(suffix, signature, tmp_path):
    data, path = bytearray(MDB.read_bytes()), tmp_path / f"survey.{suffix}"
    data[13:21] = signature  # The two formats lay out their pages alike.
    lost = with_rows_lost(data)
    path.write_bytes(data)
    with pytest.raises(InputError, match=f"table tSS.*records 2,548 rows, but {2548 - lost:,} can be read"):
        read_survey(path)


def test_a_table_whose_count_was_left_at_zero_is_read_whole(tmp_path):
    pages = np.fromfile(MDB, "<u4").reshape(-1, 1024)
    pages[(pages[:, 0] % 256 == 2) & (pages[:, 4] == 2548), 4] = 0
    pages.tofile(tmp_path / "survey.mdb")
    survey = read_survey(tmp_path / "survey.mdb")
    assert 2548 in [len(survey[name]) for name in SCHEMA]


def test_an_old_mdbtools_is_named_as_the_cause(tmp_path, monkeypatch):
    (tmp_path / "mdb-export").write_text("#!/bin/sh\necho 'Usage: mdb-export [options] <file>' >&2\nexit 1\n")
    (tmp_path / "mdb-export").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
    with pytest.raises(InputError, match=r"mdbtools that is installed is too old.*0\.9\.1"):
        read_survey(MDB)


def test_without_mdbtools_the_message_gives_both_ways_on(monkeypatch):
    monkeypatch.setattr(access.shutil, "which", lambda _: None)
    with pytest.raises(InputError, match=r"apt install mdbtools.*export each table from Access as CSV"):
        read_survey(MDB)


def test_the_example_is_what_its_generator_writes(tmp_path):
    write_example(PUBLISHED, tmp_path)
    assert {f.name: f.read_bytes() for f in tmp_path.iterdir()} == {
        f.name: f.read_bytes() for f in EXAMPLE.glob("*.csv")
    }
    assert sum(file.stat().st_size for file in EXAMPLE.iterdir()) < 2e6


def test_the_example_gives_the_printed_index():
    minors = (
        printed("minor_stocks").rename(columns={"spawn_total_t": "spawn_index_t"}).query("spawn_index_t > 0")
    )
    index = spawn_index(EXAMPLE)
    both = pd.concat([printed("reconstruction"), minors]).merge(
        index.by_year, how="outer", on=["region", "year"]
    )
    np.testing.assert_allclose(both["total_t"], both["spawn_index_t"], rtol=1e-3, equal_nan=False)
    assert {"dropped", "doubled", "zeroed"} <= set(index.audit["effect"])
    assert "SYNTHETIC" in index.summary()


def test_real_tables_put_in_the_examples_folder_are_not_synthetic(folder, tmp_path):
    copy = shutil.copytree(EXAMPLE, tmp_path / "copy")
    assert is_synthetic(copy)
    shutil.copytree(folder, copy, dirs_exist_ok=True)
    assert not any(map(is_synthetic, (copy, MDB, tmp_path / "nowhere")))


def test_the_command_writes_every_documented_table(folder, tmp_path, capsys):
    (tmp_path / "kelp.csv").write_text("region,year,product_kg\nQCI,2005,1000\n")
    more = ["--intervals", "--sensitivity", "--workings", "--spawn-on-kelp", str(tmp_path / "kelp.csv")]
    out = tmp_path / "out"
    assert main(["spawn-index", str(folder), "--out", str(out), *more, "--brine-factor", "report"]) == 0
    assert "1951-2018, script method: 2 spawns" in capsys.readouterr().out
    pd.testing.assert_frame_equal(pd.read_parquet(out / "by_spawn.parquet"), spawn_index(folder).by_spawn)
    assert pd.read_parquet(out / "spawn_on_kelp.parquet")["biomass_t"][0] == pytest.approx(3.2168, abs=1e-4)
    provenance = read_table(out / "audit.parquet")[1]
    assert provenance.inputs[(folder / "PoolStd.csv").as_posix()] == hash_file(folder / "PoolStd.csv")
    assert (provenance.settings["method"], provenance.settings["synthetic"]) == ("script", False)

    defined = [*written_by("spawn_index"), *written_by(COMMAND)]
    assert len(defined) == 16 and {file.stem for file in out.iterdir()} == {table.name for table in defined}
    for table in defined:
        written = read_table(out / f"{table.name}.parquet")[0]
        assert written.schema.equals(pa.Schema.from_pandas(table.frame(), preserve_index=False)), table
        # A defined column that the calculation forgot would be written as nulls.
        empty = {name for name in table.columns if written[name].null_count == written.num_rows}
        no_rows = table.name in ("audit", "notes")
        assert empty == (set(table.columns) if no_rows else NOT_RECORDED & set(table.columns))


def test_the_frames_keep_their_released_types():
    index = spawn_index(worked(tSSStations="\n1,1,3,1,50"))
    frames = {name: getattr(index, name) for name in ("by_spawn", "by_year", "all_spawn", "audit")}
    frames |= {"intervals": index.intervals(100), "sensitivity": index.sensitivity(), **index.workings()}
    nullable = {
        "audit": {"year", "location_code", "spawn_number", "transect_number", "station_number"},
        "intervals": {"location_code", "spawn_number"},
    }
    for name, frame in frames.items():
        types = frame.dtypes.astype(str)
        assert set(types.index[types == "Int64"]) == nullable.get(name, set()), name
        assert set(types) <= {"str", "int64", "Int64", "float64", "bool", "datetime64[us]"}, name


def test_the_commands_flags_reach_the_calculation(folder, tmp_path):
    flags = "--method corrected --understory-equation 2004 --all-quadrat-sizes --macrocystis-by-transect"
    flags += " --intervals --replicates 150 --confidence 0.8 --seed 7"
    assert main(["spawn-index", str(folder), "--out", str(tmp_path), *flags.split()]) == 0
    on = {"all_quadrat_sizes": True, "macrocystis_by_transect": True}
    expected = spawn_index(folder, method="corrected", understory_equation=2004, **on).intervals(150, 0.8, 7)
    written, provenance = read_table(tmp_path / "intervals.parquet")
    assert written["upper_t"].to_pylist() == list(expected["upper_t"])
    assert provenance.settings.items() >= {"method": "corrected", **on}.items()


def test_the_command_prints_the_audit_and_the_years_it_leaves_out(tmp_path, capsys):
    assert main(["spawn-index", str(MDB), "--out", str(tmp_path)]) == 0
    printed = capsys.readouterr().out
    assert re.search(r"method_spelling +2 +dropped +3 +3 +\+1,977", printed)
    assert "leave out 1 spawn after 2018" in printed


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["{survey}/nowhere"], "no such folder or file"),
        (["{survey}/Location.csv"], "is not a survey"),
        (["{survey}/.."], "has none of the survey's tables"),
        (["{survey}", "--years", "2010:2000"], "is after the last"),
        (["{survey}", "--intervals", "--replicates", "3"], "the bootstrap needs"),
        (["{survey}", "--spawn-on-kelp", "{survey}/Location.csv"], "product_kg"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(arguments, message, folder, tmp_path, capsys):
    arguments = [each.format(survey=folder) for each in arguments]
    assert main(["spawn-index", *arguments, "--out", str(tmp_path / "out")]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def run_step(tmp_path, survey, **spawn):
    changes = {"results": str(tmp_path / "results"), "data": {"survey": str(survey)}, "spawn": spawn}
    (tmp_path / "changes.yaml").write_text(yaml.safe_dump(changes))
    config = read_config([ROOT / "config" / "config.yaml", tmp_path / "changes.yaml"])
    step.run(Job(config))
    return config, {table.name: read_table(path_of(config, table)) for table in written_by("spawn_index")}


def test_the_step_feeds_the_assessment_and_labels_the_example(tmp_path, data_2003):
    config, written = run_step(tmp_path, EXAMPLE, intervals={"replicates": 100}, sensitivity=None)
    assert all(provenance.settings["synthetic"] is True for _, provenance in written.values())
    tables = read_assessment(bundled_tables(), index=path_of(config, BY_YEAR))
    for region, data in data_2003.items():
        np.testing.assert_allclose(region_data(tables, region).spawn_index_t, data.spawn_index_t, rtol=1e-3)


def test_the_step_keeps_late_years_and_types_its_empty_tables(tmp_path):
    write_survey(worked_tables(year=2031), tmp_path / "survey")
    _, on = run_step(tmp_path, tmp_path / "survey")
    _, off = run_step(tmp_path, tmp_path / "survey", intervals=None, sensitivity=None)
    assert on["by_year"][0]["year"].to_pylist() == [2031]
    for name in ("intervals", "sensitivity"):
        assert on[name][0].num_rows > off[name][0].num_rows == 0
        assert on[name][0].schema.equals(off[name][0].schema)


def test_the_step_uses_the_configs_own_width_factors(tmp_path):
    write_survey(worked_tables(), tmp_path / "survey")
    factors = [{"first_year": 2005, "last_year": 2005, "factor": 1.5, "regions": ["haida gwaii"]}]
    _, written = run_step(tmp_path, tmp_path / "survey", width_factors=factors, intervals=None)
    plain_t = spawn_index(worked()).by_year["understory_t"][0]
    assert written["by_year"][0]["understory_t"].to_pylist() == [pytest.approx(1.5 * plain_t)]


def test_a_year_with_no_measured_spawn_is_no_survey(tmp_path):
    # 2000 has a spawn that was not surveyed, 2001 has none, and 2002 has the worked case.
    tables = worked_tables(year=2002)
    unsurveyed = tables["tSSAllspawn"].assign(Year=2000, Method="Incomplete")
    write_survey(
        tables | {"tSSAllspawn": pd.concat([unsurveyed, tables["tSSAllspawn"]])}, tmp_path / "survey"
    )
    config, written = run_step(tmp_path, tmp_path / "survey", intervals=None, sensitivity=None)
    assert written["by_year"][0]["total_t"].is_null().to_pylist() == [True, False]
    index = read_assessment(bundled_tables(), index=path_of(config, BY_YEAR), regions=["HG"]).index
    assert list(index["year"]) == [2002]
