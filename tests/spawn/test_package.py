"""The package method, against the results of DFO's package and against cases worked from its rules."""

import numpy as np
import pandas as pd
import pytest
import yaml

from herring.cli import main
from herring.config.reading import read_config
from herring.errors import PROBLEMS_SHOWN, InputError
from herring.spawn.parity.compare import TableNames, compare_tables
from herring.spawn.survey.layouts import COEFFICIENT_TABLES, PRESENT
from herring.spawn.survey.reading import write_survey
from herring.spawn.tables import BY_SCENARIO, BY_YEAR
from herring.steps import scenario_spawn
from herring.steps import spawn_index as step
from herring.steps.job import Job
from herring.steps.sources import for_sources, states_of_settings
from tests.spawn.surveys import (
    AMBIGUOUS,
    DATA,
    PACKAGE_DAMAGES,
    REFUSED_BY_PACKAGE,
    WORKED,
    as_present,
    damaged_survey,
    spawn_index,
    worked,
    worked_tables,
    write_present_survey,
)
from tests.spawn.test_options import SURFACE_T, kelp_t, plant, understory_t
from tests.support import ROOT

KELP_T = kelp_t(plant(2, 6, 6))
PARTS = ["surface_t", "macrocystis_t", "understory_t"]


def index_of(**changes):
    """Compute the worked survey by the package method. It is in HG in 2005, where the width factor is 1."""
    options = {name: changes.pop(name) for name in ("regions",) if name in changes}
    return spawn_index(as_present(worked(**changes)), **options)


def assert_matches(ours, name, key_columns):
    expected = pd.read_csv(DATA / "package" / f"{name}.csv")
    key, values = ({c: c for c in part} for part in np.split(expected.columns.to_numpy(), [key_columns]))
    found = compare_tables(
        TableNames(name, key, values),
        ours.dropna(subset=list(values), how="all"),
        expected.dropna(subset=list(values), how="all"),
    )
    assert found.agrees(1e-12), found.worst


def test_the_command_gives_the_recorded_results_without_a_flag(present_folder, tmp_path, capsys):
    assert main(["spawn-index", str(present_folder), "--out", str(tmp_path), "--years", "all"]) == 0
    assert "package method: 2,259 spawns" in capsys.readouterr().out
    by_spawn, by_year, summary = (
        pd.read_parquet(tmp_path / f"{name}.parquet") for name in ("by_spawn", "by_year", "year_summary")
    )
    assert_matches(by_spawn, "by_spawn", 6)
    assert_matches(summary.drop(columns="total_t").merge(by_year, how="left"), "by_year", 2)


def test_the_commands_default_years_and_brine_factor(tmp_path):
    write_survey(worked_tables(year=2031), tmp_path / "survey", PRESENT)
    (tmp_path / "kelp.csv").write_text("region,year,product_kg\nHG,2031,100\n")
    flags = ["--method", "package", "--spawn-on-kelp", str(tmp_path / "kelp.csv"), "--out", str(tmp_path)]
    assert main(["spawn-index", str(tmp_path / "survey"), *flags]) == 0
    assert list(pd.read_parquet(tmp_path / "year_summary.parquet")["year"]) == list(range(1951, 2032))
    # The package's README prints this figure.
    assert pd.read_parquet(tmp_path / "spawn_on_kelp.parquet")["biomass_t"][0] == pytest.approx(0.3266324)


def test_all_ten_cells_that_stop_the_package_are_named_at_once(tmp_path):
    with pytest.raises(InputError) as raised:
        spawn_index(write_present_survey(tmp_path, changed=False))
    cells = pd.read_csv(DATA / "package" / "changed_cells.csv")
    expected = [(str(tmp_path / f"{cell.table}.csv"), cell.row, cell.column) for cell in cells.itertuples()]
    assert sorted(problem[1:] for problem in raised.value.problems) == sorted(expected)


