"""A table as people save it reads as the clean one does, or is refused with the cause."""

import csv
import datetime
import decimal
import gzip
import io

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest

from herring.errors import InputError
from herring.files.tables import Column, find_table, parse_table, read_table, table_file
from herring.stock.layouts import REGION
from tests.files.synthetic import as_csv, as_workbook

COLUMNS = [
    REGION._replace(filled=False),
    Column("year", "year"),
    Column("place", "text"),
    Column("catch_t", "number"),
    Column("start", "date"),
]
HEADER = [column.name for column in COLUMNS]
ROWS = [
    ["HG", 1951, "Baie Sèche", 12847.25, datetime.date(1951, 3, 24)],
    ["SoG", 2000, "Cœur, Île", 0.1, datetime.date(2000, 2, 1)],
    ["North", 2001, "Inlet", None, None],
]
TABLE = [HEADER, *ROWS]
CLEAN = as_csv(TABLE)


def floats(write):
    return lambda cell: write(cell) if isinstance(cell, float) else str(cell)


def dated(pattern):
    return as_csv(TABLE, cell=lambda c: c.strftime(pattern) if isinstance(c, datetime.date) else str(c))


def as_parquet(table):
    data = io.BytesIO()
    pyarrow.parquet.write_table(table, data)
    return data.getvalue()


FRENCH = as_csv(TABLE, ";", floats(lambda x: f"{x:,}".replace(",", "\u00a0").replace(".", ",")))
SAVED = {
    "clean": CLEAN,
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "French Excel": FRENCH.replace("\n", "\r\n").encode("cp1252"),
    "sep line": "sep=;\n" + FRENCH,
    "semicolons and points": as_csv(TABLE, ";"),
    "quoted decimal commas": as_csv(TABLE, cell=floats(lambda x: str(x).replace(".", ","))),
    "tabs": as_csv(TABLE, "\t").encode("utf-16"),
    "all quoted": as_csv(TABLE, quoting=csv.QUOTE_ALL),
    "title": "Catch by region, year and place\nregion year\n,,,,\n" + CLEAN,
    "blank rows": "\n" + CLEAN.replace("\n", "\n\n,,,,\n  \n"),
    "comments": CLEAN + "# checked, twice\n",
    "header repeated": as_csv([HEADER, ROWS[0], HEADER, *ROWS[1:]]),
    "column order": as_csv([[*row[::-1], "extra"] for row in TABLE]),
    "header spelling": as_csv([["Région", " YEAR ", "Place", "Catch (t)", "Start"], *ROWS]),
    "padding": as_csv(TABLE, cell=lambda cell: f"  {cell} "),
    "space after the delimiter": as_csv(TABLE, quoting=csv.QUOTE_ALL).replace('","', '", "'),
    "delimiter ends each row": as_csv([HEADER, *([*row, None] for row in ROWS)]),
    "delimiter ends the header": as_csv([[*HEADER, None], *ROWS]),
    **{na: CLEAN.replace("Inlet,,", f"Inlet,{na},{na}") for na in ("NA", "#N/A", "NaN", "null")},
    "thousands": as_csv(TABLE, cell=floats(lambda x: f"{x:,}")),
    "exponents": as_csv(TABLE, cell=floats(lambda x: f"{x:.6E}")),
    "seasons": CLEAN.replace(",1951,", ",1950/51,").replace(",2000,", ",19990,").replace("2001", "2000-2001"),
    "region names": CLEAN.replace("HG", "Haida Gwaii").replace("SoG", "SOG"),
    **{
        pattern: dated(pattern)
        for pattern in (
            *("%d/%m/%Y", "%m/%d/%Y", "%Y/%m/%d", "%d.%m.%Y", "%Y%m%d", "%d-%b-%y", "%A, %B %d, %Y"),
            *("%m/%d/%y 00:00:00", "%Y-%m-%dT08:30:00Z", "%m/%d/%Y 12:00 AM"),
        )
    },
    "French dates": CLEAN.replace("1951-03-24", "24 mars 1951").replace("2000-02-01", "1er févr. 2000"),
    "Excel day numbers": CLEAN.replace("1951-03-24", "18711").replace("2000-02-01", "36557"),
    "workbook": as_workbook(
        {"Notes": [["Read me"]], "Data": [["Title"], [], HEADER, ROWS[0], [], *ROWS[1:]]}
    ),
    "workbook of text": as_workbook({"Data": [[c and str(c) for c in row] for row in TABLE]}),
    "Parquet": as_parquet(pa.Table.from_pylist([dict(zip(HEADER, row, strict=True)) for row in ROWS])),
}


