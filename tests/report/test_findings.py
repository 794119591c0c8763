"""Each finding appears when the tables show it, and only then. The tables here are set by hand."""

import numpy as np
import pandas as pd
import pytest

from herring.report.names import Glossary, meanings
from herring.report.page.sections import advice, scenarios, weights
from herring.steps.report import read_results
from tests.report.runs import changed
from tests.report.runs import section_page as page

pytestmark = pytest.mark.usefixtures("unrendered")
RUNS = [(scenario, region) for scenario in ("base", "cap_300", "stopped") for region in ("HG", "SoG")]
NONE = np.nan
SOUND = {"cautions": 0, "implausible_fits": 0, "unconverged_fits": 0, "last_survey_error": 0.4}
HARVESTS = "Next season's harvest under each scenario"


@pytest.fixture(scope="module")
def results(usual):
    return read_results(usual.job)


def by_run(table, **columns):
    """Each column's values are for HG and SoG under the base model, then under each scenario."""
    places = [RUNS.index(run) for run in zip(table.scenario, table.region, strict=True)]
    return table.assign(**{name: np.array(values)[places] for name, values in columns.items()})


def judged(table, errors, credible):
    rows = table.assign(
        **SOUND, smoothed_survey_error=0.35, hindcast_error=errors, credible=credible, passes_rho=credible
    )
    rank = rows.hindcast_error.where(rows.credible).rank()
    return rows.assign(rank=rank, worst_rho=np.where(credible, 0.1, 0.5), worst_rho_region="HG")


def warned(*rows):
    """Make a `warnings` table from each row's code, region and text."""
    table = pd.DataFrame(rows, columns=["code", "region", "text"])
    return table.assign(severity=2, subject="data", standing=False)


def test_the_first_page_gives_the_balanced_model_s_harvest_if_that_fit_is_plausible(results):
    risks = results["advice_risks"].assign(
        harvest_t=[300, 10_000], balanced_scenario="balanced", balanced_harvest_t=[0, 8_000]
    )
    for plausible in (True, False):
        found = page(advice, results, advice_risks=risks.assign(balanced_plausible=plausible))
        assert ("allows 8,000 t in place of 10,300 t, and closes HG." in found.text) == plausible
        assert found.row("Harvest advice", "Strait of Georgia (SoG)")[-1] == (
            "8,000" if plausible else "8,000†"
        )


def test_like_warnings_leave_room_for_the_others_on_the_first_page(results):
    pasted = [("pasted", name, f"{name} repeats a row. {'Long. ' * 80}Was it pasted?") for name in "ABCD"]
    table = warned(*pasted, ("gap", "E", "E has a gap."))
    (alike, other), rest = advice.warnings_by_page(changed(results, warnings=table))
    assert alike.text.endswith("Was it pasted? There are 3 more like this, for B, C and D.")
    assert other.text == "E has a gap." and [each.text for each in rest] == list(table.text[1:4])
    assert "the next section has 3 more" in page(advice, results, warnings=table).text


def test_only_a_grave_warning_may_overrun_the_first_page(results):
    table = warned(*((f"kind_{each}", "HG", "Long. " * 100) for each in range(9)))
    first, rest = advice.warnings_by_page(changed(results, warnings=table))
    assert first and rest and len(first) + len(rest) == 9
    assert advice.warnings_by_page(changed(results, warnings=table.assign(severity=3)))[1] == []


def test_a_name_is_explained_once_and_a_setting_loses_its_backticks(results):
    table = warned(("a", "HG", "The “cap_300” fit closes it. Remove “cap_300” from `scenarios`."))
    said = Glossary(meanings(results.config))(page(advice, results, warnings=table).text)
    assert (
        "“cap_300” fit (age samples capped at 300 fish) closes it. Remove “cap_300” from “scenarios”." in said
    )


@pytest.mark.parametrize(
    ("pairs", "variants", "said"),
    [
        ([True, False], [False, True, False], "“cap_300” predicts best"),
        ([True, False], [False] * 3, "is 0.450 for the base model at 20/100, against 0.400 for"),
        ([True, False], [False] * 3, "and 0.350 for a weighted mean of the last three surveys"),
        ([True, False], [False] * 3, "No credible choice predicts better than repeating the last"),
        ([False, False], [False, True, False], "The best that is credible is “cap_300”."),
        ([False, False], [False] * 3, "No pair of weights or scenario that was run is credible."),
        (
            [False, False],
            [False] * 3,
            "fails our test of credibility, as its retrospective bias (rho) is 0.50 in HG.",
        ),
        ([False, True], [True, False, False], "It passes our test"),
    ],
)
def test_the_conclusion_names_the_credible_choice_that_predicts_best(results, pairs, variants, said):
    """The scenario `stopped` has the least error of all, and is never credible."""
    tables = {
        "weight_summary": judged(results["weight_summary"], [0.45, 0.5], pairs),
        "scenario_summary": judged(results["scenario_summary"], [0.5, 0.3, 0.1], variants),
    }
    assert said in page(advice, results, **tables).text + page(weights, results, **tables).text


