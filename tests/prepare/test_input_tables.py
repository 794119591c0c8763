"""From Appendix 1 to the input tables."""

import numpy as np
import pandas as pd
import pytest

from herring.models.estimator import fit
from herring.published.inputs.appendix import age_table, catch_table
from herring.published.inputs.weight_at_age import PERCENT_COLUMNS, estimate_weights
from herring.stock.data import AGE_COLUMNS, peel
from herring.stock.reading import read_assessment, region_data
from tests.support import REGIONS, printed

NO_FILL = pd.DataFrame(columns=["region", "year", "fishery", "added_catch_t"]).astype(
    {"added_catch_t": float}
)


def row(year, gear, months, millions, aged, percent=(50, 50), flag=None):
    shares = dict(zip(PERCENT_COLUMNS, [*percent, *[0] * 9], strict=False))
    catch = {
        "catch_t": 100.0 * millions,
        "catch_millions": millions,
        "number_aged": aged,
        "sample_flag": flag,
    }
    return {"region": "X", "year": year, "gear": gear, "months": months, **catch, **shares}


def test_rows_go_to_their_fisheries():
    rows = [row(1971, "Seine", "Jan-Apr", 1, 9), row(1972, "Seine", "Oct-Dec", 2, 9)]
    rows += [
        row(1972, gear, "Jan-Apr", n, 9)
        for gear, n in (("Seine", 4), ("Other", 8), ("Trawl", 16), ("Gillnet", 32))
    ]
    catch = catch_table(pd.DataFrame(rows), NO_FILL).set_index(["year", "fishery"]).catch_millions
    assert dict(catch) == {
        (1971, "winter"): 1,
        (1972, "winter"): 18,
        (1972, "seine"): 12,
        (1972, "gillnet"): 32,
    }


def test_a_sample_is_weighted_by_catch_and_sized_by_its_own_fish():
    rows = [
        row(1960, "Seine", "Oct-Dec", 3, 40, (100, 0)),
        row(1960, "Seine", "Jan-Apr", 1, 999, (0, 100), "pooled"),
        row(1961, "Seine", "Oct-Dec", 3, 80, flag="pooled"),
        row(1961, "Trawl", "Oct-Dec", 1, 999, flag="pooled"),
        row(1980, "Seine", "Oct-Dec", 1, 999, flag="pooled"),
    ]
    ages = age_table(pd.DataFrame(rows))
    assert ages[["year", "age_1", "age_2"]].to_numpy().tolist() == [[1960, 30, 10], [1961, 40, 40]]


@pytest.mark.parametrize("region", REGIONS)
def test_no_printed_or_restored_tonne_is_lost(data_2003, region):
    tonnes = printed("catch_at_age").query("region == @region").catch_t.sum()
    tonnes += printed("catch_fill").query("region == @region").added_catch_t.sum()
    assert data_2003[region].catch_t.sum() == pytest.approx(tonnes)


def test_simulated_weights_are_recovered_from_mean_weights():
    random, years = np.random.default_rng(1), np.arange(1960, 2000)
    truth = np.outer(np.exp(0.1 * np.sin(years / 6)), 230 * (1 - np.exp(-0.35 * (np.arange(9) + 2.6))) ** 3)
    shares = random.dirichlet([1, 3, 3, 2, 1, 1, 0.5, 0.3, 0.2], (40, 3))
    rows = pd.DataFrame(100 * shares.reshape(-1, 9), columns=PERCENT_COLUMNS).assign(
        year=years.repeat(3), gear="Seine", sample_flag=None, number_aged=500
    )
    rows["mean_weight_g"] = (shares @ truth[:, :, None]).ravel() * random.lognormal(0, 0.02, 120)
    error = estimate_weights(rows, years)[list(AGE_COLUMNS)].to_numpy() / truth - 1
    assert np.median(np.abs(error)) < 0.03


@pytest.fixture(scope="module")
def data_2020(dfo_data):
    tables = read_assessment(dfo_data / "dfo" / "iscam_2020")
    return {region: region_data(tables, region) for region in REGIONS}


def test_estimated_weights_are_near_dfos_observed_ones(data_2003, data_2020):
    ratios = [data_2003[region].weight_g / data_2020[region].weight_g[:53] for region in REGIONS]
    assert np.median(np.abs(np.vstack(ratios) - 1), axis=0)[1:5].max() < 0.08


@pytest.mark.parametrize("region", REGIONS)
def test_dfos_2020_data_converge_at_every_peel(data_2020, region):
    assert all(fit(peel(data_2020[region], years)).converged for years in range(10))
