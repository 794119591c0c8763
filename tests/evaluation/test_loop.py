"""The closed loop's assessments and quotas, with its truth and its future tampered with."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from herring.advice.adviser import Adviser
from herring.biology.reference_points import reference_points
from herring.config.model import Model
from herring.errors import InputError
from herring.evaluation import assessment
from herring.evaluation.loop import Loop
from herring.evaluation.operating import Future
from herring.evaluation.tables import EVALUATION_YEARS
from herring.models.estimator import fit, refit
from herring.models.projection import TrueStock
from herring.stock.data import peel
from tests.evaluation.stocks import (
    CUTOFF,
    DATA,
    FIXED_RATE,
    NO_FISHING,
    STEEP,
    chances,
    configured,
    followed,
)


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
