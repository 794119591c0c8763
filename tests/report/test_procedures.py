"""The report and workbook under today's procedure, under mixed rules, and with no balanced model."""

import re

import numpy as np
import pandas as pd
import pytest

from herring.diagnostics.new_data.tables import NEW_DATA
from herring.report import text
from herring.report.figures import advice as advice_figure
from herring.report.figures import status, stock
from herring.report.page.sections import advice, biology, methods, new_data, options, stocks, uncertainty
from herring.report.workbook.sheets import sheets
from herring.steps.report import read_results
from tests.report.runs import changed, drawn, section_page

pytestmark = pytest.mark.usefixtures("unrendered")


@pytest.fixture(scope="module")
def results(today):
    return read_results(today.job)


@pytest.fixture(scope="module")
def mixed(today, tmp_path_factory):
    """The same fits, with the ASM advising: HG under its Cutoff, WCVI under a ramp, and CC under no rule."""
    rules = {"HG": "cutoff", "CC": None, "WCVI": "ramp_30_60_10"}
    settings = {"scenario": "base", "rule": rules, "default_rule": None, "cutoffs_t": {"HG": 5000}}
    standard = {"cutoff": {"kind": "cutoff"}, "ramp_30_60_10": {"kind": "hockey_stick", "rate": 0.1}}
    standard["ramp_30_60_10"] |= {"share": 0.3, "upper_share": 0.6}
    return today.decided_again(tmp_path_factory.mktemp("mixed"), advice=settings | {"rules": standard})


def columns_of(results, sheet):
    (blocks,) = (each.blocks for each in sheets(results) if each.name == sheet)
    return {(each.group, each.title): list(each.values) for block in blocks[::-1] for each in block.columns}


def test_page_one_leads_with_the_model_and_the_rule(today):
    first = today.page.sections["advice"]
    assert first.startswith("1. Advice for 2004 Model. The balanced model sets the advice")
    assert "Each rule is one that DFO lists for that stock today." in first and "managers" in first
    assert "There is no harvest in HG." in first and "7 to 23% below DFO's" in first
    assert (first.count("Figure "), first.count("Table ")) == (1, 1)


def test_page_one_gives_each_stock_s_rule_status_harvest_and_risk(today, results):
    assert today.page.row("Harvest advice", "Haida Gwaii (HG)")[1::3] == ["no fishing", "0 closed"]
    _, rule, biomass, forecast, harvest, risk, _ = today.page.row("Harvest advice", "Central Coast (CC)")
    points = results["reference_points"].set_index("region").loc["CC"]
    assert rule == "a ramp from 0.3 to 0.6 of unfished biomass, to 10%, with a cap of 5,000 t"
    assert biomass == f"{text.tonnes(points.spawning_biomass_t)} {points.zone}"
    assert forecast == text.tonnes(points.next_spawning_biomass_t)
    ramp = min(1, (points.next_spawning_biomass_t / points.unfished_biomass_t - 0.3) / 0.3)
    assert harvest.split()[0] == text.tonnes(0.1 * ramp * points.next_spawning_biomass_t)
    assert risk == text.chance(
        results["harvest_options"].query("chosen and region == 'CC'").p_below_limit.item()
    )


def test_nothing_of_2003_is_left_in_today_s_advice(today):
    main = " ".join(
        today.page.sections[name] for name in ("advice", "basis", "stocks", "options", "uncertainty")
    )
    sheet_text = str([[*today.book[name].values] for name in ("Forecast", "Options", "Status", "Risks")])
    assert not re.findall(r"Cutoff|[Pp]oor\b|[Tt]rawl|[Mm]inor stock", main + sheet_text)


def test_today_s_harvest_stands_beside_the_one_adopted_in_2003(today):
    caption = "Our harvest under today's kind of rule, and what was adopted in 2003"
    assert today.page.row(caption, "HG") == ["HG", "0", "2,000", "0"]


