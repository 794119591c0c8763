"""Each finding appears when the tables show it, and only then. The tables here are set by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from herring.diagnostics.verdicts.risks import of_risks
from herring.report.page.assembly import render
from herring.report.page.blocks import Section
from herring.report.page.sections import advice, scenarios, warnings, weights
from herring.states import Subject
from herring.steps.report import read_results
from herring.stock.concerns import rows_of
from tests.report.runs import Page

RUNS = [(scenario, region) for scenario in ("base", "cap_300", "stopped") for region in ("HG", "SoG")]
NONE = np.nan
SOUND = {"cautions": 0, "implausible_fits": 0, "unconverged_fits": 0, "last_survey_error": 0.4}
HARVESTS = "Next season's harvest under each scenario"


@pytest.fixture(scope="module")
def results(usual):
    return read_results(usual.job)


def page(section, results, **tables):
    changed = replace(results, tables={**results.tables, **tables})
    return Page(render("", [], [Section.of("only", "", section.blocks(changed))]))


def by_run(table, **columns):
    """Each column's values are for HG and SoG under the base model, then under each scenario."""
    places = [RUNS.index(run) for run in zip(table.scenario, table.region, strict=True)]
    return table.assign(**{name: np.array(values)[places] for name, values in columns.items()})


def judged(table, errors, credible):
    rows = table.assign(**SOUND, hindcast_error=errors, credible=credible, passes_rho=credible)
    rank = rows.hindcast_error.where(rows.credible).rank()
    return rows.assign(rank=rank, worst_rho=np.where(credible, 0.1, 0.5), worst_rho_region="HG")


def test_the_first_page_says_where_the_advice_is_fragile(results):
    risks = results["advice_risks"].assign(
        forecast_t=[11_000, 50_000],
        harvest_t=[300, 10_000],
        p_below_cutoff=[0.62, 0.01],
        p_below_cutoff_unfished=[0.4, 0],
        rho_adjusted_harvest_t=[0, 2_000],
        reestimated_cutoff_t=[9_000, 51_000],
        balanced_scenario="balanced",
        balanced_harvest_t=[0, 8_000],
        balanced_plausible=True,
    )
    warned = pd.DataFrame(rows_of({Subject.ADVICE: list(of_risks(risks))}))
    found = page(advice, results, advice_risks=risks, warnings=warned)
    assert (
        "The advice is fragile in HG and SoG. The chance of ending below the Cutoff is 62% in HG (40% with "
        "no catch). Adjusting for retrospective bias (rho) would close HG and cut SoG from 10,000 t to 2,000 "
        "t. A Cutoff re-estimated from the base fit would close SoG (51,000 t, against a forecast of "
        "50,000 t)."
    ) in found.text
    assert "allows 8,000 t in place of 10,300 t, and closes HG." in found.text
    assert found.row("Harvest advice", "Haida Gwaii (HG)")[5:] == ["62%", "0"]

    calm = page(advice, results, advice_risks=risks.assign(balanced_plausible=False), warnings=warned[:0])
    assert "fragile" not in calm.text and "balanced" not in calm.text


def test_every_kind_of_risk_has_its_sentence():
    assert set(advice.RISKS) == set(advice.Risk)


def test_warnings_that_do_not_fit_the_first_page_follow_it(results):
    many = pd.concat([results["warnings"].query("subject == 'data'")] * 10, ignore_index=True)
    first, rest = warnings.by_page(replace(results, tables={**results.tables, "warnings": many}))
    assert first and len(first) + len(rest) == len(many)
    assert f"The next section has {len(rest)} more." in page(advice, results, warnings=many).text


@pytest.mark.parametrize(
    ("pairs", "variants", "said"),
    [
        ([True, False], [False, True, False], "“cap_300” predicts best"),
        ([True, False], [False] * 3, "is 0.450 for the base model at 20/100, against 0.400 for"),
        ([True, False], [False] * 3, "No credible choice predicts better than repeating the last"),
        ([False, False], [False, True, False], "The best that is credible is “cap_300”."),
        ([False, False], [False] * 3, "No pair of weights or scenario that was run is credible."),
        (
            [False, False],
            [False] * 3,
            "fails our test of which weights to believe, as its rho is 0.50 in HG.",
        ),
        ([False, True], [True, False, False], "The base fit passes our test"),
    ],
)
def test_the_conclusion_names_the_credible_choice_that_predicts_best(results, pairs, variants, said):
    """The scenario `stopped` has the least error of all, and is never credible."""
    tables = {
        "weight_summary": judged(results["weight_summary"], [0.45, 0.5], pairs),
        "scenario_summary": judged(results["scenario_summary"], [0.5, 0.3, 0.1], variants),
    }
    assert said in page(advice, results, **tables).text + page(weights, results, **tables).text


def test_a_fishery_that_only_biased_fits_open_is_named(results):
    grid, rho = results["advice_grid"], results["retrospective"]
    grid = grid.assign(harvest_t=np.where(grid.spawn_weight == 20, 500, 0), plausible=True)

    def said(value, grid=grid):
        return page(weights, results, advice_grid=grid, retrospective=rho.assign(mohn_rho=value))

    assert "Every plausible pair that opens HG has a rho of 0.47 or more there." in said(0.47).text
    assert "that opens" not in said(0.1).text
    doubted = said(0.47, grid.assign(plausible=grid.spawn_weight != 20))
    assert "that opens" not in doubted.text
    assert doubted.row("The base model at each pair of weights", "20/100")[-2:] == ["500†", "500†"]


def test_an_implausible_scenario_is_marked_and_is_in_no_range_or_total(results):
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

    found = page(scenarios, results, advice_scenarios=by_run(rows, plausible=[True, True, False] * 2))
    assert "closes" not in found.text and "† Rests on a fit whose M is implausibly low." in found.text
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
    assert "far wrong" not in page(advice, results).text


def test_a_harvest_where_there_was_no_fishery_is_pointed_out(results):
    catch = results["catch"]
    idle = catch.assign(catch_t=catch.catch_t.where(catch.region != "SoG", 0))
    assert "a harvest in SoG, which had no catch last season" in page(advice, results, catch=idle).text
    assert "no catch last season" not in page(advice, results).text


def test_a_stock_that_is_probably_below_the_limit_is_named_on_the_first_page(results):
    limits = pd.DataFrame({"region": ["HG", "SoG"], "p_below_limit": [0.57, 0.4]})
    for plausible in (True, False):
        risks = results["advice_risks"].assign(balanced_plausible=plausible, balanced_scenario="base")
        found = page(advice, results, reference_points=limits, advice_risks=risks).text
        assert ("finds HG probably below DFO's limit" in found) == plausible
