"""Synthetic model folders, laid out as DFO's are."""

import pytest

from herring.errors import InputError
from herring.states import Severity
from herring.steps.sources import _has_index, assessment_files
from herring.stock.model_folder import DatNote
from herring.stock.reading import read_assessment
from tests.files.synthetic import as_dat, tables, write_folder

DATA, LATER = as_dat(tables(), 2020), as_dat(tables(years=range(1981, 1994)), 2020)
OUTPUT = "ParName Value Gradient\nlog_ro 7.2 1e-05\n"


@pytest.fixture
def write(tmp_path):
    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        return tmp_path

    return write


def model(folder, name, data=DATA):
    return {
        f"{folder}/{name}.dat": data,
        f"{folder}/iscam.dat": f"#old.dat\n{name}.dat # data\n{name}.ctl\n{name}.pfc\n",
        f"{folder}/{name}.ctl": "7\n999\n",
        f"{folder}/iscam.rep": "sbt\n1 2 3\n",
        f"{folder}/gradient.dat": OUTPUT,
        f"{folder}/retrospectives/retro-01/{name}.dat": data,
    }


def said(found, kind):
    return [state for state in found.states if state.kind is kind]


def last_years(found):
    return found.weights.groupby("region")["year"].max().to_dict()


def test_a_sub_folder_for_each_region(write):
    root = write(
        model("HG/AM2", "HerringHG2020")
        | model("SOG/AM2", "data", LATER)
        | model("Bay", "data")
        | {"HG/notes.dat": OUTPUT, "Trial/Trial.dat": DATA.replace("1981 2 1 1 0 1 ", "1981 6 1 1 0 1 ")}
    )
    found = read_assessment(root)
    assert last_years(found) == {"HG": 1992, "SoG": 1993, "Bay": 1992}
    assert [len(said(found, kind)) for kind in (DatNote.RUN_FILE_FOLLOWED, DatNote.PASSED_OVER)] == [3, 4]
    assert "gear 6 has catch" in said(found, DatNote.STOCK_LEFT_OUT)[0].text
    with pytest.raises(InputError, match="gear 6 has catch"):
        read_assessment(root, regions=["Trial"])
    watched = assessment_files(str(root))
    assert set(found.files) < set(watched) and len(found.files) == 6
    assert all(path.suffix == ".dat" and "retrospectives" not in path.parts for path in watched)
    assert _has_index(str(root))


@pytest.mark.parametrize("listed", ["../herringhg.DAT", "..\\HerringHG.dat", '"../HerringHG.dat" a.ctl'])
@pytest.mark.parametrize("given", ["run", "run/RUN.dat"])
def test_a_list_is_followed_and_its_data_are_watched(write, listed, given):
    root = write({"HerringHG.dat": DATA, "run/RUN.dat": f"{listed}\nb.ctl\n"})
    for source in (str(root / given), {"HG": str(root / given)}):
        assert last_years(read_assessment(source)) == {"HG": 1992}
        assert [path.resolve() for path in assessment_files(source)] == [
            root / "run/RUN.dat",
            root / "HerringHG.dat",
        ]


def test_a_list_chooses_among_a_regions_files_but_hides_no_newer_year_or_other_region(write):
    files = {"HG2020.dat": DATA, "HG2021.dat": LATER, "CC.dat": DATA, "Template.dat": DATA}
    found = read_assessment(write(files | {"iscam.dat": "Examples/hg/HG2020.dat\nHG.ctl\n"}))
    assert last_years(found) == {"HG": 1992, "CC": 1992}
    assert "HG2021.dat runs to 1993" in said(found, DatNote.LATER_DATA_UNLISTED)[0].text
    assert "Template.dat is not used" in said(found, DatNote.PASSED_OVER)[0].text


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"iscam.dat": "gone.dat\ngone.ctl\n"}, "list of file names, but .* gone.dat, is not there"),
        ({"gradient.dat": OUTPUT}, "gradient.dat: is not an iSCAM data file"),
        ({"HG.dat": DATA, "A27.dat": OUTPUT}, "A27.dat: is not an iSCAM data file"),
        ({"a.dat": "a.dat\n"}, "is iSCAM's list of file names, and no data file"),
        (model("HG/AM1", "HG") | model("HG/AM2", "HG"), "AM1.*AM2.* are both for region HG"),
    ],
)
def test_faults(write, files, message):
    with pytest.raises(InputError, match=message):
        read_assessment(write(files))


def test_tables_come_before_dat_files(write):
    root = write({"HG.dat": LATER})
    data = tables()
    del data["index"]
    write_folder(root, data)
    assert last_years(read_assessment(root, index=False)) == {"HG": 1992}
    assert root / "catch.csv" in assessment_files(str(root))
    assert not _has_index(str(root))


@pytest.mark.parametrize(
    ("name", "header", "region", "suggested"),
    [
        ("HerringHG2020", "", "CC", "name suggests HG"),
        ("sog_2020_final", "", "Bay", "name suggests SoG"),
        ("HerringCC2020", "# Region(s):\tHaida Gwaii\n# Laid out as for CC\n", "CC", "header suggests HG"),
        ("data", "# Strait of Georgia herring, 2020\n", "PRD", "header suggests SoG"),
        ("QCIHerring2010", "# Region(s):\tHaida Gwaii\n", "HG", None),
        ("PRDHerring2010", "# Copied from qci2010_final.dat. Edited by SG.\n", "PRD", None),
        ("HG_north", "", "HG north", None),
    ],
)
def test_a_file_of_another_region_is_a_grave_warning(write, name, header, region, suggested):
    path = write({f"{name}.dat": header + DATA}) / f"{name}.dat"
    for found in (read_assessment(path, regions=[region]), read_assessment({region: path})):
        states = [
            (each.severity, each.region, suggested in each.text) for each in said(found, DatNote.WRONG_REGION)
        ]
        assert states == ([(Severity.GRAVE, region, True)] if suggested else [])


def test_a_file_in_another_regions_folder_is_a_grave_warning(write):
    found = read_assessment(write(model("CC/AM2", "HerringHG2020")))
    assert [state.region for state in said(found, DatNote.WRONG_REGION)] == ["CC"]


@pytest.mark.parametrize("folder", ["iscam_2010", "iscam_2020"])
def test_dfo_files_raise_no_warning_of_their_own(dfo_data, folder):
    found = read_assessment(dfo_data / "dfo" / folder)
    assert [state for state in found.states if isinstance(state.kind, DatNote)] == []