def test_more_rows_than_a_message_shows_are_still_all_named():
    many = "".join(f"\n{number},10,{0.5 if number == 30 else 0}" for number in range(3, PROBLEMS_SHOWN + 21))
    with pytest.raises(InputError, match=r"(?s)row 4, .* this fault: 5-30, 32-71\n.*tSSStations, row 5"):
        index_of(tSSVegTrans=many, tSSStations="\n2,2,9,1,120")


@pytest.mark.parametrize("case", REFUSED_BY_PACKAGE | AMBIGUOUS)
def test_it_refuses_what_the_package_refuses(case):
    changes, message = (REFUSED_BY_PACKAGE | AMBIGUOUS)[case]
    with pytest.raises(InputError, match=message):
        index_of(**changes)


STRAY = {"tSSStations": "\n3,1,3,1,50"}
# Each case gives what the worked survey's three yearly totals are multiplied by.
RULES = {
    "1, no statistical area": ({"Location": WORKED["Location"].replace("Cove,2", "Cove,")}, (1, 1, 1)),
    "2, letter case": ({"tSSAllspawn": WORKED["tSSAllspawn"].replace("Dive", "dIVE")}, (1, 1, 1)),
    "2, a space": ({"tSSAllspawn": WORKED["tSSAllspawn"].replace("Dive", "Dive ")}, (1, np.nan, np.nan)),
    "7, identical rows": ({"PoolStd": "\n21,1,50"}, (1, 1, 1)),
    "7, no region row": ({"RegionStd": "REGION,WIDMED\n2,30"}, (1, 1, 1)),
    "7, losing widths": ({"RegionStd": "\n1,35", "SectionStd": "\n21,45"}, (4, 1, 1)),
    "13, width factor": ({"year": 2010}, (1, 1, 1.15)),
    "15, own coefficients": ({"tSSTypeVegetation": "Type_Vegetation,VParameter\nGR,5"}, (1, 1, 1)),
    "16, stray transect": (STRAY, (1, 1, 1)),
    "16, with algae": (STRAY | {"tSSVegetation": "\n3,1,GR,1,50"}, (1, 1, 20 / 30)),
    "19, negative width": (STRAY | {"tSSVegTrans": "\n3,-15,0.5"}, (1, 1, 15 / 30)),
    "22 and 26, repeats": ({"tSSAllspawn": "\n1,1000,5,Surface\n2,500,30,Dive"}, (4, 2, 2)),
}


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_that_differs(rule):
    changes, factors = RULES[rule]
    expected = np.multiply([SURFACE_T, KELP_T, understory_t()], factors)
    np.testing.assert_allclose(index_of(**changes).by_year[PARTS].iloc[0], expected, rtol=1e-12)


def test_intensity_0_is_missing_and_does_not_stop():
    index = index_of(year=1970, tSSSurface="Spawn_Number,Intensity\n1,0\n1,2")
    assert index.by_year["surface_t"][0] == pytest.approx((14.698 + 212.218 * 0.9444) * 1000 * 50 / 1e5)


def test_area_10_is_picked_from_outside_the_regions():
    places = {
        "Sections": "SAR,Section\n1,21\n-1,102",
        "Location": "Loc_Code,Location,StatArea,Section,Bed\n10,Cove,10,102,1",
        "RegionStd": "REGION,WIDMED\n-1,25\n9,99",
    }
    coast, picked = (index_of(year=2010, **places, **STRAY, **own) for own in ({}, {"regions": ["a10"]}))
    assert coast.by_year.empty and coast.by_spawn["region"].isna().all()
    assert set(coast.audit["fault"]) == {"outside_regions"} and list(coast.intervals(100)["scale"]) == [
        "spawn"
    ]
    corrected = spawn_index(as_present(worked(**places)), method="corrected", regions=["A10"])
    assert list(picked.by_year["region"]) == list(corrected.by_year["region"]) == ["A10"]
    # The width is that of code -1, there is no width factor, and the stray transect counts at width 0.
    expected = [SURFACE_T * 25 / 50, KELP_T, understory_t() * 20 / 30]
    assert list(picked.by_year[PARTS].iloc[0]) == list(coast.by_spawn[PARTS].sum()) == pytest.approx(expected)


