"""The closed-loop test's page and conclusion, from synthetic futures whose measures are worked by hand."""

import re
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from herring.config.reading import check_config
from herring.evaluation.envelope import envelope
from herring.evaluation.futures import gathered
from herring.evaluation.measures import tables_of
from herring.evaluation.tables import (
    EVALUATION_ENVELOPE,
    EVALUATION_REGIONS,
    EVALUATION_YEARS,
    RESULTS,
    Coverage,
)
from herring.report.page import evaluation
from herring.report.page.assembly import render
from herring.report.page.blocks import Section
from herring.report.page.sections import rules
from herring.report.results import RunResults
from tests.report.runs import Page

RULES = {"no_fishing": {"kind": "no_fishing"}, "cutoff": {"kind": "cutoff"}}
CUTOFFS = {"cutoffs_t": {"HG": 1, "SoG": 1, "CC": 1}}
LOW_YEARS = {
    ("HG", "recent", "no_fishing"): (2, 2),
    ("HG", "recent", "cutoff"): (3, 3),
    ("SoG", "returning", "cutoff"): (0, 1),
}
"""Of four years, those below the limit in each of two replicates. The last gives 0.875 ± 0.125."""


def results_of(regions=("HG", "SoG", "CC"), models=("recent", "returning"), left_out=(), **settings):
    settings = {"rules": RULES, "years": 4, "replicates": 2, "operating_models": list(models)} | settings
    config = check_config({"regions": [*regions, *left_out], "evaluation": settings, "advice": CUTOFFS})
    rows = {table: [] for table in RESULTS}
    kinds = ["assessed", "perfect"][: 1 + config.evaluation.perfect_knowledge]
    for region, model in product(regions, models):
        years = []
        for rule, knowledge, replicate, year in product(config.rules_of(region), kinds, range(2), range(4)):
            low = knowledge == "assessed" and year < LOW_YEARS.get((region, model, rule), (0, 0))[replicate]
            case = {"region": region, "operating_model": model, "rule": rule, "knowledge": knowledge}
            failed = (region, rule, year) == ("CC", "cutoff", 3)
            catch_t = 0 if rule == "no_fishing" else 700 if knowledge == "assessed" else 500
            state = {"spawning_biomass_t": 500 if low else 2000, "limit_t": 1000, "catch_t": catch_t}
            closed = year < LOW_YEARS.get((region, model, "no_fishing"), (0, 0))[replicate]
            state |= {"no_fishing_biomass_t": 500 if closed else 2000, "quota_t": catch_t}
            state |= {"expected_index_t": 2000, "index_cv": 0.3}
            years.append(case | state | {"replicate": replicate, "year": 2021 + year, "fit_failed": failed})
        found, chosen = gathered([EVALUATION_YEARS.frame(years)]), config.rule_of(region).name
        options = {"chosen": chosen, "upper_t": np.array([1500, 2500]) if region == "SoG" else None}
        for table, own in tables_of(found, config.rules_of(region), config.evaluation, **options).items():
            rows[table] += own
        if model == models[0]:
            rows[EVALUATION_ENVELOPE] += [row | {"chosen": True} for row in envelope([found], chosen)]
    states = [*map(Coverage.EVALUATED.state, regions), *map(Coverage.NO_CUTOFF.state, left_out)]
    rows[EVALUATION_REGIONS] = [
        {"region": each.region, "kind": each.kind, "text": each.text, "advising_scenario": "base"}
        for each in states
    ]
    return RunResults(config, {table.name: table.frame(own) for table, own in rows.items()}, {})


def in_main_report(results):
    return Page(render("", [], [Section.of("rules", "", rules.blocks(results))]))


def test_the_page_judges_each_rule_by_its_worst_operating_model():
    page = Page(evaluation.html(results_of()))
    for said in (
        "HG: The chosen rule “cutoff” (20%",
        "fails, with 0.25 ± 0.00 of years at or above the limit. Fishing adds up to 0.25 to the share below",
        "SoG: The chosen rule “cutoff” is too close to call, with 0.88 ± 0.12",
        "CC: The chosen rule “cutoff” meets the objective, with 1.00",
        "Even with no fishing, the objective is not met in HG (under recent M).",
        "the largest catch is from “cutoff” in CC (700 t a year).",
        "clearly meets the objective in HG and SoG.",
        "over 5% of the simulated assessments failed in CC,",
        "With only 2 replicates",
    ):
        assert said in page.sections["conclusion"]
    shares = page.tables["The conservation objective, by operating model"]
    assert shares[2] == ["HG", "no_fishing", "0.50 ± 0.00 fails", "1.00 ± 0.00 meets"]
    assert shares[5] == ["", "cutoff", "1.00 ± 0.00 meets", "0.88 ± 0.12 too close"]
    for said in (
        "lowers the share of years above the limit by up to 0.75 in HG.",
        "It raises the mean catch by up to 200 t in HG,",
        "The rule fails in HG (recent M), but would meet the objective with the true values.",
    ):
        assert said in page.sections["error"]
    assert "4 of the 36 quotas" in page.sections["failed"] and len(page.named("figure")) == 5
    added = page.tables["The risk that fishing adds, by operating model"]
    assert added[2] == ["HG", "cutoff", "0.50", "0.00", "0.25", "0.00"]
    upper = page.tables["The objective for the upper stock reference, by operating model"]
    assert upper[2:] == [["SoG", "no_fishing", *["0.50 ± 0.50"] * 2], ["", "cutoff", *["0.50 ± 0.50"] * 2]]
    assert "not measured in HG and CC" in page.sections["objective"]
    assert page.tables["The 95% range of the next spawn indices (t)"][1][:2] == ["HG", "1,110 to 3,600"]
    assert "would leave under 22% of the biomass that would have spawned" in page.sections["assumptions"]


def test_the_page_claims_only_what_was_run():
    own = {"half": {"kind": "cutoff", "rate": 0.1}, "cutoff": {"kind": "cutoff", "cap_t": 900}}
    page = Page(evaluation.html(results_of(["HG"], ["recent"], rules=own, perfect_knowledge=False)))
    assert (
        "Even with no fishing, the objective is not met in HG." in page.text
        and "Only one operating model" in page.text
    )
    assert "It was not measured." in page.sections["error"]
    assert "half: 10% of the forecast" in page.text and "cap of 900 t" in page.text
    assert not re.search(r"in force|safe rate|Warnings on|depensatory|\b(nan|None)\b|<NA>", page.text)


def test_a_page_with_no_region_says_why():
    page = Page(evaluation.html(results_of([], left_out=["HG"])))
    assert list(page.sections) == ["conclusion"] and "HG was not evaluated, as it has no Cutoff" in page.text


@pytest.mark.parametrize("current", [True, False])
def test_the_main_report_gives_the_conclusion_or_says_how_to_get_one(current):
    page = in_main_report(results_of() if current else replace(results_of(), tables={}))
    assert ({"href": "evaluation.html"} in page.named("a")) == current
    assert ("fails, with 0.25" in page.text) == current != ("have not been tested" in page.text)
