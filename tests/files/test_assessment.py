"""Reading and validating the four tables."""

import numpy as np
import pandas as pd
import pytest

from herring.config.reading import check_config
from herring.errors import InputError
from herring.stock.reading import read_assessment, region_data
from tests.files.synthetic import AGES, YEARS, as_csv, as_workbook, assert_same_tables, tables, write_folder


@pytest.fixture
def read(tmp_path):
    return lambda data, **options: read_assessment(write_folder(tmp_path, data), **options)


def edited(table, row, /, **cells):
    """The synthetic tables with cells of one row, numbered as in an editor, replaced."""
    data = tables()
    for column, value in cells.items():
        data[table][row - 1][data[table][0].index(column)] = value
    return data


def joined(one, other):
    return {name: rows + other.get(name, [])[1:] for name, rows in one.items()}


def test_tables_are_tidy_and_sorted(read):
    data = joined(tables("Sitka"), tables("QCI"))
    found = read({name: [rows[0], *rows[:0:-1]] for name, rows in data.items()})
    for frame, rows in zip(found[:4], tables().values(), strict=True):
        assert list(frame) == rows[0]
        assert frame["year"].dtype == np.int64
        assert frame.iloc[: len(rows) - 1, :4].to_numpy().tolist() == [row[:4] for row in rows[1:]]
    assert found.notes == ()
    assert sorted(path.name for path in found.files) == ["ages.csv", "catch.csv", "index.csv", "weights.csv"]


def test_region_data(read):
    data = region_data(read(edited("catch", 2, catch_millions=30)), "Haida Gwaii")
    assert (data.region, data.years.tolist()) == ("HG", list(YEARS))
    assert data.catch_t[:, :2].tolist() == [[0, 2848], [2947, 2948], [3047, 0]]
    np.testing.assert_array_equal(data.catch_millions[:, 0], [np.nan, 30, np.nan])
    assert data.fish_aged[2, 0].tolist() == [2, 50, 120, 90, 40, 20, 9, 3, 1]
    assert not data.fish_aged[0, 0].any()
    assert data.weight_g[1, :2].tolist() == [41.5, 61.5]
    np.testing.assert_array_equal(data.spawn_index_t[2:5], [12_545.5, np.nan, 12_745.5])


def test_an_unknown_region_lists_those_present(read):
    with pytest.raises(InputError, match=r"'CC' has no weights; regions that have: HG"):
        region_data(read(tables()), "CC")
    with pytest.raises(InputError, match=r"'CC' has no weights; regions that have: HG"):
        read(tables(), regions=["HG", "CC"])


def test_a_workbook_and_mixed_formats_give_the_same_tables(read, tmp_path):
    clean, data = read(tables()), tables()
    (tmp_path / "all.xlsx").write_bytes(as_workbook({name.title(): rows for name, rows in data.items()}))
    assert_same_tables(read_assessment(tmp_path / "all.xlsx"), clean)

    mixed = tmp_path / "mixed"
    mixed.mkdir()
    (mixed / "Catch.txt").write_text(as_csv(data["catch"], "\t", lambda c: str(c).upper()), encoding="utf-16")
    (mixed / "ages.xlsx").write_bytes(as_workbook({"Sheet1": data["ages"]}))
    (mixed / "weights.csv").write_text(as_csv(data["weights"], ";").replace(".", ","))
    pd.DataFrame(data["index"][1:], columns=data["index"][0]).to_parquet(mixed / "index.parquet")
    assert_same_tables(read_assessment(mixed), clean)


def test_letter_case_does_not_split_a_region(read):
    data = tables("North") | {"catch": tables("NORTH")["catch"]}
    assert region_data(read(data, regions=["north"]), "north").catch_t[1, 0] == 2947


