"""The index by statistical area and section, from a survey and from DFO's public file of spawns."""

import numpy as np
import pandas as pd
import pytest

import herring
from herring.cli import main
from herring.spawn.survey.reading import write_survey
from herring.spawn.tables import INDEX_BY_AREA
from herring.steps import inputs, scenario_spawn
from herring.steps import spawn_index as step
from herring.steps.job import Job
from tests.spawn.surveys import DATA, spawn_index, worked_tables
from tests.spawn.test_options import SURFACE_T, kelp_t, plant, understory_t
from tests.spawn.test_package import config_with
from tests.support import bundled_tables

SPAWNS = """\
Region,Year,StatisticalArea,Section,LocationCode,SpawnNumber,Surface,Macrocystis,Understory
SoG,1964,14,142,1,1,10,NA,NA
SoG,1964,14,142,1,2,NA,5,15
SoG,1964,14,143,2,1,30,NA,NA
SoG,1964,17,172,3,1,20,NA,NA
SoG,1964,28,280,4,1,NA,NA,NA
SoG,1965,14,142,1,1,7,NA,NA
NA,1964,10,102,5,1,NA,NA,NA
"""
COLUMNS = ["year", "stat_area", "section", "spawns", "total_t", "share"]
NONE = np.nan
EXPECTED = [
    (1964, 14, NONE, 3, 60, 0.75),
    (1964, 17, NONE, 1, 20, 0.25),
    (1964, 28, NONE, 1, NONE, NONE),
    (1964, 14, 142, 2, 30, 0.375),
    (1964, 14, 143, 1, 30, 0.375),
    (1964, 17, 172, 1, 20, 0.25),
    (1964, 28, 280, 1, NONE, NONE),
    (1965, 14, NONE, 1, 7, 1),
    (1965, 14, 142, 1, 7, 1),
]


def split(tmp_path, text, *flags):
    (tmp_path / "spawns.csv").write_text(text)
    return main(["spawn-index", str(tmp_path / "spawns.csv"), "--out", str(tmp_path), *flags])


def test_the_command_splits_a_file_of_spawns_and_warns_of_area_28(tmp_path, capsys):
    assert split(tmp_path, SPAWNS) == 0
    np.testing.assert_array_equal(
        pd.read_parquet(tmp_path / "by_area.parquet")[COLUMNS].astype(float), EXPECTED
    )
    printed = capsys.readouterr().out
    assert (
        "Warning: SoG: the index table has no values for statistical area 28, which has 1 spawn in 1964"
        in printed
    )
    assert "no index for statistical area 10" in printed


def test_a_file_with_values_for_area_28_gives_no_warning(tmp_path, capsys):
    assert split(tmp_path, SPAWNS + "SoG,1965,28,280,4,1,3,NA,NA\n", "--years", "1965") == 0
    assert "Warning" not in capsys.readouterr().out
    assert list(pd.read_parquet(tmp_path / "by_area.parquet")["share"]) == [0.7, 0.3] * 2


def test_an_area_that_is_no_number_still_counts(tmp_path, capsys):
    assert split(tmp_path, SPAWNS.replace(",17,", ",2W,")) == 0
    assert "stat_area of 1 spawn is not a whole number, first in row 5" in capsys.readouterr().out
    unplaced = pd.read_parquet(tmp_path / "by_area.parquet").query("stat_area.isna()")
    assert list(unplaced["share"]) == [0.25, 0.25]


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (SPAWNS, ["--method", "package"], "--method can be used only with a survey"),
        (SPAWNS, ["--regions", "HG"], "has no region HG; it has SoG"),
        (SPAWNS.replace("StatisticalArea,Section", "A,B"), [], "has no spawn with a region and a Stat"),
    ],
    ids=["method", "region", "no places"],
)
def test_what_cannot_be_split(text, flags, message, tmp_path, capsys):
    assert split(tmp_path, text, *flags) == 2
    assert message in capsys.readouterr().err


def test_a_survey_is_split_as_the_packages_recorded_spawns_are(present_survey):
    spawns = pd.read_csv(DATA / "package" / "by_spawn.csv").dropna(subset="region")
    spawns["total_t"] = spawns.filter(like="_t").sum(axis=1)
    areas = spawn_index(present_survey).by_area
    for level in ("stat_area", "section"):
        expected, ours = (
            rows.fillna({level: -1}).groupby(["region", "year", level])["total_t"].sum().to_dict()
            for rows in (spawns, areas[areas["level"] == level])
        )
        assert ours == pytest.approx(expected, rel=1e-12)


def areas_of_run(tmp_path, data, **changes):
    data = {"assessment": str(bundled_tables()), "survey": None} | data
    job = Job(config_with(tmp_path, data=data, peels=[0], **changes))
    if data["survey"]:
        step.run(job)
        scenario_spawn.run(job)
    inputs.run(job)
    return job.read(INDEX_BY_AREA)


def test_a_run_has_the_table_whatever_gives_its_index(tmp_path):
    assert areas_of_run(tmp_path, {}, regions=["SoG"]).empty
    (tmp_path / "spawns.csv").write_text(SPAWNS)
    from_file = areas_of_run(tmp_path, {"index": str(tmp_path / "spawns.csv")}, regions=["SoG"])
    np.testing.assert_array_equal(from_file[COLUMNS].astype(float), EXPECTED)


def test_a_run_splits_the_index_that_sets_the_advice(tmp_path):
    write_survey(worked_tables(year=2000), tmp_path / "survey")
    areas = areas_of_run(
        tmp_path,
        {"survey": str(tmp_path / "survey")},
        regions=["HG"],
        scenarios={"mine": {"spawn": {"parameters": {"proportion_female": 0.25}}}},
        advice={"scenario": "mine"},
    )
    assert list(areas["total_t"]) == pytest.approx(
        [2 * (SURFACE_T + kelp_t(plant(2, 6, 6)) + understory_t())] * 2
    )


def test_dfos_public_file(dfo_data):
    folder = dfo_data / "dfo"
    with pytest.warns(UserWarning) as issued:
        data = herring.read(folder / "iscam_2020", index=folder / "spawn_index_by_spawn_1951_2023.csv")
    assert [each.message.state.region for each in issued if "area 28" in str(each.message)] == ["SoG"]
    shares = data.areas.query("region == 'CC' and year == 2023 and level == 'stat_area'")
    # DFO's Science Response prints these shares.
    assert dict(zip(shares["stat_area"], shares["share"].round(3), strict=True)) == {
        6: 0.152,
        7: 0.766,
        8: 0.081,
    }
