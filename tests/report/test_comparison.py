"""`herring compare`, on the 2003 data as they stood in 2002 and in 2003."""

import re
import shutil

import pandas as pd
import pytest

import herring
from herring.advice.tables import ADVICE, DRAFT_ADVICE
from herring.cli import main
from herring.diagnostics.new_data.tables import NEW_DATA
from herring.evaluation.tables import EVALUATION, EVALUATION_ENVELOPE
from herring.files.frames import write_frame
from herring.files.parquet import CODE, Provenance
from herring.report.comparison.advice import headline, movements
from herring.report.comparison.changes import code_change, data_changes, setting_changes
from herring.report.comparison.runs import StoredRun
from herring.steps import advice, gather, inputs, status
from herring.steps.job import Job
from tests.report.runs import Page
from tests.support import bundled_tables, small_results


def assessed(folder, edit=None, code="a", **changes):
    """The steps as far as the advice, with the provenance that the workflow gives them."""
    tables = {path.stem: pd.read_csv(path) for path in bundled_tables().glob("*.csv")}
    for name, table in (edit(tables) if edit else tables).items():
        table.to_csv(folder / f"{name}.csv", index=False)
    data = {"assessment": str(folder), "survey": None}
    config = small_results(folder, **{"peels": [0], "data": data} | changes).config
    settings = {**config.values, CODE: code}
    inputs.run(Job(config, settings, [folder / "catch.csv"]))
    read = [config.folder / "inputs/catch.parquet", *map(config.region_path, config.regions)]
    for step in (gather, status, advice):
        step.run(job := Job(config, settings, read))
    job.write(ADVICE, job.read(DRAFT_ADVICE))
    return config.folder


def a_year_earlier(tables):
    tables = {name: table[table.year < 2003].copy() for name, table in tables.items()}
    catch, ages, weights, index = (tables[name] for name in ("catch", "ages", "weights", "index"))
    index.loc[(index.region == "HG") & (index.year == 1951), "spawn_index_t"] = 8426  # Twice 4,213.
    weights.loc[(weights.region == "HG") & (weights.year == 1951), "age_1"] = 40
    ages.loc[(ages.region == "HG") & (ages.year == 1951), "age_9"] = 1  # From none, in a sample of 1,476.
    catch.loc[0, "catch_t"] *= 1 + 1e-14
    catch.loc[-1] = {"region": "HG", "year": 1953, "fishery": "winter", "catch_t": 7}
    return tables


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    rules = {"cutoffs_t": {"HG": 30_000}, "recruitment": {"HG": "good"}}
    return assessed(tmp_path_factory.mktemp("old"), a_year_earlier, regions=["HG", "CC"], advice=rules)


@pytest.fixture(scope="module")
def new(tmp_path_factory):
    scenarios = {"capped": {"sample_cap": 300, "spawn_weight": 20}}
    folder = tmp_path_factory.mktemp("new")
    return assessed(folder, code="b", regions=["HG"], spawn_weights=[20, 100], scenarios=scenarios)


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    """The data to 2003 under a balanced fit and a ramp, with no Cutoff."""
    changes = {"scenario": "balanced", "rule": "ramp_30_60_10", "cutoffs_t": None}
    scenarios = dict.fromkeys(["weights_before_2003", "m_by_age", "cap_300", "francis", "low_dive_q"])
    scenarios |= {"corrected_index": None, "balanced": {"kind": "balanced"}}
    return assessed(
        tmp_path_factory.mktemp("today"), regions=["HG", "CC"], advice=changes, scenarios=scenarios
    )


def with_tables(results, folder, tables):
    """A copy of a run with some synthetic tables added."""
    shutil.copytree(results, folder)
    for table, rows in tables.items():
        write_frame(table.frame(rows), folder / f"tables/{table.name}.parquet", Provenance({}, {}))
    return folder


def compare(old, new, out):
    return main(["compare", str(old), str(new), "--out", str(out)])


