"""Python beside R, live: the reference always, and DFO's own script where the user has it."""

from dataclasses import replace

import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from herring.cli import main
from herring.errors import InputError
from herring.spawn import choices
from herring.spawn.index.calculation import compute_index
from herring.spawn.parameters import SCRIPT, WIDTH_FACTORS, Options
from herring.spawn.parity import r_session
from herring.spawn.parity.compare import LAYOUTS, compare, compare_tables
from herring.spawn.parity.r_session import RStoppedError, RSurvey, original_folder
from herring.spawn.survey.reading import read_survey
from tests.spawn.surveys import (
    DAMAGES,
    DATA,
    EXAMPLE,
    REFUSED,
    damaged_survey,
    damaged_surveys,
    recorded,
    recorded_survey,
    worked,
)

pytestmark = pytest.mark.parity
ADJUSTED = WIDTH_FACTORS["script"]


@pytest.fixture(scope="module", params=["reference", "original"])
def original(request):
    if request.param == "original" and not original_folder():
        pytest.skip("set HERRING_ORIGINAL_R to a folder with DFO's SpawnIndex.R and Functions.R")
    return original_folder() if request.param == "original" else None


def assert_agree(comparisons):
    assert [each for each in comparisons if not each.agrees(1e-12)] == []
    assert sum(each.rows for each in comparisons)


def assert_parity(survey, options, original):
    comparisons = compare(compute_index(survey, options), RSurvey(survey, original).spawn_index(options))
    assert len(comparisons) == len(LAYOUTS)
    assert_agree(comparisons)


@pytest.mark.parametrize(
    ("variant", "options"),
    [
        ("", Options()),
        ("width_adjusted", Options(width_factors=ADJUSTED)),
        ("years_1946_1955", Options(years=(1946, 1955))),
        ("single_precision", Options()),
    ],
)
def test_r_gives_the_recorded_results_and_pythons(variant, options, original):
    survey = read_survey(DATA / "survey.mdb") if variant == "single_precision" else recorded_survey()
    in_r = RSurvey(survey, original).spawn_index(options)
    assert_agree([compare_tables(LAYOUTS[name], in_r[name], t) for name, t in recorded(variant).items()])
    assert_agree(compare(compute_index(survey, options), in_r))


def test_the_example_survey(original):
    assert_parity(read_survey(EXAMPLE), Options(), original)


def test_a_region_that_is_not_one_of_dfos(original):
    survey = worked(Sections="SAR,Section\n12,21", RegionStd="REGION,WIDMED\n12,30")
    assert_parity(survey, Options(), original)


def test_johnstone_strait(original):
    survey = worked(Location="Loc_Code,Location,StatArea,Section,Bed\n10,Cove,13,132,1", RegionStd="\n8,25")
    sections = survey["Sections"].assign(SAR=[4.0, -1], Section=[132.0, 131])
    assert_parity(survey.with_tables(Sections=sections), Options(regions=("JS",)), original)


@pytest.mark.parametrize("part", range(3))
def test_each_kind_of_damage(part, original):
    assert_parity(damaged_survey(part, DAMAGES[part::3], share=0.08), Options(years=(1946, 2013)), original)


@settings(
    max_examples=15,
    derandomize=True,
    deadline=None,
    database=None,
    phases=[Phase.generate, Phase.shrink],
    suppress_health_check=[HealthCheck.too_slow],
)
@given(damaged_surveys(), st.sampled_from([(1951, 2018), (1946, 2003)]), st.sampled_from([(), ADJUSTED]))
def test_generated_surveys(original, survey, years, width_factors):
    options = Options(years=years, width_factors=width_factors)
    try:
        compute_index(survey, options)
    except InputError:
        with pytest.raises(RStoppedError):
            RSurvey(survey, original).spawn_index(options)
    else:
        assert_parity(survey, options, original)


@pytest.mark.parametrize("case", REFUSED)
def test_r_stops_where_python_refuses(case, original):
    changes, _ = REFUSED[case]
    with pytest.raises(RStoppedError):
        RSurvey(worked(**changes), original).spawn_index(Options())


def test_a_changed_coefficient_in_r_trips_only_its_own_tables():
    in_r = RSurvey(worked()).spawn_index(Options(), {"algae_cover": 1.4130001})
    tripped = {each.table for each in compare(compute_index(worked(), Options()), in_r) if not each.agrees()}
    assert tripped == {"understory_transect", "understory_spawn", "by_year", "year_summary"}


def run_parity(original, monkeypatch):
    monkeypatch.delenv("HERRING_ORIGINAL_R", raising=False)
    peer = ["--original", str(original)] if original else []
    return main(["parity", str(DATA / "survey"), "--regions", "Haida Gwaii", *peer])


def test_the_command_prints_rows_and_differences(original, capsys, monkeypatch):
    assert run_parity(original, monkeypatch) == 0
    printed = capsys.readouterr().out
    assert ("DFO's SpawnIndex.R" if original else "the R reference") in printed
    (line,) = (line.split() for line in printed.splitlines() if line.startswith("surface_spawn"))
    assert int(line[1]) == (recorded()["surface_spawn"]["Region"] == "HG").sum()
    assert float(line[3]) < 1e-12


def test_a_changed_coefficient_in_python_fails_the_command(original, capsys, monkeypatch):
    monkeypatch.setitem(choices.UNDERSTORY_EQUATIONS, 2005, replace(SCRIPT, surface_slope=212.219))
    assert run_parity(original, monkeypatch) == 1
    assert "DIFFERENT surface_spawn: surface_t of HG" in capsys.readouterr().out


def test_a_folder_without_the_scripts(tmp_path, capsys, monkeypatch):
    assert run_parity(tmp_path, monkeypatch) == 2
    assert "has no Functions.R" in capsys.readouterr().err


def test_without_r_the_message_says_how_to_get_it(capsys, monkeypatch):
    monkeypatch.setattr(r_session.shutil, "which", lambda _: None)
    monkeypatch.delenv("R_HOME", raising=False)
    assert run_parity(None, monkeypatch) == 2
    assert "apt install r-base-core" in capsys.readouterr().err
