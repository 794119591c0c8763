"""The closed loop, against results worked by hand, and with its truth and its future tampered with."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

from herring.advice.adviser import Adviser
from herring.biology.reference_points import reference_points
from herring.config.model import Model
from herring.config.reading import check_config
from herring.config.rules import HarvestRule
from herring.errors import InputError
from herring.evaluation import assessment
from herring.evaluation.loop import Loop
from herring.evaluation.operating import Chance, Future, generators, settled_shares
from herring.evaluation.practice import Practice, recent_effort
from herring.evaluation.tables import EVALUATION_YEARS
from herring.models.estimator import fit, refit
from herring.models.optimum import reopen
from herring.models.population.dynamics import Dynamics
from herring.models.population.inputs import INFLECTION, LOG_F, LOG_M, LOG_SLOPE, Inputs
from herring.models.projection import TrueStock, draw_stock
from herring.models.stock_recruit import BevertonHolt, fit_curve
from herring.stock.data import RegionData, peel
from tests.asm import simulator
from tests.support import bundled_data

DATA, _ = simulator.simulate(3, sd=0.2)
NO_FISHING, CUTOFF = HarvestRule("no_fishing"), HarvestRule("cutoff")
FIXED_RATE = HarvestRule("escapement", rate=0.2, share=0.0)
STEEP = HarvestRule("hockey_stick", rate=0.2, share=0.1, upper_share=1.0)


def configured(advice=None, **evaluation):
    advice = {"cutoffs_t": {DATA.region: 10_000}} | (advice or {})
    config = check_config({"regions": [DATA.region], "advice": advice})
    return replace(config, evaluation=replace(config.evaluation, **{"years": 4} | evaluation))


@pytest.fixture(scope="module")
def fits():
    return fit(DATA, Model(kind="balanced")), fit(DATA)


@pytest.fixture(scope="module")
def loop(fits):
    config = configured()
    return Loop.of(*fits, Adviser(config.advice), config.evaluation)


@pytest.fixture(scope="module")
def drawn(fits):
    return draw_stock(reopen(fits[0]), np.random.default_rng(1))


@pytest.fixture
def refits(monkeypatch):
    """The data, start and result of every fit that the loop makes."""
    made = []

    def recording(data, start, **options):
        made.append((data, start, refit(data, start, **options)))
        return made[-1][-1]

    monkeypatch.setattr(assessment, "refit", recording)
    return made


def run(fits, replicates=range(1), operating_model="recent", advice=None, **evaluation):
    config = configured(advice, **evaluation)
    cutoff_t, rate = config.advice.cutoffs_t.get(DATA.region), config.advice.harvest_rate
    rules = [rule.for_stock(name, cutoff_t, rate) for name, rule in config.evaluation.rules.items()]
    loop = Loop.of(*fits, Adviser(config.advice), config.evaluation)
    return EVALUATION_YEARS.frame(loop.simulate(rules, operating_model, replicates))


def chances(years, seed=1):
    random = np.random.default_rng(seed)
    return [Chance.draw(random, DATA) for _ in range(years)]


def calm(years, **changes):
    still = {"recruitment": 0.0, "mortality": 0.0, "availability": 0.0, "pulse": 1.0}
    return [each._replace(**still | changes) for each in chances(years)]


def followed(loop, future, rule, *, assessed=False):
    return pd.DataFrame(
        loop.follow(future, rule.for_stock("rule", 10_000), {(): loop.first} if assessed else None)
    )


def simple_stock(m=(0.5,) * 20, recruitment_sd=0.0, entrants=20.0):
    """Synthetic: every fish weighs 100 g and is available, only seines fish, h is 0.6 and B₀ is 50,000 t.

    At M = 0.5 a recruit gives φ = 100 e^−M / (1 − e^−M) = 154.149 g of spawners.
    """
    years = len(m)
    catch_t = np.outer([0, 1, 0], np.ones(years))
    data = RegionData(
        "Synthetic",
        2001 + np.arange(years),
        np.full((years, 9), 100.0),
        catch_t,
        catch_t * np.nan,
        np.zeros((3, years, 9)),
        np.ones(years),
    )
    local = np.zeros((years, LOG_F.start + 3))
    local[:, INFLECTION], local[:, LOG_SLOPE], local[:, LOG_M], local[:, LOG_F] = -9.0, 1.0, np.log(m), -2.0
    model = Model(kind="balanced", dive_q=0.8)
    past = Dynamics(data, model).reconstruct(Inputs(np.full(years, np.log(entrants)), np.zeros(8), local))
    variances = {"mortality_sd": 0.1, "availability_sd": 0.4, "dive_sd": 0.3, "surface_sd": 0.5}
    variances |= {"cap_winter": 100.0, "cap_seine": 50.0, "cap_gillnet": 100.0}
    return TrueStock(past, BevertonHolt(50_000.0, 0.6, 154.1494, recruitment_sd), model, variances)


def first_season(stock, chance=None):
    future = Future(stock, "recent", [chance] if chance else calm(1))
    return stock.season(stock.past, future.conditions(0, list(stock.past.spawning_biomass_t)))


@pytest.mark.parametrize("entrants", [20.0, 2000.0])
def test_with_no_fishing_and_no_noise_a_stock_settles_at_its_unfished_biomass(loop, entrants):
    rows = followed(loop, Future(simple_stock(entrants=entrants), "recent", calm(120)), NO_FISHING)
    assert abs(rows.spawning_biomass_t[0] / 50_000 - 1) > 0.5
    assert rows.spawning_biomass_t.iloc[-1] == pytest.approx(50_000, rel=1e-5)


def test_a_stock_drawn_from_a_fit_settles_at_its_own_unfished_biomass(loop, drawn):
    """B₀ is that of the long-term M and weights, so the future must have both."""
    future = Future(replace(drawn, curve=drawn.curve._replace(recruitment_sd=0.0)), "returning", calm(150))
    future.weight_g = DATA.weight_g.mean(axis=0)
    last = followed(loop, future, NO_FISHING).iloc[-1]
    assert last.spawning_biomass_t == pytest.approx(drawn.curve.unfished_biomass_t, rel=1e-6)
    assert last.limit_t == pytest.approx(0.3 * last.spawning_biomass_t, rel=1e-6)


def test_a_fixed_rate_with_perfect_knowledge_reaches_the_equilibrium_worked_by_hand(loop):
    """The seines' period has 0.025 M = 0.0125, so 20% is taken where F / Z × (1 − e^−Z) = 0.2: F = 0.22465.

    A year's survival is s = e^−(0.5 + F) = 0.48449, and a recruit gives 100 s / (1 − s) = 93.984 g, which is
    0.60969 of φ. So B / B₀ = (4 h × 0.60969 − (1 − h)) / (5 h − 1) = 0.53163, and B = 26,582 t. Before the
    fishery there were B e^(F + 0.025) = 34,120 t.
    """
    last = followed(loop, Future(simple_stock(), "recent", calm(150)), FIXED_RATE).iloc[-1]
    assert last.spawning_biomass_t == pytest.approx(26_582, rel=1e-4)
    assert last.prefishery_biomass_t == last.forecast_t == pytest.approx(34_120, rel=1e-4)
    assert last.catch_t == pytest.approx(6_823.9, rel=1e-4)


def test_the_assessment_sees_nothing_of_the_truth_but_its_records(loop, drawn, monkeypatch):
    """A stock with other fish, M and B₀ gets the very same quotas if it is made to give the same records."""
    records, observed = [], TrueStock.observed
    monkeypatch.setattr(TrueStock, "observed", lambda *given: records.append(observed(*given)) or records[-1])
    honest = followed(loop, Future(drawn, "recent", chances(4)), CUTOFF, assessed=True)

    other = Future(
        replace(drawn, curve=drawn.curve._replace(unfished_biomass_t=9e5)), "returning", chances(4, 2)
    )
    monkeypatch.setattr(TrueStock, "observed", lambda *given: records.pop(0))
    deceived = followed(loop, other, CUTOFF, assessed=True)
    assert (deceived.prefishery_biomass_t != honest.prefishery_biomass_t).all()
    assert list(deceived.quota_t) == list(honest.quota_t)
    assert honest.quota_t.nunique() == 4


def test_a_quota_owes_nothing_to_its_own_year_or_a_later_one(loop, drawn, refits):
    one = followed(loop, Future(drawn, "recent", chances(5)), CUTOFF, assessed=True)
    assert [data.last_year for data, _, _ in refits] == [2005, 2006, 2007, 2008]
    assert list(one.year) == [2005, 2006, 2007, 2008, 2009]
    other = followed(loop, Future(drawn, "recent", chances(2) + chances(3, 2)), CUTOFF, assessed=True)
    assert list(one.spawning_biomass_t == other.spawning_biomass_t) == [True, True, False, False, False]
    assert list(one.quota_t == other.quota_t) == [True, True, True, False, False]


@pytest.mark.parametrize("operating_model", ["recent", "returning", "depensatory"])
def test_fishing_never_leaves_more_spawners_than_no_fishing(fits, operating_model):
    rules = {"none": NO_FISHING, "cutoff": CUTOFF, "hard": replace(FIXED_RATE, rate=0.9)}
    rows = run(fits, range(2), operating_model, rules=rules, years=8)
    biomass = rows.pivot(
        index=["replicate", "knowledge", "year"], columns="rule", values="spawning_biomass_t"
    )
    assert (biomass.cutoff < biomass.none).all() and (biomass.hard < biomass.none).all()
    assert (rows.spawning_biomass_t < rows.limit_t).any()


def test_a_replicate_is_the_same_in_any_block_beside_any_rules_and_for_any_length(fits):
    whole = run(fits, range(2))
    alone = run(
        fits, range(1, 2), rules={"ramp_30_60_10": configured().evaluation.rules["ramp_30_60_10"]}, years=3
    )
    same = whole.query("replicate == 1 and rule == 'ramp_30_60_10' and year <= 2007")
    pd.testing.assert_frame_equal(alone, same.reset_index(drop=True), check_exact=True)
    assert len(whole) == 2 * 4 * 2 * 4
    assert whole.groupby("replicate").limit_t.nunique().eq(1).all() and whole.limit_t.nunique() == 2


def test_the_seed_the_region_and_the_replicate_each_change_the_draws():
    cases = [(1, "HG", 0), (2, "HG", 0), (1, "CC", 0), (1, "HG", 1)]
    assert len({random.random() for case in cases for random in generators(*case)}) == 8


def test_draws_have_the_spread_that_the_fit_reports():
    """WCVI's year classes come in long runs, so draws that ignored them would have half the spread."""
    balanced = fit(bundled_data()["WCVI"], Model(kind="balanced"))
    optimum, random = reopen(balanced), np.random.default_rng(1)
    stocks = [draw_stock(optimum, random) for _ in range(150)]
    unfished_sd = np.log([stock.curve.unfished_biomass_t for stock in stocks]).std()
    assert unfished_sd == pytest.approx(reference_points(balanced)["unfished_biomass_cv"], rel=0.15)
    assert np.mean([stock.curve.autocorrelation for stock in stocks]) == pytest.approx(0.69, abs=0.1)
    logs = np.log([stock.past.spawning_biomass_t[-1] for stock in stocks])
    assert logs.std() == pytest.approx(balanced.spawning_biomass_cv[-1], rel=0.25)
    assert np.exp(logs.mean()) == pytest.approx(balanced.stock.spawning_biomass_t[-1], rel=0.06)


