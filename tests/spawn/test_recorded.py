"""Against results that come from outside this project: SpawnIndex.R's, and DFO's published values."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from herring.spawn.equations import eggs_per_tonne, spawn_on_kelp_biomass_t
from herring.spawn.index.calculation import compute_index
from herring.spawn.parameters import BRINE_FACTORS, SCRIPT, WIDTH_FACTORS, Options, Parameters
from herring.spawn.parity.compare import LAYOUTS, compare
from herring.spawn.survey.reading import read_survey
from tests.spawn.surveys import DATA, recorded, recorded_survey, spawn_index

VARIANTS = {
    "": Options(),
    "width_adjusted": Options(width_factors=WIDTH_FACTORS["script"]),
    "years_1946_1955": Options(years=(1946, 1955)),
}


def assert_matches(index, variant):
    expected = recorded(variant)
    comparisons = compare(index, expected)
    assert [each for each in comparisons if not each.agrees(1e-12)] == []
    assert sum(each.rows for each in comparisons) == sum(map(len, expected.values())) > 0


@pytest.mark.parametrize("variant", VARIANTS)
def test_every_recorded_table(variant):
    assert_matches(compute_index(recorded_survey(), VARIANTS[variant]), variant)


def test_access_gives_the_results_of_single_precision():
    assert_matches(compute_index(read_survey(DATA / "survey.mdb"), Options()), "single_precision")


def test_every_recorded_column_is_compared():
    for name, table in recorded().items():
        assert set(table) == {*LAYOUTS[name].key, *LAYOUTS[name].values}


def test_by_spawn_is_the_three_recorded_tables_side_by_side():
    key = ["Region", "Year", "LocationCode", "SpawnNumber"]
    parts = {"surface_spawn": "SurfSI", "macro_spawn": "MacroSI", "under_spawn": "UnderSI"}
    expected = pd.concat(
        [recorded()[name].set_index(key)[c] for name, c in parts.items()], axis=1
    ).sort_index()
    ours = spawn_index(recorded_survey(), (1951, 2018)).by_spawn
    ours = ours.set_index(["region", "year", "location_code", "spawn_number"]).sort_index()
    assert list(ours.index) == list(expected.index)
    np.testing.assert_allclose(ours[["surface_t", "macrocystis_t", "understory_t"]], expected, rtol=1e-12)


def test_spawn_on_kelp():
    for case in pd.read_csv(DATA / "expected" / "sok.csv").itertuples():
        parameters = Parameters(
            fecundity_eggs_per_kg=case.fecundity,
            proportion_female=case.pFemale,
            kelp_product_egg_share=case.eggKelpProp,
            brine_factor=case.eggBrineProp,
            egg_weight_kg=case.eggWt,
        )
        assert eggs_per_tonne(parameters) == pytest.approx(case.ECF, rel=1e-12)
        np.testing.assert_allclose(spawn_on_kelp_biomass_t(case.SOK, parameters), case.Biomass, rtol=1e-12)


@pytest.mark.parametrize(("version", "tonnes"), [("report", 3.2168), ("script", 3.2721), ("package", 3.2663)])
def test_each_versions_brine_factor(version, tonnes):
    parameters = replace(SCRIPT, brine_factor=BRINE_FACTORS[version])
    assert spawn_on_kelp_biomass_t(1000, parameters) == pytest.approx(tonnes, abs=5e-5)


def test_dfo_published_surface_spawns(dfo_data):
    folder = dfo_data / "spawn" / "real_surface"
    published = pd.read_csv(folder / "published.csv").dropna(subset="Surface2024")
    both = (
        spawn_index(folder / "survey")
        .by_spawn.dropna(subset="surface_t")
        .merge(
            published,
            how="outer",
            left_on=["region", "year", "location_code", "spawn_number"],
            right_on=["Region", "Year", "LocationCode", "SpawnNumber"],
        )
    )
    assert len(both) == 8294
    np.testing.assert_allclose(both["surface_t"], both["Surface2024"], rtol=1e-8, equal_nan=False)


@pytest.mark.parametrize(
    ("change", "difference", "unmatched"),
    [
        (lambda table: table.assign(Total=table["Total"] * (1 + 1e-11)), 1e-11, 0),
        (lambda table: table.fillna({"Macro": 0}), np.inf, 0),
        (lambda table: table[1:], 0, 1),
        (lambda table: pd.concat([table, table[:1]]), 0, 1),
    ],
    ids=["last digits", "zero for missing", "absent row", "repeated row"],
)
def test_the_comparison_can_fail(change, difference, unmatched):
    (found,) = compare(compute_index(recorded_survey(), Options()), {"yearly": change(recorded()["yearly"])})
    assert not found.agrees()
    assert found.worst
    assert (found.largest_difference, found.unmatched) == (pytest.approx(difference, abs=1e-14), unmatched)
