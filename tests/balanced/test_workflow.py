"""The balanced model through the steps: beside the base model, and then setting the advice."""

import shutil

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import herring
from herring.cli import main
from herring.config.checks import idle_settings
from herring.config.reading import check_config
from herring.diagnostics.tables import CAUTION, NARROW
from herring.engine.slurm import work
from herring.steps import advice, catalogue, review, risks, warnings
from herring.steps.console import closing_summary
from herring.steps.job import Job
from tests.report.runs import Run
from tests.support import bundled_tables

RATE = 0.15
VARIANCES_CAPTION = "The estimated variances, and what they amount to"
SCENARIOS = {"balanced": {"kind": "balanced"}, "cap_300": {"sample_cap": 300}}
TWINNED = [table.name for table in catalogue.TABLES if table.by_scenario]


def config_with(**settings):
    return check_config({"regions": ["SoG"], "scenarios": SCENARIOS, **settings})


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """The balanced model sets the advice. The base model's budget is too small for its chains to mix."""
    return Run(
        tmp_path_factory.mktemp("balanced"),
        regions=["SoG"],
        peels=[0, 1, 2],
        spawn_weights=[20, 100],
        scenarios=SCENARIOS,
        advice={"scenario": "balanced", "harvest_rate": RATE},
        posterior={"chains": 2, "tune": 20, "draws": 400, "most_evaluations": 1000},
    )


@pytest.fixture(scope="module")
def results(run):
    return herring.open_results(run.job.config.folder)


@pytest.fixture(scope="module")
def by_base(run, tmp_path_factory):
    """The same fits and examinations, with the base model setting the advice."""
    folder = shutil.copytree(run.job.config.folder, tmp_path_factory.mktemp("base") / "results")
    values = run.job.config.values
    changes = {"results": str(folder), "advice": values["advice"] | {"scenario": "base"}}
    job = Job(check_config({**values, **changes}), changes | {"model": values["model"]})
    for step in (advice, review, risks, warnings):
        step.run(job)
    return herring.open_results(folder)


@pytest.fixture(scope="module")
def fit(results):
    return results["fits"].query("scenario == 'balanced' and peel == 0").iloc[0]


def test_each_released_table_is_its_twins_rows_for_the_scenario_that_advises(results, by_base):
    assert {"residuals", "jitter", "decision_table", "diagnostics", "uncertainty", "at_age"} < set(TWINNED)
    for tables, scenario in ((results, "balanced"), (by_base, "base")):
        for name in TWINNED:
            twin = tables[f"{name}_by_scenario"]
            own = twin[twin.scenario == scenario].drop(columns="scenario").reset_index(drop=True)
            pd.testing.assert_frame_equal(tables[name], own, check_dtype=False)
        for name in ("residuals", "jitter", "self_test", "hindcast", "at_age", "diagnostics", "uncertainty"):
            assert set(tables[f"{name}_by_scenario"].scenario) == {"base", "balanced"}, name
    assert results["diagnostics"].set_index("code").value["mase"] > 0


def test_only_the_asm_is_called_too_narrow(run, results):
    rows = results["uncertainty_by_scenario"].groupby("scenario")
    assert rows.caution.first().fillna("").to_dict() == {"base": CAUTION, "balanced": ""}
    assert rows.grid_fits.count()["balanced"] == 0 < rows.grid_fits.count()["base"]
    assert "too narrow" not in run.page.text
    assert NARROW not in " ".join(map(str, run.book["Harvest"].values))


def test_the_advice_follows_the_scenario_with_its_own_forecast_beside_it(results, by_base, fit):
    row = results["advice"].query("region == 'SoG' and selected").iloc[0]
    assert row.scenario == "balanced" and row.adults_t == pytest.approx(fit.forecast_adults_t)
    assert row.harvest_t == pytest.approx(RATE * (row.adults_t + row.recruits_t))
    assert (row.model_forecast_t, row.model_forecast_cv) == pytest.approx((fit.forecast_t, fit.forecast_cv))
    assert row.model_harvest_t == pytest.approx(RATE * fit.forecast_t)

    base = by_base["advice"].query("region == 'SoG' and selected").iloc[0]
    assert base.scenario == "base" and np.isnan(base.model_forecast_t)
    others = results["advice_scenarios"].set_index("scenario")
    assert list(others.index[others.sets_advice]) == ["balanced"]
    assert list(others.index[others.is_base]) == ["base"]
    assert others.harvest_change_t["base"] == pytest.approx(base.harvest_t - row.harvest_t)
    assert abs(others.harvest_change_t["base"]) > 100


def test_the_peels_and_the_trawl_forecast_follow_it(results, by_base):
    peels = results["forecast_peels"].set_index("peel")
    fits = results["fits"].query("scenario == 'balanced'").set_index("peel")
    assert list(peels.model_forecast_t) == pytest.approx(list(fits.forecast_t[[1, 2]]))
    assert peels.observed_biomass_t[1] == pytest.approx(fits.current_biomass_t[0])
    stored = pd.read_parquet(by_base.folder / "parts/trawl_forecast.parquet")
    assert abs(results["trawl_forecast"].adults_millions[0] / stored.adults_millions[0] - 1) > 0.01


def test_the_decision_table_has_the_spread_of_the_forecast(results, fit):
    """A lognormal forecast B exceeds catch / rate with the chance that its median and cv give."""
    rows = results["decision_table"].query("recruitment == 'from_age_1' and catch_t > 0")
    z = np.log(rows.catch_t / RATE / fit.forecast_t) / fit.forecast_cv
    assert list(rows.p_above_harvest_rate) == pytest.approx(list(norm.cdf(z)), abs=0.06)
    assert rows.p_above_harvest_rate.between(0.2, 0.8).any()