def test_each_quota_is_the_products_advice_from_a_cold_fit_of_that_years_data(fits, refits):
    """The override of recruitment is for the real next season, so it sets the first quota alone."""
    advice = {"harvest_rate": 0.15, "recruitment": {DATA.region: "good"}}
    rows = run(fits, advice=advice, rules={"cutoff": CUTOFF}, perfect_knowledge=False)
    config = configured({"harvest_rate": 0.15})
    advisers = [Adviser(configured(advice).advice), *[Adviser(config.advice)] * 3]
    cold = [fit(data) for data in (DATA, *(data for data, _, _ in refits))]
    rule = config.rule_of(DATA.region)
    advised = pd.DataFrame(each.selected(own, rule) for each, own in zip(advisers, cold, strict=True))
    assert rows.quota_t[0] == advised.harvest_t[0] != advisers[1].selected(cold[0], rule)["harvest_t"]
    np.testing.assert_allclose(rows.quota_t, advised.harvest_t, rtol=1e-5)
    np.testing.assert_allclose(rows.forecast_t, advised.forecast_t, rtol=1e-5)
    assert (abs(rows.forecast_t / rows.prefishery_biomass_t - 1) > 1e-3).all()
    np.testing.assert_allclose(rows.catch_t, rows.quota_t, rtol=1e-9)
    assert refits[0][1] is fits[1] and all(now[1] is before[2] for before, now in pairwise(refits))


