"""The spawn index from totals by year and from the public table of spawns."""

import csv
from collections import Counter

import numpy as np
import pandas as pd
import pytest

from herring.errors import InputError
from herring.stock.reading import read_assessment, region_data
from tests.files.synthetic import SPAWNS, as_dat, read_index, tables, write_folder


@pytest.fixture
def spawns(tmp_path):
    path = tmp_path / "spawns.csv"
    path.write_text(SPAWNS)
    return path


def test_spawns_are_summed_and_what_is_left_out_is_noted(spawns):
    notes = []
    assert read_index(spawns, notes).to_numpy().tolist() == [["HG", 1981, 420.5], ["SoG", 1981, 9]]
    expected = ("1 spawn with no region (70 t)", "2 spawns with no index", "surveyed: 1982", "surveyed: 1983")
    assert all(part in note for part, note in zip(expected, notes, strict=True))


def by_year(path, years, totals_t):
    parts = dict.fromkeys(["surface_t", "macrocystis_t", "understory_t"], 1.0)
    pd.DataFrame({"region": "HG", "year": years, **parts, "total_t": totals_t}).to_parquet(path)
    return path


def test_a_year_whose_total_is_zero_or_null_has_no_survey(tmp_path):
    index = by_year(tmp_path / "by_year.parquet", [1981, 1982, 1983], [5, None, 0])
    found = read_assessment(write_folder(tmp_path / "tables", tables()), index=index)
    np.testing.assert_array_equal(region_data(found, "HG").spawn_index_t, [5, *[np.nan] * 11])
    assert [note.rpartition("count as ")[2] for note in found.notes[:2]] == [
        "not surveyed: 1982",
        "not surveyed: 1983",
    ]
    assert index in found.files


def test_faults_in_totals_by_year(tmp_path):
    with pytest.raises(InputError) as raised:
        read_index(by_year(tmp_path / "by_year.parquet", [1981, 1982, 1982], [-4, 0, 5]))
    assert [problem[2:] for problem in raised.value.problems] == [(1, "total_t"), (3, "region, year")]


def test_our_own_table_of_spawns(tmp_path):
    path = tmp_path / "by_spawn.csv"
    path.write_text(
        "region,year,location_code,spawn_number,surface_t,macrocystis_t,understory_t,total_t\n"
        "HG,1981,1,1,5,,,5\nHG,1981,1,2,,1,2,3\n"
    )
    assert read_index(path).to_numpy().tolist() == [["HG", 1981, 8]]


def test_it_replaces_the_index_of_a_dat_file(spawns, tmp_path):
    (tmp_path / "HG.dat").write_text(as_dat(tables(), 2020))
    assert read_assessment(tmp_path / "HG.dat", index=spawns).index["spawn_index_t"].tolist() == [420.5, 9]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",20,", ",-20,", "row 3, column Macrocystis: -20 is negative"),
        ("Bay,2,", "Bay,1,", "row 3, .*duplicate of row 2"),
        ("Understory", "Under", "column Understory: this column is missing"),
    ],
)
def test_faults(spawns, old, new, message):
    spawns.write_text(SPAWNS.replace(old, new))
    with pytest.raises(InputError, match=message):
        read_index(spawns)


def test_dfo_spawns_add_up_to_the_index_of_the_2020_assessment(dfo_data):
    public = read_index(dfo_data / "dfo" / "spawn_index_by_spawn_1951_2023.csv")
    both = public.merge(read_assessment(dfo_data / "dfo" / "iscam_2020").index, on=["region", "year"])
    assert both["region"].nunique() == 7
    # The .dat files round to a tonne, and DFO has since revised some years.
    assert ((both["spawn_index_t_x"] - both["spawn_index_t_y"]).abs() <= 0.5).mean() > 0.9


def test_every_dfo_spawn_in_a_region_is_counted(dfo_data):
    path = dfo_data / "dfo" / "spawn_index_by_spawn_1951_2023.csv"
    expected = Counter()
    for spawn in csv.DictReader(path.read_text(encoding="utf-8").splitlines()):
        parts = [spawn[part] for part in ("Surface", "Macrocystis", "Understory")]
        if spawn["Region"] != "NA":
            expected[spawn["Region"], int(spawn["Year"])] += sum(float(t) for t in parts if t != "NA")
    found = read_index(path).set_index(["region", "year"])["spawn_index_t"].to_dict()
    assert found == pytest.approx({key: t for key, t in expected.items() if t}, rel=1e-12)
