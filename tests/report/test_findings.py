"""Each finding appears when the tables show it, and only then. The tables here are set by hand."""

from dataclasses import replace

import numpy as np
import pytest

from herring.report.page.blocks import Points
from herring.report.page.sections import advice, scenarios
from herring.report.page.sections.scenarios import Comparison
from herring.steps.report import read_results

RUNS = [(scenario, region) for scenario in ("base", "cap_300", "stopped") for region in ("HG", "SoG")]
NONE = np.nan


@pytest.fixture(scope="module")
def results(usual):
    return read_results(usual.job)


def blocks(section, results, **tables):
    """Up to the first figure, which is slow to draw."""
    for block in section.blocks(replace(results, tables={**results.tables, **tables})):
        yield block
        if isinstance(block, Points):
            return


def said(results, **tables):
    paragraph, points = blocks(scenarios, results, **tables)
    return " ".join([paragraph.text, *(f"{point.lead} {point.text}" for point in points.points)])


def by_run(table, column, values):
    """`values` are for HG and SoG under the base model, then under each scenario."""
    chosen = dict(zip(RUNS, values, strict=True))
    return table.assign(**{column: [chosen[run] for run in zip(table.scenario, table.region, strict=True)]})


def with_rho(results, *values, **tables):
    rho = by_run(results["retrospective"], "mohn_rho", values).assign(peels_used=2)
    return said(results, retrospective=rho, **tables)


def test_a_scenario_that_removes_the_bias_is_named_with_its_effect_on_advice(results):
    harvests = by_run(results["advice_scenarios"], "harvest_t", [1000, 9000, 0, 8000, NONE, NONE])
    found = with_rho(results, 0.5, 0.1, 0.15, -0.05, NONE, NONE, advice_scenarios=harvests)
    assert (
        "beyond ±0.2 in HG (0.50). There, later data have on average revised last-year biomass down" in found
    )
    assert "“cap_300” has age samples capped at 300 fish. It removes most of the bias." in found
    assert "Mean |rho| goes from 0.30 to 0.10" in found
    assert "from 10,000 t to 8,000 t (−20%), and the fishery closes in HG" in found
    assert "“cap_300” has the smallest worst-region |rho|, 0.15 (HG). That is within ±0.2" in found


def test_small_bias_is_called_so(results):
    found = with_rho(results, 0.19, -0.2, 0.01, 0.01, NONE, NONE)
    assert "within ±0.2 wherever it has one" in found and "bias" not in found


def test_a_scenario_that_makes_it_worse_gets_no_credit(results):
    found = with_rho(results, -0.3, 0.1, 0.6, 0.1, NONE, NONE)
    assert "upwards, so this year's may be too low" in found and "removes" not in found
    assert "The base model has the smallest worst-region |rho|, 0.30 (HG). So no model" in found


def test_a_scenario_cannot_win_by_failing_in_the_worst_region(results):
    found = with_rho(results, 0.5, 0.3, 0.4, 0.3, NONE, 0.0)
    assert "“cap_300” has the smallest" in found and "removes most" not in found


def test_a_small_rho_from_tracking_the_index_is_qualified(results):
    series = results["series"].copy()
    tracks = series.scenario == "cap_300"
    series.loc[tracks, "predicted_index_t"] = series.spawn_index_t * np.exp(0.03)
    rho = 0.5, 0.3, 0.0, 0.0, NONE, NONE
    assert "more closely (log residuals of 0.03 against" in with_rho(results, *rho, series=series)
    assert "more closely" not in with_rho(results, *rho)


def test_the_index_residual_is_that_of_the_diagnostics(results):
    expected = results["runs_tests"].query("series == 'index'").rmse
    assert list(Comparison(results).index_rmse.loc["base"]) == pytest.approx(list(expected))


def test_advice_for_different_seasons_is_never_added_up(results):
    rows = results["advice"].query("region in ['HG', 'SoG']")
    ahead = rows.region == "SoG"
    tables = {
        "advice": rows.assign(year=rows.year + ahead, harvest_t=np.where(ahead, 9000, 1000)),
        "advice_scenarios": by_run(results["advice_scenarios"], "harvest_t", [1000, 9000, 500, 8000, 1, 2]),
    }
    headline = next(blocks(advice, results, **tables)).text
    assert headline == "The harvest rules allow 1,000 t in 2004 (HG) and 9,000 t in 2005 (SoG)."
    found = said(results, **tables)
    assert "in HG goes from 1,000 t to 500 t" in found and "in SoG goes from 9,000 t to 8,000 t" in found
    *_, table = scenarios.blocks(replace(results, tables={**results.tables, **tables}))
    assert table.titles[-2:] == ["Total for 2004 (t)", "Total for 2005 (t)"]
    assert [cell.text for cell in table.rows[0][-2:]] == ["1,000", "9,000"]


def test_a_grave_warning_reaches_the_headline(results):
    rows = results["advice"]
    grave = rows.assign(warning_severity=np.where(rows.region == "SoG", 3, 2))
    assert "The advice for SoG may be far wrong" in next(blocks(advice, results, advice=grave)).text
    assert "far wrong" not in next(blocks(advice, results)).text