def test_a_model_that_beats_only_the_last_survey_is_not_singled_out(results):
    scenarios = judged(results["scenario_summary"], [0.5, 0.37, 0.1], [False, True, False])
    found = page(
        weights,
        results,
        scenario_summary=scenarios,
        weight_summary=judged(results["weight_summary"], [1, 1], [False] * 2),
    ).text
    assert "No credible choice predicts better than a weighted mean of the last three surveys, so" in found


def test_a_fishery_that_only_biased_fits_open_is_named(results):
    grid, rho = results["advice_grid"], results["retrospective"]
    grid = grid.assign(harvest_t=np.where(grid.spawn_weight == 20, 500, 0), in_range=True)

    def said(value, grid=grid):
        return page(weights, results, advice_grid=grid, retrospective=rho.assign(mohn_rho=value))

    assert "Every sound pair that opens HG has a rho of 0.47 or more there." in said(0.47).text
    assert "that opens" not in said(0.1).text
    doubted = said(0.47, grid.assign(in_range=grid.spawn_weight != 20))
    assert "that opens" not in doubted.text
    assert doubted.row("The base model at each pair of weights", "20/100")[-2:] == ["500†", "500†"]


def test_an_unsound_scenario_is_marked_and_is_in_no_range_or_total(results):
    rows = by_run(results["advice_scenarios"], harvest_t=[1000, 9000, 0, 8000, NONE, NONE])
    rows = rows.assign(recruitment_changed=False)
    found = page(scenarios, results, advice_scenarios=rows)
    assert "0 to 1,000 t in HG and 8,000 to 9,000 t in SoG. HG closes under “cap_300”." in found.text
    assert found.tables[HARVESTS][3] == [
        "cap_300 age samples capped at 300 fish",
        "0",
        "8,000",
        "8,000",
        "−20%",
    ]
    assert "†" not in found.text

    found = page(scenarios, results, advice_scenarios=by_run(rows, in_range=[True, True, False] * 2))
    assert "closes" not in found.text and "† From a fit that is not sound" in found.text
    assert found.tables[HARVESTS][3][1:] == ["0†", "8,000", "–", "–"]


def test_advice_for_different_seasons_is_never_added_up(results):
    rows = results["advice"].query("region in ['HG', 'SoG']")
    ahead = rows.region == "SoG"
    tables = {
        "advice": rows.assign(year=rows.year + ahead, harvest_t=np.where(ahead, 9000, 1000)),
        "advice_scenarios": by_run(results["advice_scenarios"], harvest_t=[1000, 9000, 500, 8000, 1, 2]),
    }
    assert "allow 1,000 t in 2004 (HG) and 9,000 t in 2005 (SoG)." in page(advice, results, **tables).text
    groups, _, base, *_ = page(scenarios, results, **tables).tables[HARVESTS]
    assert groups[-2:] == ["Total for 2004", "Total for 2005"] and base[-4::2] == ["1,000", "9,000"]


def test_a_grave_warning_reaches_the_headline(results):
    rows = results["advice"]
    grave = rows.assign(warning_severity=np.where(rows.region == "SoG", 3, 2))
    assert "The advice for SoG may be far wrong" in page(advice, results, advice=grave).text
    assert "The advice for SoG may" not in page(advice, results, advice=rows.assign(warning_severity=2)).text


def test_a_harvest_where_there_was_no_fishery_is_pointed_out(results):
    catch = results["catch"]
    idle = catch.assign(catch_t=catch.catch_t.where(catch.region != "SoG", 0))
    assert "a harvest in SoG, which had no catch last season" in page(advice, results, catch=idle).text
    assert "no catch last season" not in page(advice, results).text


def test_the_first_page_names_a_chosen_rule_that_clearly_failed_its_test(results):
    tested = pd.DataFrame({"region": ["HG", "SoG"], "rule": "cutoff", "meets_conservation": False})
    found = page(advice, results, evaluation=tested.assign(conservation_in_doubt=[True, False])).text
    assert "the chosen rule fails the conservation objective in SoG." in found
    assert "In simulation" not in page(advice, results).text


def test_the_first_page_names_each_stock_s_zone(today):
    results = read_results(today.job)
    points = results["reference_points"].assign(zone=["critical", None, "critical"])
    found = page(advice, results, reference_points=points).text
    assert "puts HG and WCVI in the critical zone; CC above the limit." in found
