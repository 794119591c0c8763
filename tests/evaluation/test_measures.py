"""The measures and their standard errors, worked by hand on made-up futures."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest

from herring.config.evaluation import Evaluation, Tune
from herring.config.rules import HarvestRule
from herring.evaluation.envelope import envelope
from herring.evaluation.futures import gathered
from herring.evaluation.measures import tables_of
from herring.evaluation.tables import (
    EVALUATION,
    EVALUATION_QUANTILES,
    EVALUATION_REGIONS,
    EVALUATION_SAMPLES,
    EVALUATION_YEARS,
    RULE_TUNING,
)
from herring.evaluation.tuning import at_one_rate, with_best
from herring.report.closed_loop import summary

RULES = {"mine": HarvestRule("cutoff")}
LIMITS = [100, 100, 200]
BIOMASS = [[100, 150, 120, 300], [99, 100, 50, 400], [150, 150, 150, 150]]
"""Against each replicate's own limit, the shares of years at or above it are 1, 0.5 and 0."""
CATCH = [[10, 10, 10, 10], [0, 20, 0, 40], [20, 0, 0, 0]]
"""The sums are 40, 60 and 20, the changes sum to 0, 80 and 20, and 0, 2 and 3 years are closed."""


def years(biomass=BIOMASS, catch=CATCH, limits=LIMITS, knowledge="assessed", first=0, **columns):
    return [
        {"region": "HG", "operating_model": "recent", "rule": "mine", "knowledge": knowledge}
        | {"replicate": first + replicate, "year": 2004 + ahead, "limit_t": limit_t}
        | {"spawning_biomass_t": biomass_t, "catch_t": catch_t, "fit_failed": catch_t == 40}
        | {
            "quota_t": 7,
            "no_fishing_biomass_t": biomass_t + 30,
            "expected_index_t": biomass_t,
            "index_cv": 0.3,
        }
        | columns
        for replicate, (of_biomass, of_catch, limit_t) in enumerate(zip(biomass, catch, limits, strict=True))
        for ahead, (biomass_t, catch_t) in enumerate(zip(of_biomass, of_catch, strict=True))
    ]


def case(*blocks):
    return gathered(map(EVALUATION_YEARS.frame, blocks))


def measured(*blocks, table=EVALUATION, upper_t=None, **settings):
    found = tables_of(case(*blocks), RULES, Evaluation(**settings), chosen="mine", upper_t=upper_t)
    return table.frame(found[table])


def test_each_measure_and_its_error():
    (row,) = measured(years()[::-1]).to_dict("records")
    expected = {
        "p_above_limit": 0.5,
        "p_above_limit_se": 0.5 / 3**0.5,
        "mean_catch_t": 10,  # The replicates' means are 10, 15 and 5.
        "mean_catch_t_se": 5 / 3**0.5,
        # 100 / 120, where the mean of the three ratios would be 7 / 9.
        "catch_variability": 5 / 6,
        # a − R b is −100/3, 30 and 10/3, and the mean b is 40.
        "catch_variability_se": (((100 / 3) ** 2 + 30**2 + (10 / 3) ** 2) / 2 / 3) ** 0.5 / 40,
        "share_closed": 5 / 12,
        "share_closed_se": ((25 + 1 + 16) / 144 / 2 / 3) ** 0.5,
        "replicates": 3,
        "fits": 9,  # The first year's quota comes from the real fit.
        "first_quota_t": 7,
        # With 30 t more, the second replicate's shares become 0.75, and the others' stay.
        "no_fishing_p_above_limit": 7 / 12,
        "added_risk": 1 / 12,
        "added_risk_se": 1 / 12,
        "no_fishing_depletion": 0.99,  # The last year's are 3.3, 4.3 and 0.9 limits.
        "failed_fits": 1,
    }
    assert {name: row[name] for name in expected} == pytest.approx(expected)
    assert np.isnan(
        [row["perfect_p_above_limit"], row["error_cost_mean_catch_t"], row["p_above_upper_reference"]]
    ).all()


