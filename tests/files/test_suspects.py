"""Slips that a reader accepts and a fit would swallow. The stock called Bay is synthetic."""

import re

import numpy as np
import pandas as pd
import pytest

import herring
from herring.cli import main
from herring.errors import InputError
from herring.stock.layouts import AGES, LAYOUTS
from herring.stock.reading import read_assessment, region_data
from herring.stock.suspects.settings import check_cutoff, check_dive_year
from tests.files.synthetic import as_dat
from tests.support import ROOT, bundled_tables

pytestmark = pytest.mark.filterwarnings("ignore::herring.HerringWarning")
CASES = ROOT / "tests" / "data" / "cases"
VALUES = {"catch": ["catch_t"], "ages": AGES, "weights": AGES, "index": ["spawn_index_t"]}


def frames_of(folder):
    frames = {name: pd.read_csv(folder / f"{name}.csv") for name in LAYOUTS}
    return {name: frame.astype(dict.fromkeys(VALUES[name], float)) for name, frame in frames.items()}


def scale(frames, table, rows, factor, columns=None):
    frame = frames[table]
    chosen, columns = frame.eval(rows), columns or VALUES[table]
    frame.loc[chosen, columns] = (frame.loc[chosen, columns] * factor).round(6)


@pytest.fixture
def bay():
    """2001-2015, with no slip. 2015 is row 16 of the index and weights, and rows 44-46 of the others."""
    frames = frames_of(CASES / "slip_in_one_cell" / "data")
    scale(frames, "index", "year == 2015", 0.001)
    return frames


@pytest.fixture
def read(tmp_path):
    def read(frames, **options):
        for name, frame in frames.items():
            frame.to_csv(tmp_path / f"{name}.csv", index=False)
        return read_assessment(tmp_path, **options)

    return read


def codes(tables):
    return [(state.kind.value, state.table, state.year) for state in tables.warnings]


@pytest.mark.parametrize(
    ("case", "said"),
    [
        ("slip_in_one_cell", r"index table, 2015 \(row 16 .* in kilograms"),
        ("catch_in_kilotonnes", r"catch table, 2001-2015 \(rows 2-46 .* in thousands of tonnes"),
    ],
)
def test_fit_names_the_row_and_the_unit(case, said, tmp_path, capsys):
    assert main(["fit", str(CASES / case / "data"), "--region", "Bay", "--out", str(tmp_path)]) == 0
    assert re.search(f"(?m)^Warning: Bay: {said}", capsys.readouterr().out)


def test_the_cases_are_sound_once_mended(bay, read):
    in_tonnes = frames_of(CASES / "catch_in_kilotonnes" / "data")
    scale(in_tonnes, "catch", "year > 0", 1000)
    for frames, adults_t in ((bay, 32_750), (in_tonnes, 39_480)):
        tables = read(frames)
        stock = herring.fit(tables, "Bay").stock
        assert not tables.states and stock.forecast.adults_t == pytest.approx(adults_t, rel=1e-3)
    assert stock.natural_mortality == pytest.approx(0.46, abs=0.005)


