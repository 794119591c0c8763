"""Why our unfished biomass is below DFO's on the 2020 files. DFO's assumptions replace ours one at a time.

Nothing here feeds back into the assessment.
"""

from unittest import mock

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from benchmarks.measure import DFO_DATA, print_table
from herring.models.balanced import structure
from herring.models.balanced.estimator import fit_holding
from herring.models.estimator import fit
from herring.models.stock_recruit import Recruitment, fit_curve
from tests.balanced import studies

# These are DFO's figures, from `models-Sep2020/` in pbs-assess/herringsr at commit dca7b978.
RECRUITMENT_SD = {"HG": 0.851, "PRD": 0.756, "CC": 0.778, "SoG": 0.677, "WCVI": 0.711}
"""`tau` in iscam.rep."""
POSTERIOR_MEDIAN_T = {"HG": 22_800, "PRD": 59_200, "CC": 53_500, "SoG": 137_400, "WCVI": 45_800}
EARLY_YEARS = 20
"""1951 to 1970, the years of the reduction fishery and of the closure that ended it."""
HELD_SD = 1e-3


def with_mortality(free, mortality):
    """Fit again at the same variances, with M held at these rates from the first year on."""
    usual = structure.terms

    def terms(year, data_years):
        yield from usual(year, data_years)
        for place, rate in enumerate(mortality):
            yield structure.Term(year.now["log_m"], HELD_SD, slice(place, place + 1), np.log(rate))

    with mock.patch.object(structure, "terms", terms):
        return fit_holding(free.data, free.model, free.variances)


def unfished_at_sd_t(stock, recruitment_sd):
    """Fit the Beverton-Holt curve with its sd held, and return its unfished biomass."""
    pairs, start = Recruitment(stock), fit_curve(stock).parameters[:2]
    found = minimize(lambda others: pairs.objective(np.r_[others, np.log(recruitment_sd)])[0], start)
    return np.exp(found.x[0])


def misfit(result):
    return result.objective - result.components.priors


def main():
    if not (DFO_DATA / "dfo").is_dir():
        print("HERRING_DFO_DATA does not hold dfo/, so there is nothing to compare.")
        return
    fits = pd.read_csv(DFO_DATA / "dfo" / "iscam_2020_fits.csv").query("peel == 0").set_index("region")
    series = pd.read_csv(DFO_DATA / "dfo" / "iscam_2020_series.csv").query("peel == 0 and not projected")
    steps, causes = [], []
    for region, data in studies.data_2020(DFO_DATA).items():
        their_m = series[series.region == region].sort_values("year").natural_mortality.to_numpy()
        ours = fit(data, studies.BALANCED)
        held, our_m = with_mortality(ours, their_m), ours.stock.mortality.mean(axis=1)
        level = fit_holding(data, ours.model, ours.variances | {"level_sd": HELD_SD})
        chain_t = np.array(
            [
                fit_curve(ours.stock).curve.unfished_biomass_t,
                fit_curve(held.stock).curve.unfished_biomass_t,
                unfished_at_sd_t(held.stock, RECRUITMENT_SD[region]),
                fits.unfished_biomass_t[region],
                POSTERIOR_MEDIAN_T[region],
            ]
        )
        changes = (f"{change:+.0%}" for change in chain_t[1:] / chain_t[:-1] - 1)
        steps.append([region, f"{chain_t[0]:,.0f}", *changes, f"{chain_t[-1]:,.0f}"])
        causes.append(
            [
                region,
                f"{our_m[:EARLY_YEARS].mean():.2f} ({their_m[:EARLY_YEARS].mean():.2f})",
                f"{our_m[EARLY_YEARS:].mean():.2f} ({their_m[EARLY_YEARS:].mean():.2f})",
                f"{fit_curve(held.stock).curve.recruitment_sd:.2f} ({RECRUITMENT_SD[region]:.2f})",
                f"{misfit(with_mortality(ours, their_m[:EARLY_YEARS])) - misfit(ours):.1f}",
                f"{level.stock.mortality[:EARLY_YEARS].mean():.2f}",
            ]
        )
    swaps = ["DFO's M", "and DFO's recruitment sd", "All else", "Posterior median"]
    print_table(["Stock", "Ours, t", *swaps, "DFO's, t"], steps)
    print()
    heading = ["M to 1970", "M from 1971", "Recruitment sd at DFO's M", "Misfit added by DFO's M to 1970"]
    print_table(["Ours (DFO's)", *heading, "M to 1970 with no drift in recruitment"], causes)


if __name__ == "__main__":
    main()