@pytest.mark.parametrize(
    ("table", "row", "cells", "column", "cause"),
    [
        ("catch", 3, {"catch_t": -5}, "catch_t", "-5 is negative"),
        ("catch", 3, {"catch_t": "lots"}, "catch_t", "'lots' is not a number"),
        ("catch", 3, {"catch_t": "inf"}, "catch_t", "not a finite number"),
        ("catch", 3, {"catch_t": 1e300}, "catch_t", "impossibly large"),
        ("catch", 3, {"catch_t": None}, "catch_t", "write 0"),
        ("catch", 3, {"catch_t": None, "catch_millions": 30}, "catch_t", "tonnes are needed too"),
        ("catch", 3, {"catch_t": 0, "catch_millions": 30}, "catch_t", "disagrees"),
        ("catch", 3, {"catch_millions": 0}, "catch_millions", "disagrees"),
        ("catch", 3, {"catch_millions": 100}, "catch_millions", "each fish would weigh 30.5 g"),
        ("catch", 3, {"catch_millions": 3}, "catch_millions", "disagrees with catch_t of 3047"),
        ("catch", 3, {"fishery": "Seine"}, "region, year, fishery", "duplicate of row 2: HG, 1981, seine"),
        ("catch", 3, {"fishery": "{trawl}"}, "fishery", "'{trawl}' is not a fishery"),
        ("catch", 3, {"region": None}, "region", "a value is needed"),
        ("ages", 4, {"age_3": None}, "age_3", "write 0 if no fish"),
        ("ages", 4, {"age_3": "?"}, "age_3", "not a number"),
        ("ages", 4, {"age_3": "35.9%"}, "age_3", "a proportion in percent"),
        ("ages", 4, {"age_9": -1}, "age_9", "negative"),
        ("ages", 4, dict.fromkeys(AGES, 0.111), "age_1 to age_9", "look like proportions"),
        ("weights", 5, {"age_2": 0.0635}, "age_2", "look like kilograms"),
        ("weights", 5, {"age_2": 63_500}, "age_2", "too heavy"),
        ("weights", 5, {"age_2": 0}, "age_2", "cannot be zero"),
        ("weights", 5, {"age_2": "NA"}, "age_2", "no gaps"),
        ("weights", 13, {"year": 1995}, "year", "HG has no row for 1992-1994"),
        ("index", 6, {"spawn_index_t": 0}, "spawn_index_t", "a zero index"),
        ("index", 6, {"year": "1980/81"}, "region, year", "duplicate of row 2"),
    ],
)
def test_one_fault_gives_one_located_problem(read, tmp_path, table, row, cells, column, cause):
    with pytest.raises(InputError) as raised:
        read(edited(table, row, **cells))
    (problem,) = raised.value.problems
    assert (problem.file, problem.row, problem.column) == (str(tmp_path / f"{table}.csv"), row, column)
    assert cause in problem.cause


def test_faults_in_all_files_are_reported_at_once(read):
    data = edited("catch", 3, catch_t=-1) | {"ages": edited("ages", 4, age_1="x")["ages"]}
    del data["weights"][5], data["index"]
    with pytest.raises(InputError) as raised:
        read(data)
    for cause in ("4 problems", "negative", "not a number", "no row for 1985", "index table is missing"):
        assert cause in str(raised.value)


@pytest.mark.parametrize(
    ("table", "convert", "message"),
    [
        ("weights", lambda row: [g / 1000 for g in row], r"kilograms.*\(and 11 more rows like it\)$"),
        ("ages", lambda row: [n / sum(row) for n in row], r"proportions.*\(and 23 more rows like it\)$"),
        ("ages", lambda row: [round(100 * n / sum(row), 1) for n in row], "proportions in percent"),
    ],
)
def test_a_table_in_the_wrong_unit_is_one_problem(read, table, convert, message):
    data = edited("catch", 2, catch_millions=30)
    for row in data[table][1:]:
        row[-9:] = convert(row[-9:])
    with pytest.raises(InputError, match=message) as raised:
        read(data)
    assert len(raised.value.problems) == 1


def test_whole_ages_that_sum_to_100_are_noted(read):
    data = tables()
    for row in data["ages"][1:]:
        row[3:] = [round(100 * n / sum(row[3:])) for n in row[3:]]
    warning = read(data).states[0].line
    assert warning.startswith("Warning: HG: ages table, 1981-1992") and "like percentages" in warning


def test_a_misspelled_optional_column_is_not_ignored(read):
    with pytest.raises(InputError, match=r"row 1, column catch_millions: .*misspelled.*'catch_milions'"):
        read(edited("catch", 1, catch_millions="catch_milions"))
    assert read(edited("catch", 1, catch_millions="catch_notes")).catch["catch_millions"].isna().all()


