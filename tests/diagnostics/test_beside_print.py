"""The base fits and the weight grid, through the steps and beside the printed figures."""

from dataclasses import replace

import pytest

from herring.diagnostics import tables
from herring.published.comparisons import data
from herring.published.comparisons.fits import compare
from herring.published.tables.data import SCAN_LOSSES, SPAWN_ON_KELP
from herring.published.tables.fits import PENALTY_WEIGHTS, PUBLISHED_FITS, PUBLISHED_SERIES
from herring.steps import summarise
from tests.support import printed, small_results


def test_each_printed_figure_meets_its_own_estimate(tmp_path):
    job = small_results(tmp_path, regions=["HG"], peels=[0], spawn_weights=[3, 100])
    summarise.run(job)
    assert not job.read(tables.PENALTY_WEIGHTS).columns.str.startswith("printed").any()
    found = compare(job.config, job.read)

    ours, theirs = (
        found[PUBLISHED_SERIES].iloc[-1],
        printed("reconstruction").query("region == 'HG'").iloc[-1],
    )
    assert (ours.year, ours.printed_recruits_millions) == (2003, pytest.approx(theirs.n_age_2 / 10))
    (fit,) = found[PUBLISHED_FITS].itertuples()
    assert fit.last_biomass_error == pytest.approx(ours.spawning_biomass_t / theirs.spawning_biomass_t - 1)
    assert fit.printed_q == printed("parameters").set_index("region").q["HG"]

    grid = found[PENALTY_WEIGHTS].query("held == 'catch_weight'").set_index("spawn_weight").printed_objective
    base = printed("penalty_weights").query("region == 'HG' and spawn_weight == catch_weight == 100")
    assert grid[100] == base.objective.item() and grid.isna()[3]

    own = replace(job.config, data=replace(job.config.data, assessment="mine"))
    assert compare(own, job.read) == {}


def test_the_losses_in_scanning_and_the_spawn_on_kelp_are_listed_for_the_regions_of_the_run(tmp_path):
    job = small_results(tmp_path, regions=["HG", "CC"], peels=[0])
    found = data.compare(job.config, job.read)
    assert found[SCAN_LOSSES].drop(columns="basis").to_numpy().tolist() == [
        ["HG", 1987, "seine", 1000, False],
        ["CC", 1981, "gillnet", 2304, True],
        ["CC", 2003, "gillnet", 0, True],
    ]
    kelp = found[SPAWN_ON_KELP].set_index(["region", "year"])
    assert kelp.loc["HG", 2003].tolist() == [910, 910] and kelp.loc["HG", 2002].tolist() == [910, 1616]
    assert kelp.spawn_on_kelp_t["HG", 1987] == 1000 and set(kelp.index.unique("region")) == {"HG", "CC"}
