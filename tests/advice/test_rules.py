"""The harvest rule, the choice of recruitment, and the forecast of one fit."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from herring import HerringWarning, forecast
from herring.advice.adviser import Adviser
from herring.advice.harvest import harvest, harvest_t
from herring.advice.recruitment import choose
from herring.advice.states import LEVELS
from herring.advice.tables import ADVICE
from herring.config.model import Model
from herring.config.reading import check_config
from herring.config.rules import HarvestRule, escapement, ramp
from herring.config.sections import Advice
from herring.errors import InputError
from herring.models.estimator import fit
from herring.models.fit import Fit, Outcome
from herring.published.comparisons.advice import history_against_rule
from tests.support import REGIONS, printed

TABLE_4_3 = printed("forecast_2004").set_index("region")
TONNES = st.floats(0, 1e6)
TWO_GOOD = np.array([1, 2, 3, 4, 5, 6, 7, 8, 9.0])
ONE_GOOD = np.array([1, 2, 3, 4, 8, 6, 7, 5, 9.0])


def cutoff(cutoff_t, rate=0.2):
    return HarvestRule("cutoff").for_stock("cutoff", cutoff_t, rate)


@pytest.mark.parametrize("region", REGIONS)
def test_the_rule_gives_table_4_3_from_its_forecasts(region):
    row = TABLE_4_3.loc[region]
    ours = [harvest_t(cutoff(row.cutoff_kt), row[f"forecast_{level}_kt"]) for level in LEVELS]
    assert ours == pytest.approx([row[f"harvest_{level}_kt"] for level in LEVELS], abs=0.02)


@given(TONNES, TONNES, st.floats(0, 1))
def test_a_harvest_breaks_neither_the_rate_nor_the_cutoff(forecast_t, cutoff_t, rate):
    taken_t = harvest_t(cutoff(cutoff_t, rate), forecast_t)
    assert 0 <= taken_t <= rate * forecast_t
    assert taken_t == 0 or forecast_t - taken_t >= cutoff_t - 1e-6


@pytest.mark.parametrize(
    ("rule", "biomass_t", "expected"),
    [
        (HarvestRule("cutoff"), 100, (0, "closed")),
        (HarvestRule("cutoff"), 110, (10, "cutoff")),
        (HarvestRule("cutoff"), 130, (26, "rate")),
        (HarvestRule("cutoff", rate=0.1, cap_t=12), 130, (12, "cap")),
        (HarvestRule("no_fishing"), 1e9, (0, "closed")),
        (escapement(0.1, 0.5), 500, (0, "closed")),
        (escapement(0.1, 0.5), 520, (20, "escapement")),
        (escapement(0.1, 0.5), 600, (60, "rate")),
        (ramp(0.1), 300, (0, "closed")),
        (ramp(0.1), 375, (375 * 0.025, "ramp")),
        (ramp(0.1), 600, (60, "rate")),
        (ramp(0.1, cap_t=5), 375, (5, "cap")),
        (ramp(0.1, cap_t=20), 375, (375 * 0.025, "ramp")),
    ],
)
def test_each_kind_of_rule_on_a_cutoff_of_100_and_an_unfished_biomass_of_1000(rule, biomass_t, expected):
    assert harvest(rule.for_stock("mine", 100), biomass_t, 1000) == (pytest.approx(expected[0]), expected[1])


def test_the_years_that_departed_from_the_rule():
    """Recommended and due, in kt: HG 2.2 and 3.06, 0 and 0.4, 2.7 and 2.0, 1.0 and 0.7; WCVI 2.0 and 2.6."""
    table = history_against_rule(printed("harvest_history"), printed("cutoffs"))
    departed = table[table.departed.fillna(False)]
    assert {(row.region, row.year): round(row.departure_t) for row in departed.itertuples()} == {
        ("HG", 1987): -860,
        ("HG", 1988): -400,
        ("HG", 1989): 700,
        ("HG", 1994): 300,
        ("WCVI", 1996): -600,
    }
    assert table.departed.count() == 5 * 17 - 1  # WCVI had no forecast for 1993.


@pytest.mark.parametrize(
    ("biomass_t", "recruits", "others", "expected"),
    [
        (99, TWO_GOOD, {}, ("poor", "rule 1")),
        (101, TWO_GOOD, {}, ("good", "rule 2")),
        (100, TWO_GOOD, {}, ("average", "rule 3")),
        (101, ONE_GOOD, {}, ("average", "rule 3")),
        (101, TWO_GOOD[::-1], {}, ("average", "rule 3")),
        (99, TWO_GOOD, {"trawl_level": "good"}, ("good", "trawl survey")),
        (99, TWO_GOOD, {"trawl_level": "good", "override": "average"}, ("average", "override")),
    ],
)
def test_the_choice_of_recruitment(biomass_t, recruits, others, expected):
    assert choose(biomass_t, 100, recruits, **others) == expected


def test_a_cutoff_is_found_under_any_spelling_and_the_later_wins():
    settings = {"cutoffs_t": {"HG": 1, "georgia strait": 2, "QCI": 3, "North Bay": 0, "CC": None}}
    config = check_config({"regions": ["north bay"], "advice": settings})
    assert config.advice.cutoffs_t == {"HG": 3, "SoG": 2, "north bay": 0}


@pytest.mark.parametrize("region", REGIONS)
def test_average_forecasts_are_within_a_quarter_of_table_4_3(base_fits, region):
    table = forecast(base_fits[region], 1000 * TABLE_4_3.cutoff_kt[region]).set_index("recruitment")
    assert table.forecast_t["average"] == pytest.approx(
        1000 * TABLE_4_3.forecast_average_kt[region], rel=0.25
    )
    assert table.forecast_t.is_monotonic_increasing
    assert table.selected.sum() == 1


def test_without_a_cutoff_there_are_forecasts_and_no_harvest(base_fits):
    table = forecast(base_fits["CC"])
    assert table.forecast_t.notna().all() and table.harvest_t.isna().all() and not table.selected.any()
    assert "no Cutoff" in table.no_advice[0]


def test_rate_and_recruitment_can_be_given(base_fits):
    table = forecast(base_fits["SoG"], 0, harvest_rate=0.1, recruitment="poor")
    (row,) = table[table.selected].itertuples()
    assert (row.recruitment, row.rule, row.harvest_t) == ("poor", "override", 0.1 * row.forecast_t)


def test_an_unconverged_fit_gives_no_numbers(data_2003):
    with pytest.warns(HerringWarning, match="did not converge"):
        table = forecast(fit(data_2003["CC"], Model(max_steps=1)), 17600)
    assert len(table) == 1 and "did not converge" in table.no_advice[0]
    assert table[["forecast_t", "harvest_t", "forecast_from_age_1_t"]].isna().all(axis=None)


@pytest.mark.parametrize(
    "arguments", [{"cutoff_t": -1}, {"cutoff_t": np.nan}, {"harvest_rate": 20}, {"recruitment": "great"}]
)
def test_impossible_arguments_are_refused(base_fits, arguments):
    with pytest.raises(InputError):
        forecast(base_fits["CC"], **arguments)


def test_an_adviser_needs_only_settings_and_passes_on_a_caution(base_fits):
    adviser, sound = Adviser(Advice()), base_fits["SoG"]
    table = ADVICE.frame(adviser.advise(sound, cutoff(0, 0.1)))
    (row,) = table[table.selected].itertuples()
    assert (row.rule, row.harvest_t, row.fit_severity) == ("rule 2", 0.1 * row.forecast_t, 0)
    table = ADVICE.frame(adviser.advise(replace(sound, at_limit=("q",)), cutoff(0)))
    assert set(table.fit_severity) == {2}


@pytest.mark.parametrize(
    ("outcome", "why"), [(Outcome.NOT_CONVERGED, "stuck"), (Outcome.FAILED, "failed: stuck")]
)
def test_a_fit_without_a_result_gives_its_reason(data_2003, outcome, why):
    (row,) = Adviser(Advice()).advise(
        Fit(data=data_2003["CC"], model=Model(), outcome=outcome, reason="stuck"), None
    )
    assert row["no_advice"] == f"the fit did not converge ({why})"
    assert (row["no_advice_kind"], row["fit_severity"]) == ("not_converged", 3)