def parse(data, columns=COLUMNS, problems=None):
    return parse_table(data.encode() if isinstance(data, str) else data, "t.csv", columns, problems)


def column_of(kind, *cells, delimiter=",", **options):
    text = as_csv([["n", "x"], *([1, cell] for cell in cells)], delimiter)
    column = REGION._replace(name="x") if kind == "region" else Column("x", kind, **options)
    return parse(text, [Column("n", "integer"), column])["x"].tolist()


@pytest.mark.parametrize("form", SAVED)
def test_each_saved_form_gives_the_same_table(form):
    frame = parse(SAVED[form])
    assert list(frame) == HEADER
    assert frame["region"].tolist() == ["HG", "SoG", "North"]
    assert frame["place"].tolist() == ["Baie Sèche", "Cœur, Île", "Inlet"]
    np.testing.assert_array_equal(frame[["year", "catch_t"]], [[1951, 12847.25], [2000, 0.1], [2001, np.nan]])
    assert frame["start"].tolist() == [pd.Timestamp(1951, 3, 24), pd.Timestamp(2000, 2, 1), pd.NaT]
    assert frame.dtypes.equals(parse(CLEAN).dtypes)


def test_columns_aligned_with_spaces():
    frame = parse("  year   catch_t\n  1951     10.5\n  1952  2000\n", [COLUMNS[1], COLUMNS[3]])
    assert frame.to_numpy().tolist() == [[1951, 10.5], [1952, 2000]]


def test_rows_are_numbered_as_an_editor_shows_them():
    assert parse(CLEAN).index.tolist() == [2, 3, 4]
    assert parse("Title\n\n" + CLEAN.replace("\nNorth", "\n\nNorth")).index.tolist() == [4, 5, 7]
    assert parse(CLEAN.replace("Baie Sèche", '"Baie\nSèche"')).index.tolist() == [2, 4, 5]
    assert parse(SAVED["workbook"]).index.tolist() == [4, 6, 7]


@pytest.mark.parametrize("delimiter", [",", ";"])
def test_decimals_are_correctly_rounded(delimiter):
    texts = [repr(x) for x in np.random.default_rng(1).lognormal(0, 8, 500).tolist()]
    texts += ["9007199254740993", "0.1000000000000000055511151231257827"]
    assert column_of("number", *texts, delimiter=delimiter) == [float(text) for text in texts]


@pytest.mark.parametrize(
    ("kind", "delimiter", "cells", "expected"),
    [
        ("number", ",", ["1,234", "987"], [1234, 987]),
        ("number", "\t", ["1,234", "2.5"], [1234, 2.5]),
        ("number", "\t", ["1,234", "1,234,567"], [1234, 1234567]),
        ("number", ";", ["1,234", "2,5"], [1.234, 2.5]),
        ("number", ";", ["1.234", "2.000,5"], [1234, 2000.5]),
        ("number", ";", ["1.234", "0.125"], [1.234, 0.125]),
        ("number", ",", ["1.234", "−2", "1 234"], [1.234, -2, 1234]),
        ("integer", ";", ["1,234", "7"], [1234, 7]),
        (
            "year",
            ",",
            ["19501", "19590", "19990", "1999-00", "1950–51", "1951.0"],
            [1951, 1960, 2000, 2000, 1951, 1951],
        ),
        ("boolean", ",", ["TRUE", "no", "1", "0", "Vrai", "-1"], [True, False, True, False, True, True]),
        ("region", ",", ["qci", "Area 2W", "Georgia\nStrait", " Sitka "], ["HG", "A2W", "SoG", "Sitka"]),
        ("text", ",", ["007", "None"], ["007", "None"]),
    ],
)
def test_cells(kind, delimiter, cells, expected):
    assert column_of(kind, *cells, delimiter=delimiter) == expected