def test_johnstone_strait_needs_its_code():
    with pytest.raises(InputError, match="knows JS only if the Sections table has its code"):
        index_of(regions=["JS"])


def test_a_repeated_spawn_reaches_every_yearly_table():
    once, twice = index_of(), index_of(tSSAllspawn="\n2,500,30,Dive")
    dive_t = KELP_T + understory_t()
    assert twice.audit[["fault", "table", "row"]].values.tolist() == [["repeated_spawn", "AllSpawn", 4]]
    assert twice.audit["tonnes_at_stake"][0] == pytest.approx(-dive_t)
    assert list(twice.by_area["total_t"]) == pytest.approx([SURFACE_T + 2 * dive_t] * 2)
    errors_t = [index.intervals(100).set_index("scale")["standard_error_t"] for index in (once, twice)]
    assert list(errors_t[1] / errors_t[0]) == pytest.approx([1, 2])
    fecundity = twice.sensitivity().query("parameter == 'fecundity_eggs_per_kg'")
    assert fecundity["increased_t"].item() == pytest.approx((SURFACE_T + 2 * dive_t) / 1.1)


@pytest.mark.parametrize("seed", range(2))
def test_stakes_add_up_to_the_difference_from_the_corrected_method(seed):
    # The corrected method drops locations with no statistical area, and uses the survey's own coefficients.
    damages = [
        each for each in PACKAGE_DAMAGES if "StatArea" not in each and each[1] not in COEFFICIENT_TABLES
    ]
    survey = as_present(damaged_survey(seed, damages[seed::2], share=0.08))
    package, corrected = (spawn_index(survey, method=method) for method in ("package", "corrected"))
    key = ["region", "year"]
    stake_t = package.audit.query("mended").groupby(key)["tonnes_at_stake"].sum()
    before_t, after_t = (index.by_year.groupby(key)["total_t"].sum() for index in (package, corrected))
    assert stake_t.abs().sum() > 100
    np.testing.assert_allclose(before_t.add(stake_t, fill_value=0).sub(after_t, fill_value=0), 0, atol=1e-8)


def config_with(tmp_path, **changes):
    (tmp_path / "own.yaml").write_text(yaml.safe_dump({"results": str(tmp_path / "results")} | changes))
    return for_sources(read_config([ROOT / "config" / "config.yaml", tmp_path / "own.yaml"]))


def test_a_run_takes_the_method_from_the_layout_and_scenarios_can_change_it(tmp_path):
    write_survey(worked_tables(year=2010, **STRAY), tmp_path / "survey", PRESENT)
    scenarios = {
        "old": {"spawn": {"method": "script"}},
        "narrow": {"spawn": {"width_factors": "none"}},
    }
    job = Job(config_with(tmp_path, data={"survey": str(tmp_path / "survey")}, scenarios=scenarios))
    step.run(job)
    scenario_spawn.run(job)
    assert job.provenance.settings.items() >= {"method": "package", "width_column": "Width_Recorded"}.items()
    assert job.read(BY_YEAR)["understory_t"].item() == pytest.approx(1.15 * understory_t())
    factors = job.read(BY_SCENARIO).set_index("scenario")["understory_t"] / understory_t()
    assert factors.to_dict() == pytest.approx({"corrected_index": 1.15, "old": 1.15 * 20 / 30, "narrow": 1})


def test_a_released_configs_spawn_settings_are_not_called_idle(tmp_path):
    def idle(**spawn):
        states = states_of_settings(config_with(tmp_path, data={"survey": None}, spawn=spawn))
        return [state.text for state in states if "spawn." in state.text]

    assert idle(method="script", width_factors="none") == []
    assert len(idle(method="package")) == len(idle(width_factors="script")) == 1
