"""What the advised harvest risks, and the warnings that follow from it."""

from collections.abc import Iterator

import pandas as pd

from herring.advice.harvest import harvest_t
from herring.advice.tables import ADVICE_GRID, ADVICE_SCENARIOS
from herring.biology.states import Approach
from herring.biology.tables import PRODUCTIVITY
from herring.config.plan import BASE, Config
from herring.diagnostics.tables import HARVEST_RISKS, RETROSPECTIVE
from herring.diagnostics.verdicts.tables import (
    DEEPEST_CUT,
    HIGHEST_RISK,
    WEIGHT_SUMMARY,
    Risk,
)
from herring.models.tables import WEIGHTS
from herring.states import State
from herring.tables import Reader

CHANCES = ["p_below_cutoff", "p_below_cutoff_unfished"]


def advice_risks(config: Config, read: Reader) -> pd.DataFrame:
    grid, scenarios = (read(table).dropna(subset="harvest_t") for table in (ADVICE_GRID, ADVICE_SCENARIOS))
    level, run = ["scenario", "region", "recruitment"], ["scenario", "region", *WEIGHTS]
    lines = scenarios.merge(read(HARVEST_RISKS)[[*level, *CHANCES]], how="left", on=level)
    lines = lines.merge(read(RETROSPECTIVE)[[*run, "mohn_rho"]], how="left", on=run).set_index("region")

    advised, rate = lines[lines.sets_advice], config.advice.harvest_rate
    adjusted_t = advised.forecast_t / (1 + advised.mohn_rho)
    table = advised[["scenario", "recruitment", "forecast_t", "cutoff_t", "harvest_t", "plausible", *CHANCES]]
    table = table.assign(harvest_rate=rate, rho=advised.mohn_rho, rho_adjusted_forecast_t=adjusted_t)
    table["rho_adjusted_harvest_t"] = table.index.map(
        {
            region: harvest_t(each, table.cutoff_t[region], rate)
            for region, each in adjusted_t.dropna().items()
        }
    )

    balanced = lines[lines.scenario.isin(config.balanced[:1])]
    shown = ["scenario", "forecast_t", "harvest_t", "p_below_cutoff", "plausible"]
    table = table.join(balanced[shown].add_prefix("balanced_"))

    pairs = read(WEIGHT_SUMMARY)
    credible = grid.merge(pairs.loc[pairs.credible.fillna(False), list(WEIGHTS)])
    for name, rows in {"grid": grid, "scenarios": scenarios, "credible": credible}.items():
        spread = rows[rows.plausible].groupby("region").harvest_t
        table = table.join(spread.agg(lowest_t="min", highest_t="max", fits="count").add_prefix(f"{name}_"))
        table[f"{name}_fits"] = table[f"{name}_fits"].fillna(0)

    methods, sound = read(PRODUCTIVITY), scenarios.region[(scenarios.scenario == BASE) & scenarios.plausible]
    bootstrap = methods[(methods.approach == Approach.BOOTSTRAP) & methods.region.isin(sound)]
    return table.join(bootstrap.set_index("region").cutoff_t.rename("reestimated_cutoff_t")).reset_index()


def of_risks(risks: pd.DataFrame) -> Iterator[State]:
    """From `advice_risks`. Each warns that a harvest may be too large, so a closed fishery gets none."""
    for row in risks[risks.harvest_t > 0].to_dict("records"):
        kept = row["rho_adjusted_harvest_t"] / row["harvest_t"]
        holds = {
            Risk.BELOW_CUTOFF: row["p_below_cutoff"] > HIGHEST_RISK,
            Risk.RHO_CLOSES: kept == 0,
            Risk.RHO_CUTS: 0 < kept < 1 - DEEPEST_CUT,
            Risk.CUTOFF_ABOVE_FORECAST: row["reestimated_cutoff_t"] > row["forecast_t"],
        }
        yield from (kind.state(**row) for kind in holds if holds[kind])