def test_only_histories_that_differ_are_fitted(fits, refits):
    run(fits, rules={"none": NO_FISHING, "one": CUTOFF, "twin": CUTOFF, "other": replace(CUTOFF, rate=0.1)})
    assert len(refits) == 2 * 3


def test_after_a_failed_fit_the_quota_stands_and_no_data_are_lost(fits, monkeypatch):
    calls = []

    def failing_in_2006(data, start, hold_variances):
        model = start.model
        calls.append((data, start.data.last_year))
        return fit(data, replace(model, max_steps=0) if data.last_year == 2006 else model, start)

    monkeypatch.setattr(assessment, "refit", failing_in_2006)
    rows = run(fits, rules={"cutoff": CUTOFF}, perfect_knowledge=False)
    assert list(rows.fit_failed) == [False, False, True, False]
    assert rows.quota_t[0] != rows.quota_t[1] == rows.quota_t[2] != rows.quota_t[3]
    data, started_from = calls[-1]
    assert (data.last_year, started_from) == (2007, 2005) and np.isfinite(data.spawn_index_t).all()


def test_a_rule_in_shares_is_given_the_real_unfished_biomass_and_its_quota_is_worked_by_hand(fits):
    """The ASM has no unfished biomass of its own, so the balanced fit's stands in every year."""
    unfished_t = reference_points(fits[0])["unfished_biomass_t"]
    rows = run(fits, rules={"steep": STEEP}, perfect_knowledge=False)
    assert list(rows.unfished_biomass_t) == [unfished_t] * 4
    depletion = rows.forecast_t / unfished_t
    assert depletion.between(0.1, 1).all()
    np.testing.assert_allclose(rows.quota_t, 0.2 * rows.forecast_t * (depletion - 0.1) / 0.9)


