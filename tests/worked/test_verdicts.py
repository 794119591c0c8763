"""Plausibility, the summaries and the risks, through the steps, against the tables that they come from."""

import copy
import shutil
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from herring.steps import gather
from herring.steps.job import Job
from tests.worked.runs import AFTER_SAMPLING

LOWEST_M = 0.42
"""Above HG's M, and below SoG's."""


def rerun(run, folder, steps, **diagnostics):
    run, config = copy.copy(run), run.job.config
    run.folder = shutil.copytree(run.folder, folder / "results")
    changes = {"diagnostics": replace(config.diagnostics, **diagnostics), "results": str(run.folder)}
    job = Job(replace(config, **changes))
    for step in steps:
        step.run(job)
    return run


@pytest.fixture(scope="module")
def strict(run, tmp_path_factory):
    """The same fits, judged by a higher threshold."""
    steps = gather, *AFTER_SAMPLING
    return rerun(run, tmp_path_factory.mktemp("strict"), steps, lowest_plausible_m=LOWEST_M)


def test_the_threshold_marks_every_table_of_single_fits(strict):
    fits = strict.table("fits")
    assert list(fits.plausible) == list(fits.natural_mortality >= LOWEST_M) and fits.plausible.nunique() == 2
    key = ["scenario", "region", "peel", "spawn_weight", "catch_weight"]
    names = (
        "series retrospective retrospective_peels penalty_weights advice_grid advice_scenarios forecast_peels"
    )
    for name in names.split():
        rows = strict.table(name)
        rows = rows.assign(**{k: v for k, v in {"scenario": "base", "peel": 0}.items() if k not in rows})
        both = rows.merge(fits, on=key)
        assert len(both) == len(rows) > 0 and list(both.plausible_x) == list(both.plausible_y), name


def test_implausible_fits_are_counted_and_leave_rho_alone(run, strict):
    assert strict.table("retrospective").mohn_rho.equals(run.table("retrospective").mohn_rho)
    low = strict.table("fits").query("natural_mortality < @LOWEST_M")
    pairs, scored = strict.table("weight_summary"), strict.table("forecast_skill").query("region == 'all'")
    base = [len(low.query(f"scenario == 'base' and spawn_weight == {weight}")) for weight in (20, 100)]
    assert list(pairs.implausible_fits) == base and list(pairs.is_base) == [False, True]
    own = [base[1], len(low.query("scenario == 'cap_300'"))]
    assert list(scored.implausible_fits) == list(strict.table("scenario_summary").implausible_fits) == own


def test_an_implausible_advising_fit_is_grave_and_out_of_the_ranges(strict):
    (warning,) = strict.table("warnings").query("code == 'implausible'").itertuples()
    assert (warning.region, warning.severity) == ("HG", 3)
    assert set(strict.table("advice", "HG").warning_severity) == {3}
    row = strict.table("uncertainty", "HG").set_index("quantity").loc["current_biomass_t"]
    assert (row.grid_fits, row.grid_implausible_fits) == (0, 2) and np.isnan(row.grid_highest)
    assert list(strict.table("advice_risks").grid_fits) == [0, 2]


def test_the_grids_hindcast_error_is_that_of_forecast_skill(run, strict):
    """At spawn weight 20 it is worked here, for dive surveys, from each peel's stored fit."""
    job, misses = run.job, []
    for key in job.config.fit_keys():
        if key.peel and key.spawn_weight == 20:
            data, forecast_t = job.data(key.region), job.fit(key).stock.reported()["forecast_average_t"]
            left_t = forecast_t - data.catch_t[:, -key.peel].sum()
            misses.append(abs(np.log(left_t / data.spawn_index_t[-key.peel])))
    scored = strict.table("forecast_skill").query("region == 'all'").error
    assert list(strict.table("weight_summary").hindcast_error) == approx([np.mean(misses), scored.iloc[0]])
    assert list(strict.table("scenario_summary").hindcast_error) == approx(list(scored))


def test_the_adjustment_for_rho_uses_the_runs_rate_and_cutoff(strict):
    for row in strict.table("advice_risks").itertuples():
        (advised,) = strict.table("advice", row.region).query("selected").itertuples()
        adjusted_t = advised.forecast_t / (1 + strict.base("retrospective", row.region).mohn_rho.item())
        expected_t = max(0, min(0.15 * adjusted_t, adjusted_t - advised.cutoff_t))
        assert [row.harvest_t, row.rho_adjusted_harvest_t] == approx([advised.harvest_t, expected_t])


def test_a_run_without_peels_has_risks_from_its_draws_and_no_verdict(sampled):
    found = sampled
    (row,), levels = found.table("advice_risks").itertuples(), found.table("harvest_risks")
    assert list(levels.harvest_t) == approx(list(found.table("advice", "SoG").harvest_t))
    assert row.p_below_cutoff == 0 and np.isnan([row.rho_adjusted_harvest_t, row.balanced_harvest_t]).all()
    assert found.table("weight_summary")[["credible", "rank", "hindcast_error"]].isna().all(axis=None)
