"""The target `evaluate`, on a tiny case. tests/slurm and tests/release run it too."""

import re
import shutil
from copy import copy

import pandas as pd
import pytest

from herring.config.reading import check_config
from herring.errors import InputError
from herring.evaluation.tables import EVALUATION, EVALUATION_REGIONS, RESULTS
from herring.steps import evaluation_page, measure, simulate
from herring.steps.console import evaluation_summary
from herring.steps.job import Job
from tests.assessment import Assessment
from tests.support import small_results

TINY = {
    "operating_models": ["recent"],
    "rules": {"escapement_30_10": None, "capped": {"kind": "escapement", "rate": 1, "share": 0, "cap_t": 50}},
    "years": 3,
    "replicates": 3,
    "replicates_per_job": 2,
}
SETTINGS = {"regions": ["HG", "CC"], "data": {"survey": None}, "advice": {"cutoffs_t": {"CC": None}}}


@pytest.fixture(scope="module")
def evaluated(tmp_path_factory):
    run = Assessment(tmp_path_factory.mktemp("evaluated"), **SETTINGS, evaluation=TINY)
    return run, run.run("evaluate")


@pytest.fixture
def again(evaluated, tmp_path):
    run = copy(evaluated[0])
    run.folder = shutil.copytree(run.folder, tmp_path / "copy")
    run.results, run.changes = run.folder / "results", dict(run.changes)
    return run


def in_process(folder, **changes):
    """The three steps, with every replicate in one block."""
    config = small_results(folder, regions=["HG"], peels=[0], **changes).config
    block = {"operating_model": "recent", "first": "0", "last": "2"}
    simulate.run(Job(config, region="HG", wildcards=block))
    for step in (measure, evaluation_page):
        step.run(Job(config))
    return Job(config)


def planned(output):
    return {rule: int(count) for rule, count in re.findall(r"(?m)^(\w+) +(\d+)$", output)}


@pytest.mark.workflow
def test_it_fits_only_what_it_uses_and_tests_the_users_rule(evaluated):
    run, output = evaluated
    assert sorted(path.parts[1:3] for path in run.written()) == [("balanced", "HG"), ("base", "HG")]
    table = run.table("evaluation").set_index("rule")
    assert list(table.index) == ["no_fishing", "cutoff", "capped", "ramp_30_60_10"]
    assert table.mean_catch_t["capped"] == pytest.approx(50, rel=1e-3)
    assert list(table.fits) == [0, 9, 9, 9] and set(table.replicates) == {3}
    assert re.search(r"HG +capped +\d\.\d\d ± \d\.\d\d +50 +met in", output)
    assert "Warning: CC was not evaluated, as it has no Cutoff" in output
    assert "capped" in (run.results / "report/evaluation.html").read_text()


@pytest.mark.workflow
def test_neither_the_blocks_nor_a_missing_balanced_scenario_change_a_bit(evaluated, tmp_path):
    job = in_process(tmp_path, evaluation=TINY | {"replicates_per_job": 3})
    assert not job.config.balanced
    for table in (table for table in RESULTS if table is not EVALUATION_REGIONS):
        pd.testing.assert_frame_equal(job.read(table), evaluated[0].table(table.name), check_exact=True)


@pytest.mark.workflow
def test_it_resumes_and_another_objective_simulates_nothing_again(again):
    (again.results / "evaluation/HG/recent/replicates2-2.parquet").write_bytes(b"cut short")
    again.change(evaluation=TINY | {"lowest_p_above_limit": 0.5})
    jobs = planned(again.run("evaluate", "--dry-run"))
    assert jobs == {"simulate": 1, "measure": 1, "evaluation_page": 1, "evaluate": 1, "total": 4}


@pytest.mark.workflow
@pytest.mark.parametrize(
    ("changes", "quoted"),
    [
        ({"title": "Another"}, True),
        ({"evaluation": TINY | {"seed": 1}}, False),
        ({"advice": SETTINGS["advice"] | {"harvest_rate": 0.1}}, False),
        ({"data": {"survey": None, "index": "index.csv"}}, False),
    ],
)
def test_the_assessment_never_simulates_and_quotes_only_a_current_evaluation(again, changes, quoted):
    index = pd.read_csv(next(again.results.glob("prepared/*index.csv")))
    index.loc[index.region == "HG", "spawn_index_t"] *= 2
    index.to_csv(again.folder / "index.csv", index=False)
    again.change(peels=[0], spawn_weights=[100], catch_weights=[100], **changes)
    output = again.run("--dry-run", "--forceall")
    assert "report" in planned(output) and not {"simulate", "measure"} & set(planned(output))
    assert ("tables/evaluation.parquet" in output) == quoted


def test_a_failed_balanced_fit_gets_a_statement(tmp_path):
    scenarios = dict.fromkeys(["weights_before_2003", "m_by_age", "cap_300", "francis", "low_dive_q"])
    job = in_process(
        tmp_path, scenarios=scenarios | {"balanced": {"kind": "balanced", "max_steps": 1}}, evaluation=TINY
    )
    statement = "HG was not evaluated, as its “balanced” fit did not converge."
    assert job.read(EVALUATION).empty and list(job.read(EVALUATION_REGIONS).text) == [statement]
    assert f"Warning: {statement}" in evaluation_summary(job.config, reported=False)


@pytest.mark.parametrize(
    ("evaluation", "cause"),
    [
        ({"rules": {"mine": {"kind": "hockeystick"}}}, r"`evaluation.rules.mine.kind`.*'hockey_stick'"),
        ({"rules": {"mine": {"kind": "cutoff", "rat": 0.1}}}, "did you mean `evaluation.rules.mine.rate`"),
        ({"rules": {"cutof": {"rate": 0.1}}}, "`evaluation.rules.cutof`: 'kind' is a required"),
        ({"rules": {"mine": {"kind": "escapement", "rate": 0.1}}}, "escapement needs `share`"),
        ({"rules": {"mine": {"kind": "cutoff", "share": 0.3}}}, "cutoff takes no `share`"),
        (
            {"rules": {"a": {"kind": "hockey_stick", "rate": 1, "share": 0.6, "upper_share": 0.3}}},
            "must be above",
        ),
        ({"rules": {"cutoff": None}}, "leaves no rule"),
        ({"operating_models": ["resent"]}, "'resent' is not one of"),
        ({"regions": ["HGG"]}, "`evaluation.regions` names HGG"),
    ],
)
def test_a_misspelt_or_incomplete_setting_is_refused(evaluation, cause):
    with pytest.raises(InputError, match=cause):
        check_config({"regions": ["HG"], "evaluation": evaluation})