@pytest.mark.parametrize(("variances_every", "exact"), [(1, [0, 1, 2]), (2, [0, 2])])
def test_a_balanced_fit_sets_each_quota_from_its_own_forecast_and_unfished_biomass(
    fits, refits, variances_every, exact
):
    """Each year is checked against a cold fit of that year's data, which estimates the variances too."""
    rows = run(fits[:1] * 2, rules={"steep": STEEP}, years=3, variances_every=variances_every)
    assessed, perfect = (rows[rows.knowledge == each] for each in ("assessed", "perfect"))
    cold = [fits[0], *(fit(data, fits[0].model) for data, _, _ in refits)]
    points = pd.DataFrame(map(reference_points, cold))
    biomass_t, unfished_t = points.next_spawning_biomass_t, points.unfished_biomass_t
    expected = np.c_[biomass_t, unfished_t, 0.2 * biomass_t * (biomass_t / unfished_t - 0.1) / 0.9]
    found = assessed[["forecast_t", "unfished_biomass_t", "quota_t"]].to_numpy()
    np.testing.assert_allclose(found[exact], expected[exact], rtol=1e-3)
    np.testing.assert_allclose(found, expected, rtol=0.03)
    assert assessed.unfished_biomass_t.nunique() == 3
    assert (refits[0][2].variances == fits[0].variances) == (variances_every == 2)

    # With perfect knowledge the rule is given the true spawners with no fishing, and the true B₀.
    assert perfect.forecast_t.iloc[0] == perfect.no_fishing_biomass_t.iloc[0] != assessed.forecast_t.iloc[0]
    np.testing.assert_allclose(perfect.unfished_biomass_t, perfect.limit_t / 0.3)


def test_each_year_stands_beside_the_same_year_with_no_fishing(fits):
    rows = run(fits, rules={"none": NO_FISHING, "cutoff": CUTOFF}, years=2, perfect_knowledge=False)
    none, fished = rows[rows.rule == "none"], rows[rows.rule == "cutoff"]
    assert list(fished.no_fishing_biomass_t) == list(none.spawning_biomass_t)
    assert (fished.no_fishing_biomass_t > fished.spawning_biomass_t).all()


def test_the_expected_survey_is_the_spawning_biomass_times_the_dive_q(loop):
    rows = followed(loop, Future(simple_stock(), "recent", calm(2)), FIXED_RATE)
    np.testing.assert_allclose(rows.expected_index_t, 0.8 * rows.spawning_biomass_t)
    assert list(rows.index_cv) == [0.3, 0.3]


def test_recruitment_goes_on_from_the_last_residual_by_hand():
    """The last residual is 1. With r = 0.6 and σ = 0.5, an error of 1 adds 0.5 × 0.8."""
    stock = simple_stock(recruitment_sd=0.5)
    curve = stock.curve._replace(autocorrelation=0.6)
    scale = curve.median_entrants_millions(stock.past.spawning_biomass_t[-3]) * np.e / 20
    stock = replace(stock, curve=curve._replace(spawners_per_recruit_g=curve.spawners_per_recruit_g * scale))
    median = stock.curve.median_entrants_millions(10_000)
    for error, residuals in ((0.0, [0.6, 0.36, 0.216]), (1.0, [1.0, 1.0, 1.0]), (-1.0, [0.2, -0.28, -0.568])):
        future = Future(stock, "recent", calm(3, recruitment=error))
        entrants = [future.conditions(ahead, [10_000, 0]).entrants_millions for ahead in range(3)]
        assert np.log(np.divide(entrants, median)) == pytest.approx(residuals)


