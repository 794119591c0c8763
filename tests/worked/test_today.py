"""Rules in shares, stock status and harvest options, through the steps and against simulated draws."""

import copy
import shutil

import numpy as np
import pytest
from pytest import approx

import herring
from herring.biology.reference_points import p_below_limit_after, zone
from herring.config.reading import check_config
from herring.models.optimum import reopen
from herring.steps.job import Job
from herring.steps.warnings import of_retired_rule
from tests.worked.conftest import NO_SCENARIOS
from tests.worked.runs import AFTER_SAMPLING, Run

RAMP = {"kind": "hockey_stick", "rate": 0.12, "share": 0.2, "upper_share": 0.7}
ADVICE = {
    "scenario": "balanced",
    "rules": {"mine": RAMP, "capped": RAMP | {"cap_t": 9000, "regions": ["SoG"]}},
    "rule": {"HG": "mine", "SoG": "capped"},
    "upper_reference": {"HG": {"first_year": 1975, "last_year": 1985, "share": 0.75}},
    "cutoffs_t": None,
}


def ramp_t(biomass_t, unfished_t):
    return 0.12 * biomass_t * np.clip((biomass_t / unfished_t - 0.2) / 0.5, 0, 1)


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    """CC has no rule, and no stock has a Cutoff."""
    return Run(
        tmp_path_factory.mktemp("today"),
        regions=["HG", "CC", "SoG"],
        scenarios=NO_SCENARIOS | {"balanced": {"kind": "balanced"}},
        diagnostics={"jitter_starts": 0, "self_test_replicates": 0},
        posterior={"chains": 2, "tune": 20, "draws": 20, "most_draws": 20},
        advice=ADVICE,
    )


@pytest.fixture(scope="module")
def mixed(today, tmp_path_factory):
    """The same fits and draws, with the ASM setting the advice."""
    run, settings = copy.copy(today), copy.deepcopy(today.job.config.values)
    run.folder = shutil.copytree(today.folder, tmp_path_factory.mktemp("mixed") / "results")
    settings["advice"]["scenario"], settings["results"] = "base", str(run.folder)
    for step in AFTER_SAMPLING:
        step.run(Job(check_config(settings)))
    return run


def points(run, region):
    return run.table("reference_points", region).iloc[0]


def test_a_balanced_fit_gives_the_rule_its_own_spawners_and_unfished_biomass(today):
    (row,), own = today.table("advice", "HG").itertuples(), points(today, "HG")
    assert 0.2 < own.next_spawning_biomass_t / own.unfished_biomass_t < 0.7
    assert (row.selected, row.harvest_rule, row.limited_by) == (True, "mine", "ramp")
    assert row.forecast_t == approx(own.next_spawning_biomass_t)
    assert row.harvest_t == approx(ramp_t(row.forecast_t, own.unfished_biomass_t))
    assert today.table("advice", "SoG")[["harvest_t", "limited_by"]].values.tolist() == [[9000, "cap"]]
    assert not {"no_cutoff", "mixed_models"} & {*today.table("warnings").code}
    assert f"{row.harvest_t:,.0f}  mine" in today.printed and "Cutoff (t)" not in today.printed


def test_a_stock_with_no_rule_has_status_and_options_but_no_advice(today):
    (row,) = today.table("advice", "CC").itertuples()
    assert (row.selected, row.no_advice_kind) == (False, "no_rule") and "has no rule" in row.warnings
    options = today.table("harvest_options", "CC")
    assert len(options) == 4 and not options.chosen.any() and points(today, "CC").limit_t > 0


def test_the_asm_borrows_the_balanced_limit_and_warns_of_it(mixed, today):
    levels, unfished_t = mixed.table("advice", "HG"), points(today, "HG").unfished_biomass_t
    asm = mixed.base("fits", "HG").query("peel == 0").iloc[0]
    assert levels.adults_t.tolist() == approx([asm.forecast_adults_t] * 3)
    assert levels.harvest_t.tolist() == approx(ramp_t(levels.forecast_t, unfished_t).tolist())
    # With no Cutoff, rule 1 asks whether the stock was below its limit.
    expected = "poor" if asm.current_biomass_t < 0.3 * unfished_t else "average"
    assert levels.query("selected").recruitment.item() == expected
    assert set(mixed.table("warnings").query("code == 'mixed_models'").region) == {"HG", "SoG"}


def test_the_python_functions_give_the_same_from_one_fit(today, mixed, data):
    balanced = herring.forecast(herring.fit(data, "HG", herring.Model(kind="balanced")), rule=RAMP)
    assert balanced.harvest_t.tolist() == approx(today.table("advice", "HG").harvest_t.tolist())
    with pytest.warns(herring.HerringWarning, match="mixes two models"):
        asm = herring.forecast(herring.fit(data, "HG"), rule=RAMP)
    assert asm.harvest_t.tolist() == approx(mixed.table("advice", "HG").harvest_t.tolist())
    with pytest.raises(herring.InputError, match=r"write 0\.12 for 12%"):
        herring.forecast(herring.fit(data, "HG"), rule=RAMP | {"rate": 12})


def test_the_advice_table_has_every_warning_of_its_region(mixed):
    said = mixed.table("advice", "HG").warnings[0]
    own = mixed.table("warnings", "HG")
    assert {"advice", "posterior"} <= {*own.subject} and all(text in said for text in own.text)