def test_the_picture_draws_the_zones_the_harvests_and_the_risks(results):
    zones, harvests, risks = advice_figure.at_a_glance(results)
    points = results["reference_points"]
    assert [line.get_xdata()[0] for line in zones.lines] == list(points.depletion)
    starts = [bar.get_x() for bar in zones.patches[:3]]
    assert starts == pytest.approx([0, 0.3, points.upper_reference_t[0] / points.unfished_biomass_t[0]])
    assert [1000 * bar.get_width() for bar in harvests.patches] == pytest.approx(
        list(results.advice.harvest_t)
    )
    assert [bar.get_width() / 100 for bar in risks.patches] == pytest.approx(
        list(results["advice_risks"].p_below_limit)
    )


def test_the_stock_figures_show_the_last_30_years_and_the_reference_points(results):
    biomass, (depletion, rate, surplus, *_) = stock.overview(results)[0], status.series(results)
    history, points = results.regions[0]["stock_status"].tail(30), results.regions[0].status
    assert list(drawn(biomass, "Spawning biomass")[0].get_xdata()) == list(range(1974, 2004))
    assert drawn(biomass, "Limit")[0].get_ydata()[0] == pytest.approx(0.3 * points.unfished_biomass_t / 1000)
    for axes, values in (
        (depletion, history.spawning_biomass_t / points.unfished_biomass_t),
        (rate, 100 * history.catch_t / (history.catch_t + history.spawning_biomass_t)),
        (surplus, history.surplus_production_t / 1000),
    ):
        assert drawn(axes, "Estimate")[0].get_ydata() == pytest.approx(values.to_numpy(), nan_ok=True)
        assert drawn(axes, "90% interval")


def test_the_status_tables_give_intervals_and_both_years_chances(results):
    values = {"unfished_biomass_t": 40_000, "unfished_biomass_lower_t": 30_000, "limit_t": 12_000}
    values |= {"unfished_biomass_upper_t": 55_000, "upper_reference_t": 21_000, "zone": "cautious"}
    values |= {"p_below_limit": 0.1, "p_above_upper_reference": 0.2, "next_p_below_limit": 0.3}
    points = results["reference_points"].assign(**values, next_p_above_upper_reference=0.4)
    page = section_page(stocks, results, reference_points=points)
    row = page.row("Reference points, and status in the last year", "HG")
    assert [*row[1:4], row[-1]] == [
        "40,000 30,000 to 55,000",
        "12,000",
        "21,000 1975–1985 × 0.75",
        "cautious",
    ]
    row = page.row(
        "The balanced model's chances for the last year, and for next season with no fishing", "HG"
    )
    assert [*row[1:3], *row[4:]] == ["10%", "20%", "30%", "40%"]


def test_the_unfished_biomass_in_use_is_named_and_one_that_is_not_credible_is_marked(results):
    rows = results["productivity"].assign(unfished_biomass_t=444_700.0)
    page = section_page(biology, results, productivity=rows.assign(credible=rows.region != "CC"))
    assert "The harvest of CC and WCVI uses the balanced model's unfished biomass" in page.text
    shown = [page.row("Unfished biomass from the recruitment bootstrap", each)[2] for each in ("HG", "CC")]
    assert shown == ["444,700", "444,700 not credible"]


def test_the_methods_begin_with_the_model_that_sets_the_advice(results, mixed):
    for run, first in ((results, "The balanced model"), (mixed, "The age-structured model (ASM)")):
        found = section_page(methods, run).text
        assert f"of it. {first}, which sets the advice" in found and "random walk" in found


def test_the_options_have_the_worst_closed_loop_verdict_only_when_there_is_one(results):
    caption = "Next season's harvest under each rule"
    assert "Closed-loop" not in section_page(options, results).text
    tested = pd.DataFrame({"region": "HG", "rule": "no_fishing", "p_above_limit": [0.9, 0.6]})
    tested = tested.assign(meets_conservation=[True, False], conservation_in_doubt=False)
    page = section_page(options, results, evaluation=tested)
    assert page.row(caption, "HG")[1:4] == ["no fishing", "DFO, today", "0"]
    assert page.row(caption, "HG")[-2:] == ["60%", "fails"] and page.row(caption, "CC")[-1] == "not tested"
    assert (
        columns_of(changed(results, evaluation=tested), "Options")["Closed-loop test", "Objective"][0]
        == "fails"
    )


