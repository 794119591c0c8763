"""These tests cover unknown columns, and an index with no region. The data are synthetic."""

import pandas as pd
import pytest

from herring.errors import InputError
from herring.stock.layouts import Findings
from herring.stock.numbering import load_table
from herring.stock.public_index import load_index
from herring.stock.reading import read_assessment
from tests.files.synthetic import tables, write_folder
from tests.support import ROOT

SOUND = ROOT / "tests/data/cases/survey_column_lost/sound"
WRITERS = {"csv": "to_csv", "xlsx": "to_excel", "parquet": "to_parquet"}


def loaded(tmp_path, table, frame, suffix="csv"):
    """Return one table as read from a file, and each state's code with the column that it names."""
    path, findings = tmp_path / f"{table}.{suffix}", Findings()
    getattr(frame, WRITERS[suffix])(path, index=False)
    found = load_index(path, findings) if table == "index" else load_table(path, table, findings)
    assert not findings.problems
    return found, [(each.kind, each.message["values"].get("column")) for each in findings.states]


@pytest.mark.parametrize(
    ("table", "header", "values", "expected"),
    [
        ("index", "Spawn index (revised)", "spawn_index_t * 7", ("column_skipped", "spawn_index_t")),
        ("index", "corrected", "spawn_index_t * 1.1", ("column_like_another", "spawn_index_t")),
        ("index", "copy", "spawn_index_t", None),
        ("index", "index cv", "year * 0 + 0.3", None),
        ("index", "share north", "spawn_index_t / 1e5", None),
        ("catch", "Catch (millions of fish)", "catch_t / 110", ("column_skipped", "catch_millions")),
        ("catch", "fish", "catch_t / 110 * 1e6", ("column_like_another", "catch_millions")),
        ("catch", "catch_sok", "year * 0 + 91", ("column_skipped", "catch_t")),
        ("catch", "boats", "year % 7 + 1", None),
        ("ages", "age 10 and over", "age_9 // 2", ("column_skipped", "age_9")),
        ("ages", "total", "age_1 + age_2 + age_3 + age_4 + age_5 + age_6 + age_7 + age_8 + age_9", None),
        ("weights", "oldest", "age_9 * 1.03", ("column_like_another", "age_9")),
        ("weights", "n", "year * 0 + 100", None),
    ],
)
def test_a_skipped_column_is_named_if_it_looks_meant(tmp_path, table, header, values, expected):
    frame = pd.read_csv(SOUND / f"{table}.csv")
    frame[header] = frame.eval(values)
    assert loaded(tmp_path, table, frame)[1] == ([expected] if expected else [])


@pytest.mark.parametrize(("header", "suffix"), [("Type", "csv"), ("", "xlsx"), ("Méthode", "parquet")])
def test_survey_methods_are_read_under_any_header(tmp_path, header, suffix):
    sound = pd.read_csv(SOUND / "index.csv")
    frame = sound.rename(columns={"survey": header}).assign(notes="checked")
    found, states = loaded(tmp_path, "index", frame, suffix)
    assert found.survey.tolist() == sound.survey.tolist() and states == [("column_read_as_survey", None)]


def test_survey_methods_in_a_code_of_their_own_are_named(tmp_path):
    frame = pd.read_csv(SOUND / "index.csv")
    frame["SurveyType"] = frame.pop("survey").str[0]
    assert loaded(tmp_path, "index", frame)[1] == [("column_skipped", "survey")]


@pytest.fixture
def two_regions(tmp_path):
    data = {name: rows + tables("SoG")[name][1:] for name, rows in tables("HG").items()}
    return write_folder(tmp_path / "tables", data)


def one_region(path):
    path.write_text("Année;Indice du frai (kt);Nord\n1991;13,5;0,4\n1992;14,25;0,5\n")
    return path


@pytest.mark.parametrize(("name", "regions"), [("spawn-sog.csv", None), ("frai.csv", ["SoG"])])
def test_an_index_with_no_region_replaces_only_that_regions(two_regions, tmp_path, name, regions):
    index = read_assessment(two_regions, index=one_region(tmp_path / name), regions=regions).index
    assert index.query("region == 'SoG'").spawn_index_t.tolist() == [13_500, 14_250]
    assert len(index.query("region == 'HG'")) == 11


@pytest.mark.parametrize(
    ("name", "regions", "cause"),
    [("frai.csv", None, "not clear which region"), ("spawn-hg.csv", ["SoG"], "suggests HG and not SoG")],
)
def test_an_index_with_no_region_is_refused_if_its_region_is_in_doubt(
    two_regions, tmp_path, name, regions, cause
):
    with pytest.raises(InputError, match=f"{name}, column region: .*{cause}"):
        read_assessment(two_regions, index=one_region(tmp_path / name), regions=regions)


def test_the_shares_beside_a_pasted_index_show_its_decimal_mark(tmp_path):
    (tmp_path / "spawn.txt").write_text("Year\tSpawn index\tNorth\n1990\t14,790\t0.41\n")
    assert load_index(tmp_path / "spawn.txt", Findings(), regions=["Bay"]).spawn_index_t.tolist() == [14_790]
