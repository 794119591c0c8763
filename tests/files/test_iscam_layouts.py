"""The layouts between iSCAM's first and last, and files with one kind of survey. All data are synthetic."""

import re

import pytest

import herring
from herring.diagnostics.hindcast import hindcasts
from herring.errors import InputError
from herring.models.estimator import fit
from herring.states import Severity
from herring.stock.concerns import DiveYear, model_states
from herring.stock.data import peel
from herring.stock.model_folder import DatNote
from herring.stock.reading import read_assessment, region_data
from tests.files.synthetic import as_dat, assert_same_tables, tables
from tests.support import ROOT

CASES = ROOT / "tests/data/cases"
NEW, OLD = as_dat(tables(), 2020), as_dat(tables(), 2010)
DELAY, FLAGS, SIZES = "0\n0\n0\n0\n", "1 1 1 # ages or lengths\n", "100 100 100\n"
MEAN_WEIGHTS = "1 # mean weight tables\n0 # mean weight rows\n"


def changed(text, old, new=""):
    assert old in text
    return text.replace(old, new, 1)


WITH_FLAGS = changed(changed(NEW, DELAY), MEAN_WEIGHTS)
WITH_SIZES = changed(WITH_FLAGS, FLAGS)
ONE_WEIGHT_TABLE = changed(WITH_SIZES, "1\n12 # weight", "12 # weight")
LAYOUTS = {
    "no survey types": changed(OLD, "3 3 # survey types\n"),
    "catch types": changed(OLD, "0.4 0 0\n", "0.4 0 0\n1 1 1 1 1 # types\n"),
    "M of 1, like a catch type": changed(OLD, "\n0.3\n", "\n1\n"),
    "no sample sizes": changed(ONE_WEIGHT_TABLE, SIZES),
    "one weight table": ONE_WEIGHT_TABLE,
    "sample sizes": WITH_SIZES,
    "sample sizes of 0, like length flags": changed(WITH_SIZES, SIZES, "0 0 0\n"),
    "age flags": WITH_FLAGS,
    "no maturity vector": re.sub(r"1 # has maturity\n.*", "0\n0", WITH_FLAGS),
    "delay-difference, but no flags": changed(NEW, FLAGS),
}


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "HG.dat").write_text(text)
        return read_assessment(tmp_path / "HG.dat")

    return read


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    path = tmp_path_factory.mktemp("layouts") / "HG.dat"
    path.write_text(NEW)
    return read_assessment(path)


@pytest.mark.parametrize("one_line", [False, True])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_data(read, expected, layout, one_line):
    text = LAYOUTS[layout]
    found = read(" ".join(re.sub("#.*", "", text).split()) if one_line else text)
    assert_same_tables(
        found._replace(catch=found.catch.query("catch_t > 0").reset_index(drop=True)), expected
    )


@pytest.mark.parametrize("layout", ["catch types", "no sample sizes", "sample sizes", "age flags"])
def test_a_lost_value_is_blamed_on_its_own_line(read, layout):
    lines = LAYOUTS[layout].split("\n")
    firsts = [row for row, line in enumerate(lines) if re.match(r"198[12] [\d.]+ ", line)]
    lists = [
        row for row, line in enumerate(lines) if line.startswith(("0.2 0.4", "1 1 1 1 1", "10 10", "100 "))
    ]
    assert len(firsts) > 7 and len(lists) > 1
    for row in firsts + lists:
        short = " ".join(lines[row].partition("#")[0].split()[:-1])
        with pytest.raises(InputError) as raised:
            read("\n".join([*lines[:row], short, *lines[row + 1 :]]))
        assert [problem.row for problem in raised.value.problems] == [row + 1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (changed(LAYOUTS["catch types"], "1 1 1 1 1", "1 2 1 1 1"), "catch type 2 cannot be used"),
        (changed(WITH_SIZES, "24 # catch", "2x4 #"), "^[^\n]*row 20: the number of catch rows"),
        (changed(OLD, "1992 # nyr", "199x"), "row 3: the last year should come here"),
        (OLD[: OLD.index("12 # weight")] + "999", "has no weights at age"),
        ("7 # parameters\n7.2 -5 15 4 0 -5 15\n0.8 0.2 1 4 3 10 4.9\n999\n", "is not an iSCAM data file"),
    ],
    ids=["catch in numbers", "count", "year", "no weights", "control file"],
)
def test_faults(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_file_that_fits_two_layouts_is_refused(read):
    # With years counted from 1, "1 table of 12 rows" may also be one row, for year 12, and mean weights.
    data = tables(years=range(1, 13))
    data["weights"][1][-1] = 1000
    with pytest.raises(InputError, match="fits two of iSCAM's layouts, which give different weights"):
        read(" ".join(re.sub("#.*", "", as_dat(data, 2020)).split()))


def test_a_file_in_tonnes_is_a_grave_warning(read, expected):
    data = tables()
    for row in data["index"][1:]:
        row[2] *= 1000
    (state,) = (each for each in read(as_dat(data, 2010)).states if each.kind is DatNote.IN_TONNES)
    assert state.severity is Severity.GRAVE and "may be in tonnes" in state.text
    assert DatNote.IN_TONNES not in [each.kind for each in expected.states]


@pytest.mark.parametrize(
    ("case", "mortality", "adults_t"),
    [
        ("dat_catch_type_row/Bay.dat", 0.456, 36_040),
        ("dat_2015_layout/Bay.dat", 0.416, 25_519),
        ("dat_run_file_in_folder/model", None, 22_318),
    ],
)
def test_worked_cases(case, mortality, adults_t):
    stock = herring.fit(herring.read(CASES / case), "Bay").stock
    assert stock.forecast.adults_t == pytest.approx(adults_t, abs=1)
    assert mortality is None or stock.natural_mortality == pytest.approx(mortality, abs=0.0005)


def test_surface_surveys_alone_have_one_q():
    found = read_assessment(CASES / "dat_surface_only/Bay.dat")
    assert DatNote.SURFACE_ONLY in [state.kind for state in found.states]
    data = region_data(found, "Bay")
    whole, earlier = fit(data), fit(peel(data, 1))
    assert whole.stock.q == pytest.approx(0.87, abs=0.005)
    assert whole.stock.prefishery_biomass_t[-1] == pytest.approx(27_137, abs=1)
    assert whole.model.dive_from_year > data.last_year + 1
    assert list(model_states(data, herring.Model())) == []
    (overruled,) = model_states(data, herring.Model(dive_from_year=1988))
    assert overruled.kind is DiveYear.NO_DIVES and overruled.severity is Severity.WARNING
    spawners_t = earlier.stock.forecast.by_recruitment_t[1] - data.catch_t[:, -1].sum()
    assert hindcasts(data, [earlier]).predicted_t[0] == pytest.approx(earlier.stock.q * spawners_t)


def test_dive_surveys_alone_have_no_q(tmp_path):
    text = (CASES / "dat_surface_only/Bay.dat").read_text()
    (tmp_path / "Bay.dat").write_text(re.sub(r"(?m) 4 1 1$", " 5 1 1", text))
    found = read_assessment(tmp_path)
    assert found.first_dive_years == {"Bay": 1978}
    assert fit(region_data(found, "Bay")).stock.q == 1