@pytest.mark.parametrize(
    ("table", "rows", "factor", "columns", "said"),
    [
        ("index", "year == 2015", 1e-3, None, r"2015 \(row 16 .* is 36.963 t.* in thousands of tonnes"),
        ("index", "year == 2015", 10, None, r"2015 \(row 16 .* 10 times too large"),
        ("index", "year == 2015", 0.1, None, r"2015 \(row 16 .* 10 times too small"),
        ("index", "year == 2015", 2.6, None, r"2015 \(row 16 .* swapped"),
        ("index", "year == 2007", 100, None, r"2007 \(row 8 .* 100 times too large"),
        ("index", "2004 <= year <= 2007", 1e3, None, r"2004-2007 \(rows 5-8 .* in kilograms"),
        ("index", "year <= 2011", 1e-3, None, r"2001-2011 .* in thousands of tonnes"),
        ("index", "year > 0", 1e-3, None, r"2001-2015 .* in thousands of tonnes"),
        ("index", "year > 0", 1e3, None, r"2001-2015 .* in kilograms"),
        ("catch", "year == 2015", 1e3, None, r"2015 \(rows 44-46 .* in kilograms"),
        ("catch", "year >= 2011", 1e-3, None, r"2011-2015 .* in thousands of tonnes"),
        ("catch", "year > 0", 1e3, None, r"2001-2015 .* in kilograms"),
        ("catch", "year > 0", 10, None, r"2001-2015 .* catch 10 times too large, or all the index 10"),
        ("catch", "year > 0", 0.01, None, r"2001-2015 .* catch 100 times too small"),
        ("catch", "year == 2015 and fishery == 'seine'", 10, None, r"2015 \(row 45 .* 10 times too large"),
        ("catch", "year == 2014 and fishery == 'seine'", 0.1, None, r"2014 \(row 42 .* 10 times too small"),
        (
            "weights",
            "year == 2015",
            10,
            ["age_3"],
            r"2015 \(row 16 .* age_3 is 941 g.* about 94 g.* 10 times",
        ),
        ("weights", "year == 2015", 49.1 / 94.1, ["age_3"], r"2015 \(row 16 .* is 49.1 g.* swapped"),
        ("weights", "year > 0", 0.1, None, r"2001-2015 .* 10 times too small"),
        ("weights", "year == 2014", 1.6, None, r"2014 \(row 15 "),
        (
            "ages",
            "year == 2015 and fishery == 'seine'",
            10,
            ["age_3"],
            r"2015 \(row 45 .* age_3 of the seine",
        ),
        ("ages", "year == 2015", 10, None, r"2015 \(rows 44-46 .* 10 times too large"),
        ("ages", "year > 0", 100, None, r"2001-2015 .* times too large"),
        ("ages", "year > 0", 0.01, None, r"2001-2015 .* times too small"),
        ("ages", "year == 2005 and fishery == 'seine'", 1 / 8, None, r"2005 \(row 15 .* like percentages"),
    ],
)
def test_a_slip_is_blamed_once_and_not_mended(bay, read, table, rows, factor, columns, said):
    scale(bay, table, rows, factor, columns)
    found = read(bay)
    (warning,) = found.warnings
    assert re.match(f"Warning: Bay: {table} table, {said}", warning.line), warning.line
    np.testing.assert_allclose(getattr(found, table)[VALUES[table]], bay[table][VALUES[table]])


@pytest.mark.parametrize(
    ("rows", "factor", "years"),
    [
        ("year == 2015", 0.75, "2015"),
        ("year == 2008", 1.3, "2008"),
        ("year == 2001", 1.3, "2001"),
        ("year >= 2012", 1.3, "2012-2015"),
        ("year == 2015", 1.15, None),
    ],
)
def test_rows_of_weights_that_jump_are_named_and_their_neighbours_are_not(bay, read, rows, factor, years):
    scale(bay, "weights", rows, factor)
    found = [(each.kind, each.text.split()[3]) for each in read(bay).warnings]
    assert found == ([("weights_jump", years)] if years else [])


def test_the_last_weights_moved_a_column_left(bay, read):
    weights = bay["weights"]
    weights.loc[14, AGES[:-1]] = weights.loc[14, AGES[1:]].to_numpy()
    (warning,) = read(bay).warnings
    assert (warning.kind, warning.row) == ("shifted_ages", 16) and "too far left" in warning.text


def test_catch_and_index_both_in_kilotonnes(bay, read):
    for table in ("catch", "index"):
        scale(bay, table, "year > 0", 1e-3)
    assert codes(read(bay)) == [("gross_value", "index", None), ("gross_value", "catch", None)]


