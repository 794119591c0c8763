"""The two steps, on small fitted grids."""

import copy

import pandas as pd
import pyarrow.parquet as pq
import pytest

from herring.advice.summary import summary
from herring.advice.tables import DRAFT_ADVICE
from herring.config.reading import check_config
from herring.diagnostics.tables import PROFILE_LIMITS
from herring.published.comparisons.advice import compare
from herring.published.tables import advice as compared
from herring.steps import advice, advice_checks, skill, status, summarise
from herring.steps.catalogue import TABLES, path_of
from herring.steps.job import Job
from herring.tables import Table
from tests.support import bundled_tables, printed, small_results

BY_NAME = {table.name: table for table in [*TABLES, DRAFT_ADVICE]}
COMPARED = [each for each in vars(compared).values() if isinstance(each, Table)]
WRITTEN = [DRAFT_ADVICE, *COMPARED, *(table for table in TABLES if table.step in ("advice", "advice_checks"))]
OF_PRINTED_DATA = [
    "published_advice",
    "harvest_history",
    "trawl_forecast",
    "trawl_retrospective",
    "trawl_tows",
    "adopted_advice",
]
PROFILED = [
    {"scenario": "base", "quantity": "forecast_adults_t", "lower_95": 1, "upper_95": 2},
    {"scenario": "base", "quantity": "forecast_from_age_1_t", "lower_95": 3, "upper_95": 4},
    {"scenario": "other", "quantity": "forecast_from_age_1_t", "lower_95": 5, "upper_95": 6},
]
"""Made-up limits, in place of the slow step that finds them."""


def ready(folder, **changes):
    """Fit a small grid, and run the steps that the advice waits for."""
    job = small_results(folder, **changes)
    for step in (summarise, skill, status):
        step.run(job)
    return job


def advised(job, **changes):
    """Run both steps and the comparison with print, with these keys of `advice` changed."""
    settings = copy.deepcopy(job.config.values)
    settings["advice"] |= changes
    job = Job(check_config(settings))
    advice.run(job)
    advice_checks.run(job)
    for region in job.config.regions:
        Job(job.config, region=region).write(PROFILE_LIMITS, [row | {"region": region} for row in PROFILED])
    drafts = {table: job.read(table.amends) if table.amends else [] for table in COMPARED}
    job.write_all(drafts | compare(job.config, job.read))
    return job


def read(job, name):
    return job.read(BY_NAME[name])


def selected(job):
    return read(job, "advice").query("selected").set_index("region")


def written(folder, name, text):
    (folder / name).write_text(text)
    return str(folder / name)


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    scenarios = {"cap_300": {"sample_cap": 300}, "cut_short": {"max_steps": 1}}
    scenarios |= dict.fromkeys(["weights_before_2003", "m_by_age", "francis", "low_dive_q", "balanced"])
    folder = tmp_path_factory.mktemp("printed")
    return ready(folder, regions=["HG", "SoG", "WCVI"], spawn_weights=[20], scenarios=scenarios)


@pytest.fixture(scope="module")
def tables(fitted):
    job = advised(fitted)
    return {table.name: job.read(table) for table in [*WRITTEN, BY_NAME["fits"]]}


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    """A user's data to 2002, with a region of another name, and A2W last surveyed in 2000."""
    folder = tmp_path_factory.mktemp("own")
    for path in bundled_tables().glob("*.csv"):
        table = pd.read_csv(path).replace({"region": {"HG": "North Bay"}})
        table.query("year <= 2002 and not (region == 'A2W' and year > 2000)").to_csv(
            folder / path.name, index=False
        )
    data = {"assessment": str(folder), "survey": None}
    return ready(folder / "run", regions=["North Bay", "SoG"], peels=[0], data=data)


def test_the_advice_for_2004(tables):
    table = tables["advice"]
    assert list(table)[:6] == ["region", "recruitment", "forecast_t", "cutoff_t", "harvest_t", "selected"]
    chosen = table[table.selected].set_index("region")
    assert chosen.recruitment.dropna().to_dict() == {"HG": "poor", "SoG": "average", "WCVI": "poor"}
    assert list(chosen.rule) == ["rule 1", "trawl survey", "trawl survey", "minor stock", "minor stock"]
    assert chosen.harvest_t[["A27", "A2W"]].round().tolist() == [86, 146]
    lines = summary(table, tables["harvest_options"]).splitlines()
    assert lines[4].split()[:6] == ["A27", "2004", "-", "857", "-", "86"]
    assert lines[1].endswith("rule 1; held to the forecast less the Cutoff")


