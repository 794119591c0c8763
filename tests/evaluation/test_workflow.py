"""The target `evaluate`, on a tiny case. tests/slurm and tests/release run it too."""

import re
import shutil
from copy import copy
from pathlib import Path

import pandas as pd
import pytest

from herring.advice.adviser import Adviser
from herring.advice.tables import DRAFT_ADVICE
from herring.config.model import Model
from herring.config.reading import check_config
from herring.diagnostics.verdicts.tables import HARVEST_OPTIONS
from herring.errors import InputError
from herring.evaluation.loop import Loop
from herring.evaluation.tables import EVALUATION, EVALUATION_ENVELOPE, EVALUATION_REGIONS, RESULTS
from herring.models.estimator import fit
from herring.steps import advice, evaluation_page, measure, simulate, status, tune
from herring.steps.console import evaluation_summary
from herring.steps.job import Job
from tests.assessment import Assessment
from tests.report.runs import Page
from tests.support import bundled_data, bundled_tables, small_results

TINY = {
    "operating_models": ["recent"],
    "rules": {"escapement_30_10": None, "capped": {"kind": "escapement", "rate": 1, "share": 0, "cap_t": 50}},
    "years": 3,
    "replicates": 3,
    "replicates_per_job": 2,
    "tune": {"rule": "ramp_30_60_10", "rates": [0.1, 0]},
}
SHORT = {"operating_models": ["recent"], "years": 2, "replicates": 2, "perfect_knowledge": False}
BALANCED_ONLY = dict.fromkeys(["weights_before_2003", "m_by_age", "cap_300", "francis", "low_dive_q"])
BALANCED_ONLY |= {"corrected_index": None, "balanced": {"kind": "balanced"}}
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


def in_process(folder, regions=("HG",), **changes):
    """The test's steps, with every replicate in one block."""
    config = small_results(folder, regions=list(regions), peels=[0], **changes).config
    block = {"operating_model": "recent", "first": "0", "last": config.evaluation.replicates - 1}
    for region in regions:
        simulate.run(Job(config, region=region, wildcards=block))
        for rate in config.tuned_rules(region):
            tune.run(Job(config, region=region, wildcards=block | {"rate": rate}))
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
    assert list(table.fits) == [0, 6, 6, 6] and set(table.replicates) == {3}
    assert re.search(r"HG +capped +\d\.\d\d ± \d\.\d\d +\S+ +50 +met in", output)
    assert "Warning: CC was not evaluated, as it has no Cutoff" in output
    assert "capped" in (run.results / "report/evaluation.html").read_text()

    # The tuned rule meets the same futures as the named ones, in a job for each rate and block.
    assert len(list(run.results.glob("evaluation/HG/recent/rate*/*.parquet"))) == 4
    measures = ["p_above_limit", "mean_catch_t", "added_risk", "fits"]
    assert run.table("rule_tuning")[measures].equals(
        table.loc[["no_fishing", "ramp_30_60_10"], measures].reset_index(drop=True)
    )
    assert re.search(r"HG: (No rate is|The highest safe rate|The lowest rate)", output)


def first_quotas_beside_the_advice(folder, **changes):
    job = in_process(folder, **changes)
    for step in (status, advice):
        step.run(job)
    tested, options = job.read(EVALUATION), job.read(HARVEST_OPTIONS)
    both = tested.merge(options, on=["region", "rule", "chosen"], validate="1:1")
    assert len(both) == len(tested) == len(options)
    assert list(both.first_quota_t) == list(both.harvest_t)
    return job, job.read(DRAFT_ADVICE).query("selected").set_index("region")


def test_the_first_quota_is_the_advice_with_its_trawl_survey_and_its_override(tmp_path):
    """Left to the 2005 rules, HG's recruitment would be poor and WCVI's average."""
    changes = {"advice": {"recruitment": {"HG": "good"}}, "scenarios": BALANCED_ONLY, "evaluation": SHORT}
    _, advised = first_quotas_beside_the_advice(tmp_path, regions=["HG", "WCVI"], **changes)
    assert list(advised.rule[["HG", "WCVI"]]) == ["override", "trawl survey"]
    assert list(advised.recruitment[["HG", "WCVI"]]) == ["good", "poor"]


