"""The two steps over fitted grids, their comparison with print, and the user's optional tables."""

import re
import shutil

import numpy as np
import openpyxl
import pandas as pd
import pyarrow.parquet as pq
import pytest
from pytest import approx

from herring.biology.inputs import check_biology_inputs
from herring.config.reading import check_config
from herring.errors import InputError
from herring.published.comparisons.biology import AS_REPORTED, compare
from herring.published.tables.biology import PUBLISHED_PRODUCTIVITY
from herring.steps import catalogue, mortality, productivity
from tests.support import REGIONS, bundled_tables, small_results

OWN = [*catalogue.written_by("productivity"), *catalogue.written_by("mortality"), PUBLISHED_PRODUCTIVITY]
TABLES = {table.name: table for table in catalogue.TABLES if (table.amends or table) in OWN}


def run(folder, **changes):
    job = small_results(folder, peels=[0], **changes)
    productivity.run(job)
    mortality.run(job)
    drafts = {table: job.read(table.amends) for table in TABLES.values() if table.amends}
    job.write_all(drafts | {PUBLISHED_PRODUCTIVITY: []} | compare(job.config, job.read))
    paths = {name: catalogue.path_of(job.config, table) for name, table in TABLES.items()}
    schemas = {name: pq.read_schema(path).remove_metadata() for name, path in paths.items()}
    return {name: job.read(table) for name, table in TABLES.items()} | {"schemas": schemas}


@pytest.fixture(scope="module")
def coast(tmp_path_factory):
    return run(tmp_path_factory.mktemp("coast"), regions=REGIONS)


def assert_same_columns(tables, coast):
    for name in TABLES:
        assert tables["schemas"][name] == coast["schemas"][name], name


def test_the_bootstrap_stands_beside_the_cutoffs_in_force(coast):
    rows = coast["productivity"].query("method == 'bootstrap'").set_index("region")
    assert approx(43_000, rel=0.1) == rows.unfished_biomass_t.HG
    assert rows.cutoff_t.to_numpy() == approx(rows.unfished_biomass_t.to_numpy() / 4)
    assert rows.cutoff_in_force_t.tolist() == [10_700, 12_100, 17_600, 21_200, 18_800]
    assert rows.lower_95_t.HG < 43_000 < rows.upper_95_t.HG


def test_every_missing_biomass_has_a_reason(coast):
    rows = coast["productivity"]
    assert not rows.duplicated(["region", "method"]).any()
    assert (rows.unfished_biomass_t.notna() | (rows.status != "ok")).all()
    assert (rows.state == "no_estimate").tolist() == rows.unfished_biomass_t.isna().tolist()
    assert (rows.state == "ok").tolist() == (rows.status == "ok").tolist()
    assert rows.query("region == 'HG'")[["approach", "loss", "fit"]].fillna("").values.tolist() == [
        ["bootstrap", "", ""],
        ["dynamic_pool", "as_described", "all"],
        ["dynamic_pool", "as_described", "without_chosen"],
        ["dynamic_pool", "net_production", "all"],
        ["dynamic_pool", "net_production", "without_chosen"],
    ]
    assert coast["ricker"].query("region == 'HG'").n_year_classes.tolist() == [49, 47]
    assert coast["stock_recruit"].query("excluded").year_class.tolist() == [1951, 1977]


def test_the_printed_results_are_recomputed(coast):
    ware = coast["published_productivity"].query("quantity != 'dynamic_pool_as_described_t'")
    assert len(ware) == 14
    assert ware.recomputed.to_numpy() == approx(ware.printed.to_numpy(), rel=0.02)
    fish = coast["hypothetical_population"].dropna(subset="printed_ratio")
    assert fish.ratio_to_others.round(1).tolist() == [1.0, 1.4, 1.8, 2.3]
    energy = coast["surplus_energy"].dropna(subset="printed_surplus_energy_g")
    assert len(energy) == 16
    assert (energy.surplus_energy_g == energy.printed_surplus_energy_g).all()


def test_the_reports_curve_is_within_two_standard_errors_of_ours(coast):
    fit = coast["mortality_regression"].set_index("stock").loc[AS_REPORTED]
    assert abs(fit.intercept - 0.14) < 2 * fit.intercept_se
    assert abs(fit.slope - 0.18) < 2 * fit.slope_se
    rows = coast["mortality"].query("region in ['SoG', 'WCVI'] and 1980 <= year <= 1998")
    assert (fit.n_estimates, fit.n_negative) == (len(rows), (rows.natural_mortality < 0).sum())


def test_a_region_alone_gives_the_same_numbers(coast, tmp_path):
    alone = run(tmp_path, regions=["Central Coast"])
    assert_same_columns(alone, coast)
    for name in set(TABLES) - {"mortality_difference"}:
        ours, theirs = (
            table[table["stock" if "stock" in table else "region"] == "CC"].reset_index(drop=True)
            for table in (alone[name], coast[name])
        )
        pd.testing.assert_frame_equal(ours, theirs, check_exact=True, check_dtype=False, obj=name)
    assert "pooled_regions" in alone["mortality_regression"].status.iloc[-1]


def test_an_unconverged_fit_says_why_and_leaves_the_samples_results(coast, tmp_path):
    tables = run(tmp_path, regions=["HG"], model={"max_steps": 1})
    assert_same_columns(tables, coast)
    assert len(tables["productivity"]) == 5
    assert tables["productivity"].cutoff_t.isna().all()
    assert tables["productivity"].status.str.contains("not converged").all()
    pd.testing.assert_frame_equal(tables["mortality"], coast["mortality"].query("region == 'HG'"))


