"""iSCAM files in the 2010 and 2020 layouts: synthetic ones, and DFO's where they are at hand."""

import re

import numpy as np
import pytest

from herring.errors import InputError
from herring.stock.reading import read_assessment, region_data
from tests.files.synthetic import as_dat, assert_same_tables, tables, write_folder

NEW, OLD = as_dat(tables(), 2020), as_dat(tables(), 2010)
FIRST_CATCH = "1981 2 1 1 0 1 2.947"


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        path = tmp_path / "HerringHG2020.dat"
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        return read_assessment(path, **options)

    return read


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return read_assessment(write_folder(tmp_path_factory.mktemp("clean"), tables()))


def assert_same_data(found, expected):
    arrays = (region_data(each, "HG")._replace(first_dive_year=None) for each in (found, expected))
    for one, other in zip(*arrays, strict=True):
        np.testing.assert_array_equal(one, other)


@pytest.mark.parametrize("text", [NEW, OLD], ids=["2020", "2010"])
@pytest.mark.parametrize(
    "save",
    [
        str,
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: ("# Données\n" + text).encode("cp1252"),
        lambda text: text.replace(" ", ",\t"),
        lambda text: text.replace(" #", "#").replace("\n", "#1 2\n\n"),
        lambda text: "\n".join(re.sub("#.*", "", text).split()),
        lambda text: " ".join(re.sub("#.*", "", text).split()),
    ],
    ids=[
        "clean",
        "BOM and CRLF",
        "Windows-1252",
        "commas and tabs",
        "touching comments",
        "one a line",
        "one line",
    ],
)
def test_a_dat_file_gives_what_its_tables_give(read, clean, text, save):
    found = read(save(text))
    assert_same_data(found, clean)
    assert found.first_dive_years == {"HG": 1988}


@pytest.mark.parametrize(
    "text",
    [
        re.sub(r"1 # has maturity\n.*", "0\n0", NEW),
        re.sub(r"1 # has maturity\n.*", "0", NEW),
        NEW.replace("0 # mean weight rows", "1\n1981 0.1 1 1 1 0 1 1"),
        NEW.replace("1 # mean weight tables\n0", "0"),
        NEW + "notes after the end\n",
    ],
)
def test_unused_parts_may_vary(read, clean, text):
    assert_same_tables(read(text), clean)


@pytest.mark.parametrize("layout", [2010, 2020])
def test_empty_blocks(read, layout):
    data = tables()
    data["ages"] = [row for row in data["ages"] if row[2] != "winter"]
    data["index"] = data["index"][:7]
    found = read(as_dat(data, layout))
    assert (len(found.ages), len(found.index), found.first_dive_years) == (16, 6, {"HG": 1994})


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\n999", "", "999 is missing"),
        (
            FIRST_CATCH,
            "1981 2 1 1 0 2.947",
            "row 25: row 1 of the 24 declared for catch needs 7 values, but .* 6",
        ),
        (FIRST_CATCH, "1981 2 1 1 0 1 2,947", "row 25: .* this line has 8"),
        (FIRST_CATCH, "1981 2 1 1 0 1 x", "row 25, column catch_t: 'x' is not a number$"),
        (FIRST_CATCH, "1981 2 1 1 0 1 -2", "row 25, column catch_t: -2000 is negative"),
        (FIRST_CATCH, "1981 2 1 1 0 3 2.947", "row 25, column type: catch type 3"),
        (FIRST_CATCH, "1981 4 1 1 0 1 2.947", "row 25, column gear: gear 4 has catch"),
        (FIRST_CATCH, "1981 3 1 1 0 1 2.947", "row 26, .*duplicate of row 25"),
        (FIRST_CATCH, "-" + FIRST_CATCH, "row 25, column year: -1981 is not a year"),
        ("24 # catch", "23 #", "row 48: the number of surveys should come here, but '1992'"),
        ("24 # catch", "999999999999 #", "row 49: row 25 of the 999999999999"),
        ("12 # weight", "11 #", "999 should come here"),
        ("1981 12.3455", "1981 0", "a zero index"),
        ("0 0.0405", "0 40.5", "too heavy.*kilograms"),
        ("1992 # nyr", "1994", "no row for 1993-1994"),
        ("1992 # nyr", "1000000000", "years is over the limit"),
        ("1992 # nyr", "1970", "before the first"),
        ("10 # nage", "15", "ages run from 2 to 15"),
        ("data\n1", "data\n2", "has 2 areas"),
        ("3 3 # survey", "3 1 #", "only type 3"),
        (NEW, "# nothing", "empty"),
        (NEW, "region,year\nHG,1951\n", "is not an iSCAM data file"),
    ],
    ids=lambda value: value[:30],
)
def test_faults(read, old, new, message):
    assert old in NEW
    with pytest.raises(InputError, match=message):
        read(NEW.replace(old, new, 1))


def test_the_declared_years_bound_the_model(read):
    found = read(NEW.replace("1992 # nyr", "1990"))
    assert region_data(found, "HG").last_year == 1990
    assert "HG: weights outside the file's years (1981-1990) are not used: 1991-1992" in found.notes


