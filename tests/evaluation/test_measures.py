"""The measures and their standard errors, worked by hand on made-up futures."""

import tracemalloc

import numpy as np
import pytest

from herring.config.evaluation import Evaluation, HarvestRule
from herring.evaluation.measures import tables_of
from herring.evaluation.summary import summary
from herring.evaluation.tables import (
    EVALUATION,
    EVALUATION_QUANTILES,
    EVALUATION_REGIONS,
    EVALUATION_SAMPLES,
    EVALUATION_YEARS,
)

RULES = {"mine": HarvestRule("cutoff")}
LIMITS = [100, 100, 200]
BIOMASS = [[100, 150, 120, 300], [99, 100, 50, 400], [150, 150, 150, 150]]
"""Against each replicate's own limit, the shares of years at or above it are 1, 0.5 and 0."""
CATCH = [[10, 10, 10, 10], [0, 20, 0, 40], [20, 0, 0, 0]]
"""The sums are 40, 60 and 20, the changes sum to 0, 80 and 20, and 0, 2 and 3 years are closed."""


def years(biomass=BIOMASS, catch=CATCH, limits=LIMITS, knowledge="assessed", first=0):
    return [
        {"region": "HG", "operating_model": "recent", "rule": "mine", "knowledge": knowledge}
        | {"replicate": first + replicate, "year": 2004 + ahead, "limit_t": limit_t}
        | {"spawning_biomass_t": biomass_t, "catch_t": catch_t, "fit_failed": catch_t == 40}
        for replicate, (of_biomass, of_catch, limit_t) in enumerate(zip(biomass, catch, limits, strict=True))
        for ahead, (biomass_t, catch_t) in enumerate(zip(of_biomass, of_catch, strict=True))
    ]


def measured(*blocks, table=EVALUATION, **settings):
    found = tables_of(map(EVALUATION_YEARS.frame, blocks), Evaluation(rules=RULES, **settings))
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
        "fits": 12,
        "failed_fits": 1,
    }
    assert {name: row[name] for name in expected} == pytest.approx(expected)
    assert np.isnan([row["perfect_p_above_limit"], row["error_cost_mean_catch_t"]]).all()


def test_the_objectives():
    flags = ["meets_conservation", "conservation_in_doubt", "meets_variability"]
    assert list(measured(years()).loc[0, flags]) == [False, True, False]
    lenient = measured(years(), lowest_p_above_limit=0.5, highest_catch_variability=0.84)
    assert list(lenient.loc[0, flags]) == [True, True, True]
    assert list(measured(years(limits=[10, 10, 10])).loc[0, flags[:2]]) == [True, False]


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
        tables_of(blocks, Evaluation(rules=RULES))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    assert (peak_bytes(22) - peak_bytes(2)) / (20 * len(block)) < 150


def test_the_console_table():
    regions = EVALUATION_REGIONS.frame(
        [{"kind": "no_cutoff", "text": "Why."}, {"kind": "evaluated", "text": "Fine."}]
    )
    text = summary(measured(years()), regions, Evaluation(operating_models=["recent"]))
    assert "HG mine 0.50 ± 0.29 10 met in 0 of 1, in doubt" in " ".join(text.split())
    assert text.endswith("1 of 12 simulated assessments failed.\nWarning: Why.")