def test_the_likely_unit_follows_the_files_own(bay, read, tmp_path):
    scale(bay, "index", "year == 2015", 1e3)
    bay["catch"]["catch_millions"] = None
    text = as_dat({name: [[], *frame.to_numpy().tolist()] for name, frame in bay.items()}, 2020)
    (tmp_path / "Bay.dat").write_text(text)
    (warning,) = read_assessment(tmp_path / "Bay.dat").warnings
    assert text.splitlines()[warning.row - 1].startswith("2015 36963.0 ")
    assert "in tonnes, and so 1,000 times too large? The file needs thousands of tonnes." in warning.text
    bay["index"] = bay["index"].assign(spawn_index_kt=bay["index"].pop("spawn_index_t") / 1000)
    bay["index"] = bay["index"][["region", "year", "spawn_index_kt"]]
    assert "the unit that the header states?" in read(bay).warnings[0].text


@pytest.mark.parametrize(
    ("table", "rows", "step"),
    [
        ("ages", "year == 2015 and fishery == 'seine'", 1),
        ("ages", "year == 2015", -1),
        ("ages", "year > 0", 1),
        ("ages", "year > 0", -1),
        ("weights", "year == 2015", 1),
        ("weights", "year == 2014", 1),
    ],
)
def test_ages_shifted_by_a_column(bay, read, table, rows, step):
    frame = bay[table]
    chosen = frame.eval(rows)
    frame.loc[chosen, AGES] = frame.loc[chosen, AGES].shift(
        step, axis=1, fill_value=30 * (table == "weights")
    )
    (warning,) = read(bay).warnings
    assert (warning.kind, warning.table) == ("shifted_ages", table)
    assert f"too far {'right' if step > 0 else 'left'}" in warning.text


@pytest.mark.parametrize("table", LAYOUTS)
def test_a_row_pasted_from_last_year_or_another_region(bay, read, table):
    frame, columns = bay[table], VALUES[table]
    last, before = frame.index[-1], frame.index[frame.year == 2014][-1]
    frame.loc[last, columns] = frame.loc[before, columns]
    (warning,) = read(bay).warnings
    assert (warning.table, warning.year, warning.row) == (table, 2015, last + 2)
    assert "the same as for Bay 2014" in warning.text and f"(row {before + 2})" in warning.text
    frame.loc[before, columns] += 1
    bay[table] = pd.concat([frame, frame[-1:].assign(region="Cove")])
    assert "the same as for Cove 2015" in read(bay, regions=["Bay"]).warnings[0].text


@pytest.mark.parametrize(
    ("table", "rows", "expected"),
    [
        ("index", "year == 2015", [("last_survey_missing", "index", 2015)]),
        ("index", "year == 2014", []),
        ("ages", "year == 2015", [("last_ages_missing", "ages", 2015)]),
        ("ages", "year == 2015 and fishery != 'gillnet'", [("last_ages_gillnet_only", "ages", 2015)]),
        ("ages", "year == 2015 and fishery == 'gillnet'", []),
        ("catch", "year == 2015 and fishery == 'seine'", [("last_catch_missing", "catch", 2015)]),
        ("catch", "year >= 2014 and fishery == 'seine'", [("catch_ended", "catch", 2015)]),
        ("catch", "year >= 2003 and fishery == 'seine'", []),
        ("catch", "year == 2013", [("sampled_catch_missing", "catch", 2013)]),
        ("ages", "year >= 2014", [("ages_ended", "ages", 2015)]),
        ("ages", "year >= 2013 and fishery != 'gillnet'", [("ages_long_gillnet_only", "ages", 2015)]),
        ("index", "year >= 2012", [("last_survey_missing", "index", 2015)]),
        (
            "weights",
            "year == 2015",
            [("last_weights_missing", each, 2015) for each in ("catch", "ages", "index")],
        ),
    ],
)
def test_a_half_entered_year(bay, read, table, rows, expected):
    bay[table] = bay[table].query(f"not ({rows})")
    assert codes(read(bay)) == expected


