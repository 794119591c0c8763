"""The package method beside R, live: the reference always, and DFO's own package where the user has it."""

import os
import re
import shutil
import sqlite3
import subprocess
from contextlib import closing

import pandas as pd
import pytest

from herring.cli import main
from herring.config.sections import Spawn
from herring.spawn import parameters
from herring.spawn.choices import choose_options
from herring.spawn.parity.r_session import RStoppedError, RSurvey, original_folder
from herring.spawn.survey.layouts import PLACE_TABLES, PRESENT
from herring.spawn.survey.reading import read_survey, write_survey
from tests.spawn.surveys import (
    AMBIGUOUS,
    PACKAGE_DAMAGES,
    REFUSED_BY_PACKAGE,
    as_present,
    damaged_survey,
    spawn_index,
    worked,
    worked_tables,
)
from tests.spawn.test_parity import assert_parity
from tests.support import ROOT

pytestmark = pytest.mark.parity


@pytest.fixture(scope="module", params=["reference", "original"])
def original(request):
    if request.param == "original" and not original_folder("package"):
        pytest.skip("set HERRING_PACKAGE_R to a folder with the source of DFO's package SpawnIndex")
    return original_folder("package") if request.param == "original" else None


def options_for(survey, **settings):
    return choose_options(as_present(survey), Spawn(**settings))


def test_the_recorded_survey(present_survey, original):
    assert_parity(present_survey, options_for(present_survey), original)


@pytest.mark.parametrize(("parts", "part"), [(parts, part) for parts in (1, 3) for part in range(parts)])
def test_damaged_surveys(parts, part, original):
    survey = damaged_survey(10 * parts + part, PACKAGE_DAMAGES[part::parts], share=0.04 * parts)
    assert_parity(survey, options_for(survey, years=[1946, 2014]), original)


@pytest.mark.parametrize(("code", "regions"), [(-1, ["A10"]), (1, ["A10", "HG"]), (9, None)])
def test_area_10(code, regions, original):
    survey = damaged_survey(1, [("drop", "tSSVegTrans")])
    moved = {"Section": {271: 101, 272: 102}}
    sections = survey["Sections"].replace(moved)
    sections.loc[sections["Section"].isin([101, 102]), "SAR"] = code
    survey = survey.with_tables(Sections=sections, Location=survey["Location"].replace(moved))
    assert_parity(survey, options_for(survey, regions=regions), original)


@pytest.mark.parametrize("case", REFUSED_BY_PACKAGE)
def test_r_stops_where_python_refuses(case, original):
    survey = worked(**REFUSED_BY_PACKAGE[case][0])
    with pytest.raises(RStoppedError):
        RSurvey(survey, original).spawn_index(options_for(survey))


@pytest.mark.parametrize("case", AMBIGUOUS)
def test_the_reference_stops_at_rows_that_disagree(case):
    survey = worked(**AMBIGUOUS[case][0])
    with pytest.raises(RStoppedError, match=r"two|disagree"):
        RSurvey(survey).spawn_index(options_for(survey))


def test_the_command_agrees_until_a_rule_is_changed(original, tmp_path, capsys, monkeypatch):
    write_survey(worked_tables(year=2010, tSSStations="\n3,1,3,1,50"), tmp_path, PRESENT)
    monkeypatch.delenv("HERRING_PACKAGE_R", raising=False)
    command = ["parity", str(tmp_path), *(["--package", str(original)] if original else [])]
    assert main(command) == 0
    printed = capsys.readouterr().out
    assert ("DFO's package" if original else "the R reference") in printed and "Width_Recorded" in printed
    rules = parameters.METHODS["package"]._replace(skips_stray_transects=False)
    monkeypatch.setitem(parameters.METHODS, "package", rules)
    assert main(command) == 1
    assert "DIFFERENT understory_spawn" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--package", "."], "has no NAMESPACE"),
        (["--package", ".", "--method", "script"], "one method at a time"),
        (["--width-factors", "none"], "the width factors must be package"),
    ],
)
def test_what_the_command_cannot_compare(flags, message, tmp_path, capsys):
    write_survey(worked_tables(), tmp_path, PRESENT)
    assert main(["parity", str(tmp_path), *flags]) == 2
    assert message in capsys.readouterr().err


def test_the_manuals_export_from_sqlite(present_folder, present_survey, tmp_path):
    for name in PRESENT.names.values():
        rows = pd.read_csv(
            present_folder / f"{name}.csv", dtype={"Section": str} if name == "Sections" else {}
        )
        if name == "Location":
            rows.loc[0, "Location"] = 'Île "Est", 2'
        with closing(sqlite3.connect(tmp_path / ("dbo" if name in PLACE_TABLES else "Spawn2025"))) as schema:
            rows.convert_dtypes().to_sql(name, schema, index=False)
    [function] = re.findall(r"(?s)```r\n(.*?)```", (ROOT / "docs" / "spawn-index.md").read_text("utf-8"))
    use = """
        if (!requireNamespace("RSQLite")) quit(status = 77)
        connection <- DBI::dbConnect(RSQLite::SQLite(), ":memory:")
        for (schema in c("dbo", "Spawn2025")) {
            DBI::dbExecute(connection, sprintf("ATTACH '%s' AS %1$s", schema))
        }
        export_survey(connection, "my-survey")
    """
    (tmp_path / "export.R").write_text(function + use)
    if not shutil.which("Rscript") or (done := run_r(tmp_path)).returncode == 77:
        pytest.skip("this needs R and its package RSQLite")
    assert done.returncode == 0, done.stderr
    exported = read_survey(tmp_path / "my-survey")
    assert len(exported.files) == 12 and exported["Location"]["Location"].iloc[0] == 'Île "Est", 2'
    pd.testing.assert_frame_equal(
        spawn_index(exported).by_spawn, spawn_index(present_survey).by_spawn, check_exact=True
    )


def run_r(folder):
    environment = os.environ | {"LC_ALL": "C.UTF-8"}
    return subprocess.run(
        ["Rscript", "export.R"], cwd=folder, env=environment, capture_output=True, text=True
    )