def test_the_chosen_rule_is_tested_in_a_stock_with_no_cutoff_and_the_page_has_the_runs_warnings(tmp_path):
    index = pd.read_csv(bundled_tables() / "index.csv")
    index.loc[(index.region == "SoG") & (index.year == 1960), "spawn_index_t"] *= 1000
    index.to_csv(tmp_path / "index.csv", index=False)
    today = {"scenario": "balanced", "rule": "ramp_30_60_10", "cutoffs_t": None}
    today["upper_reference"] = {"SoG": {"first_year": 1988, "last_year": 2000, "share": 0.01}}
    job, advised = first_quotas_beside_the_advice(
        tmp_path,
        regions=["SoG"],
        advice=today,
        scenarios=BALANCED_ONLY,
        data={"index": str(tmp_path / "index.csv")},
        evaluation=SHORT | {"rules": {"ramp_30_60_10": None}, "tune": {"rule": "cutoff", "rates": [0.1]}},
    )
    (chosen,) = job.read(EVALUATION).query("chosen").itertuples()
    assert (chosen.rule, chosen.first_quota_t) == ("ramp_30_60_10", advised.harvest_t["SoG"])
    assert chosen.p_above_upper_reference == 1 and chosen.meets_upper_reference
    assert list(job.read(EVALUATION_ENVELOPE).query("chosen").year) == [2004, 2005]
    page = Page(Path(job.config.evaluation_page).read_text())
    assert "1960" in page.sections["warnings"] and "needs a Cutoff" in page.sections["tuning"]


def test_each_upper_reference_is_a_share_of_that_replicates_own_past():
    upper = {"upper_reference": {"HG": {"first_year": 1975, "last_year": 1985, "share": 0.75}}}
    config = check_config({"regions": ["HG"], "advice": upper, "evaluation": {"replicates": 3}})
    balanced = fit(bundled_data()["HG"], Model(kind="balanced"))
    loop = Loop.of(balanced, balanced, Adviser(config.advice), config.evaluation)
    pasts = [loop.future("recent", each).stock.past.spawning_biomass_t for each in range(3)]
    expected = [0.75 * past[1975 - 1951 : 1986 - 1951].mean() for past in pasts]
    assert list(measure.upper_references_t(config, balanced)) == pytest.approx(expected)


@pytest.mark.workflow
def test_neither_the_blocks_nor_a_missing_balanced_scenario_change_a_bit(evaluated, tmp_path):
    job = in_process(tmp_path, evaluation=TINY | {"replicates_per_job": 3})
    assert not job.config.balanced
    for table in (table for table in RESULTS if table is not EVALUATION_REGIONS):
        pd.testing.assert_frame_equal(job.read(table), evaluated[0].table(table.name), check_exact=True)


@pytest.mark.workflow
def test_it_resumes_and_another_objective_simulates_nothing_again(again):
    (again.results / "evaluation/HG/recent/replicates2-2.parquet").write_bytes(b"cut short")
    again.change(
        evaluation=TINY | {"lowest_p_above_limit": 0.5, "tune": TINY["tune"] | {"rates": [0.1, 0.2]}}
    )
    jobs = planned(again.run("evaluate", "--dry-run"))
    assert jobs == {"simulate": 1, "tune": 2, "measure": 1, "evaluation_page": 1, "evaluate": 1, "total": 6}


@pytest.mark.workflow
@pytest.mark.parametrize(
    ("changes", "quoted"),
    [
        ({"title": "Another"}, True),
        ({"evaluation": TINY | {"seed": 1}}, False),
        ({"advice": SETTINGS["advice"] | {"harvest_rate": 0.1}}, False),
        ({"advice": SETTINGS["advice"] | {"recruitment": {"HG": "good"}}}, False),
        ({"data": {"survey": None, "index": "index.csv"}}, False),
    ],
)
def test_the_assessment_never_simulates_and_quotes_only_a_current_evaluation(again, changes, quoted):
    index = pd.read_csv(next(again.results.glob("prepared/*index.csv")))
    index.loc[index.region == "HG", "spawn_index_t"] *= 2
    index.to_csv(again.folder / "index.csv", index=False)
    again.change(peels=[0], spawn_weights=[100], catch_weights=[100], **changes)
    output = again.run("--dry-run", "--forceall")
    assert "report" in planned(output) and not {"simulate", "tune", "measure"} & set(planned(output))
    assert ("evaluation_page" in planned(output)) == quoted


def test_a_failed_balanced_fit_gets_a_statement(tmp_path):
    job = in_process(
        tmp_path,
        scenarios=BALANCED_ONLY | {"balanced": {"kind": "balanced", "max_steps": 1}},
        evaluation=TINY,
    )
    statement = "HG was not evaluated, as its “balanced” fit did not converge."
    assert job.read(EVALUATION).empty and job.read(EVALUATION_REGIONS).text.item().startswith(statement)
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
        ({"tune": {"rule": "ramp_30_60_1", "rates": [0.1]}}, "did you mean ramp_30_60_10"),
        ({"tune": {"rule": "no_fishing", "rates": [0.1]}}, "has no rate to tune"),
        ({"tune": {"rule": "cutoff", "rates": [5, 0.1]}}, "`evaluation.tune.rates.0`"),
        ({"tune": {"rule": "cutoff", "rates": []}}, "`evaluation.tune.rates`"),
        ({"tune": {"rule": "cutoff"}}, "rates"),
        ({"regions": ["HGG"]}, "`evaluation.regions` names HGG"),
    ],
)
def test_a_misspelt_or_incomplete_setting_is_refused(evaluation, cause):
    with pytest.raises(InputError, match=cause):
        check_config({"regions": ["HG"], "evaluation": evaluation})
