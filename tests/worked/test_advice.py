"""From a fit to a quota, worked again from the result tables by the rules in the manual."""

import numpy as np
import pytest
from pytest import approx

import herring
from tests.worked.runs import Run

CUTOFF_T = {"HG": 4000, "SoG": 110_000}
RATE = 0.15
LEVELS = ["poor", "average", "good"]
regions = pytest.mark.parametrize("region", CUTOFF_T)
odd_cutoff = pytest.mark.filterwarnings("ignore:.*a Cutoff is usually:herring.HerringWarning")


def harvest_t(forecast_t, region):
    return np.clip(forecast_t - CUTOFF_T[region], 0, RATE * forecast_t)


def next_season(run, region):
    """By age: the millions of fish next season, and the share of them that will be there to be fished."""
    numbers, spawners, availability, mortality = (
        run.by_age(region, name)
        for name in ("numbers_millions", "spawners_millions", "availability", "natural_mortality")
    )
    survivors = (spawners + numbers * (1 - availability) * np.exp(-mortality)).loc[2003]
    millions = survivors.shift(1, fill_value=0)
    millions[9] += survivors[9]
    return millions, np.exp(-0.95 * mortality.loc[2003]) * availability.loc[1994:2003].prod() ** 0.1


def level_of(recruits, history):
    low, high = np.percentile(history, [100 / 3, 200 / 3])
    return "poor" if recruits < low else "good" if recruits > high else "average"


@regions
def test_each_forecast_and_harvest(run, region):
    millions, present = next_season(run, region)
    tonnes_each = present * run.by_age(region, "weight_g").loc[2003]
    adults_t = (millions * tonnes_each).loc[3:].sum()
    # With each year counted three times, the thirds are whole.
    recruits = np.sort(run.series(region).recruits_millions).repeat(3).reshape(3, -1).mean(axis=1)
    forecast_t = adults_t + recruits * tonnes_each[2]
    table = run.table("advice", region)
    assert table.recruitment.tolist() == LEVELS and set(table.year) == {2004}
    assert table.forecast_t.tolist() == approx(forecast_t)
    assert table.harvest_t.tolist() == approx(harvest_t(forecast_t, region))

    (row,) = run.table("forecast_from_age_1", region).itertuples()
    assert row.forecast_t == approx(adults_t + millions[2] * tonnes_each[2])
    assert row.harvest_t == approx(harvest_t(row.forecast_t, region))
    assert row.recruitment == level_of(millions[2], run.series(region).recruits_millions)


def test_the_1_plus_fish_are_ranked_among_past_recruits(tmp_path):
    """With light age samples, their rank at age 2+ is not the one they would have among 1+ fish."""
    run = Run(tmp_path, regions=["SoG"], peels=[0], model={"sample_cap": 300})
    (row,) = run.table("forecast_from_age_1").itertuples()
    assert row.recruitment == level_of(row.recruits_millions, run.series("SoG").recruits_millions)
    assert row.recruitment != level_of(row.recruits_millions, run.by_age("SoG", "numbers_millions")[1])


@odd_cutoff
def test_rule_1_sets_the_biomass_before_the_fishery_against_the_cutoff(data):
    """Between the Cutoffs below lies the 2003 catch, which the spawning biomass lacks."""
    fit = herring.fit(data, "SoG")
    catch_t = data.catch.query("region == 'SoG' and year == 2003").catch_t.sum()
    before_t = fit.stock.spawning_biomass_t[-1] + catch_t
    assert catch_t > 10_000
    for cutoff_t, expected in ((before_t - 1, ["good", "rule 2"]), (before_t + 1, ["poor", "rule 1"])):
        chosen = herring.forecast(fit, cutoff_t).query("selected").iloc[0]
        assert [chosen.recruitment, chosen.rule] == expected
        assert chosen.current_biomass_t == approx(before_t)


@pytest.mark.parametrize("region", ["PRD", "CC"])
@pytest.mark.parametrize("peel", [0, 1])
@odd_cutoff
def test_rule_2_needs_two_recruitments_in_the_top_third(data, region, peel):
    fit = herring.fit(data, region, peel=peel)
    recruits = fit.stock.recruits_millions
    both_good = [level_of(each, recruits) for each in recruits[-2:]] == ["good", "good"]
    assert herring.forecast(fit, 1).query("selected").rule.item() == ("rule 2" if both_good else "rule 3")