@pytest.mark.parametrize("name", ["today", "mixed"])
def test_the_options_hold_the_advice_and_their_risk_rises_with_the_catch(name, request):
    run = request.getfixturevalue(name)
    options, own = run.table("harvest_options", "HG").set_index("rule"), points(run, "HG")
    assert set(options.index) == {"no_fishing", "escapement_30_10", "ramp_30_60_10", "mine"}
    (chosen,), (risks,) = options[options.chosen].itertuples(), run.table("advice_risks", "HG").itertuples()
    assert chosen.harvest_t == run.table("advice", "HG").query("selected").harvest_t.item() == risks.harvest_t
    assert (
        options.p_below_limit["no_fishing"] == approx(own.next_p_below_limit) == risks.p_below_limit_unfished
    )
    assert risks.p_below_limit == chosen.p_below_limit > own.next_p_below_limit
    adjusted_t = risks.forecast_t / (1 + risks.rho)
    assert risks.rho_adjusted_harvest_t == approx(ramp_t(adjusted_t, own.unfished_biomass_t))
    decisions = run.table("decision_table", "HG").query("recruitment == 'any'")
    assert decisions.p_below_limit.iloc[0] == approx(own.next_p_below_limit)
    assert (decisions.p_below_limit.diff().dropna() > 0).all() and decisions.p_below_cutoff.isna().all()


def test_a_peel_is_advised_by_its_own_unfished_biomass(today):
    (row,) = today.table("forecast_peels", "HG").itertuples()
    assert row.unfished_biomass_t != approx(points(today, "HG").unfished_biomass_t)
    assert row.harvest_t == approx(ramp_t(row.forecast_t, row.unfished_biomass_t))


def test_the_yearly_series_and_the_upper_reference(today):
    table, own = today.table("stock_status", "HG").set_index("year"), points(today, "HG")
    fitted = today.table("series", "HG").query("scenario == 'balanced' and peel == 0").set_index("year")
    biomass_t = fitted.spawning_biomass_t
    catch_t = today.catch_t("HG").sum(axis=1).reindex(table.index, fill_value=0)
    assert table.depletion.tolist() == approx((biomass_t / own.unfished_biomass_t).tolist())
    assert table.harvest_rate[1965] == approx(catch_t[1965] / (catch_t[1965] + biomass_t[1965]))
    assert table.surplus_production_t[1976] == approx(biomass_t[1977] - biomass_t[1976] + catch_t[1977])
    assert np.isnan(table.surplus_production_t[2003])
    upper_t = biomass_t * np.exp(1.644854 * fitted.spawning_biomass_cv)
    assert table.spawning_biomass_upper_t.tolist() == approx(upper_t.tolist(), rel=1e-3)
    assert own.upper_reference_t == approx(0.75 * biomass_t.loc[1975:1985].mean())
    assert np.isnan(points(today, "SoG").upper_reference_t)


def test_the_intervals_and_chances_are_those_of_stocks_drawn_from_the_fit(today):
    optimum = reopen(today.job.fit(today.job.config.advising("HG")))
    root, random = optimum.covariance().root, np.random.default_rng(1)
    # Small errors keep the draws linear, as the delta method takes them to be.
    stocks = [
        optimum.reconstruct(optimum.parameters + root @ random.normal(0, 0.01, root.shape[1]))
        for _ in range(600)
    ]
    moved_t = np.array([stock.spawning_biomass_t for stock in stocks]) - optimum.stock.spawning_biomass_t
    table = today.table("stock_status", "HG").set_index("year")
    margin_t = (table.surplus_production_upper_t - table.surplus_production_t)[2002]
    assert margin_t == approx(1.645 * 100 * np.std(moved_t[:, -1] - moved_t[:, -2]), rel=0.1)
    next_cv = 100 * np.std(np.log([stock.next_spawning_biomass_t for stock in stocks]))
    assert points(today, "HG").next_spawning_biomass_cv == approx(next_cv, rel=0.1)
    assert (table.harvest_rate_lower < table.harvest_rate_upper)[table.catch_t > 0].all()


def test_the_chance_after_a_catch_is_the_share_of_draws_below_the_limit():
    log_biomass, log_limit = (
        np.random.default_rng(1).multivariate_normal([0, 0], [[0.16, 0.06], [0.06, 0.09]], 200_000).T
    )
    own = {"next_spawning_biomass_t": 100, "limit_t": 60, "next_spawning_biomass_cv": 0.4}
    own |= {"unfished_biomass_cv": 0.3, "next_depletion_cv": np.sqrt(0.16 + 0.09 - 2 * 0.06)}
    for catch_t in (0, 25, 150):
        drawn = np.mean(100 * np.exp(log_biomass) - catch_t < 60 * np.exp(log_limit))
        assert p_below_limit_after(own, catch_t) == approx(drawn, abs=0.003)
    assert np.isnan(p_below_limit_after({}, 0))


def test_the_zones():
    assert [zone(each, 30, 80) for each in (29, 30, 79, 80)] == [
        "critical",
        "cautious",
        "cautious",
        "healthy",
    ]
    assert [zone(each, 30, None) for each in (29, 30)] == ["critical", None]


@pytest.mark.parametrize(("year", "count"), [(2018, 0), (2019, 1)])
def test_the_cutoff_rule_is_called_replaced_on_data_after_2017(run, today, year, count):
    assert len(of_retired_rule(run.job.config, run.table("advice").assign(year=year))) == count
    assert of_retired_rule(today.job.config, today.table("advice").assign(year=year)) == []