def test_a_year_is_added(old, new, tmp_path, capsys):
    assert compare(old, new, tmp_path) == 0
    printed, page = capsys.readouterr().out, (tmp_path / "index.html").read_text()
    cells = dict(list(pd.read_csv(tmp_path / "data_changes.csv").groupby("change")))
    assert cells["revised"][["table", "year", "column", "old", "new"]].to_numpy().tolist() == [
        ["index", 1951, "spawn_index_t", 8426, 4213],
        ["weights", 1951, "age_1", 40, 43.27],
        ["ages", 1951, "age_9", 1, 0],
    ]
    assert cells["revised"]["size"].tolist() == pytest.approx([1, 3.27 / 40, 1 / 1476], rel=1e-3)
    assert set(cells["new"].year) == {2003} and set(cells["new"].table) == {
        "catch",
        "ages",
        "weights",
        "index",
    }
    assert cells["removed"][["table", "year", "old"]].to_numpy().tolist() == [["catch", 1953, 7]]

    levels = herring.open_results(new)["advice"].query("region == 'HG'").set_index("recruitment")
    for said in (
        "The old run advises on 2003, and the new run on 2004.",
        f"The fishery opens. The harvest rises from 0 t to {levels.harvest_t['poor']:,.0f} t,",
        "from good recruitment (override) to poor recruitment (rule 1).",
        f"With good recruitment, the new harvest would be {levels.harvest_t['good']:,.0f} t.",
        "The Cutoff falls from 30,000 t to 10,700 t (−64%).",
        "The new run does not have this stock.",
        "The code differs for reading the data, fitting and the advice",
    ):
        assert said in printed and said in page
    assert sorted(path.stem for path in tmp_path.glob("figures/*")) == ["CC-comparison", "HG-comparison"]
    assert "index, HG 1951, spawn_index_t: 8,426 to 4,213" in printed
    assert (
        "advice.cutoffs_t.HG: 30000 to 10700" in printed
        and "advice.recruitment.HG: good to not set" in printed
    )
    assert "figure-HG-comparison" in page and "The new run did not fit it." in page
    assert "unfinished" not in page


def test_the_headline_goes_from_the_old_total_to_the_new(old):
    before, after = StoredRun.open(old), StoredRun.open(old)
    before.advice["harvest_t"] = pd.Series({"HG": 100, "CC": 900})
    after.advice["harvest_t"], after.advice["year"] = pd.Series({"HG": 500, "CC": 1000}), 2004
    assert headline(before, after) == (
        "The old run advises on 2003, and the new run on 2004. The total harvest of the 2 stocks with advice "
        "in both rises from 1,000 t to 1,500 t (+50%)."
    )
    after.settings["advice"]["scenario"] = "capped"
    assert "The base fits set the old advice, and the “capped” fits the new." in headline(before, after)


def test_a_change_of_procedure_is_named_either_way_round(old, today, tmp_path, capsys):
    assert compare(old, today, tmp_path) == 0
    printed, page = capsys.readouterr().out, Page((tmp_path / "index.html").read_text())
    assert "The harvest rule changes from “cutoff” to “ramp_30_60_10”." in printed
    assert "to the model's own forecast of spawners." in printed and "rate goes from 20% to 10%" in printed
    assert compare(today, old, tmp_path) == compare(today, today, tmp_path) == 0
    assert not re.search(r"\b(nan|None)\b|<NA>", printed + page.text + capsys.readouterr().out)
    same = Page((tmp_path / "index.html").read_text()).tables["The advice of each run"]
    assert "Limit (t)" in same[0] + same[1] and "Recruitment" not in same[0] + same[1]


def test_each_new_survey_is_checked_against_the_range_for_the_chosen_rule(old, today, tmp_path, capsys):
    index = StoredRun.open(today).tables["index"].query("year == 2003").set_index("region").spawn_index_t

    def compared(name, ranges, first_quota_t=0.0):
        rows = [
            {"region": region, "rule": rule, "year": year, "index_median_t": index[region]}
            | {"index_lower_t": lower * index[region], "index_upper_t": upper * index[region]}
            for region, rule, year, lower, upper in ranges
        ]
        tested = [{"region": "HG", "rule": "cutoff", "first_quota_t": first_quota_t}]
        run = with_tables(old, tmp_path / name, {EVALUATION_ENVELOPE: rows, EVALUATION: tested})
        assert compare(run, today, tmp_path / "out") == 0
        printed = capsys.readouterr().out
        return printed, [
            line for line in printed.splitlines() if line.startswith("Warning:") and "range" in line
        ]

    ranges = [
        ("HG", "cutoff", 2003, 0.99, 1.01),
        ("HG", "other", 2003, 2, 3),
        ("CC", "cutoff", 2003, 1.01, 2),
    ]
    printed, (warning,) = compared("low", ranges)
    assert "Of 2 new surveys, 1 lies inside" in printed and "a test of other data" not in printed
    assert re.search(r"HG's survey of 2003, [\d,]+ t, lies inside", printed)
    assert warning.startswith("Warning: CC's survey of 2003") and "may be smaller" in warning
    page = Page((tmp_path / "out/index.html").read_text())
    assert "exceptional circumstance" in page.sections["advice"]
    verdicts = page.tables["New surveys against the old run's simulated range"][2:]
    assert [(row[0], row[-1]) for row in verdicts] == [("HG", "inside"), ("CC", "below")]

    printed, (warning,) = compared("high", [("HG", "cutoff", 2003, 0.5, 0.99)], first_quota_t=10)
    assert "may be larger" in warning and "CC's survey of 2003 cannot be checked" in printed
    assert "HG's range comes from a test of other data" in printed


