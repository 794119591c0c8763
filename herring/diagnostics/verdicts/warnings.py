"""The warnings that an advised harvest may be too large, or rests on a biased fit."""

from collections.abc import Iterator

import pandas as pd

from herring.config.plan import Config
from herring.diagnostics.verdicts.states import Alternative, Chances, Risk
from herring.diagnostics.verdicts.tables import DEEPEST_CUT, GRAVE_RHO, HIGHEST_RISK
from herring.states import State
from herring.tables import Row


def of_risks(config: Config, risks: pd.DataFrame) -> Iterator[State]:
    """Yield the warnings that follow from `advice_risks`. A closed fishery gets none."""
    for row in risks[risks.harvest_t > 0].to_dict("records"):
        rule = config.rule_of(row["region"])
        by_cutoff = rule is not None and rule.kind == "cutoff"
        if abs(row["rho"]) > GRAVE_RHO:
            yield Risk.BIASED_FIT.state(**row, highest=GRAVE_RHO, alternative=_alternative(row))
        chances = row["p_below_cutoff"], row["balanced_p_below_cutoff_advised"]
        if by_cutoff and any(chance > HIGHEST_RISK for chance in chances):
            yield Risk.BELOW_CUTOFF.state(**row, chances=_chances(config, row))
        kept = row["rho_adjusted_harvest_t"] / row["harvest_t"]
        holds = {
            Risk.BELOW_LIMIT: row["p_below_limit"] > HIGHEST_RISK,
            Risk.RHO_CLOSES: kept == 0,
            Risk.RHO_CUTS: 0 < kept < 1 - DEEPEST_CUT,
            Risk.CUTOFF_ABOVE_FORECAST: by_cutoff and row["reestimated_cutoff_t"] > row["forecast_t"],
        }
        yield from (kind.state(**row) for kind in holds if holds[kind])


def _chances(config: Config, row: Row) -> State:
    """Return the sentence that gives the chances. The ASM's are never given without the balanced model's."""
    if pd.isna(row["balanced_p_below_cutoff_advised"]):
        return Chances.UNCHECKED.state()
    alone = row["scenario"] in config.balanced or pd.isna(row["p_below_cutoff"])
    return (Chances.BALANCED if alone else Chances.BOTH).state(**row)


def _alternative(row: Row) -> State:
    """Return the sentence that says what to use in place of a biased fit."""
    if pd.isna(row["balanced_scenario"]) or pd.isna(row["balanced_rho"]):
        return Alternative.NO_BALANCED.state()
    if abs(row["balanced_rho"]) <= GRAVE_RHO:
        return Alternative.BALANCED.state(**row)
    return Alternative.ADJUSTED.state(**row)
