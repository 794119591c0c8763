"""These tests hold the table of new data to what a user would get by editing the tables. Bay is synthetic."""

import shutil

import pandas as pd
import pytest
from pytest import approx

import herring
from herring.advice.tables import DRAFT_ADVICE
from herring.diagnostics.new_data.tables import HARVEST_COLUMNS, NEW_DATA
from herring.steps import advice, new_data, new_data_fits, status, warnings
from herring.stock.layouts import AGES
from tests.support import ROOT, small_results

pytestmark = pytest.mark.filterwarnings("ignore::herring.HerringWarning")
CASES = ROOT / "tests/data/cases"
SOUND = CASES / "weights_last_year_high/sound"
OTHERS = ("weights_before_2003", "m_by_age", "cap_300", "francis", "corrected_index", "low_dive_q")
RAMP = {"kind": "hockey_stick", "rate": 0.14, "share": 0.01, "upper_share": 0.99}
"""The stock is on the slope of this ramp, so the unfished biomass of each new fit counts too."""
BY_RAMP = {"rule": "mine", "rules": {"mine": RAMP}}


def advised(folder, source, **settings):
    job = small_results(
        folder,
        regions=["Bay"],
        peels=[0],
        data={"assessment": str(source), "survey": None},
        scenarios=dict.fromkeys(OTHERS) | {"balanced": {"kind": "balanced"}},
        advice={"cutoffs_t": {"Bay": 10_000}} | settings,
    )
    for step in (status, advice, new_data_fits, new_data):
        step.run(job)
    return job


def edited(data, datum):
    if datum == "weights":
        weights = data.weights.copy()
        weights.loc[weights.year == 2015, AGES] = weights.loc[weights.year == 2014, AGES].to_numpy()
        return data._replace(weights=weights)
    table = "index" if datum == "survey" else "ages"
    return data._replace(**{table: getattr(data, table).query("year < 2015")})


@pytest.mark.parametrize(
    ("kind", "settings", "rule"),
    [("asm", {}, "cutoff"), ("balanced", BY_RAMP | {"scenario": "balanced"}, RAMP), ("asm", BY_RAMP, RAMP)],
)
def test_each_harvest_is_that_of_the_edited_tables(tmp_path, kind, settings, rule):
    row, data = advised(tmp_path, SOUND, **settings).read(NEW_DATA).iloc[0], herring.read(SOUND)

    def harvest_t(tables):
        fit = herring.fit(tables, "Bay", herring.Model(kind=kind))
        return herring.forecast(fit, 10_000, rule=rule).query("selected").harvest_t.item()

    assert row.harvest_t == approx(harvest_t(data), rel=1e-6)
    for datum, column in HARVEST_COLUMNS.items():
        assert row[column] == approx(harvest_t(edited(data, datum)), rel=1e-6) != row.harvest_t
    assert row.largest_effect == max(
        HARVEST_COLUMNS, key=lambda each: abs(row[HARVEST_COLUMNS[each]] - row.harvest_t)
    )
    assert (row.year, row.survey_t) == (2015, data.index.spawn_index_t.iloc[-1]) and pd.isna(row.remarks)


def test_a_doubled_index_stands_out_and_does_not_reach_its_own_prediction(tmp_path):
    folder = shutil.copytree(SOUND, tmp_path / "data")
    index = pd.read_csv(folder / "index.csv")
    index.loc[index.year == 2015, "spawn_index_t"] *= 2
    index.to_csv(folder / "index.csv", index=False)
    row = advised(tmp_path, folder).read(NEW_DATA).iloc[0]
    data = herring.read(SOUND)
    forecast_t = herring.forecast(herring.fit(data, "Bay", peel=1)).forecast_t[1]
    assert row.predicted_survey_t == approx(forecast_t - data.catch.query("year == 2015").catch_t.sum())
    assert row.survey_ratio == approx(index.spawn_index_t.iloc[-1] / row.predicted_survey_t)
    assert row.survey_ratio > 1.5 and row.harvest_without_survey_t < row.harvest_t


def test_a_datum_that_is_absent_has_no_harvest_and_a_remark(tmp_path):
    row = advised(tmp_path, CASES / "last_survey_missed/data").read(NEW_DATA).iloc[0]
    assert (
        row[["survey_t", "survey_ratio", "harvest_without_survey_t", "harvest_without_ages_t"]].isna().all()
    )
    assert row.remarks == "There was no survey in 2010. There were no age samples in 2010."
    assert row.predicted_survey_t > 0 and row.largest_effect == "weights"


def test_a_run_gives_the_harvest_with_a_closures_samples(tmp_path):
    job = advised(tmp_path, CASES / "small_catch_drops_closure/data")
    (state,) = warnings.of_fit(job, "Bay", job.read(DRAFT_ADVICE))
    assert state.kind == "closure_samples_dropped" and "is 5,194 t instead of 4,102 t" in state.text