def test_a_trawl_forecast_is_in_fish_that_are_there_to_be_fished(run):
    millions, present = next_season(run, "SoG")
    adults = (millions * present).loc[3:].sum()
    limits = np.percentile(run.series("SoG").recruits_millions, [100 / 3, 200 / 3]) * present[2]
    table = run.table("trawl_forecast", "SoG").set_index("calibration")
    for row in table.itertuples():
        assert row.adults_millions == approx(adults)
        assert row.recruits_millions / (row.recruits_millions + adults) == approx(row.prop_recruits)
        assert [row.poor_below_millions, row.good_above_millions] == approx(limits)
    assert table.category.to_dict() == {"recorded": "average", "fit": "good"}
    assert run.table("advice", "SoG").query("selected").recruitment.item() == "average"


def test_the_chosen_calibration_sets_the_quota(tmp_path):
    run = Run(tmp_path, regions=["SoG"], peels=[0], advice={"trawl": {"calibration": "fit"}})
    assert run.table("trawl_forecast").query("in_use").calibration.tolist() == ["fit"]
    chosen = run.table("advice", "SoG").query("selected").iloc[0]
    assert (chosen.recruitment, chosen.rule) == ("good", "trawl survey")


def test_minor_stocks_have_their_own_rate(run):
    """The stocks of 2003 are those of Tables 2.1 and 2.2 of Schweigert (2004)."""
    harvests = run.table("advice").set_index("region").harvest_t[["A27", "A2W"]]
    assert harvests.tolist() == approx([0.07 * 856.79, 0.07 * 1461.95])


@regions
def test_each_peels_forecast_is_set_against_the_season_that_followed(run, region):
    table = run.table("forecast_peels", region).set_index("year")
    full, catch_t = run.series(region), run.catch_t(region).reindex(table.index, fill_value=0)
    observed_t = full.spawning_biomass_t[table.index] + catch_t.sum(axis=1)
    assert table.peel.to_dict() == {2003: 1, 2002: 2, 2001: 3}
    assert table.observed_biomass_t.tolist() == approx(observed_t.tolist())
    assert table.escapement_t.tolist() == approx(full.spawning_biomass_t[table.index].tolist())
    assert table.roe_catch_t.tolist() == approx((catch_t.seine + catch_t.gillnet).tolist())
    assert table.forecast_error.tolist() == approx(((table.forecast_t - observed_t) / observed_t).tolist())
    assert table.advised_rate.tolist() == approx((harvest_t(table.forecast_t, region) / observed_t).tolist())


@regions
@pytest.mark.parametrize(
    ("name", "options"), [("advice_grid", {"spawn_weight": 20}), ("advice_scenarios", {"sample_cap": 300})]
)
@pytest.mark.filterwarnings("ignore:HG's fit misses:herring.HerringWarning")
def test_other_fits_give_their_own_advice(run, data, region, name, options):
    base = run.table("advice", region).query("selected").iloc[0]
    (row,) = run.table(name, region).query("not is_base").itertuples()
    own = herring.forecast(herring.fit(data, region, herring.Model(**options))).set_index("recruitment")
    assert row.forecast_t == approx(own.forecast_t[row.recruitment])
    assert row.harvest_t == approx(harvest_t(row.forecast_t, region))
    assert row.forecast_change_t == approx(row.forecast_t - base.forecast_t)
    assert row.recruitment_changed == (row.recruitment != base.recruitment)


def test_the_printed_advice_is_the_selected_row(run):
    for row in run.table("advice").query("selected and region in ['HG', 'SoG']").itertuples():
        line = next(line for line in run.printed.splitlines() if line.startswith(row.region))
        tonnes = [f"{each:,.0f}" for each in (row.forecast_t, CUTOFF_T[row.region], row.harvest_t)]
        assert line.split()[1:6] == ["2004", row.recruitment, *tonnes]
