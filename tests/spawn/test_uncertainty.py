"""Bootstrap intervals against a simulated truth, and sensitivities against the equations.

`python -m tests.spawn.test_uncertainty` prints the coverage quoted in docs/validation.md.
"""

import numpy as np
import pandas as pd
import pytest

from herring.errors import InputError
from herring.spawn.survey.database import SCHEMA, link
from herring.spawn.survey.synthetic import in_schema
from tests.spawn.surveys import YEARS, recorded_survey, spawn_index, worked, worked_tables

SPAWNS_A_YEAR, QUADRATS, LENGTH_M, WIDTH_M, PLANTS = 5, 5, 1000, 40, 10
# Every bed has transects of mean width 40 m, with one egg layer on average. Kelp has a mean of 10 plants
# on a transect, with 6 stalks, 7 m of height and 2 layers.
TRUTH_T = {
    "understory": 340 * LENGTH_M * WIDTH_M / 1e5,
    "macrocystis": 73 * 2**0.673 * 7**0.932 * 6**0.703 * PLANTS / 2 * LENGTH_M / 1e5,
}


def simulated(part, years, transects, seed):
    random = np.random.default_rng(seed)

    def around(mean, cv, size):
        return random.gamma(cv**-2, mean * cv**2, size)

    def grid(**sizes):
        sizes = {"Year": years, "Spawn_Number": SPAWNS_A_YEAR, **sizes}
        cells = pd.MultiIndex.from_product([range(1, n + 1) for n in sizes.values()], names=list(sizes))
        return cells.to_frame(index=False).assign(Loc_Code=10)

    tables = {name: table if "Year" not in table else table[:0] for name, table in worked_tables().items()}
    tables["tSSAllspawn"] = grid().assign(Length=LENGTH_M, Method="Dive")
    lines = grid(Transect=transects)
    size = len(lines)
    lines["Width"] = around(WIDTH_M, 0.3, size)
    if part == "understory":
        layers = np.repeat(around(1, 0.5, size), QUADRATS) * around(1, 0.8, size * QUADRATS)
        stations = grid(Transect=transects, Station=QUADRATS).assign(Layers_Bottom=layers, Percent_Bottom=100)
        tables |= {"tSSVegTrans": lines.assign(Quadrat_Size=0.5), "tSSStations": stations}
    else:
        plants = lines.loc[lines.index.repeat(random.poisson(around(PLANTS, 0.5, size)))]
        tables["tSSMacTrans"] = lines.assign(Height=around(7, 0.25, size), Layers=around(2, 0.5, size))
        tables["tSSMacPlant"] = plants.assign(Mature=1 + random.poisson(5, len(plants)))
    return link(in_schema({name: tables[name].reindex(columns=list(SCHEMA[name])) for name in SCHEMA}))


def coverage(part, years, transects, replicates):
    """The share of spawns, and of years, whose 95% interval holds the truth."""
    table = spawn_index(simulated(part, years, transects, seed=transects)).intervals(replicates)
    truth_t = TRUTH_T[part] * np.where(table["scale"] == "year", SPAWNS_A_YEAR, 1)
    return ((table["lower_t"] <= truth_t) & (truth_t <= table["upper_t"])).groupby(table["scale"]).mean()


@pytest.mark.parametrize("part", TRUTH_T)
@pytest.mark.parametrize("transects", [4, 10])
def test_intervals_cover_a_simulated_truth(part, transects):
    covered = coverage(part, years=250, transects=transects, replicates=300)
    # Below 90% an interval would mislead, and one that never misses would say nothing.
    assert 0.90 <= covered["spawn"] <= 0.99
    assert 0.90 <= covered["year"] <= 0.995


def test_the_standard_error_is_that_of_two_stage_sampling():
    # Transect 1 is 20 m wide with quadrats of 170 and 0; transect 2 is 40 m wide with one of 170. Drawing
    # one transect and then its quadrats gives width × density of 0, 1700, 3400 or 6800.
    survey = worked(tSSVegetation="Transect", tSSMacTrans="Transect", tSSMacPlant="Transect")
    values_t, chances = np.array([0, 1700, 3400, 6800]) * 500 / 1e5, np.array([1, 2, 1, 4]) / 8
    expected_t = np.sqrt(chances @ (values_t - chances @ values_t) ** 2)
    spawn, year = spawn_index(survey).intervals(20_000).itertuples()
    assert spawn.standard_error_t == pytest.approx(expected_t, rel=0.02)
    # The surface spawn is in the year's total, but adds nothing to its interval.
    assert year.total_t > year.dive_t == spawn.total_t
    assert year.upper_t - year.lower_t == pytest.approx(spawn.upper_t - spawn.lower_t)


def test_one_transect_gives_no_interval():
    survey = worked(
        tSSStations="Transect,Station,Layers_Bottom,Percent_Bottom\n1,2,1,50", tSSMacTrans="Transect"
    )
    table = spawn_index(survey).intervals()
    assert list(table["transects"]) == [1, 1]
    assert table[["lower_t", "upper_t", "standard_error_t"]].isna().all(axis=None)


def test_intervals_depend_on_the_seed_and_not_on_other_regions():
    every, one = spawn_index(recorded_survey(), YEARS), spawn_index(recorded_survey(), YEARS, regions="CC")
    table = every.intervals(100)
    pd.testing.assert_frame_equal(table[table["region"] == "CC"].reset_index(drop=True), one.intervals(100))
    assert not one.intervals(100, seed=2)["upper_t"].equals(one.intervals(100)["upper_t"])
    known = table.dropna(subset="lower_t")
    assert ((known["lower_t"] >= -1e-9) & known["total_t"].between(known["lower_t"], known["upper_t"])).all()


@pytest.mark.parametrize("choice", [{"replicates": 5}, {"confidence": 95}, {"seed": -1}])
def test_bad_bootstrap_settings(choice):
    with pytest.raises(InputError, match="the bootstrap needs"):
        spawn_index(worked()).intervals(**choice)


def test_sensitivity_follows_the_equations():
    index = spawn_index(worked())
    year, table = index.by_year.iloc[0], index.sensitivity(0.1).set_index("parameter")
    assert table.loc["fecundity_eggs_per_kg", "elasticity"] == pytest.approx(-1)
    assert (table["increased_t"] - year.total_t)[
        ["surface_slope", "median_widths", "macrocystis_coefficient", "macrocystis_height_exponent"]
    ].tolist() == pytest.approx(
        [21.2218 * 0.5, 0.1 * year.surface_t, 0.1 * year.macrocystis_t, (6**0.0932 - 1) * year.macrocystis_t]
    )
    assert list(table.index[table["elasticity"] == 0]) == ["intensity_layers"]


if __name__ == "__main__":
    print("| Transects | Understory, spawn | Understory, year | Macrocystis, spawn | Macrocystis, year |")
    for count in (2, 3, 5, 10):
        shares = [share for part in TRUTH_T for share in coverage(part, 1000, count, 1000)]
        print(f"| {count} | {' | '.join(f'{share:.1%}' for share in shares)} |")