def test_variances_are_given_as_weights_and_sample_sizes(results, fit):
    rows = results["variances"].set_index("name")
    assert set(rows.scenario) == {"balanced"} and len(rows) == 10
    assert rows.penalty_weight["dive_sd"] == pytest.approx(0.5 / fit.dive_sd**2)
    ages = results["inputs/ages"].query("region == 'SoG' and fishery == 'seine'")
    fish = ages.filter(like="age_").sum(axis=1).median()
    assert rows.fish_aged["cap_seine"] == pytest.approx(fish)
    assert 1 / rows.effective_fish["cap_seine"] == pytest.approx(1 / fish + 1 / fit.cap_seine)


def test_every_scenario_has_its_skill_and_the_balanced_one_its_limit(results):
    skill = results["forecast_skill"].query("region == 'SoG'").set_index("scenario")
    rho = results["retrospective"].query("spawn_weight == 100").set_index("scenario").mohn_rho
    assert skill.mohn_rho.to_dict() == pytest.approx(rho.to_dict())
    assert list(skill.indices_used) == [2, 2, 2]
    (row,) = results["reference_points"].itertuples()
    series = results["series"].query("scenario == 'balanced' and peel == 0")
    assert row.spawning_biomass_t == pytest.approx(series.spawning_biomass_t.iloc[-1])
    assert row.limit_t == pytest.approx(0.3 * row.unfished_biomass_t)


def test_the_reader_is_told_which_model_sets_the_advice(run, results, by_base, fit, tmp_path, capsys):
    told, summary = "The scenario “balanced” sets the advice", closing_summary(run.job.config)
    assert told in summary and f"SoG {fit.forecast_t:,.0f} t (cv {fit.forecast_cv:.2f})" in summary
    first_page = run.page.sections["advice"]
    assert "The balanced model sets the advice" in first_page and "base fit's" not in first_page
    assert "posterior" not in set(results["warnings"].subject)  # The base model's alone is wanting.
    assert f"{round(fit.current_biomass_t, -2):,.0f}" in run.page.sections["stocks"]
    assert f"{fit.dive_sd:.2f}" in run.page.row(VARIANCES_CAPTION, "sd of dive surveys")[1]
    harvests = [row for row in run.book["Harvest"].values if row[0] == "Strait of Georgia"]
    assert pytest.approx(fit.forecast_t / 1000) in harvests[1]

    # The steps that ran in this process recorded no settings, so the advice is drawn again as a rule does it.
    advice.run(Job(run.job.config, {"advice": run.job.config.values["advice"]}))
    assert main(["compare", str(by_base.folder), str(results.folder), "--out", str(tmp_path)]) == 0
    assert "The base fits set the old advice, and the “balanced” fits the new." in capsys.readouterr().out


def test_the_fit_command_gives_the_forecast_and_what_the_variances_amount_to(fit, tmp_path, capsys):
    arguments = [str(bundled_tables()), "--region", "SoG", "--out", str(tmp_path), "--model", "balanced"]
    assert main(["fit", *arguments, "--francis"]) == 0
    printed = capsys.readouterr().out
    assert "Warning: `francis` has no effect" in printed
    assert "balanced model: converged" in printed
    assert f"{fit.forecast_t:,.0f} t, cv {fit.forecast_cv:.2f}" in printed
    assert f"dive surveys: {fit.dive_sd:.3f}, a penalty weight of {0.5 / fit.dive_sd**2:.1f}" in printed
    assert f"cap on seine samples: {fit.cap_seine:,.0f} fish" in printed


def test_a_balanced_fit_that_fails_gives_no_advice_and_the_base_model_does_not_stand_in(tmp_path):
    run = Run(
        tmp_path,
        regions=["PRD"],
        peels=[0],
        scenarios={"balanced": {"kind": "balanced", "max_steps": 1}},
        advice={"scenario": "balanced"},
    )
    results = herring.open_results(run.job.config.folder)
    assert list(results["advice"].query("region == 'PRD'").no_advice_kind) == ["not_converged"]
    assert results["residuals"].empty and len(results["residuals_by_scenario"])
    assert results["variances"].empty and list(results["reference_points"].state) == ["no_estimate"]
    assert "The balanced fit gave no estimates" in run.page.sections["region-PRD"]
    assert "not converged" in run.page.sections["stocks"]


def test_a_weight_given_to_a_balanced_scenario_is_said_to_have_no_effect():
    assert not [*idle_settings(config_with(model={"spawn_weight": 5}), has_survey=True)]
    config = config_with(scenarios={"mine": {"kind": "balanced", "spawn_weight": 5}})
    (state,) = idle_settings(config, has_survey=True)
    assert state.text.startswith("`scenarios.mine.spawn_weight` has no effect")


def test_each_examined_scenario_adds_to_the_work_asked_of_slurm():
    beside, advising = config_with(), config_with(advice={"scenario": "cap_300"})
    alone = config_with(scenarios={})
    for step in (work.diagnose, work.posterior):
        assert step(alone, 70).seconds < step(beside, 70).seconds < step(advising, 70).seconds
    assert advising.examined == ["base", "balanced", "cap_300"]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        (
            {"advice": {"scenario": "ballanced"}},
            "names ballanced, which is not a scenario",
        ),
        ({"advice": {"scenario": "balanced"}, "scenarios": {"balanced": None}}, "balanced: null` turns off"),
        ({"model": {"kind": "balanced"}}, "`model.kind` must be asm"),
    ],
)
def test_a_scenario_that_cannot_advise_is_refused(settings, cause):
    with pytest.raises(herring.InputError, match=cause):
        config_with(**settings)