def test_lighter_fish_settle_below_unfished_biomass_by_hand(loop):
    """At 0.8 of the weight, B / B₀ = (4 × 0.6 × 0.8 − 0.4) / (5 × 0.6 − 1) = 0.76."""
    future = Future(simple_stock(), "recent", calm(120))
    future.weight_g = 0.8 * future.weight_g
    assert followed(loop, future, NO_FISHING).spawning_biomass_t.iloc[-1] == pytest.approx(38_000, rel=1e-4)
    assert future.stock.curve.settled_share(0.8 * 154.1494) == pytest.approx(0.76)


def test_the_stated_shares_are_where_an_unfished_stock_settles(loop):
    balanced = fit(bundled_data()["HG"], Model(kind="balanced"))
    curve, stated = fit_curve(balanced.stock).curve, settled_shares(balanced)
    steady = TrueStock(balanced.stock, curve._replace(recruitment_sd=0.0), balanced.model, balanced.variances)
    for model, column in (("returning", "weights"), ("recent", "weights_and_m")):
        settled_t = followed(loop, Future(steady, model, calm(150)), NO_FISHING).spawning_biomass_t.iloc[-1]
        assert settled_t / curve.unfished_biomass_t == pytest.approx(stated[f"depletion_at_recent_{column}"])


def test_a_quota_is_shared_by_effort_and_stops_at_the_largest_f(drawn):
    season, effort = first_season(drawn), np.array([0.0, 0.1, 0.3])
    stock = season.fished(5_000, effort, 1.5)
    assert (stock.catch_millions @ stock.data.weight_g[0]).sum() == pytest.approx(5_000)
    f = stock.fishing_mortality[:, 0, -1]
    assert f / f[1] == pytest.approx([0, 1, 3])
    left_t = season.fished(1e9, effort, 1.5).spawning_biomass_t
    assert left_t == pytest.approx(0.22313 * season.unfished.spawning_biomass_t, rel=1e-5)


def test_effort_is_that_of_the_last_ten_years_with_a_fishery():
    fishing = np.array([[9.0] + [0.0] * 15, [0.0] + [0.2] * 10 + [0.0] * 5, [0.0] * 10 + [1.0] + [0.0] * 5])
    assert recent_effort(fishing) == pytest.approx([0, 0.2, 0.1])
    assert list(recent_effort(0 * fishing)) == [0, 1, 0]


def test_m_wanders_about_its_centre_by_hand():
    """The long-term mean is 0.6 and the recent one 0.8. The last M is 1.25 of that."""
    stock = simple_stock([0.4] * 10 + [0.6] + [0.8] * 8 + [1.0])
    recent, returning = (np.exp(Future(stock, name, calm(60)).log_m) for name in ("recent", "returning"))
    assert recent[[0, 1, -1]] == pytest.approx([0.8 * 1.25**0.8, 0.8 * 1.25**0.64, 0.8])
    assert returning[[2, 14, -1]] / recent[[2, 14, -1]] == pytest.approx([0.76 / 0.8, 0.75, 0.75])
    shocked = np.exp(Future(stock, "recent", calm(2, mortality=2.0)).log_m)
    assert shocked / recent[:2] == pytest.approx(np.exp([0.2, 0.36]))


@pytest.mark.parametrize(
    ("operating_model", "last_t", "pulse", "m"),
    [
        ("depensatory", 14_999, 0.19, 0.75),
        ("depensatory", 14_999, 0.21, 0.5),
        ("depensatory", 15_001, 0.19, 0.5),
        ("returning", 14_999, 0.19, 0.5),
    ],
)
def test_m_pulses_only_after_a_spawning_below_the_limit(operating_model, last_t, pulse, m):
    future = Future(simple_stock(), operating_model, calm(1, pulse=pulse))
    assert np.exp(future.conditions(0, [50_000, last_t]).log_m) == pytest.approx(m)


