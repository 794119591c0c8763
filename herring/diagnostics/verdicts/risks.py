"""What the advised harvest risks. It is all worked out after sampling, so a new rule needs no new draws."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from herring.advice.harvest import harvest_t
from herring.advice.states import LEVELS
from herring.advice.tables import ADVICE_GRID, ADVICE_SCENARIOS
from herring.biology.reference_points import p_below_limit_after
from herring.biology.states import Approach
from herring.biology.tables import PRODUCTIVITY, REFERENCE_POINTS
from herring.config.plan import BASE, Config, FitKey
from herring.diagnostics import tables
from herring.diagnostics.decision import FROM_AGE_1, ForecastDraws, decision_table, round_catches_t
from herring.diagnostics.verdicts.options import unfished_in
from herring.diagnostics.verdicts.tables import ADVICE_RISKS, WEIGHT_SUMMARY
from herring.models.fit import Fit
from herring.models.tables import WEIGHTS
from herring.tables import Reader, Row, Written

Draws = Mapping[tuple[str, str], ForecastDraws]
"""The draws of each fit that was sampled, by scenario and region."""
Points = Mapping[str, Mapping[Any, Any]]
"""The rows of `reference_points`, by region."""


def risk_tables(config: Config, read: Reader, fits: Mapping[FitKey, Fit]) -> Written:
    """Return the decision tables and the risks of the advice. `fits` are the examined scenarios' own."""
    recruits = dict(list(read(tables.RECRUIT_DRAWS).groupby(["scenario", "region"])))
    draws = {
        key: ForecastDraws.from_tables(rows, recruits[key])
        for key, rows in read(tables.POSTERIOR_DRAWS).groupby(["scenario", "region"], sort=False)
    }
    points = {row["region"]: row for row in read(REFERENCE_POINTS).to_dict("records")}
    decisions, levels = [], []
    for (scenario, region), own in draws.items():
        fit, rule, limits = (
            fits[config.key(region, 0, scenario)],
            config.rule_of(region),
            points.get(region, {}),
        )
        assert fit.stock is not None
        label = {"scenario": scenario, "region": region}
        # Every scenario gets the same catches, so that their chances can stand side by side.
        average_t = (fits[config.advising(region)].stock or fit.stock).forecast.by_recruitment_t[1]
        catches_t = config.posterior.catches_t.get(region) or round_catches_t(average_t)
        p_below_limit = {catch_t: p_below_limit_after(limits, catch_t) for catch_t in catches_t}
        decisions += [
            label
            | row
            | {"p_below_limit": p_below_limit[row["catch_t"]], "caution": tables.caution(fit.model)}
            for row in decision_table(own, rule, catches_t)
        ]
        unfished_t = unfished_in(limits)
        if rule and rule.cutoff_t is not None and (unfished_t or not rule.in_shares):
            for level, forecast_t in zip(LEVELS, fit.stock.forecast.by_recruitment_t, strict=True):
                catch_t = harvest_t(rule, float(forecast_t), unfished_t)
                fished, unfished = (own.p_below_cutoff(rule, each, level) for each in (catch_t, 0.0))
                chances = {"p_below_cutoff": fished, "p_below_cutoff_unfished": unfished}
                levels.append(label | {"recruitment": level, "harvest_t": catch_t} | chances)
    return {
        tables.DECISION_TABLE: decisions,
        tables.HARVEST_RISKS: levels,
        ADVICE_RISKS: advice_risks(config, read, draws, points),
    }


def advice_risks(config: Config, read: Reader, draws: Draws, points: Points) -> pd.DataFrame:
    """Return a row for each stock with advice: its chances, its retrospective bias and other fits' range."""
    grid, scenarios = (read(table).dropna(subset="harvest_t") for table in (ADVICE_GRID, ADVICE_SCENARIOS))
    run = ["scenario", "region", *WEIGHTS]
    lines = scenarios.merge(read(tables.RETROSPECTIVE)[[*run, "mohn_rho"]], how="left", on=run)
    table = ADVICE_RISKS.frame(_of_each_stock(config, lines, draws, points)).set_index("region")

    pairs = read(WEIGHT_SUMMARY)
    credible = grid.merge(pairs.loc[pairs.credible.fillna(False), list(WEIGHTS)])
    for name, rows in {"grid": grid, "scenarios": scenarios, "credible": credible}.items():
        harvests = rows[rows.in_range].groupby("region").harvest_t
        table[f"{name}_lowest_t"], table[f"{name}_highest_t"] = harvests.min(), harvests.max()
        table[f"{name}_fits"] = harvests.count().reindex(table.index, fill_value=0)

    methods, sound = read(PRODUCTIVITY), scenarios.region[(scenarios.scenario == BASE) & scenarios.plausible]
    bootstrap = methods[(methods.approach == Approach.BOOTSTRAP) & methods.region.isin(sound)]
    return table.assign(reestimated_cutoff_t=bootstrap.set_index("region").cutoff_t).reset_index()


def _of_each_stock(config: Config, lines: pd.DataFrame, draws: Draws, points: Points) -> Iterator[Row]:
    """Yield the columns that follow from a stock's own line of advice and the balanced model's."""

    def p_below_cutoff(line: pd.Series, catch_t: float) -> float:
        own = draws.get((line.scenario, line.region))
        level = FROM_AGE_1 if pd.isna(line.recruitment) else line.recruitment
        return own.p_below_cutoff(config.rule_of(line.region), catch_t, level) if own else np.nan

    for _, line in lines[lines.sets_advice].iterrows():
        rule, limits = config.rule_of(line.region), points.get(line.region, {})
        assert rule is not None
        row = line[["region", "scenario", "recruitment", "forecast_t", "cutoff_t", "harvest_t"]].to_dict()
        row |= {
            "harvest_rule": rule.name,
            "harvest_rate": rule.rate,
            "plausible": line.plausible,
            "p_below_cutoff": p_below_cutoff(line, line.harvest_t),
            "p_below_cutoff_unfished": p_below_cutoff(line, 0.0),
            "p_below_limit": p_below_limit_after(limits, line.harvest_t),
            "p_below_limit_unfished": p_below_limit_after(limits, 0.0),
        }
        if pd.notna(line.mohn_rho):
            adjusted_t = line.forecast_t / (1 + line.mohn_rho)
            row |= {"rho": line.mohn_rho, "rho_adjusted_forecast_t": adjusted_t}
            row["rho_adjusted_harvest_t"] = harvest_t(rule, adjusted_t, unfished_in(limits))
        for _, other in lines[
            lines.scenario.isin(config.balanced[:1]) & (lines.region == line.region)
        ].iterrows():
            row |= (
                other[["scenario", "forecast_t", "harvest_t", "plausible"]].add_prefix("balanced_").to_dict()
            )
            row |= {
                "balanced_rho": other.mohn_rho,
                "balanced_p_below_cutoff": p_below_cutoff(other, other.harvest_t),
                "balanced_p_below_cutoff_advised": p_below_cutoff(other, line.harvest_t),
                "balanced_p_below_cutoff_unfished": p_below_cutoff(other, 0.0),
            }
        yield row