def test_the_objectives():
    flags = ["meets_conservation", "conservation_in_doubt", "meets_variability"]
    assert list(measured(years()).loc[0, flags]) == [False, True, False]
    lenient = measured(years(), lowest_p_above_limit=0.5, highest_catch_variability=0.84)
    assert list(lenient.loc[0, flags]) == [True, True, True]
    assert list(measured(years(limits=[10, 10, 10])).loc[0, flags[:2]]) == [True, False]


def test_each_replicate_is_judged_against_its_own_upper_reference():
    """The shares are 0.5, 0.25 and 1."""
    upper_t = np.array([150, 400, 150])
    (row,) = measured(years(), upper_t=upper_t).itertuples()
    assert (row.p_above_upper_reference, row.meets_upper_reference) == (pytest.approx(7 / 12), True)
    assert not measured(years(), upper_t=upper_t, lowest_p_above_upper_reference=0.6).meets_upper_reference[0]


def test_the_envelope_holds_the_surveys_own_error_and_every_operating_model():
    low, high = (case(years(expected_index_t=each)) for each in (1_000, 100_000))
    columns = ["index_lower_t", "index_median_t", "index_upper_t"]
    alone, both = (pd.DataFrame(envelope(cases, "mine")) for cases in ([low], [low, high]))
    assert list(alone.year) == [2004, 2005, 2006, 2007]
    assert list(alone.loc[0, columns]) == pytest.approx(
        1_000 * np.exp(0.3 * np.array([-1.96, 0, 1.96])), 1e-4
    )
    # Each model holds half the futures, so 2.5% of them all is 5% of one.
    assert list(both.loc[0, columns[::2]]) == pytest.approx([1e3 / 1.638, 1e5 * 1.638], 1e-3)


def tuned(low_years, unfished_t=1000):
    """By rate and operating model, `low_years` has two replicates' years below the limit, out of 20."""

    def of_model(model, counts, rate):
        biomass = [[50] * count + [150] * (20 - count) for count in counts]
        catch = np.full((2, 20), 1000 * rate * (1 if model == "recent" else 2))
        return case(years(biomass, catch, [100, 100], operating_model=model, no_fishing_biomass_t=unfished_t))

    rows = []
    for rate, counts in low_years.items():
        cases = [of_model(*each, rate) for each in zip(("recent", "returning"), counts, strict=True)]
        rows.append(at_one_rate(cases, HarvestRule("cutoff", rate).for_stock("mine", 1), Evaluation(), None))
    table = RULE_TUNING.frame(with_best(rows))
    settings = Evaluation(operating_models=["recent"], tune=Tune("mine", list(low_years)))
    return table, summary(measured(years()), EVALUATION_REGIONS.frame(), table, settings).splitlines()[-1]


def test_the_best_rate_is_the_highest_that_is_clearly_safe_in_every_operating_model():
    """At 15% the worst share is 0.8, but 0.85 ± 0.1 in the other is in doubt. So 20% is safe only by luck."""
    table, said = tuned(
        {0.2: [(5, 5), (0, 0)], 0.05: [(0, 0), (1, 1)], 0.1: [(3, 3), (1, 3)], 0.15: [(4, 4), (1, 5)]}
    )
    assert list(table.rate) == [0.05, 0.1, 0.15, 0.2]
    assert list(table.p_above_limit) == pytest.approx([0.95, 0.85, 0.8, 0.75])
    assert list(table.added_risk) == pytest.approx([0.05, 0.15, 0.2, 0.25])
    assert list(table.operating_model) == ["returning", "recent", "recent", "recent"]
    assert list(table.mean_catch_t) == pytest.approx([75, 150, 225, 300])
    assert list(table.safe) == [True, True, False, True] and list(table.best) == [False, True, False, False]
    assert "HG: The highest safe rate of “mine” is 10%, with a mean catch of 150 t" in said
    assert "higher one" not in said and "a higher one may be safe" in tuned({0.1: [(0, 0), (0, 0)]})[1]