def test_each_new_datums_effect_is_shown(old, today, tmp_path, capsys):
    row = {"region": "CC", "year": 2003, "survey_t": 2000, "predicted_survey_t": 1000, "survey_ratio": 2}
    row |= {"harvest_t": 90, "harvest_without_survey_t": 50, "harvest_at_previous_weights_t": 80}
    run = with_tables(today, tmp_path / "run", {NEW_DATA: [row | {"largest_effect": "survey"}]})
    assert compare(old, run, tmp_path / "out") == 0
    assert (
        "CC 2003: The survey is 2,000 t, where the year before predicted 1,000 t. The harvest is 90 t as "
        "advised, 50 t without the survey and 80 t at the year before's weights. Proofread the spawn index "
        "first."
    ) in capsys.readouterr().out
    assert "CC" in Page((tmp_path / "out/index.html").read_text()).sections["new-data"]


def test_a_catch_of_zero_in_place_of_no_row_is_no_change(new):
    run, zeroed = StoredRun.open(new), StoredRun.open(new)
    catch = run.tables["catch"]
    run.tables["catch"] = catch.drop(catch.index[:2])
    zeroed.tables["catch"].loc[catch.index[0], "catch_t"] = 0
    assert set(data_changes(run, zeroed).year) == {catch.year.iloc[1]} != {catch.year.iloc[0]}


def test_a_run_does_not_differ_from_itself(new):
    run = StoredRun.open(new)
    assert setting_changes(run, run) == [] and code_change(run, run).endswith("is the same.")
    assert all("stays at" in point.text for point in movements(run, run))


@pytest.mark.parametrize(("scenario", "spawn_weight"), [(None, 100), ("capped", 20)])
def test_the_fit_shown_is_the_one_that_advises(new, scenario, spawn_weight):
    run = StoredRun.open(new)
    run.settings["advice"]["scenario"] = scenario
    assert run.fits[["scenario", "spawn_weight"]].to_numpy().tolist() == [[scenario or "base", spawn_weight]]
    assert run.series("HG").prefishery_biomass_t[2003] == run.fits.current_biomass_t["HG"]


def test_harvests_of_different_seasons_are_not_added(new):
    run, mixed = StoredRun.open(new), StoredRun.open(new)
    mixed.advice.loc["HG", "year"] = 2005
    assert "total" in headline(run, run) and "total" not in headline(run, mixed)


def test_a_fit_that_did_not_converge(new, tmp_path, capsys):
    failed = assessed(tmp_path, regions=["HG"], model={"max_steps": 1})
    assert compare(new, failed, tmp_path / "out") == 0
    printed = capsys.readouterr().out
    assert "The new run has no advice, as the fit did not converge" in printed
    assert any(line.startswith("Warning:") and "converge" in line for line in printed.splitlines())
    assert "The new run has no converged fit." in (tmp_path / "out/index.html").read_text()
    assert compare(failed, failed, tmp_path / "out") == 0


def test_advice_that_is_older_than_the_data_is_pointed_out(old, new, tmp_path, capsys):
    mixed = shutil.copytree(old, tmp_path / "results")
    shutil.copytree(new / "inputs", mixed / "inputs", dirs_exist_ok=True)
    assert compare(old, mixed, tmp_path / "out") == 0
    assert "Warning: The new run is unfinished." in capsys.readouterr().out


def test_bad_arguments(new, tmp_path, capsys):
    assert compare(new.parent, new, tmp_path) == 2
    assert f"did you mean {new}?" in capsys.readouterr().err
    (tmp_path / "index.html").write_text("a review report")
    assert compare(new, new, tmp_path) == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == ["a review report"]
