"""The balanced model against its targets: convergence, rho, forecasts, coverage and CPU time.

Every fit starts cold, as in the workflow. The time beside TMB's is in the benchmark `balanced`.
"""

from collections import Counter
from functools import partial
from itertools import chain

import pandas as pd

from benchmarks.measure import DFO_DATA, cpu_s, print_table
from herring.biology.reference_points import reference_points
from herring.config.model import Model
from herring.diagnostics.skill import ERRORS, INTERVALS
from herring.models.estimator import fit
from herring.stock.reading import read_assessment, region_data
from tests.balanced import studies
from tests.support import REGIONS, ROOT, bundled_data

STOCKS = 200


def awkward_inputs():
    for case in sorted((ROOT / "tests" / "data" / "cases").iterdir()):
        source = next(path for path in sorted(case.iterdir()) if path.suffix not in (".csv", ".yaml"))
        tables = read_assessment(source, index=next(case.glob("*.csv"), None))
        yield region_data(tables, tables.weights.region.iloc[0])


def outcomes(fits):
    return ", ".join(f"{n} {name}" for name, n in Counter(each.outcome.wording for each in fits).items())


def skill_row(label, table):
    pooled = table.loc["all"]
    errors = [*(f"{pooled[name]:.3f}" for name in ERRORS), f"{pooled.bias:+.2f}"]
    shares = ["" if pd.isna(share) else f"{share:.0%}" for share in (pooled.inside_50, pooled.inside_95)]
    return [label, int(pooled.indices_used), *errors, *shares, *table.mohn_rho[REGIONS].map("{:.2f}".format)]


def synthetic():
    found = studies.coverage(range(STOCKS)).astype(float)
    measures = {
        "converged": ("Share converged", "1"),
        "inside_95": ("True biomass inside the 95% interval, all years", "0.90-0.98"),
        "last_inside_95": ("The same in the last year", "0.90-0.98"),
        "dive_sd_ratio": ("Dive sd over the truth", "0.9-1.1"),
        "last_error": ("Error in the last year's log biomass", ""),
    }
    rows = [
        [label, f"{found[name].mean():.3f}", f"{found[name].sem():.3f}", target]
        for name, (label, target) in measures.items()
    ]
    print()
    print_table([f"{STOCKS} synthetic stocks", "Mean", "Standard error", "Target"], rows)

    rows = []
    for half_t in 2500, 8000:
        found = studies.unfished(range(100, 160), half_t)
        inside = found.miss.abs() <= INTERVALS["inside_95"] * found.unfished_biomass_cv
        rows.append([f"{found.true_steepness[0]:.2f}", f"{found.miss.mean():+.2f}", f"{inside.mean():.0%}"])
    print()
    print_table(["True steepness, 60 stocks each", "Bias in log unfished biomass", "Inside 95%"], rows)


def beside_dfo(stocks):
    """DFO's values are in brackets."""
    fits = pd.read_csv(DFO_DATA / "dfo" / "iscam_2020_fits.csv").set_index(["region", "peel"])
    series = pd.read_csv(DFO_DATA / "dfo" / "iscam_2020_series.csv").set_index(["region", "peel", "year"])
    rows = []
    for region, data in stocks.items():
        ours_s, result = cpu_s(partial(fit, data, studies.BALANCED), repeats=3)
        ours, theirs = reference_points(result), fits.loc[region, 0]
        theirs_t = series.spawning_biomass_t[region, 0, data.last_year]
        rows.append(
            [
                region,
                f"{ours['spawning_biomass_t']:,.0f} ({theirs_t:,.0f})",
                f"{ours['unfished_biomass_t']:,.0f} ({theirs.unfished_biomass_t:,.0f})",
                f"{ours['steepness']:.2f} ({theirs.steepness:.2f})",
                f"{ours_s:.2f}",
                f"{ours_s / cpu_s(partial(fit, data), repeats=3)[0]:.1f}",
            ]
        )
    print()
    estimates = ["Spawning biomass in 2020, t", "Unfished biomass, t", "Steepness"]
    print_table(["Ours (DFO's)", *estimates, "CPU s (target 0.5)", "In ASM fits"], rows)


def main():
    sets, others = {"2003": bundled_data()}, {"The awkward inputs": list(awkward_inputs())}
    if (DFO_DATA / "dfo").is_dir():
        sets["2020"] = studies.data_2020(DFO_DATA)
        others["A27 and A2W"] = list(studies.data_2020(DFO_DATA, ["A27", "A2W"]).values())
    else:
        print("HERRING_DFO_DATA does not hold dfo/, so the 2020 files are left out.\n")

    skill, convergence = [], []
    for name, stocks in sets.items():
        balanced = {region: studies.with_peels(data, peels=10) for region, data in stocks.items()}
        asm = {region: studies.with_peels(data, Model()) for region, data in stocks.items()}
        convergence.append([f"{name}, with ten peels", outcomes(chain(*balanced.values()))])
        skill.append(skill_row(f"{name}, balanced", studies.skill(balanced)))
        skill.append(skill_row(f"{name}, ASM", studies.skill(asm)))
    for name, stocks in others.items():
        convergence.append([name, outcomes(fit(data, studies.BALANCED) for data in stocks)])
    if "2020" in sets:
        skill.append(skill_row("2020, DFO's iSCAM", studies.iscam_skill(DFO_DATA, sets["2020"])))
    print_table(["Data", "Balanced fits"], convergence)
    print(
        "\nTargets: error at most 0.35 (2003) and 0.43 (2020), 90-99% inside 95%, and |rho| at most 0.12.\n"
    )
    heading = ["Peels 1-9", "Indices", "Error", "Last survey", "Smoothed", "Bias", "Inside 50%", "Inside 95%"]
    print_table([*heading, *(f"rho, {region}" for region in REGIONS)], skill)

    synthetic()
    if "2020" in sets:
        beside_dfo(sets["2020"])


if __name__ == "__main__":
    main()