def test_entrants_come_from_the_spawning_two_years_before_with_an_error_about_the_mean():
    """At B₀ / 5 the mean is h B₀ / φ = 194.62 million, and the factor is exp(0.5 × 1 − 0.5² / 2)."""
    future = Future(simple_stock(recruitment_sd=0.5), "recent", calm(1, recruitment=1.0))
    entrants = future.conditions(0, [90_000, 10_000, 70_000]).entrants_millions
    assert entrants == pytest.approx(194.62 * np.exp(0.375), rel=1e-4)


def test_availability_and_weights_go_on_as_stated(drawn):
    stock = first_season(drawn, calm(1, availability=1.0)[0]).unfished
    inflection = drawn.past.local[:, INFLECTION].mean() + drawn.variances["availability_sd"]
    slope = np.exp(drawn.past.local[0, LOG_SLOPE])
    assert stock.availability[0, 1] == pytest.approx(expit(slope * (2 - inflection)))
    assert stock.data.weight_g[0] == pytest.approx(DATA.weight_g[-10:].mean(axis=0))


def test_the_records_have_the_fits_errors_and_its_dive_q():
    true, luck = simple_stock(), chances(1)[0].sampling._replace(survey=1.0, catch=np.ones(3))
    stock = first_season(true).fished(1_000, np.array([0.0, 1.0, 0.0]), 1.5)
    seen = true.observed(stock, np.array([0.0, 400.0, 0.0]), luck)
    assert seen.spawn_index_t == pytest.approx(0.8 * np.exp(0.3) * stock.spawning_biomass_t[0])
    assert seen.catch_t == pytest.approx([0, 1_000 * np.exp(0.07), 0])
    assert seen.fish_aged.sum(axis=1) == pytest.approx([0, 400, 0])

    # 400 fish under a cap of 50 vary as 44.4 independent ones.
    samples = [
        true.observed(stock, np.full(3, 400.0), each.sampling).fish_aged[1, 0] for each in chances(600)
    ]
    share = np.mean(samples) / 400
    assert share * (1 - share) / np.var(np.divide(samples, 400)) == pytest.approx(44.4, rel=0.2)


@pytest.mark.parametrize(
    ("cutoff_t", "fish", "in_numbers"), [(10_000, [0, 400, 400], 1), (1e8, [0, 400, 0], 0)]
)
def test_open_fisheries_are_sampled_and_the_seines_are_in_a_closure_too(
    fits, refits, cutoff_t, fish, in_numbers
):
    run(fits, advice={"cutoffs_t": {DATA.region: cutoff_t}}, rules={"cutoff": CUTOFF}, years=2)
    data = refits[0][0]
    assert data.fish_aged[:, -1].sum(axis=1) == pytest.approx(fish)
    assert list(np.isfinite(data.catch_millions[:, -1])) == [0, 0, in_numbers]
    assert data.weight_g[-1] == pytest.approx(DATA.weight_g[-10:].mean(axis=0))


def test_a_scenario_with_its_own_index_keeps_its_scale(fits, refits):
    own = DATA._replace(spawn_index_t=DATA.spawn_index_t * np.where(DATA.years > 1994, 1.2, 2.0))
    closed = {"advice": {"cutoffs_t": {DATA.region: 1e8}}, "rules": {"c": CUTOFF}, "perfect_knowledge": False}
    found = [run((fits[0], advising), years=2, **closed) for advising in (fits[1], fit(own))]
    base, scaled = (data.spawn_index_t for data, _, _ in refits)
    assert scaled[[0, -1]] / base[[0, -1]] == pytest.approx([2.0, 1.2])
    assert list(found[1].expected_index_t / found[0].expected_index_t) == pytest.approx([1.2, 1.2])


def test_a_region_whose_seines_were_never_sampled_is_tested_by_another_gear():
    data = DATA._replace(fish_aged=DATA.fish_aged * np.array([1, 0, 1])[:, None, None])
    assert list(Practice.of(data, data).fish_to_age(np.zeros(3, bool))) == [0, 0, 400]


def test_a_region_that_cannot_be_tested_says_why(fits):
    balanced, asm = fits
    for cause, pair in {
        "drawn from a balanced fit": (asm, asm),
        "did not converge": (balanced, fit(DATA, Model(max_steps=0))),
        "differ in their years": (balanced, fit(peel(DATA, 1))),
    }.items():
        with pytest.raises(InputError, match=cause):
            run(pair)
    with pytest.raises(InputError, match=r"the rule cutoff gives .* no advice"):
        run(fits, advice={"cutoffs_t": {}})