def test_length_samples_are_noted(read):
    found = read(NEW.replace("1 1 1 # ages", "2 1 1 #"))
    assert set(found.ages["fishery"]) == {"seine", "gillnet"}
    assert any("8 samples of length" in note for note in found.notes)


def test_a_surface_survey_in_the_dive_era_is_noted(read):
    found = read(NEW.replace("1990 13.2455 5", "1990 13.2455 4"))
    assert "HG: surface surveys after the first dive survey are fitted as dive surveys: 1990" in found.notes


def test_an_oversized_file_is_refused_unread(read):
    with pytest.raises(InputError, match="10,000,001 bytes is over the limit of 10,000,000"):
        read(bytes(10_000_001))


def test_regions_come_from_names_or_from_the_caller(read, tmp_path):
    renamed = read(NEW, regions=["CC"])
    assert set(renamed.weights["region"]) == {"CC"}
    assert "its name suggests HG" in renamed.notes[0]
    for name in ("SOGHerring2010.dat", "HerringA272020.dat", "sitka_2020.DAT"):
        (tmp_path / name).write_text(OLD)
    assert read_assessment(tmp_path).weights["region"].unique().tolist() == ["HG", "SoG", "A27", "sitka"]
    assert set(read_assessment({"Prince Rupert": tmp_path / "sitka_2020.DAT"}).catch["region"]) == {"PRD"}
    (tmp_path / "QCIHerring2010.dat").write_text(OLD)
    with pytest.raises(InputError, match="both for region HG"):
        read_assessment(tmp_path)


def test_faults_in_several_files_are_reported_at_once(tmp_path):
    (tmp_path / "HG.dat").write_text(NEW[:900])
    (tmp_path / "CC.dat").write_text(OLD.replace("1981 12.3455", "1981 0"))
    with pytest.raises(InputError, match=r"2 problems:\n.*CC.dat.*zero index.*\n.*HG.dat.*cut short"):
        read_assessment(tmp_path, regions=["HG", "CC"])


def test_dfo_files(dfo_data):
    """Each file is read again here by the shape of its lines, without the counts that it declares."""
    found = read_assessment(dfo_data / "dfo" / "iscam_2020")
    assert len(found.first_dive_years) == 7
    assert set(found.first_dive_years.values()) == {1988}
    for region in found.first_dive_years:
        text = (dfo_data / "dfo" / "iscam_2020" / f"Herring{region}2020.dat").read_text()
        rows = [[float(x) for x in line.split()] for line in re.findall(r"(?m)^\d{4}\t[^#\n]+$", text)]
        catch, index, by_age = (np.array([row for row in rows if len(row) == n]) for n in (7, 8, 14))
        data = region_data(found, region)
        assert data.years.tolist() == list(range(1951, 2021))
        places = catch[:, 1].astype(int) - 1, catch[:, 0].astype(int) - 1951
        np.testing.assert_allclose(data.catch_t[places], 1000 * catch[:, 6])
        np.testing.assert_allclose(data.spawn_index_t[index[:, 0].astype(int) - 1951], 1000 * index[:, 1])
        np.testing.assert_allclose(data.weight_g, 1000 * by_age[-70:, 5:])
        np.testing.assert_array_equal(data.fish_aged.sum(axis=(0, 1)), by_age[:-70, 5:].sum(axis=0))


@pytest.mark.parametrize("region", ["PRD", "SoG"])
def test_dfo_files_in_the_old_layout(dfo_data, region):
    path = dfo_data / "dfo" / "iscam_2010" / f"{region.upper()}Herring2010.dat"
    lines = re.findall(r"(?m)^ ?\d{4}[ \t][^#\n]+$", path.read_text())
    rows = [[float(x) for x in line.split()] for line in lines]
    catch, index, ages, weights = (np.array([row for row in rows if len(row) == n]) for n in (6, 5, 11, 10))
    data = region_data(read_assessment(path), region)
    np.testing.assert_allclose(data.catch_t.T, 1000 * catch[:, 1:4])
    np.testing.assert_allclose(data.spawn_index_t, 1000 * index[:, 1])
    np.testing.assert_allclose(data.weight_g, 1000 * weights[:, 1:])
    places = ages[:, 1].astype(int) - 1, ages[:, 0].astype(int) - 1951
    np.testing.assert_array_equal(data.fish_aged[places], ages[:, 2:])
    assert data.fish_aged.sum() == ages[:, 2:].sum()


@pytest.mark.parametrize("region", ["PRD", "SoG"])
def test_dfo_layouts_agree_on_the_early_years(dfo_data, region):
    old, new = (
        region_data(read_assessment(next((dfo_data / "dfo" / folder).glob(f"*{name}*"))), region)
        for folder, name in (("iscam_2010", region.upper()), ("iscam_2020", region))
    )
    assert old.years.tolist() == list(range(1951, 2011))
    # DFO has revised single values since, such as SoG's 1957 index, so this checks units and ages only.
    for name in ("catch_t", "spawn_index_t"):
        ratio = getattr(old, name).flat[:15] / getattr(new, name).flat[:15]
        assert np.median(ratio) == pytest.approx(1, abs=0.001)
    np.testing.assert_allclose(np.median(old.weight_g[:15] / new.weight_g[:15], axis=0)[1:4], 1, rtol=0.05)
