"""Each diagnostic, worked again from the tables beneath it, and its way into a warning."""

import shutil
from statistics import fmean, median

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pytest import approx

from tests.worked.runs import Run

regions = pytest.mark.parametrize("region", ["HG", "SoG"])
PEELS = {1: 2002, 2: 2001, 3: 2000}
PASSES = {
    "largest gradient": lambda value: value < 1e-3,
    "Hessian": lambda value: value == 1,
    "estimates at a limit": lambda value: value == 0,
    "runs test": lambda value: value >= 0.05,
    "scatter": lambda value: value <= 2,
    "share of starts": lambda value: value >= 0.5,
    "best start's gain": lambda value: value < 1e-3,
    "median bias": lambda value: -0.1 <= value <= 0.1,
    "Mohn's rho": lambda value: -0.2 <= value <= 0.2,
    "hindcast": lambda value: value < 1,
}


@regions
def test_mohns_rho_is_the_mean_over_the_peels(run, region):
    full, fits = run.series(region), run.base("fits", region).set_index("peel")

    def errors(column):
        return [
            run.series(region, peel)[column][year] / full[column][year] - 1 for peel, year in PEELS.items()
        ]

    of_forecasts = [
        fits.forecast_from_age_1_t[peel] / full.prefishery_biomass_t[year + 1] - 1
        for peel, year in PEELS.items()
    ]
    row, checks = run.base("retrospective", region).iloc[0], run.checks(region)
    for column, name, each in (
        ("mohn_rho", "spawning biomass", errors("spawning_biomass_t")),
        ("mohn_rho_recruits", "recruits", errors("recruits_millions")),
        ("mohn_rho_forecast", "forecast", of_forecasts),
    ):
        assert fmean(each) != approx(median(each), rel=1e-3)
        assert row[column] == approx(fmean(each))
        assert checks.value[f"Mohn's rho, {name}"] == approx(fmean(each))
    assert row.peels_used == 3


def test_a_hindcast_takes_off_the_catch_and_has_q_only_before_the_dive_surveys(tmp_path):
    run = Run(tmp_path, regions=["SoG"], peels=[0, 15, 16, 17], model={"dive_from_year": 1988})
    fits, catch_t = run.base("fits", "SoG").set_index("last_year"), run.catch_t("SoG").sum(axis=1)
    index_t = run.table("inputs/index", "SoG").set_index("year").spawn_index_t
    stocks = {
        2004 - peel: run.job.fit(run.job.config.key("SoG", peel, "base")).stock for peel in (15, 16, 17)
    }
    left_t = {year: stock.forecast.by_recruitment_t[1] - catch_t[year] for year, stock in stocks.items()}
    predicted_t = left_t | {1987: fits.q[1986] * left_t[1987]}
    assert run.table("hindcast").set_index("year").predicted_t.to_dict() == approx(predicted_t)
    smoothed_t = index_t[1988] ** 0.6 * index_t[1987] ** 0.28 * index_t[1986] ** 0.12
    assert run.table("hindcast").set_index("year").smoothed_t[1989] == approx(smoothed_t)
    ours = sum(abs(predicted_t[year] - index_t[year]) for year in predicted_t)
    naive = sum(abs(index_t[year - 1] - index_t[year]) for year in predicted_t)
    assert run.checks("SoG").value["hindcast skill on the index (MASE)"] == approx(ours / naive)


@regions
def test_scatter_is_measured_against_what_the_weights_assume(run, region):
    """A weight of 100 is a variance of 1/200. Six bins of age leave five degrees of freedom."""
    checks, series = run.checks(region), run.series(region).dropna(subset="spawn_index_t")
    q = np.where(series.index < 1988, run.base("fits", region).query("peel == 0").q.item(), 1)
    residuals = np.log(series.spawn_index_t / (q * series.spawning_biomass_t))
    assert checks.value["scatter over that assumed, index"] == approx(np.sqrt(200 * fmean(residuals**2)))
    lack_of_fit = run.table("age_lack_of_fit", region).lack_of_fit
    assert checks.value["scatter over that assumed, ages"] == approx(np.sqrt(2 * fmean(lack_of_fit) / 5))