@pytest.mark.parametrize(
    ("kind", "delimiter", "cells", "cause"),
    [
        ("number", ";", ["1,234", "5"], "ambiguous: it is 1.234 or 1234"),
        ("number", ";", ["1.234", "5"], "ambiguous"),
        ("number", "\t", ["1,234", "5"], "ambiguous"),
        ("number", ",", ["1,234", "5678"], "ambiguous"),
        ("number", ",", ["1,23", "4.5"], "decimal comma"),
        ("number", ",", ["12 t"], "'12 t' is not a number"),
        ("number", ",", ["1_000"], "not a number"),
        ("number", ",", ["inf"], "not a finite number"),
        ("number", ",", ["1e999"], "not a finite number"),
        ("number", ",", ["-"], "zero or missing"),
        ("number", ",", ["#DIV/0!"], "not a number"),
        ("integer", ",", ["2.5"], "not a whole number"),
        ("year", ",", ["1950/52"], "ends in 1951"),
        ("year", ",", ["19503"], "ends in 1951"),
        ("year", ",", ["-1951"], "not a year"),
        ("date", ",", ["01/02/2024"], "day or month could be first"),
        ("date", ",", ["01/02/2024", "13/02/2024", "02/13/2024"], "both orders"),
        ("date", ",", ["24/03/51"], "two digits"),
        ("date", ",", ["2023-02-29"], "not a date"),
        ("region", ",", ["HG\nsee note"], "not a region's name"),
        ("boolean", ",", ["maybe"], "not true or false"),
    ],
)
def test_cells_that_cannot_be_read(kind, delimiter, cells, cause):
    with pytest.raises(InputError, match=f"^t.csv, row 2, column x: .*{cause}"):
        column_of(kind, *cells, delimiter=delimiter)


def test_another_column_can_show_the_decimal_mark():
    columns = [Column("a", "number"), Column("b", "number")]
    assert parse("a;b\n1,234;0,5\n", columns).to_numpy().tolist() == [[1.234, 0.5]]
    assert parse("a;b\n1,234;0.5\n", columns).to_numpy().tolist() == [[1234, 0.5]]


