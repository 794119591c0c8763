"""Tables in other units, numberings and languages, and paths and files as people give them."""

import io
import shutil
import zipfile

import pandas as pd
import pytest

import herring
from herring.cli import main
from herring.config.reading import check_config
from herring.errors import InputError
from herring.stock.reading import read_assessment
from tests.files.synthetic import FISHERIES, as_workbook, tables, write_folder
from tests.support import ROOT

CASES = ROOT / "tests" / "data" / "cases"


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return read_assessment(write_folder(tmp_path_factory.mktemp("clean"), tables()))


def assert_read_as(clean, found, *notes):
    for mine, expected in zip(found[:4], clean[:4], strict=True):
        pd.testing.assert_frame_equal(mine, expected, check_exact=True)
    added = [state for state in found.states if state not in clean.states]
    assert [(state.kind, state.table, state.label) for state in added] == [(*each, "note") for each in notes]


def rewritten(table, first, headers, cell=lambda value: value):
    """The synthetic tables, with other headers from column `first` on and their cells changed."""
    data, last = tables(), first + len(headers)
    data[table] = [
        [*row[:first], *(map(cell, row[first:last]) if number else headers), *row[last:]]
        for number, row in enumerate(data[table])
    ]
    return data


@pytest.mark.parametrize(
    ("table", "first", "headers", "size"),
    [
        ("catch", 3, ["catch_kt"], 1000),
        ("catch", 3, ["Catch (kt)"], 1000),
        ("catch", 3, ["Catch (1,000 t)"], 1000),
        ("catch", 3, ["catch_kg"], 0.001),
        ("index", 2, ["spawn_index_kt"], 1000),
        ("weights", 2, [f"Age {age} (kg)" for age in range(1, 10)], 1000),
    ],
)
def test_a_stated_unit_is_converted_exactly(clean, tmp_path, table, first, headers, size):
    data = rewritten(table, first, headers, lambda value: value / size)
    assert_read_as(clean, read_assessment(write_folder(tmp_path, data)), ("unit_converted", table))


def test_a_frame_or_a_parquet_file_may_state_its_unit(clean, tmp_path):
    index = clean.index.assign(spawn_index_kt=clean.index.spawn_index_t / 1000).drop(columns="spawn_index_t")
    index.to_parquet(tmp_path / "kt.parquet")
    for given in (index, tmp_path / "kt.parquet"):
        found = read_assessment(clean.files[0].parent, index=given)
        assert_read_as(clean, found, ("unit_converted", "index"))


@pytest.mark.parametrize("header", ["age_{}", "a{}", "{}"])
@pytest.mark.parametrize(("table", "first"), [("ages", 3), ("weights", 2)])
def test_ages_two_to_ten(clean, tmp_path, table, first, header):
    data = rewritten(table, first, [header.format(age) for age in range(2, 11)])
    assert_read_as(clean, read_assessment(write_folder(tmp_path, data)), ("ages_from_two", table))


