"""The rule for belief and the risks of the advice, on synthetic tables that can be worked by hand."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from herring.advice.tables import ADVICE_GRID, ADVICE_SCENARIOS
from herring.advice.warnings import of_other_fits
from herring.biology.tables import PRODUCTIVITY
from herring.config.reading import check_config
from herring.diagnostics.decision import ForecastDraws
from herring.diagnostics.retrospective import mohn_rho
from herring.diagnostics.tables import RETROSPECTIVE
from herring.diagnostics.verdicts.choices import measured, ranked
from herring.diagnostics.verdicts.risks import advice_risks
from herring.diagnostics.verdicts.screening import screened
from herring.diagnostics.verdicts.tables import ADVICE_RISKS, WEIGHT_SUMMARY
from herring.diagnostics.verdicts.warnings import of_risks
from herring.diagnostics.warnings import of_retrospective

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
    assert state.kind == code and words in state.text


def draws_with(chance):
    """A hundred draws, of which `chance` fall from just over the Cutoff to under it with a catch of 300 t.

    With good recruitment, every forecast is 20 t larger.
    """
    adults_t = np.where(np.arange(100) < round(100 * chance), 1290.0, 5000.0)
    return ForecastDraws(adults_t, np.tile([0.0, 0, 20], (100, 1)), adults_t)


CONFIG = {
    "regions": ["A"],
    "scenarios": {"balanced": {"kind": "balanced"}},
    "advice": {"cutoffs_t": {"A": 1000}},
}


def worked(rho=0.25, chance=0.1, reestimated_t=900.0, harvest_t=300.0, base_is_plausible=True, **balanced):
    """A forecast of 1,500 t over a Cutoff of 1,000 t. Each fit that closes the fishery is out of range."""
    line = RUN | {"recruitment": "poor", "forecast_t": 1500, "cutoff_t": 1000, "harvest_t": harvest_t}
    line |= {"plausible": True, "in_range": True, "sets_advice": False, "is_base": False, "fit_severity": 0}
    advised = line | {"sets_advice": True, "is_base": True, "plausible": base_is_plausible}
    closed = {"harvest_t": 0, "in_range": False}
    other = {"scenario": "balanced", "recruitment": "good", "forecast_t": 1700, "harvest_t": 340}
    other["recruitment"] = balanced.get("level", "good")
    rows = {
        ADVICE_GRID: [
            advised,
            line | {"spawn_weight": 9, "harvest_t": 200},
            line | closed | {"spawn_weight": 2},
        ],
        ADVICE_SCENARIOS: [advised, line | other, line | closed | {"scenario": "odd"}],
        RETROSPECTIVE: [
            RUN | {"spawn_weight": 2, "mohn_rho": 5},
            RUN | {"mohn_rho": rho},
            RUN | {"scenario": "balanced", "mohn_rho": balanced.get("balanced_rho", 0.05)},
        ],
        WEIGHT_SUMMARY: [{"spawn_weight": w, "catch_weight": 100, "credible": w == 9} for w in (2, 9, 100)],
        PRODUCTIVITY: [
            {"region": "A", "approach": "dynamic_pool", "cutoff_t": 9999},
            {"region": "A", "approach": "bootstrap", "cutoff_t": reestimated_t},
        ],
    }
    tables = {table: table.frame(own) for table, own in rows.items()}
    draws = {("base", "A"): draws_with(chance), ("balanced", "A"): draws_with(0.53)}
    return ADVICE_RISKS.frame(advice_risks(check_config(CONFIG), tables.__getitem__, draws, {})), tables


def warned(**case):
    return list(of_risks(check_config(CONFIG), worked(**case)[0]))


def test_the_risks_of_a_worked_case():
    risks, tables = worked()
    (row,) = risks.itertuples()
    assert (row.rho_adjusted_forecast_t, row.rho_adjusted_harvest_t, row.p_below_cutoff) == approx(
        (1200, 200, 0.1)
    )
    assert (row.balanced_harvest_t, row.balanced_p_below_cutoff, row.reestimated_cutoff_t) == approx(
        (340, 0.53, 900)
    )
    assert row.balanced_p_below_cutoff_advised == row.p_below_cutoff_unfished == 0
    assert (row.grid_lowest_t, row.grid_highest_t, row.grid_fits) == (200, 300, 2)
    assert (row.scenarios_lowest_t, row.scenarios_highest_t, row.scenarios_fits) == (300, 340, 2)
    assert (row.credible_lowest_t, row.credible_highest_t, row.credible_fits) == (200, 200, 1)

    grid, scenarios = tables[ADVICE_GRID], tables[ADVICE_SCENARIOS]
    assert not [*of_other_fits(grid, scenarios)]
    (state,) = of_other_fits(grid.assign(harvest_t=[300, 0, 0]), scenarios)
    assert "It is closed at 1 of the 2 usable pairs of weights" in state.text


@pytest.mark.parametrize(
    ("case", "codes"),
    [
        ({"rho": 0.2, "chance": 0.25, "reestimated_t": 1500}, []),
        ({"rho": np.nan, "reestimated_t": np.nan}, []),
        ({"rho": -0.3, "chance": 0.26}, ["likely_below_cutoff"]),
        ({"rho": -0.31}, ["biased_fit"]),
        ({"rho": 0.25}, ["rho_cuts"]),
        ({"rho": 0.5}, ["biased_fit", "rho_closes"]),
        ({"rho": 0, "reestimated_t": 1501}, ["cutoff_above_forecast"]),
        ({"rho": 0, "reestimated_t": 1501, "base_is_plausible": False}, []),
        ({"rho": 0.5, "chance": 0.9, "reestimated_t": 1501, "harvest_t": 0}, []),
    ],
)
def test_each_risk_is_a_warning_only_beyond_its_threshold(case, codes):
    assert [state.kind for state in warned(**case)] == codes


def test_the_balanced_models_chance_warns_where_the_asms_would_not_and_stands_beside_it():
    (state,) = warned(rho=0, chance=0.05, level="poor")
    assert "5% in the age-structured model and 53% in the balanced model" in state.text


@pytest.mark.parametrize(
    ("balanced_rho", "alternative"),
    [(0.05, "rho of 0.05 and gives 340 t"), (-0.4, "gives 600 t"), (np.nan, "Add a scenario")],
)
def test_a_harvest_from_a_biased_fit_is_grave_and_names_the_alternative(balanced_rho, alternative):
    """Adjusted for a rho of −0.5 the forecast is 3,000 t."""
    (state,) = warned(rho=-0.5, balanced_rho=balanced_rho)
    assert state.severity == 3 and alternative in state.text


@pytest.mark.parametrize(
    ("implausible", "miss", "peels", "expected"),
    [
        ([], 0.39, 5, None),
        ([1, 2], 0.39, 4, None),
        ([1, 2, 4], 0.1, 4, "implausible_peels"),
        ([0], 0.1, 4, "implausible"),
        ([], 0.41, 5, "poor_forecasts"),
        ([], 0.41, 4, None),
    ],
)
def test_which_fits_enter_a_range(implausible, miss, peels, expected):
    """The last survey misses by 0.2 each time."""
    fits = pd.DataFrame(RUN | {"peel": range(peels + 1), "converged": True})
    predicted = {"observed_t": 1.0, "predicted_t": np.exp(miss), "naive_t": np.exp(0.2), "smoothed_t": 1.0}
    predictions = fits[1:].assign(**predicted, predicted_cv=np.nan)
    (row,) = screened(fits.assign(plausible=~fits.peel.isin(implausible)), predictions)
    assert (row["left_out"], row["in_range"]) == (expected, expected is None)