def test_the_trawl_forecast_for_2004(tables):
    assert round(tables["trawl_survey"].set_index("year").prop_age_2[2003], 2) == 0.09
    table = tables["trawl_forecast"].query("in_use")
    assert table.prop_recruits.tolist() == pytest.approx([0.20, 0.10], abs=0.01)
    assert table.category.tolist() == table.printed_category.tolist() == ["average", "poor"]
    assert table.good_above_millions.tolist() == pytest.approx([330.0, 183.3], rel=0.25)


def test_the_trawl_retrospective_has_numbers_only_where_there_is_a_peel(tables):
    table = tables["trawl_retrospective"].query("in_use").dropna(subset="printed_prop_recruits")
    assert len(table) == 9 + 11
    assert table.prop_recruits.tolist() == pytest.approx(table.printed_prop_recruits.tolist(), abs=0.05)
    assert table.dropna(subset="category")[["year", "category"]].values.tolist() == [
        [2003, "good"],
        [2003, "poor"],
    ]


def test_tables_2_1_and_2_2(tables):
    ours, theirs = (
        table.set_index(["region", "year"]) for table in (tables["minor_stocks"], printed("minor_stocks"))
    )
    assert ours.total_stock_t.to_dict() == pytest.approx(theirs.total_stock_t.to_dict(), abs=0.02)
    assert list(ours.index[~ours.surveyed]) == [("A27", 1964), ("A27", 1974)]


def test_forecasts_from_age_1_and_peels_agree_with_the_fits(tables):
    fits = tables["fits"].query("scenario == 'base' and spawn_weight == 100")
    expected = fits.query("peel == 0").forecast_from_age_1_t.tolist()
    assert tables["forecast_from_age_1"].forecast_t.tolist() == pytest.approx(expected)
    peels = tables["forecast_peels"]
    assert peels.adults_t.tolist() == pytest.approx(fits.query("peel == 1").forecast_adults_t.tolist())
    assert peels.observed_biomass_t.tolist() == pytest.approx(
        fits.query("peel == 0").current_biomass_t.tolist()
    )
    assert peels.observed_biomass_t.tolist() == pytest.approx(
        peels.printed_observed_biomass_t.tolist(), rel=0.15
    )


def test_grid_and_scenarios_are_measured_from_the_base_advice(tables):
    base = tables["advice"].query("selected").set_index("region").harvest_t
    for name, count in (("advice_grid", 6), ("advice_scenarios", 9)):
        table = tables[name]
        assert len(table) == count and table.is_base.sum() == 3
        change = (table.harvest_t - table.region.map(base)).tolist()
        assert table.harvest_change_t.tolist() == pytest.approx(change, nan_ok=True)
    failed = tables["advice_scenarios"].query("scenario == 'cut_short'")
    assert failed.harvest_t.isna().all() and failed.no_advice.str.contains("did not converge").all()
    assert set(failed.no_advice_kind) == {"not_converged"} and set(failed.fit_severity) == {3}


def test_an_override_beats_the_survey_but_leaves_the_peels(fitted):
    job = advised(fitted, recruitment={"W.C. Vancouver Is.": "good"}, harvest_rate=0.1)
    row = selected(job).loc["WCVI"]
    assert (row.recruitment, row.rule, row.harvest_t) == ("good", "override", 0.1 * row.forecast_t)
    assert "override" not in set(read(job, "forecast_peels").rule)


def test_without_the_survey_the_rules_decide(fitted):
    """The report has SoG's recruits of 2002 and 2003 among the largest ever."""
    row = selected(advised(fitted, trawl={"regions": []})).loc["SoG"]
    assert (row.recruitment, row.rule) == ("good", "rule 2")