@pytest.mark.parametrize(
    ("pad", "expected"),
    [
        (str, ["Dive ", "Surface", "Dive"]),
        (lambda cell: f" {cell}  ", ["Dive ", "Surface", "Dive"]),
        (lambda cell: str(cell).ljust(10), ["Dive", "Surface", "Dive"]),
    ],
)
def test_unstripped_text_keeps_its_own_spaces_and_loses_the_padding(pad, expected):
    text = as_csv([["year", "method"], [1951, "Dive "], [1952, "Surface"], [1953, "Dive"]], cell=pad)
    assert parse(text, [COLUMNS[1], Column("method", "text", strip=False)])["method"].tolist() == expected


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "the file is empty"),
        ("a,b\n1,2\n", "no header row with the columns region, year.*found 'a', 'b'"),
        (CLEAN.replace("catch_t", "cach_t"), "row 1, column catch_t: .* missing; the nearest is 'cach_t'"),
        (as_csv([[*row, row[1]] for row in TABLE]), "column year: the header has this column 2 times"),
        (CLEAN[:-5], "row 4: has 3 cells where the header has 5"),
        (CLEAN.replace("Inlet,,", "Inlet,1,234,"), "row 4: has 6 cells .* needs quotation marks"),
        (CLEAN.replace("2000-02-01", '"2000-02-01'), "row 3: a quotation mark opens here"),
        (CLEAN.replace("1951-03", '"1951-03').replace('"Cœur, Île"', 'x"'), "row 2: a quotation mark"),
        (CLEAN.encode("utf-16")[:-1], "starts as UTF-16 text, but is cut short"),
        (CLEAN.encode() + b"\0\0", "zero byte"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "old .xls workbook"),
        (gzip.compress(CLEAN.encode()), "compressed"),
        (SAVED["workbook"][:900], "is damaged"),
        (SAVED["Parquet"][:-9], "damaged or incomplete Parquet"),
        (as_workbook({"Old": TABLE, "New": TABLE}), "sheets 'Old' and 'New' could each be"),
        (as_workbook({"A": [HEADER, ["HG", 1951, "x", "=1+1"]]}), "row 2, column catch_t: .*no saved result"),
        (
            as_workbook({"A": [HEADER, ["HG", datetime.date(2001, 2, 1)]]}),
            "column year: .*is a date, not a year",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_files_that_cannot_be_read(data, message):
    with pytest.raises(InputError, match=message):
        parse(data)


def test_problems_are_collected_and_the_rest_is_read():
    problems = []
    frame = parse(CLEAN.replace("12847.25", "x").replace("2001", "y") + "HG,1\n", problems=problems)
    assert {(problem.row, problem.column) for problem in problems} == {(2, "catch_t"), (4, "year"), (5, None)}
    np.testing.assert_array_equal(frame["catch_t"], [np.nan, 0.1, np.nan])


def test_optional_filled_and_aliased_columns():
    columns = [
        Column("year", "year", aliases=("season",), filled=True),
        Column("n", "number", required=False),
    ]
    frame = parse("Season\n1950/51\n", columns)
    np.testing.assert_array_equal(frame, [[1951, np.nan]])
    assert parse("season,year\n1,1951\n", columns)["year"].tolist() == [1951]
    with pytest.raises(InputError, match="row 3, column year: a value is needed"):
        parse("year,n\n1951,1\n,2\n", columns)


def test_parquet_types():
    table = pa.table(
        {
            "region": pa.array(["QCI", None]).dictionary_encode(),
            "year": pa.array([19501, 1952], pa.int32()),
            "place": pa.nulls(2),
            "catch_t": [decimal.Decimal("0.1"), None],
            "start": pa.array([datetime.datetime(1951, 3, 24, 9), None], pa.timestamp("ns")),
        }
    )
    first = parse(as_parquet(table)).drop(columns="place").iloc[0]
    assert first.tolist() == ["HG", 1951, 0.1, pd.Timestamp(1951, 3, 24)]


def test_limits_are_refused_before_reading(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text(CLEAN)
    with pytest.raises(InputError, match="3 rows is over the limit of 2"):
        read_table(path, COLUMNS, most_rows=2)
    with path.open("wb") as sparse:
        sparse.truncate(600_000_000)
    with pytest.raises(InputError, match="600,000,000 bytes is over the limit"):
        read_table(path, COLUMNS)


def test_finding_a_table(tmp_path):
    for name in (
        "CATCH.Tsv",
        "~$catch.xlsx",
        "._catch.csv",
        "catch.pdf",
        "ages.csv",
        "ages.xlsx",
        "index.xls",
    ):
        (tmp_path / name).touch()
    assert find_table(tmp_path, "catch") == tmp_path / "CATCH.Tsv"
    for name, message in [("ages", "keep one"), ("index", "save it as .xlsx"), ("age", "nearest is 'ages'")]:
        with pytest.raises(InputError, match=message):
            find_table(tmp_path, name)
    with pytest.raises(InputError, match="no such folder"):
        find_table(tmp_path / "absent", "catch")


def test_a_workbook_stands_for_a_folder(tmp_path):
    book = tmp_path / "all.xlsx"
    book.write_bytes(as_workbook({"Old": TABLE[:2], "Catch": TABLE}))
    assert len(read_table(find_table(book, "catch"), COLUMNS)) == 3
    assert table_file(find_table(book, "old")) == book