def test_a_zero_says_that_a_fishery_was_closed(bay, read):
    scale(bay, "catch", "year == 2015", 0)
    assert not read(bay).warnings


def test_regions_that_end_in_different_years(bay, read):
    cove = frames_of(CASES / "catch_in_kilotonnes" / "data")
    scale(cove, "catch", "year > 0", 1000)
    both = {
        name: pd.concat([bay[name], cove[name].query("year < 2015").assign(region="Cove")]) for name in bay
    }
    (warning,) = read(both).warnings
    assert "Bay in 2015; Cove in 2014" in warning.text
    assert not read(both, regions=["Cove"]).warnings


@pytest.mark.parametrize(
    ("column", "factor", "said"),
    [
        ("catch_t", 1e3, "in kilograms"),
        ("catch_millions", 1e3, "thousands of fish"),
        ("catch_millions", 10, "decimal"),
    ],
)
def test_tonnes_that_disagree_with_numbers_name_the_likely_unit(bay, read, column, factor, said):
    bay["catch"]["catch_millions"] = bay["catch"]["catch_t"] / 105
    scale(bay, "catch", "year == 2015", factor, [column])
    with pytest.raises(InputError, match=f"row 44.*{said}"):
        read(bay)


def test_a_slip_in_a_weight_is_not_laid_on_the_catch(bay, read):
    bay["catch"]["catch_millions"] = bay["catch"]["catch_t"] / 105
    scale(bay, "weights", "year == 2015", 10, ["age_3"])
    assert codes(read(bay)) == [("gross_value", "weights", 2015)]


@pytest.mark.parametrize(
    ("cutoff_t", "said"),
    [
        (18.8, "(kt)"),
        (1_880, "too few"),
        (188_000, "too many"),
        (18_800_000, "(kg)"),
        (18_800, None),
        (0, None),
    ],
)
def test_a_cutoff_against_the_index(data_2003, cutoff_t, said):
    assert [said in state.text for state in check_cutoff(data_2003["WCVI"], cutoff_t)] == [True] * bool(said)


@pytest.mark.parametrize(("year", "warned"), [(88, True), (2016, True), (1988, False), (2010, False)])
def test_a_dive_year_outside_the_data(bay, read, year, warned):
    assert bool(check_dive_year(region_data(read(bay), "Bay"), year)) == warned


def test_sound_data_raise_no_doubt(dfo_data):
    dfo = dfo_data / "dfo"
    assert not read_assessment(dfo / "iscam_2010").warnings
    # Area 27 was indeed not surveyed in 2020, nor aged after 2013.
    found = read_assessment(dfo / "iscam_2020").warnings
    assert [(each.kind, each.region) for each in found] == [
        ("last_survey_missing", "A27"),
        ("ages_ended", "A27"),
    ]
    assert not read_assessment(dfo / "sog_2024").warnings


def test_the_2003_data_raise_no_doubt():
    assert not read_assessment(bundled_tables()).warnings


@pytest.mark.parametrize(
    ("table", "rows", "factor", "columns", "said"),
    [
        ("weights", "year == 2020", 10, ["age_3"], "age_3 is 828 g"),
        ("catch", "year == 2020", 1e3, None, "in kilograms"),
        ("catch", "year > 0", 1e-3, None, "in thousands of tonnes"),
        ("index", "year == 2020", 1e-3, None, "in thousands of tonnes"),
    ],
)
def test_slips_in_dfos_data(dfo_data, read, table, rows, factor, columns, said):
    sound = read_assessment(dfo_data / "dfo" / "iscam_2020" / "HerringSoG2020.dat")
    frames = {name: getattr(sound, name) for name in LAYOUTS}
    scale(frames, table, rows, factor, columns)
    (warning,) = read(frames).warnings
    assert (warning.kind, warning.table) == ("gross_value", table)
    assert "2020" in warning.text and "(row" in warning.text and said in warning.text
