"""A whole estimation of the balanced model beside TMB's Laplace approximation: times, and results.

Both start from the data alone. herring's time includes the caps and the intervals. TMB is given herring's
caps, and its time includes taping but neither compiling nor standard errors.
"""

import argparse
from statistics import geometric_mean

import numpy as np

from benchmarks.measure import DFO_DATA, cpu_s, in_turn, print_table
from herring.config.model import Model
from herring.models.estimator import fit
from herring.stock.reading import read_assessment, region_data
from tests.asm import tmb
from tests.support import REGIONS, bundled_data

BALANCED = Model(kind="balanced")
MOST_S, LEAST_RATIO = 0.5, 10
FITS = 15
SDS = ["surface_sd", "dive_sd", "recruitment_sd", "level_sd", "mortality_sd", "availability_sd"]
STEPS = {
    "observed": "The observed Hessian",
    "laplace": "and Laplace's skewness term (the timed fit)",
    "plain": "and no 2s (plain REML)",
    "ml": "and F and shared parameters not integrated (ML)",
}


def stocks(use_2003):
    files = DFO_DATA / "dfo" / "iscam_2020"
    if use_2003 or not files.is_dir():
        return "The 2003 data", bundled_data()
    tables = read_assessment(files)
    return "DFO's 2020 files", {region: region_data(tables, region) for region in REGIONS}


def measure(data, times_only):
    """Return CPU seconds of the ASM, the balanced model and TMB; and by step, ln(TMB's results / ours)."""
    r, ours, found = tmb.r(), fit(data, BALANCED), []
    asm_s, _ = cpu_s(lambda: fit(data), repeats=5)
    assert ours.converged
    caps = {name: value for name, value in ours.variances.items() if name not in SDS}
    arguments = tmb.arguments(data, BALANCED, caps)

    def theirs():
        return cpu_s(lambda: found.append(r["balanced_laplace"](*arguments)))[0]

    def in_a_run():
        """TMB's fit lasts through fast and slow spells, so ours is averaged over many fits."""
        return cpu_s(lambda: [fit(data, BALANCED) for _ in range(FITS)])[0] / FITS

    ((ours_s, theirs_s),) = in_turn(in_a_run, theirs, rounds=1)
    if times_only:
        return (asm_s, ours_s, theirs_s), {}
    steps = r["balanced_steps"](*tmb.arguments(data, BALANCED, dict(ours.variances)), *found)
    own = np.r_[[ours.variances[name] for name in SDS], ours.stock.spawning_biomass_t]
    ratios = {
        name: np.log(np.r_[step.rx2("sd"), step.rx2("biomass_t")] / own) for name, step in steps.items()
    }
    return (asm_s, ours_s, theirs_s), ratios


def percent(log_ratio):
    return f"{100 * np.expm1(log_ratio):+.1f}"


def print_times(times):
    times = times | {"Geometric mean": map(geometric_mean, zip(*times.values(), strict=True))}
    rows = [
        [region, f"{ours_s:.2f}", f"{ours_s / asm_s:.1f}", f"{theirs_s:.1f}", f"{theirs_s / ours_s:.0f}"]
        for region, (asm_s, ours_s, theirs_s) in times.items()
    ]
    rows.append(["Target", f"at most {MOST_S}", "", "", f"at least {LEAST_RATIO}"])
    print_table(["Region", "herring, CPU s", "In ASM fits", "TMB, CPU s", "TMB / herring"], rows)


def print_distances(ratios):
    rows = []
    for step, label in STEPS.items():
        for region, by_step in ratios.items():
            sds, biomass = np.split(by_step[step], [len(SDS)])
            worst = biomass[np.abs(biomass).argmax()]
            rows.append([label, region, *map(percent, [*sds, biomass[-1], worst])])
            label = ""
    print("\nTMB's estimates less herring's, in % of herring's, as one thing after another changes:\n")
    print_table(["Step", "Region", *SDS, "Biomass, last year", "Biomass, worst year"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("regions", nargs="*", metavar="REGION", default=REGIONS, help="default: all five")
    parser.add_argument("--2003", dest="use_2003", action="store_true", help="even if DFO's files are here")
    parser.add_argument("--times-only", action="store_true", help="do not compare the estimates")
    options = parser.parse_args()
    title, regions = stocks(options.use_2003)
    print(f"{title}\n", flush=True)
    results = {region: measure(regions[region], options.times_only) for region in options.regions}
    print_times({region: times for region, (times, _) in results.items()})
    if not options.times_only:
        print_distances({region: ratios for region, (_, ratios) in results.items()})
