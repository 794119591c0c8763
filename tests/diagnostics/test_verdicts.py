"""The rule for belief and the risks of the advice, on synthetic tables that can be worked by hand."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from herring.advice.tables import ADVICE_GRID, ADVICE_SCENARIOS
from herring.advice.warnings import of_other_fits
from herring.biology.tables import PRODUCTIVITY
from herring.config.reading import check_config
from herring.diagnostics.decision import decision_table, harvest_risks
from herring.diagnostics.retrospective import mohn_rho
from herring.diagnostics.tables import HARVEST_RISKS, RETROSPECTIVE
from herring.diagnostics.verdicts.choices import measured, ranked
from herring.diagnostics.verdicts.risks import advice_risks, of_risks
from herring.diagnostics.verdicts.tables import ADVICE_RISKS, WEIGHT_SUMMARY
from herring.diagnostics.warnings import of_retrospective
from herring.tables import twin

RUN = {"scenario": "base", "region": "A", "spawn_weight": 100.0, "catch_weight": 100.0}


def summary(*pairs):
    """Each pair is what differs, in region B, from a sound one: its rho, its miss, and any fit's columns."""
    fits, series, rhos, peels = [], [], [], []
    for weight, changes in enumerate(pairs):
        for region, own in (("A", {}), ("B", changes)):
            run = RUN | {"region": region, "spawn_weight": float(weight)}
            sound = {"converged": True, "plausible": True, "severity": 0}
            fits += [run | sound | {"peel": peel} | own.get(peel, {}) for peel in (0, 1)]
            for peel, residual in ((0, 0.1 if region == "A" else -0.7), (1, 9)):
                series.append(run | {"peel": peel, "spawn_index_t": np.exp(residual), "predicted_index_t": 1})
            rhos.append(run | {"mohn_rho": own.get("rho", 0.1)})
            scored = {"observed_t": 1.0, "predicted_t": np.exp(own.get("miss", 0.2))}
            peels.append(run | scored | {"predicted_cv": np.nan, "naive_t": np.e, "smoothed_t": np.e**2})
    rows = measured(*map(pd.DataFrame, (fits, series, rhos, peels)))
    return ranked(WEIGHT_SUMMARY.frame(rows.drop(columns="scenario")))


def test_the_smallest_rho_does_not_win_unless_it_forecasts_best():
    table = summary({"rho": 0.0, "miss": -0.6}, {"rho": -0.2, "miss": 0.4}, {"rho": 0.21, "miss": 0.0})
    assert list(table.hindcast_error) == approx([0.4, 0.3, 0.1])
    assert list(table.worst_rho) == [0.1, -0.2, 0.21] and list(table.worst_rho_region) == ["A", "B", "B"]
    assert list(table.credible) == list(table.passes_rho) == [True, True, False]
    assert list(table["rank"].fillna(0)) == [2, 1, 0] and list(table.hindcast_rank) == [3, 2, 1]
    assert list(table.index_residual) == approx([0.5] * 3) and list(table.last_survey_error) == [1] * 3
    assert list(table.smoothed_survey_error) == approx([2] * 3)


@pytest.mark.parametrize(
    ("changes", "counts", "credible"),
    [
        ({0: {"severity": 2}}, [1, 0, 0], False),
        ({1: {"severity": 2}}, [0, 0, 0], True),
        ({1: {"plausible": False}}, [0, 1, 0], False),
        ({1: {"converged": False, "plausible": False, "severity": 3}}, [0, 0, 1], False),
        ({"rho": np.nan}, [0, 0, 0], False),
    ],
)
def test_one_fault_in_one_region_costs_a_pair_its_credit(changes, counts, credible):
    row = summary(changes).iloc[0]
    assert [row.cautions, row.implausible_fits, row.unconverged_fits] == counts
    assert row.credible == credible


@pytest.mark.parametrize(
    ("errors", "rho", "code", "words"),
    [
        ([0.1, 0.1, 1.0], 0.4, "large_rho", "Without 1 implausible peel it would be 0.10."),
        ([0.4, 0.4, -0.8], 0.0, "masked_rho", "Without 1 implausible peel it would be 0.40."),
    ],
)
def test_a_run_neither_gains_by_losing_an_implausible_peel_nor_by_keeping_it(errors, rho, code, words):
    fits = pd.DataFrame(RUN | {"peel": range(4), "converged": True, "plausible": [True, True, True, False]})
    peels = fits[1:].assign(spawning_biomass_error=errors, recruits_error=0.0, forecast_error=0.0)
    table = mohn_rho(fits, peels)
    (row,), (state,) = table.itertuples(), of_retrospective(table)
    assert [row.mohn_rho, row.mohn_rho_plausible] == approx([rho, errors[0]])
    assert (row.peels_used, row.implausible_fits) == (3, 1)
    assert state.kind == code and state.text.endswith(words)


