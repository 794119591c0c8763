"""The audit and the corrected method."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

from herring.errors import InputError
from herring.spawn.audit.faults import FAULTS, MENDED
from herring.spawn.survey.database import link
from herring.spawn.survey.synthetic import synthetic_survey
from tests.spawn.surveys import DATA, WORKED, YEARS, damaged_surveys, recorded_survey, spawn_index, worked
from tests.support import ROOT

KEY = ["year", "location_code", "spawn_number"]


def edited(table, old, new):
    assert old in WORKED[table]
    return {table: WORKED[table].replace(old, new)}


def total_t(method="script", **changes):
    return spawn_index(worked(**changes), method=method).by_year["total_t"].sum()


THIRD = {"tSSStations": "\n3,1,3,1,50"}
# The fault, its record, the damage, and the undamaged survey that the corrected method should amount to.
MENDABLE = [
    ("method_spelling", "tSSAllspawn", 3, edited("tSSAllspawn", "Dive", "DIVE"), {}),
    ("method_spelling", "tSSAllspawn", 2, edited("tSSAllspawn", "Surface", "Surface "), {}),
    ("repeated_location", "Location", 3, {"Location": "\n10,Cove,2,21,2"}, {}),
    ("repeated_spawn", "tSSAllspawn", 4, {"tSSAllspawn": "\n2,500,30,Dive"}, {}),
    ("repeated_width", "PoolStd", 3, {"PoolStd": "\n21,1,50"}, {}),
    ("repeated_coefficient", "tSSTypeVegetation", 3, {"tSSTypeVegetation": "\ngr,0.9715"}, {}),
    ("repeated_transect", "tSSMacTrans", 4, {"tSSMacTrans": "\n1,4,10,1"}, {}),
    ("repeated_station", "tSSStations", 5, {"tSSStations": "\n1,1,3,1,50"}, {}),
    ("negative_value", "tSSStations", 3, edited("tSSStations", "6,0,0", "6,-1,50"), {}),
    (
        "cover_above_100",
        "tSSSurface",
        2,
        edited("tSSSurface", "2,50", "2,150"),
        edited("tSSSurface", "2,50", "2,100"),
    ),
    ("macrocystis_width_missing", "tSSMacTrans", 2, edited("tSSMacTrans", "4,10", "4,"), {}),
    ("no_transect_row", "tSSStations", 5, THIRD, {}),
    ("understory_width_missing", "tSSVegTrans", 4, THIRD | {"tSSVegTrans": "\n3,,0.5"}, {}),
    ("station_number_missing", "tSSStations", 2, edited("tSSStations", "1,1,3", "1,,3"), {}),
    ("no_station_row", "tSSVegetation", 2, edited("tSSStations", "1,2,6,0,0\n", ""), {}),
]


@pytest.mark.parametrize(("fault", "table", "row", "damage", "sound"), MENDABLE, ids=[c[0] for c in MENDABLE])
def test_each_fault_is_found_priced_and_mended(fault, table, row, damage, sound):
    audit = spawn_index(worked(**damage)).audit.query("mended")
    assert set(zip(audit["fault"], audit["table"], audit["row"], strict=True)) == {(fault, table, row)}
    lost_t = total_t(**sound) - total_t(**damage)
    assert abs(lost_t) > 0.1
    assert audit["tonnes_at_stake"].sum() == pytest.approx(lost_t)
    assert total_t("corrected", **damage) == pytest.approx(total_t(**sound))


def test_the_corrected_method_takes_no_layers_as_missing():
    index = spawn_index(worked(tSSSurface="\n1,,"), method="corrected")
    assert index.by_year["total_t"].sum() == pytest.approx(total_t())
    assert index.audit[["fault", "row"]].values.tolist() == [["zero_surface_layers", 3]]


def test_kelp_with_no_mature_plants_is_zero_only_when_corrected():
    survey = worked(tSSMacPlant="Transect,Mature\n1,0")
    script, corrected = (spawn_index(survey, method=method) for method in ("script", "corrected"))
    assert np.isnan(script.by_year["macrocystis_t"][0])
    assert corrected.by_year["macrocystis_t"][0] == 0
    assert list(script.audit["fault"]) == ["no_mature_plants"]


@pytest.mark.parametrize(
    ("fault", "damage"),
    [
        ("method_not_counted", edited("tSSAllspawn", "Dive", "Incomplete")),
        ("stat_area_missing", edited("Location", "Cove,2", "Cove,")),
        ("outside_regions", {"Sections": "SAR,Section\n-1,21"}),
    ],
)
def test_a_dropped_spawn_is_priced_at_what_it_would_give(fault, damage):
    audit = spawn_index(worked(**damage)).audit
    assert set(audit["fault"]) == {fault}
    assert audit["tonnes_at_stake"].sum() == pytest.approx(total_t() - total_t(**damage))
    assert total_t("corrected", **damage) == total_t(**damage)


def test_a_spawn_with_no_year():
    assert set(spawn_index(worked(year=None)).audit["fault"]) == {"year_missing"}


CASES = {
    "method_spelling": "method_(DIVE|SURFACE|dIVE)",
    "repeated_location": "location_listed_with_two_beds",
    "cover_above_100": "surf_percent_above_100|under_bottom_cover_above_100",
    "macrocystis_width_missing": "macro_one_width_empty",
    "understory_width_missing": "under_(one_width|all_widths)_empty",
    "no_transect_row": "under_(stations_without_transect.*|spawn_no_transects|.*station_or_transect)",
    "station_number_missing": "under_station_number_empty",
    "no_station_row": "under_algae_(on_transect_with_no_stations|without_station_on_sampled_transect)",
    "no_mature_plants": "macro_spawn_(no_plants|only_immature)",
    "location_not_listed": "location_not_listed",
    "stat_area_missing": "location_stat_area_empty",
    "no_spawn_row": ".*_no_allspawn_row",
    "method_not_counted": "method_([Ii]ncomplete|empty)|.*_but_incomplete",
    "surface_layers_missing": "surf_intensity_(empty.*|not_in_table)",
    "substrate_half_recorded": "surf_(layers_without_percent|percent_without_layers)",
    "layers_filled": "surf_1962_correction",
    "plant_without_transect": "macro_plants_without_transect",
    "stalks_missing": "macro_(one_mature_empty|transect_mature_all_empty)",
    "quadrat_size_zero": "under_quadrat_size_zero",
    "algae_cover_capped": "under_algae_cover_above_100",
    "transect_without_stations": "under_(transect|spawn)_no_stations",
    "understory_index_missing": "under_both_lengths_empty",
}


def test_the_audit_names_exactly_the_spawns_where_faults_were_planted():
    audit, cases = spawn_index(recorded_survey(), YEARS).audit, pd.read_csv(DATA / "cases.csv")
    # This spawn is listed for having no observations, but its method is Incomplete as well.
    cases.loc[(cases["Case"] == "allspawn_row_only") & (cases["Year"] == 1970), "Case"] = "method_Incomplete"
    for fault, pattern in CASES.items():
        planted = cases[cases["Case"].str.fullmatch(pattern)].iloc[:, 1:]
        found = audit.loc[audit["fault"] == fault, KEY]
        assert set(map(tuple, found.values)) == set(map(tuple, planted.values)) != set(), fault


def assert_stakes_add_up(survey):
    corrected = spawn_index(survey, YEARS, "corrected")
    try:
        script = spawn_index(survey, YEARS)
    except InputError:
        return
    pd.testing.assert_frame_equal(script.audit, corrected.audit)

    def by_spawn(table, column, sign=1):
        return table[["region", *KEY]].astype(str).assign(tonnes=sign * table[column].fillna(0))

    terms = [
        by_spawn(script.by_spawn, "total_t"),
        by_spawn(script.audit.query("mended"), "tonnes_at_stake"),
        by_spawn(corrected.by_spawn, "total_t", -1),
    ]
    left_t = pd.concat(terms).groupby(["region", *KEY], dropna=False)["tonnes"].sum()
    np.testing.assert_allclose(left_t, 0, atol=1e-8)
    assert not (corrected.by_spawn["total_t"] < 0).any()


def test_stakes_add_up_to_the_difference_between_the_methods():
    assert_stakes_add_up(recorded_survey())


@settings(max_examples=10, derandomize=True, deadline=None, database=None)
@given(damaged_surveys())
def test_stakes_add_up_on_generated_surveys(survey):
    assert_stakes_add_up(survey)


def test_on_clean_data_the_methods_are_identical():
    survey = link(synthetic_survey(600, seed=3))
    script, corrected = (spawn_index(survey, method=method) for method in ("script", "corrected"))
    assert script.audit.empty
    assert script.audit.dtypes.equals(spawn_index(recorded_survey()).audit.dtypes)
    for name in ("by_spawn", "by_year", "all_spawn", "year_summary"):
        pd.testing.assert_frame_equal(getattr(script, name), getattr(corrected, name), check_exact=True)


def test_only_the_script_lets_other_years_into_the_list_of_spawns():
    script, corrected = (spawn_index(worked(), (1990, 1991), m).all_spawn for m in ("script", "corrected"))
    assert (list(script["year"]), len(corrected)) == ([2005], 0)


def test_the_manual_lists_the_mended_faults_in_order_and_every_rule_that_the_audit_cites():
    manual = (ROOT / "docs" / "spawn-index.md").read_text(encoding="utf-8")
    assert [name for name in re.findall(r"`(\w+)`", manual) if name in MENDED] == list(MENDED)
    assert {fault.rule for fault in FAULTS.values()} <= set(map(int, re.findall(r"(?m)^(\d+)\. ", manual)))