@pytest.mark.parametrize(
    ("unfished_t", "why"),
    [(1000, "10%, is not clearly safe, though a closure"), (50, "even no fishing fails")],
)
def test_where_no_rate_is_safe_it_says_why(unfished_t, why):
    table, said = tuned({0.1: [(6, 6), (0, 0)], 0.2: [(8, 8), (0, 0)]}, unfished_t)
    assert not table.best.any() and why in said
    assert unfished_t == 50 or said.endswith("by 0.30 at 10% and 0.40 at 20%.")


def test_no_catch_has_no_variability_and_one_replicates_catch_has_no_error():
    none = measured(years(catch=np.zeros((3, 4)))).iloc[0]
    assert none[["catch_variability", "catch_variability_se", "meets_variability"]].isna().all()
    assert (none.mean_catch_t, none.share_closed) == (0, 1)
    once = measured(years(catch=[[0, 5, 0, 0], [0] * 4, [0] * 4])).iloc[0]
    assert once.catch_variability == 2 and np.isnan(once.catch_variability_se)


def test_the_cost_of_assessment_error_is_paired_by_replicate():
    perfect = years(catch=np.add(CATCH, 3), limits=[100, 50, 200], knowledge="perfect")
    (row,) = measured(years() + perfect).itertuples()
    assert (row.mean_catch_t, row.perfect_mean_catch_t, row.perfect_share_closed) == (10, 13, 0)
    assert (row.error_cost_mean_catch_t, row.error_cost_mean_catch_t_se) == (3, 0)
    # The differences are 0, 0.5 and 0.
    assert (row.error_cost_p_above_limit, row.error_cost_p_above_limit_se) == pytest.approx((1 / 6, 1 / 6))


def test_quantiles_and_samples_span_the_blocks():
    blocks = years()[:4], years()[4:]
    first = measured(*blocks, table=EVALUATION_QUANTILES).set_index("year").loc[2004]
    # Of 99, 100 and 150, and of 0, 10 and 20.
    assert list(first[["biomass_q25_t", "biomass_q50_t", "biomass_q95_t"]]) == pytest.approx([99.5, 100, 145])
    assert (first.catch_q05_t, first.limit_t, first.p_above_limit) == pytest.approx((1, 100, 1 / 3))
    samples = measured(*blocks, years(first=3), table=EVALUATION_SAMPLES)
    assert list(samples.catch_t) == list(np.ravel(CATCH))


def test_a_missing_biomass_is_not_counted_as_below_the_limit():
    with pytest.raises(ValueError, match="mine has a missing value"):
        measured(years(biomass=np.full((3, 4), np.nan)))


def test_gathering_keeps_under_150_bytes_of_each_year():
    ones = np.ones((100, 15))
    block = EVALUATION_YEARS.frame(years(ones, ones, ones[:, 0]))

    def peak_bytes(count):
        tracemalloc.start()
        blocks = (block.assign(replicate=block.replicate + 100 * each) for each in range(count))
        tables_of(gathered(blocks), RULES, Evaluation())
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    assert (peak_bytes(22) - peak_bytes(2)) / (20 * len(block)) < 150


def test_the_console_table():
    regions = EVALUATION_REGIONS.frame(
        [{"kind": "no_cutoff", "text": "Why."}, {"kind": "evaluated", "text": "Fine."}]
    )
    text = summary(measured(years()), regions, RULE_TUNING.frame(), Evaluation(operating_models=["recent"]))
    assert "HG mine * 0.50 ± 0.29 0.08 10 met in 0 of 1, in doubt" in " ".join(text.split())
    assert "Even with no fishing, the worst share is too low in HG." in text
    assert text.endswith("1 of 9 simulated assessments failed.\nWarning: Why.")