def test_the_risk_is_counted_at_exactly_each_levels_harvest():
    """Two draws of adults, 90 and 110, and year classes of 10, 20 and 60. The Cutoff is 100."""
    draws = {"adults_t": np.array([90.0, 110.0]), "recruits_t": np.array([[60.0, 10, 20]] * 2)}
    decide = partial(decision_table, **draws, from_age_1_t=np.ones(2), cutoff_t=100, harvest_rate=0.2)
    rows = pd.DataFrame(harvest_risks(decide, np.array([100.01, 130.01, 160]), 100, 0.2))
    assert list(rows.harvest_t) == approx([0.01, 26.002, 32])
    assert (
        list(rows.p_below_cutoff) == approx([0.5, 0.5, 0]) and list(rows.p_below_cutoff_unfished) == [0] * 3
    )


def worked(rho=0.25, chance=0.1, reestimated_t=900.0, harvest_t=300.0, base_is_plausible=True):
    """A forecast of 1,500 t over a Cutoff of 1,000 t. Each fit that closes the fishery is implausible."""
    line = RUN | {"recruitment": "poor", "forecast_t": 1500, "cutoff_t": 1000, "harvest_t": harvest_t}
    line |= {"plausible": True, "sets_advice": False, "is_base": False, "fit_severity": 0}
    advised = line | {"sets_advice": True, "is_base": True, "plausible": base_is_plausible}
    closed = {"harvest_t": 0, "plausible": False}
    balanced = {"scenario": "balanced", "recruitment": "good", "forecast_t": 1700, "harvest_t": 340}
    chances = {("base", "poor"): chance, ("base", "good"): 0.9, ("balanced", "good"): 0.03}
    rows = {
        ADVICE_GRID: [
            advised,
            line | {"spawn_weight": 9, "harvest_t": 200},
            line | closed | {"spawn_weight": 2},
        ],
        ADVICE_SCENARIOS: [advised, line | balanced, line | closed | {"scenario": "odd"}],
        RETROSPECTIVE: [RUN | {"spawn_weight": 2, "mohn_rho": 5}, RUN | {"mohn_rho": rho}],
        WEIGHT_SUMMARY: [{"spawn_weight": w, "catch_weight": 100, "credible": w == 9} for w in (2, 9, 100)],
        PRODUCTIVITY: [
            {"region": "A", "approach": "dynamic_pool", "cutoff_t": 9999},
            {"region": "A", "approach": "bootstrap", "cutoff_t": reestimated_t},
        ],
    }
    tables = {table: table.frame(own) for table, own in rows.items()}
    tables[HARVEST_RISKS] = twin(HARVEST_RISKS).frame(
        {"scenario": name, "region": "A", "recruitment": level, "p_below_cutoff": p}
        for (name, level), p in chances.items()
    )
    config = check_config({"regions": ["A"], "scenarios": {"balanced": {"kind": "balanced"}}})
    return ADVICE_RISKS.frame(advice_risks(config, tables.__getitem__)), tables


def test_the_risks_of_a_worked_case():
    risks, tables = worked()
    (row,) = risks.itertuples()
    assert (row.rho_adjusted_forecast_t, row.rho_adjusted_harvest_t, row.p_below_cutoff) == (1200, 200, 0.1)
    assert (row.balanced_harvest_t, row.balanced_p_below_cutoff, row.reestimated_cutoff_t) == (340, 0.03, 900)
    assert (row.grid_lowest_t, row.grid_highest_t, row.grid_fits) == (200, 300, 2)
    assert (row.scenarios_lowest_t, row.scenarios_highest_t, row.scenarios_fits) == (300, 340, 2)
    assert (row.credible_lowest_t, row.credible_highest_t, row.credible_fits) == (200, 200, 1)

    grid, scenarios = tables[ADVICE_GRID], tables[ADVICE_SCENARIOS]
    assert not [*of_other_fits(grid, scenarios)]
    (state,) = of_other_fits(grid.assign(harvest_t=[300, 0, 0]), scenarios)
    assert state.text.endswith("closed at 1 of 2 pairs of weights with a plausible fit.")


@pytest.mark.parametrize(
    ("case", "codes"),
    [
        ({"rho": 0.2, "chance": 0.25, "reestimated_t": 1500}, []),
        ({"rho": np.nan, "chance": np.nan, "reestimated_t": np.nan}, []),
        ({"rho": -0.5, "chance": 0.26}, ["likely_below_cutoff"]),
        ({"rho": 0.25}, ["rho_cuts"]),
        ({"rho": 0.5}, ["rho_closes"]),
        ({"rho": 0, "reestimated_t": 1501}, ["cutoff_above_forecast"]),
        ({"rho": 0, "reestimated_t": 1501, "base_is_plausible": False}, []),
        ({"rho": 0.5, "chance": 0.9, "reestimated_t": 1501, "harvest_t": 0}, []),
    ],
)
def test_each_risk_is_a_warning_only_beyond_its_threshold(case, codes):
    assert [state.kind for state in of_risks(worked(**case)[0])] == codes
