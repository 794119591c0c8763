"""Peels and Francis's weights, against what each is defined to be."""

import numpy as np
import pytest
from pytest import approx

import herring
from tests.worked.runs import Run


@pytest.mark.parametrize("region", ["HG", "SoG"])
def test_a_peel_is_the_fit_to_tables_that_end_earlier(run, data, region):
    names = ("catch", "ages", "weights", "index")
    earlier = data._replace(**{name: getattr(data, name).query("year <= 2000") for name in names})
    expected = herring.fit(earlier, region).stock.spawning_biomass_t
    assert herring.fit(data, region, peel=3).stock.spawning_biomass_t == approx(expected)
    assert run.series(region, peel=3).spawning_biomass_t.tolist() == approx(expected)


def test_francis_weights_leave_mean_ages_with_a_variance_of_one(tmp_path):
    """Method TA1.8 of Francis (2011). Reweighting stops within 2% of that."""
    run = Run(tmp_path, regions=["SoG"], peels=[0], model={"francis": True})
    sizes = run.table("age_lack_of_fit").set_index(["fishery", "year"]).sample_size
    residuals = {"winter": [], "seine": [], "gillnet": []}
    for (fishery, year), sample in run.table("age_residuals").groupby(["fishery", "year"]):
        age = sample.age.to_numpy(float)
        expected = np.average(age, weights=sample.predicted_share)
        variance = np.average((age - expected) ** 2, weights=sample.predicted_share)
        observed = np.average(age, weights=sample.observed_share)
        residuals[fishery].append((observed - expected) / np.sqrt(variance / sizes[fishery, year]))
    assert [np.var(each, ddof=1) for each in residuals.values()] == approx([1, 1, 1], abs=0.0201)