def test_ages_past_the_plus_group_are_not_ignored(read):
    data = tables()
    data["ages"] = [[*data["ages"][0], "age_10"], *([*row, 2] for row in data["ages"][1:])]
    with pytest.raises(InputError, match="column age_10: age_9 is the plus group"):
        read(data)


@pytest.mark.parametrize(
    ("table", "rows", "message"),
    [
        ("weights", 10, "HG has 9 years of weights; the model needs 10"),
        ("weights", 1, "no region to fit"),
        ("index", 1, "HG has no spawn index in 1981-1992"),
        ("ages", 1, "HG has no age sample"),
    ],
)
def test_a_fitted_region_must_be_complete(read, table, rows, message):
    data = tables()
    del data[table][rows:]
    with pytest.raises(InputError, match=f"{table}.csv: .*{message}"):
        read(data)


def test_a_region_with_no_catch_rows_is_read_with_a_warning(read):
    data = tables()
    del data["catch"][1:]
    (state,) = read(data).states
    assert state.line.startswith("Warning: HG has no rows in the catch table for 1981-1992")
    data["catch"] = edited("catch", 2, catch_t=0)["catch"][:2]
    assert not read(data).states


def test_other_regions_are_kept_and_checked_by_row_only(read):
    minor, short = tables("Area 27"), tables("CC", range(1981, 1984))
    data = joined(joined(tables(), short), {"catch": minor["catch"], "index": minor["index"]})
    found = read(data, regions=["QCI"])
    assert found.index["region"].unique().tolist() == ["HG", "CC", "A27"]
    assert found.notes[0] == "A27 has catch and index rows but no weights, so the model is not fitted to it"
    data["index"][-1][-1] = -1
    with pytest.raises(InputError, match="negative"):
        read(data, regions=["HG"])


@pytest.mark.parametrize(
    ("table", "cells", "note"),
    [
        (
            "index",
            {"year": 1970},
            "index rows outside the weight table's years (1981-1992) are not fitted: 1970",
        ),
        ("index", {"spawn_index_t": "NA"}, "years with a blank index count as not surveyed: 1981"),
        ("ages", dict.fromkeys(AGES, 0), "age rows with no fish count as no sample: 1981"),
        ("ages", dict.fromkeys(AGES), "age rows with no fish count as no sample: 1981"),
    ],
)
def test_unused_rows_are_noted(read, table, cells, note):
    assert read(edited(table, 2, **cells)).notes == (f"HG: {note}",)


def test_the_index_can_wait_or_be_given_as_a_frame(read):
    data = tables()
    header, *rows = data.pop("index")
    assert read(data, index=False).index.empty
    assert read(data, index=pd.DataFrame(rows, columns=header)).index.to_numpy().tolist() == rows
    with pytest.raises(InputError, match=r"the index frame.*zero index"):
        read(data, index=pd.DataFrame([["HG", 1981, 0]], columns=header))


def test_limits(read):
    assert len(read(tables(years=range(1001, 2001))).weights) == 1000
    with pytest.raises(InputError, match="2,001 years is over the limit of 1,000"):
        read(tables(years=range(1, 2002)))
    grid = {"regions": ["HG"], "spawn_weights": list(range(1, 1001))}
    check_config(grid | {"catch_weights": list(range(1, 101))})
    with pytest.raises(InputError, match="1,000,000 fits in the grid is over the limit"):
        check_config(grid | {"catch_weights": list(range(1, 1001))})


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["HG", 1981, -1]] * 200_001, "200,001 rows is over the limit of 200,000"),
        ([[f"R{i}", 1981, -1] for i in range(501)], "501 regions is over the limit of 500"),
        ([["HG", year, -1] for year in range(1, 2002)], "2,001 years is over the limit of 1,000"),
    ],
    ids=["rows", "regions", "years"],
)
def test_a_table_over_a_limit_is_refused_before_its_values_are_checked(read, tmp_path, rows, message):
    with pytest.raises(InputError) as raised:
        read(tables() | {"index": [["region", "year", "spawn_index_t"], *rows]})
    assert str(raised.value) == f"{tmp_path / 'index.csv'}: {message}"