def test_mixed_rules_are_each_given_with_whose_they_are(mixed):
    page = section_page(advice, mixed)
    assert "The age-structured model (ASM) sets the advice" in page.text
    assert "For HG, the rule is that of DFO's framework of 2005." in page.text
    assert "For WCVI, the rule is not one that DFO lists for that stock." in page.text
    assert "There is no advice for CC." in page.text
    assert page.row("Harvest advice", "Central Coast (CC)")[1] == "none chosen"


def test_the_asm_s_chances_stand_beside_the_balanced_model_s(mixed):
    risks = mixed["advice_risks"].assign(p_below_cutoff=0.05, balanced_p_below_cutoff_advised=0.53)
    row = section_page(advice, mixed, advice_risks=risks).row("Harvest advice", "Haida Gwaii (HG)")
    assert row[-2:] == ["5%", "53%"]
    book = columns_of(changed(mixed, advice_risks=risks), "Risks")
    assert book["Chance in the ASM", "At that harvest"][0] == 0.05
    assert book["In the balanced model", "At that harvest"][0] == 0.53

    rows = mixed["decision_table_by_scenario"]
    rows = rows.assign(p_below_cutoff=np.where(rows.scenario == "base", 0.05, 0.53))
    page = section_page(uncertainty, mixed, decision_table_by_scenario=rows)
    assert page.tables["Haida Gwaii: decision table for 2004"][-1][2:7] == ["5% 53%"] * 5


def test_without_the_balanced_model_s_chance_the_asm_s_is_not_given(mixed, usual):
    risks = mixed["advice_risks"].assign(p_below_cutoff=0.05, balanced_p_below_cutoff_advised=np.nan)
    assert "Chance below the Cutoff" not in section_page(advice, mixed, advice_risks=risks).text
    assert pd.isna(
        columns_of(changed(mixed, advice_risks=risks), "Risks")["Chance in the ASM", "At that harvest"]
    ).all()
    alone = mixed["decision_table_by_scenario"].query("scenario == 'base'")
    assert "decision table for" not in section_page(uncertainty, mixed, decision_table_by_scenario=alone).text

    assert read_results(usual.job)["advice_risks"].p_below_cutoff.notna().all()
    assert "No balanced model was run" in usual.page.sections["advice"]
    assert not [rows[:2] for rows in usual.page.tables.values() if "Chance" in str(rows[:2])]


@pytest.mark.parametrize(("last_year", "replaced"), [(2017, False), (2018, True)])
def test_the_cutoff_rule_is_said_to_be_replaced_only_on_later_data(mixed, last_year, replaced):
    later = changed(mixed, fits=mixed["fits"].assign(last_year=last_year))
    notes = [note for sheet in sheets(later) for block in sheet.blocks for note in block.notes]
    for said in (section_page(advice, later).text, section_page(options, later).text, " ".join(notes)):
        assert ("DFO has replaced the Cutoff rule" in said) == replaced


def test_the_new_data_s_effects_say_what_to_proofread(results):
    row = {
        "region": "SoG",
        "year": 2024,
        "survey_t": 160_000,
        "predicted_survey_t": 80_000,
        "survey_ratio": 2,
    }
    row |= {"harvest_t": 19_000, "harvest_without_survey_t": 11_500, "harvest_at_previous_weights_t": 18_700}
    rows = NEW_DATA.frame([row | {"largest_effect": "survey", "remarks": "There are no ages for 2024."}])
    page = section_page(new_data, results, new_data=rows)
    shown = ["SoG", "2024", "160,000", "80,000", "2.00", "19,000", "11,500", "–", "18,700"]
    assert page.row("The effect of each new datum", "SoG") == shown
    assert "the spawn index of SoG." in page.text and "SoG: There are no ages for 2024." in page.text
    book = columns_of(changed(results, new_data=rows), "New data")
    assert book["Harvest (t)", "Without the new survey"] == [11_500]
    assert not list(new_data.blocks_of(None))