def test_a_short_series_of_the_users_own_with_dates_and_covariates(coast, tmp_path):
    folder = shutil.copytree(bundled_tables(), tmp_path / "own")
    for path in folder.iterdir():
        rows = pd.read_csv(path).query("region == 'WCVI' and year >= 1994")
        rows.assign(region="Sitka", year=rows.year + 20).to_csv(path, index=False)
    files = {
        "sample_dates": "Region;Year;Date\nSitka;2015;20/02/2015\nSitka;2015;01/03/2015\n"
        "SITKA;2016;15/12/2015\nSitka;2017;01/03/2017\nHG;2017;01/03/2017\n",
        "spawn_dates": "region,year,date\nSitka,2015,2015-03-11\nSitka,2015,2015-04-01\n"
        "Sitka,2016,2016-01-14\n",
        "covariates": "year,covariate,value\n"
        + "".join(f"{y},heat,{np.sin(y)}\n" for y in range(2014, 2024)),
    }
    tables = run(
        tmp_path,
        regions=["Sitka"],
        data={"assessment": str(folder), "survey": None, "published": "nowhere"},
        biology=write(tmp_path, files) | {"pooled_regions": None},
    )
    assert_same_columns(tables, coast)
    assert tables["productivity"].unfished_biomass_t[0] > 0
    assert tables["productivity"].filter(regex="in_force|printed").isna().all(axis=None)
    assert tables["published_productivity"].empty
    assert tables["sampling_gap_years"].gap_days.tolist() == approx([10, 30, np.nan], nan_ok=True)
    gap = tables["sampling_gap"]
    assert gap[["n_years", "mean_difference_days", "two_se_days"]].values.tolist() == [[2, 20, approx(20)]]
    assert tables["partial_correlations"].query("variable == 'heat'").partial_correlation.count() == 2
    own, pooled = tables["mortality_regression"].slope
    assert own == pooled
    assert tables["mortality_regression"].printed_slope.tolist() == approx([np.nan, 0.18], nan_ok=True)
    assert tables["mortality_by_age"].printed[0] == approx(0.14 * np.exp(0.18 * 4))
    assert tables["survival"].survival_published_curve.round(2).tolist() == [0.75, 0.71, 0.66, 0.61]


def test_the_settings_take_effect_in_any_spelling_of_a_region(coast, tmp_path):
    biology = {
        "cutoff_fraction": 0.3,
        "recruits_at": "season_start",
        "exclude_year_classes": {"Georgia Strait": [1960]},
        "first_year": 2030,
    }
    advice = {"cutoffs_t": {"SoG": None, "Strait of Georgia": 5}}
    tables = run(tmp_path, regions=["SoG"], biology=biology, advice=advice)
    assert_same_columns(tables, coast)
    row = tables["productivity"].iloc[0]
    assert (row.cutoff_t, row.cutoff_in_force_t) == approx((0.3 * row.unfished_biomass_t, 5))
    assert tables["ricker"].excluded.tolist() == ["", "1960"]
    assert tables["ricker"].a[0] > 1.2 * coast["ricker"].query("region == 'SoG'").a.item()
    assert tables["mortality_regression"].status.str.endswith("there are 0").all()


def write(folder, files):
    for key, text in files.items():
        (folder / f"{key}.csv").write_text(text)
    return {key: str(folder / f"{key}.csv") for key in files}


def problems_with(**biology):
    with pytest.raises(InputError) as caught:
        check_biology_inputs(check_config({"regions": ["HG"], "biology": biology}))
    return caught.value.problems


def test_every_problem_is_raised_at_once(tmp_path):
    files = {
        "sample_dates": "region,year,date\nHG,1990,1992-03-01\nHG,1991,soon\n",
        "covariates": "region,year,age,covariate,value\nHG,1990,4,length,1\nQCI,1990,4,length,2\n"
        "HG,1991,,length,3\nHG,1990,-1,Age,4\n",
    }
    found = problems_with(
        **write(tmp_path, files),
        first_year=2000,
        last_year=1990,
        exclude_year_classes={"HG": [1], "QCI": [2]},
    )
    expected = [
        ("is after", None),
        ("both or neither", None),
        ("HG twice", None),
        ("not a date", 3),
        ("not in the season", 2),
        ("not an age", 5),
        ("fill all or none", 4),
        ("another name", 5),
        ("a second value", 3),
    ]
    for problem, (cause, row) in zip(found, expected, strict=True):
        assert cause in problem.cause
        assert problem.row == row


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("year,age,covariate,value\n1990,3+,length,1\n", r"3\+"),
        ("year,covariate,value\n", "no rows"),
        ("year,value\n1990,1\n", "missing"),
    ],
)
def test_bad_covariates(tmp_path, text, cause):
    (problem,) = problems_with(**write(tmp_path, {"covariates": text}))
    assert re.search(cause, problem.cause)


def test_sheets_of_a_workbook_are_read_and_a_missing_file_is_named(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "dates.xlsx"
    sheets = {key: f"{path}/{key}" for key in ("sample_dates", "spawn_dates")}
    config = check_config({"regions": ["HG"], "biology": sheets})
    assert len(problems_with(**sheets)) == 2
    for title in sheets:
        sheet = book.create_sheet(title)
        sheet.append(["region", "year", "date"])
        sheet.append(["HG", 1990, "1990-03-01"])
    book.save(path)
    check_biology_inputs(config)