@regions
def test_the_self_tests_bias_is_its_median_error(run, region):
    table, checks = run.table("self_test", region), run.checks(region)
    assert len(table) == 3
    for name, column in (("M", "natural_mortality"), ("q", "q"), ("current biomass", "current_biomass")):
        assert checks.value[f"median bias, {name}"] == approx(median(table[f"{column}_error"]))


@regions
def test_each_verdict_follows_the_manuals_threshold(run, region):
    checks = run.checks(region)
    assert {"pass", "look"} <= set(checks.verdict)
    for start, passes in PASSES.items():
        rows = checks[checks.index.str.startswith(start)]
        assert len(rows) and rows.verdict.tolist() == [
            "pass" if passes(each) else "look" for each in rows.value
        ]
    assert checks.verdict[checks.group == "posterior"].tolist() == ["not available"] * 3


@regions
def test_delta_limits_and_the_spread_across_the_grid(run, region):
    row = run.table("uncertainty", region).set_index("quantity").loc["current_biomass_t"]
    reach = np.exp(1.959964 * row.standard_error / row.estimate)
    assert [row.lower_95, row.upper_95] == approx([row.estimate / reach, row.estimate * reach])
    grid = run.table("fits", region).query("scenario == 'base' and peel == 0").current_biomass_t
    assert [row.grid_lowest, row.grid_highest, row.grid_fits] == approx([min(grid), max(grid), 2])


@pytest.mark.parametrize(
    ("table", "column", "check", "passing", "failing"),
    [
        ("sampler", "max_r_hat", "largest R-hat", 1.009, 1.011),
        ("sampler", "min_ess", "smallest effective sample size", 401, 399),
        ("sampler", "divergences", "divergences", 0, 1),
        ("jitter", "change", "best start's gain on the base fit", [5, 0, -0.0009], [5, 0, -0.0011]),
        (
            "jitter",
            "reached_best",
            "share of starts that reach the best optimum",
            [True, True, False],
            [True, False, False],
        ),
        ("retrospective", "mohn_rho", "Mohn's rho, spawning biomass", 0.19, 0.21),
        ("retrospective", "mohn_rho_forecast", "Mohn's rho, forecast", -0.19, -0.21),
        ("self_test", "q_error", "median bias, q", -0.09, -0.11),
        ("runs_tests", "p_value", "runs test, index (p)", 0.051, 0.049),
        ("runs_tests", "standardised_rmse", "scatter over that assumed, index", 1.99, 2.01),
    ],
)
def test_a_finding_just_past_its_threshold_asks_for_a_look(
    sampled, tmp_path, table, column, check, passing, failing
):
    """Made-up findings are put in the file that the review reads, and it is run again."""
    parts = (
        each for each in sampled.folder.glob("parts/**/*.parquet") if table in (each.stem, each.parent.name)
    )
    path = next(parts, sampled.folder / "tables" / f"{table}.parquet")
    kept, part = shutil.copy(path, tmp_path), pq.read_table(path)
    try:
        for value, verdict in ((passing, "pass"), (failing, "look")):
            values = pa.array(np.broadcast_to(value, len(part)).tolist(), part[column].type)
            pq.write_table(part.set_column(part.column_names.index(column), column, values), path)
            sampled.review()
            assert sampled.checks("SoG").verdict[check] == verdict
    finally:
        shutil.copy(kept, path)
        sampled.review()


def test_an_estimate_at_a_limit_reaches_the_advice_and_the_diagnostics(tmp_path):
    """M is fixed at 0.005, which no herring has."""
    model = {"mortality_at_age": [0.005] * 9, "estimate_mortality": False}
    run = Run(tmp_path, regions=["SoG"], peels=[0], model=model)
    assert run.table("advice", "SoG").fit_status.str.contains("M near zero").all()
    assert "(M) of 0.005" in run.table("advice", "SoG").warnings[0]
    assert run.checks("SoG").verdict["estimates at a limit"] == "look"


def test_a_base_fit_that_did_not_converge_passes_nothing(tmp_path):
    run = Run(tmp_path, regions=["SoG"], peels=[0], model={"max_steps": 1}, posterior={"draws": 20})
    assert run.checks("SoG").verdict["largest gradient"] == "look"
    assert "pass" not in set(run.checks("SoG").verdict)
    assert run.table("decision_table").empty and run.table("uncertainty").empty
