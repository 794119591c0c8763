"""Slips that take in a whole year of a survey: covers on another scale, and records left out."""

import io
from functools import cache

import openpyxl
import pandas as pd
import pytest

from herring.cli import main
from herring.files.tables import Column, parse_table
from herring.spawn.survey.database import COVERS, SPAWN_TABLES
from herring.spawn.survey.reading import read_survey, write_survey
from herring.states import Severity
from tests.spawn.surveys import EXAMPLE, spawn_index, worked, worked_tables


@cache
def example():
    """The last ten years of the synthetic example survey."""
    survey = read_survey(EXAMPLE)
    return survey.with_tables(**{name: survey[name].query("Year > 1993") for name in SPAWN_TABLES})


def index_of(region, **tables):
    return spawn_index(example().with_tables(**tables), (1994, 2003), regions=[region])


def total_t(index, year):
    return index.by_year.query("year == @year")["total_t"].sum()


def stake_t(index, fault):
    return index.audit.query("fault == @fault")["tonnes_at_stake"].sum(min_count=1)


def said(index):
    return [(state.region, state.table, state.year, state.label) for state in index.states]


def cells_read(values, number_format, *, percent=True):
    book = openpyxl.Workbook()
    for value in ["cover", *values]:
        book.active.append([value])
        book.active.cell(book.active.max_row, 1).number_format = number_format
    book.save(data := io.BytesIO())
    states = []
    frame = parse_table(data.getvalue(), "a", [Column("cover", "number", percent=percent)], states=states)
    return frame["cover"].tolist(), [state.kind for state in states]


def test_percent_formats():
    assert cells_read([0.07, 1, 1.3, 0], "0%") == ([7, 100, 130, 0], ["percent_cells"])
    assert cells_read([0.255], "#,##0.0\\ %;[Red]-0%") == ([25.5], ["percent_cells"])
    assert cells_read([0.07, 1], "0%", percent=False) == ([0.07, 1], ["percent_cells_as_proportions"])
    assert cells_read([7, 1], '0"%"') == cells_read([7, 1], "0\\%") == ([7, 1], [])
    assert cells_read([7, 25, 1], "0%") == ([7, 25, 1], ["percent_format_on_percentages"])
    assert cells_read([0.07, 0.5, 25], "0%")[0] == [7, 50, 25]


def test_percent_signs_in_text():
    columns = [Column("cover", "number", percent=True)]
    assert parse_table("a;cover\n1;12,5\u00a0%\n2;40\n3;5%".encode(), "a", columns).cover.tolist() == [
        12.5,
        40,
        5,
    ]


def test_a_workbook_with_covers_shown_as_percentages(tmp_path, capsys):
    with pd.ExcelWriter(tmp_path / "survey.xlsx") as book:
        for name, table in worked_tables().items():
            covers = COVERS.get(name, [])
            table.assign(**{c: table[c] / 100 for c in covers}).to_excel(book, sheet_name=name, index=False)
            for column in book.sheets[name].columns:
                for cell in column if column[0].value in covers else ():
                    cell.number_format = "0%"
    index = spawn_index(tmp_path / "survey.xlsx")
    pd.testing.assert_frame_equal(index.by_spawn, spawn_index(worked()).by_spawn, check_exact=True)
    assert said(index) == [(None, table, None, "note") for table in COVERS]
    assert main(["spawn-index", str(tmp_path / "survey.xlsx"), "--out", str(tmp_path / "out")]) == 0
    assert "tSSVegetation: cells shown as percentages are read as shown" in capsys.readouterr().out


def test_the_example_gives_no_warning():
    assert spawn_index(EXAMPLE).states == ()


def test_real_surface_surveys_give_no_warning(dfo_data):
    assert spawn_index(dfo_data / "spawn" / "real_surface" / "survey").states == ()


@pytest.mark.parametrize("tables", [["tSSVegetation"], list(COVERS)])
def test_a_year_of_proportions_is_priced_and_left_as_it_is(tables):
    edited = {name: example()[name].copy() for name in tables}
    for name, table in edited.items():
        table.loc[table["Year"] == 2001, COVERS[name]] /= 100
    index = index_of("HG", **edited)
    assert sorted(said(index)) == sorted(("HG", table, 2001, "warning") for table in tables)
    assert {state.severity for state in index.states} == {Severity.GRAVE}
    assert total_t(index, 2001) < 4_000
    # The example is scaled to the printed index, which is 12,757 t.
    assert total_t(index, 2001) + stake_t(index, "cover_as_proportion") == pytest.approx(12_757, abs=1)


def test_a_trace_of_cover_is_no_proportion():
    assert spawn_index(worked(tSSStations="\n2,2,9,1,0.5")).states == ()


@pytest.mark.parametrize("table", SPAWN_TABLES)
@pytest.mark.parametrize("every", [0, 12], ids=["none", "nearly none"])
def test_a_year_missing_from_a_table(table, every):
    rows = example()[table]
    kept = (rows["Year"] != 2003) | (every > 0 and rows.index % every == 0)
    index = index_of("CC", **{table: rows[kept]})
    assert said(index) == [("CC", table, 2003, "warning")]
    found = index.audit.query("fault == 'records_missing'")
    assert set(zip(found["table"], found["year"], strict=True)) == {(table, 2003)}
    if table == "tSSAllspawn":
        assert found["tonnes_at_stake"].isna().all()
    elif not every:
        assert 0.5 < stake_t(index, "records_missing") / (20_993 - total_t(index, 2003)) < 2


def test_one_region_missing_from_two_tables_has_its_stake_counted_once():
    places = example()["Location"].merge(example()["Sections"]).query("SAR == 4")["Loc_Code"]
    edited = {
        name: example()[name][(example()[name]["Year"] != 2003) | ~example()[name]["Loc_Code"].isin(places)]
        for name in ("tSSStations", "tSSVegetation")
    }
    both = spawn_index(example().with_tables(**edited), (1994, 2003))
    assert said(both) == [("SoG", table, 2003, "warning") for table in edited]
    one = index_of("SoG", tSSStations=edited["tSSStations"])
    assert stake_t(both, "records_missing") == pytest.approx(stake_t(one, "records_missing"))


def test_the_command_warns_of_a_missing_year(tmp_path, capsys):
    write_survey(
        example().tables | {"tSSVegetation": example()["tSSVegetation"].query("Year < 2003")}, tmp_path
    )
    assert main(["spawn-index", str(tmp_path), "--out", str(tmp_path / "out"), "--regions", "SoG"]) == 0
    [line] = [line for line in capsys.readouterr().out.splitlines() if line.startswith("Warning:")]
    assert "SoG: tSSVegetation has few or no records of 2003" in line
    assert "21,254 t" in line
    notes = pd.read_parquet(tmp_path / "out" / "notes.parquet")
    assert notes[["region", "table", "year"]].values.tolist() == [["SoG", "tSSVegetation", 2003]]


def test_kelp_transects_with_no_kelp_need_no_plants():
    barren = {"tSSMacPlant": "Transect,Mature", "tSSMacTrans": "Transect,Height,Width,Layers\n1,,10,0"}
    assert spawn_index(worked(**barren)).states == ()
    assert said(spawn_index(worked(tSSMacPlant="Transect,Mature"))) == [
        ("HG", "tSSMacPlant", 2005, "warning")
    ]
