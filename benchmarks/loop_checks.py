"""Two checks of the closed loop's method, on DFO's 2020 files if they are at hand and else on the 2003 data.

The first asks whether its futures are wide enough to hold real surveys. The second asks what is lost by
estimating the balanced model's variances only every few years.
"""

import sys
from dataclasses import replace
from itertools import cycle, product

import numpy as np
import pandas as pd

from benchmarks.measure import DFO_DATA, cpu_s, print_table
from herring.advice.adviser import Adviser
from herring.config.reading import read_config
from herring.evaluation.envelope import survey_quantile_t
from herring.evaluation.futures import gathered
from herring.evaluation.loop import Loop
from herring.evaluation.measures import measures
from herring.evaluation.practice import recent_effort
from herring.evaluation.tables import EVALUATION_YEARS
from herring.models.estimator import fit
from herring.stock.data import peel
from herring.stock.reading import read_assessment, region_data
from tests.support import REGIONS, ROOT, bundled_data

CONFIG = read_config([ROOT / "config/config.yaml", ROOT / "config/today.yaml"])
PEELS, YEARS_AHEAD = (5, 10, 15, 20, 25), 10
HELD_REGIONS = ("SoG", "WCVI")


def data_of(region):
    folder = DFO_DATA / "dfo" / "iscam_2020"
    return region_data(read_assessment(folder), region) if folder.is_dir() else bundled_data()[region]


def loop_of(data, **settings):
    balanced = fit(data, CONFIG.models["balanced"])
    return Loop.of(balanced, balanced, Adviser(CONFIG.advice), replace(CONFIG.evaluation, **settings))


def expected_surveys(future, catches_t):
    """Yield each year's median survey and its cv, in one future that is fished for the real catches."""
    true = future.stock
    stock, spawning_t = true.past, list(true.past.spawning_biomass_t)
    for ahead, catch_t in enumerate(catches_t):
        season = true.season(stock, future.conditions(ahead, spawning_t))
        stock = season.fished(catch_t, recent_effort(true.fishing), CONFIG.evaluation.largest_f)
        spawning_t.append(stock.spawning_biomass_t[0])
        yield stock.predicted_index_t[0], true.index_sd(stock.data.last_year)


def later_surveys(data, years_removed):
    """Yield where each later real survey lies, among futures simulated from the data without those years."""
    loop, later = loop_of(peel(data, years_removed)), slice(-years_removed, None)
    catches_t = data.catch_t.sum(axis=0)[later][:YEARS_AHEAD]
    cases = zip(cycle(loop.settings.operating_models), range(loop.settings.replicates))
    futures = np.array([[*expected_surveys(loop.future(*case), catches_t)] for case in cases])
    for ahead, index_t in enumerate(data.spawn_index_t[later][:YEARS_AHEAD]):
        ends = [survey_quantile_t(*futures[:, ahead].T, share) for share in (0.025, 0.25, 0.75, 0.975)]
        if index_t > 0:
            yield {"years": "1 to 5" if ahead < 5 else "6 to 10", "place": np.searchsorted(ends, index_t)}


def width():
    found = pd.DataFrame(
        row for data, removed in product(map(data_of, REGIONS), PEELS) for row in later_surveys(data, removed)
    )
    rows = (
        [years, len(own), *(f"{own.place.isin(each).mean():.0%}" for each in ([1, 2, 3], [0], [4], [2]))]
        for years, own in found.groupby("years")
    )
    print_table(["Years ahead", "Real surveys", "Inside 95%", "Below", "Above", "Inside 50%"], rows)


def held_variances():
    every, rows = CONFIG.evaluation.variances_every, []
    for region in HELD_REGIONS:
        rule, found = CONFIG.rule_of(region), []
        for years in (1, every):
            loop = loop_of(data_of(region), variances_every=years, perfect_knowledge=False)
            replicates = range(loop.settings.replicates)
            seconds, simulated = cpu_s(lambda: loop.simulate([rule], "recent", replicates))  # noqa: B023
            futures = gathered([EVALUATION_YEARS.frame(simulated)]).futures[rule.name, "assessed"]
            found.append(measures(futures) | {"cpu_s": seconds})
        yearly, held = found
        for name in (name for name in yearly if not name.endswith("_se")):
            values = yearly[name], held[name], yearly.get(f"{name}_se")
            rows.append([region, name, *("" if each is None else f"{each:.4g}" for each in values)])
    print_table(["Stock", "Measure", "Every year", f"Every {every} years", "Monte Carlo error"], rows)


if __name__ == "__main__":
    for name in sys.argv[1:] or ["width", "held_variances"]:
        {"width": width, "held_variances": held_variances}[name]()
        print()