def test_a_workbook_in_all_of_dfos_conventions(clean, tmp_path):
    data = rewritten("weights", 2, [f"a{age}_kg" for age in range(2, 11)], lambda grams: grams / 1000)
    data["ages"] = rewritten("ages", 3, range(2, 11))["ages"]
    data["catch"] = rewritten("catch", 2, ["gear"], lambda name: FISHERIES.index(name) + 1)["catch"]
    (tmp_path / "all.xlsx").write_bytes(as_workbook(data))
    assert_read_as(
        clean,
        read_assessment(tmp_path / "all.xlsx"),
        ("gears_numbered", "catch"),
        ("ages_from_two", "ages"),
        ("unit_converted", "weights"),
        ("ages_from_two", "weights"),
    )


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (rewritten("catch", 2, ["gear"], lambda _: 4), "'4' is not a fishery"),
        (rewritten("catch", 3, ["catch_tons"]), "column catch_t: this column is missing"),
        (rewritten("ages", 3, [f"{age}+" for age in range(2, 11)]), "column age_1: this column is missing"),
        (rewritten("ages", 3, [2, 3, 4, 5, 6, 7, 8, 11, 10]), "column age_9: this column is missing"),
        (rewritten("ages", 3, range(2, 11), lambda n: -n if n == 120 else n), "column age_4: -120 is neg"),
        (
            tables() | {"ages": [[*row, 3 if i else 10] for i, row in enumerate(tables()["ages"])]},
            "two ways.*ages 2-10 are age_1-age_9",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_would_be_a_guess_is_refused(tmp_path, data, message):
    with pytest.raises(InputError, match=message):
        read_assessment(write_folder(tmp_path, data))


@pytest.mark.parametrize(
    ("case", "index", "adults_t"),
    [("ages_two_to_ten", None, 37_748), ("french_spawn_csv", "frai.csv", 43_254)],
)
def test_the_synthetic_cases_give_their_right_forecasts(case, index, adults_t):
    data = herring.read(CASES / case / "data", index=index and CASES / case / index)
    assert herring.fit(data, "Bay").stock.forecast.adults_t == pytest.approx(adults_t, abs=1)


def test_a_spawn_listed_twice_in_french_is_found(clean, tmp_path):
    text = (CASES / "french_spawn_csv" / "frai.csv").read_text(encoding="utf-8")
    (tmp_path / "frai.csv").write_text(text + text.splitlines()[1], encoding="cp1252")
    with pytest.raises(InputError, match="duplicate of row 2"):
        read_assessment(clean.files[0].parent, index=tmp_path / "frai.csv")


def test_a_tilde_is_the_home_folder(clean, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.chdir(write_folder(tmp_path / "data", tables()))
    shutil.copytree(ROOT / "tests" / "data" / "spawn" / "survey", tmp_path / "survey")
    assert_read_as(clean, herring.read("~/data", index="~/data/index.csv"))
    assert main(["spawn-index", "~/survey", "--out=~/out", "--years", "2001"]) == 0
    assert (tmp_path / "out" / "by_year.parquet").exists()
    assert herring.open_results("~/out")["by_year"].equals(
        herring.spawn_index("~/survey", (2001, 2001)).by_year
    )
    with pytest.raises(InputError, match=f"{tmp_path}/HG.dat: no such file"):
        herring.read({"HG": "~/HG.dat"})

    data = {"assessment": {"HG": "~/HG.dat"}, "survey": "~/s", "index": "~old.csv", "published": "~/p"}
    others = {"advice": {"trawl": {"tows": "~/t"}}, "biology": {"covariates": "~/c"}}
    config = check_config({"regions": ["HG"], "results": "~/r", "data": data, **others})
    paths = config.results, config.data.assessment["HG"], config.data.survey, config.data.published
    paths += config.advice.trawl.tows, config.biology.covariates
    assert paths == tuple(f"{tmp_path}/{name}" for name in ("r", "HG.dat", "s", "p", "t", "c"))
    assert config.data.index == "~old.csv"


def open_document():
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
    return data.getvalue()


@pytest.mark.parametrize(
    ("name", "contents"),
    [("a.xls", b"\xd0\xcf\x11\xe0" + bytes(100)), ("a.ods", open_document()), ("a.xlsx", open_document())],
    ids=["xls", "ods", "renamed ods"],
)
def test_other_workbooks_are_to_be_saved_as_xlsx(clean, tmp_path, name, contents):
    book, folder = tmp_path / name, clean.files[0].parent
    book.write_bytes(contents)
    readings = [
        lambda: herring.read(book),
        lambda: herring.read(folder, index=book),
        lambda: herring.read(folder, index=book / "index"),
        lambda: herring.spawn_index(book),
    ]
    if book.suffix != ".xlsx":
        readings += [lambda: herring.read(tmp_path), lambda: herring.spawn_index(tmp_path)]
    for read in readings:
        with pytest.raises(InputError, match=r"save it as \.xlsx"):
            read()
