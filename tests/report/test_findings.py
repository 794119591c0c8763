"""Each finding appears when the tables show it, and only then. The tables here are set by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from herring.report.page.sections.scenarios import Comparison
from herring.report.page.sections.warnings import warnings
from herring.steps.report import read_results

RUNS = [(scenario, region) for scenario in ("base", "cap_300", "stopped") for region in ("HG", "SoG")]
NONE = np.nan


@pytest.fixture(scope="module")
def results(usual):
    return read_results(usual.job)


def said(results, **tables):
    changed = replace(results, tables={**results.tables, **tables})
    return " ".join(f"{point.lead} {point.text}" for point in warnings(changed))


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
    assert "“cap_300” removes most of that bias. This scenario has age samples capped at 300 fish." in found
    assert "Mean |rho| goes from 0.30 to 0.10" in found
    assert "from 10,000 t to 8,000 t (−20%), and the fishery closes in HG" in found
    assert "“cap_300” has the smallest worst-region |rho|, 0.15 (HG). That is within ±0.2" in found


def test_small_bias_gets_no_warning(results):
    assert "bias" not in with_rho(results, 0.19, -0.2, 0.01, 0.01, NONE, NONE)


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


def test_advice_that_is_open_everywhere_gets_no_warning(results):
    tables = {name: results[name].assign(harvest_t=100.0) for name in ("advice_grid", "advice_scenarios")}
    assert "fishery opens depends" not in said(results, **tables)
    tables["advice_grid"].loc[~tables["advice_grid"].is_base, "harvest_t"] = 0.0
    assert "but closed at 1 of 2 pairs of weights." in said(results, **tables)


def test_calibrations_that_agree_get_no_warning(results):
    assert "calibrated" in said(results)
    assert "calibrated" not in said(results, trawl_forecast=results["trawl_forecast"].assign(category="poor"))


@pytest.mark.parametrize(
    ("table", "changes", "warning"),
    [
        (
            "fits",
            {"severity": 2, "remarks": "at a limit: M near zero"},
            "with a caution. At a limit: M near zero.",
        ),
        (
            "jitter",
            {"change": -2.5},
            "not the best optimum. A jittered start reached an objective lower by 2.5",
        ),
        ("age_lack_of_fit", {"year": 1999}, "No age sample is fitted in HG after 1999 and SoG after 1999."),
        ("sampler", {"divergences": 777}, "divergences in HG (777)"),
        ("sampler", {"state": "out_of_budget"}, "when the budget ran out"),
        ("sampler", {"state": "budget_too_small", "status": "in any words"}, "HG has no posterior"),
        ("sampler", {"state": "failed", "status": "in any words"}, "HG has no posterior"),
    ],
)
def test_a_doubt_about_a_base_fit_is_a_warning(results, table, changes, warning):
    assert warning not in said(results)
    assert warning in said(results, **{table: results[table].assign(**changes)})


def test_a_local_optimum_is_named(results):
    falls = pd.DataFrame([{"region": "HG", "peel": 1, "spawn_weight": 20.0, "catch_weight": 100.0}])
    assert "cannot do: HG base, peel 1, weights 20/100." in said(results, objective_falls=falls)