def test_ponds_and_the_estimate_by_age(fitted, tmp_path):
    ponds = written(tmp_path, "ponds.csv", "region,year,closed_ponds,open_ponds\nArea 2W,2003,2,1\n")
    at_age = written(
        tmp_path,
        "at_age.csv",
        "region,year,age,proportion,weight_g,fecundity_eggs,proportion_female\n"
        "A27,2003,1+,10,40,0,0.5\nA27,2003,2+,60,100,20000,0.4\nA27,2003,3+,30,130,26000,0.5\n",
    )
    job = advised(fitted, minor_stocks={"ponds": ponds, "at_age": at_age})
    by_age_t = 64 + 792.79e8 * (60 * 100 + 30 * 130) * 1e-6 / (60 * 20000 * 0.4 + 30 * 26000 * 0.5)
    chosen = selected(job).loc[["A27", "A2W"]]
    assert chosen.harvest_t.tolist() == pytest.approx([0.1 * by_age_t, 0.1 * (1461.95 + 2 * 91 + 32)])
    assert chosen.rule.tolist() == ["minor stock by age", "minor stock"]
    assert read(job, "minor_stocks").catch_seine_t.iloc[-1] == 214


def test_own_data_say_why_a_region_has_no_advice_and_ignore_the_printed_survey(own, fitted, tables):
    job = advised(own)
    assert selected(job).rule.to_dict() == {"SoG": "rule 2", "A27": "minor stock"}
    text = summary(read(job, "advice"), read(job, "harvest_options"))
    assert "no advice: no Cutoff" in text and "no spawn index for 2002; the latest is for 2000" in text
    for name in [*OF_PRINTED_DATA, "forecast_peels"]:
        assert read(job, name).empty
    kinds = read(job, "advice").dropna(subset="no_advice").set_index("region").no_advice_kind
    assert kinds.to_dict() == {"North Bay": "no_cutoff", "A2W": "no_index"}
    for table in WRITTEN:
        assert pq.read_schema(path_of(job.config, table)) == pq.read_schema(path_of(fitted.config, table))


def test_own_trawl_tables_steer_own_data(own, tmp_path):
    series = printed("recruit_regression_sog").iloc[:-2, :2].to_csv(index=False)
    fish = "year,tow,length_mm,age,fish\n2002,a,150,2+,1\n2002,a,151,3+,4\n2002,a,190,,15\n2002,b,190,5,9\n"
    trawl = {
        "series": written(tmp_path, "series.csv", series),
        "tows": written(tmp_path, "tows.csv", "date,tow,cpue\n2002-08-10,a,1\n2002-08-11,b,4\n"),
        **dict.fromkeys(["lengths", "age_length_key"], written(tmp_path, "fish.csv", fish)),
    }
    job = advised(own, trawl=trawl, cutoffs_t={"north bay": 1000, "SoG": 21200})
    assert read(job, "trawl_forecast").prop_trawled.tolist() == pytest.approx([(1 * 1 / 20 + 4 * 0) / 5])
    chosen = selected(job)
    assert chosen.loc["SoG", ["recruitment", "rule"]].tolist() == ["poor", "trawl survey"]
    assert chosen.cutoff_t["North Bay"] == 1000


def test_no_advice_is_drawn_from_an_unconverged_base_fit(tmp_path):
    job = advised(ready(tmp_path, regions=["SoG"], model={"max_steps": 1}), minor_stocks={"regions": []})
    (row,) = read(job, "advice").itertuples()
    assert pd.isna(row.harvest_t) and not row.selected and "did not converge" in row.no_advice
    assert "no advice: the fit did not converge" in summary(read(job, "advice"), read(job, "harvest_options"))
    assert read(job, "forecast_peels").forecast_error.isna().all()
    assert read(job, "published_advice").forecast_t.isna().all()


def test_the_printed_profile_limits_meet_ours_for_the_forecast_from_the_1_plus_fish(tables):
    row = tables["published_advice"].query("region == 'WCVI' and selected").iloc[0]
    assert (row.printed_profile_lower_95_t, row.printed_profile_upper_95_t) == (40_000, 71_400)
    assert (row.profile_lower_95_t, row.profile_upper_95_t) == (3, 4)
    assert row.forecast_from_age_1_t == tables["forecast_from_age_1"].set_index("region").forecast_t["WCVI"]


def test_what_the_committee_adopted_stands_beside_our_advice(tables):
    adopted = tables["adopted_advice"].set_index("region")
    assert adopted.adopted_recruitment.to_dict() == {"HG": "average", "SoG": "good", "WCVI": "poor"}
    assert adopted.adopted_harvest_t.tolist() == [2000, 31_300, 6700]
    hg, ours = adopted.loc["HG"], tables["advice"].query("region == 'HG'").set_index("recruitment").harvest_t
    assert (hg.recruitment, hg.roe_quota_t, hg.harvest_at_adopted_level_t) == ("poor", 0, ours["average"])
    assert hg.harvest_difference_t == ours["poor"] - 2000
