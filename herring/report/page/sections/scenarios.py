"""Retrospective bias, and what each scenario does to it and to the advice."""

from dataclasses import asdict

import numpy as np
import pandas as pd

from herring.config.plan import BASE
from herring.diagnostics.tables import DEFINITION, HIGHEST_RHO
from herring.report import text
from herring.report.page.blocks import Blocks, Cell, Header, Paragraph, Point, Points, Table
from herring.report.results import RunResults

ANCHOR = "scenarios"


def _index_rmse(results: RunResults) -> pd.DataFrame:
    """The root mean square of ln(index / (q × spawning biomass)) in each scenario's fit to all years."""
    series = results.at_own_weights("series")
    rows = series[series.peel == 0]
    squares = np.log(rows.spawn_index_t / rows.predicted_index_t) ** 2
    return np.sqrt(squares.groupby([rows.scenario, rows.region]).mean()).rename("rmse").reset_index()


class Comparison:
    """Rho, peels used, harvest and fit to the index, each with scenarios as rows and regions as columns."""

    def __init__(self, results: RunResults) -> None:
        config = results.config
        self.models = config.models
        self.variants = [name for name in self.models if name != BASE]
        self.peels = len(config.peels) - 1

        def spread(rows: pd.DataFrame, column: str) -> pd.DataFrame:
            table = rows.pivot(index="scenario", columns="region", values=column)
            return table.reindex(index=list(self.models), columns=config.regions).astype(float)

        retrospective = results.at_own_weights("retrospective")
        self.rho, self.peels_used = spread(retrospective, "mohn_rho"), spread(retrospective, "peels_used")
        self.harvest_t = spread(results["advice_scenarios"], "harvest_t")
        self.seasons = results.advice.set_index("region").year.reindex(config.regions)
        self.index_rmse = spread(_index_rmse(results), "rmse")
        self.large = self.rho.loc[BASE][self.rho.loc[BASE].abs() > HIGHEST_RHO]
        # A scenario must not look good by failing in the region where it would do worst.
        compared = self.rho.dropna(axis=1, how="all").abs()
        self.worst = compared.max(axis=1, skipna=False).dropna()

    def changes(self, scenario: str) -> str:
        """How the scenario's model differs from the base model, in words."""
        base, own = asdict(self.models[BASE]), asdict(self.models[scenario])
        return (
            text.listed(_setting(key, value) for key, value in own.items() if value != base[key])
            or "no change"
        )

    def removes_most(self, scenario: str) -> bool:
        """Whether it more than halves the base model's mean |rho|, both where that is large and overall."""
        sizes = self.rho.loc[:, self.rho.loc[BASE].notna()].abs()
        means = (rows.mean(axis=1, skipna=False) for rows in (sizes, sizes[self.large.index]))
        return all(mean[scenario] < mean[BASE] / 2 for mean in means)

    def base_bias(self) -> str:
        """Empty unless the base model's rho is beyond the threshold somewhere."""
        large = self.large
        if large.empty:
            return ""
        where = text.listed(f"{region} ({text.fixed(value)})" for region, value in large.items())
        found = f"The base model's Mohn's rho for spawning biomass is beyond ±{HIGHEST_RHO} in {where}."
        for side, direction, error in ((large > 0, "down", "high"), (large < 0, "up", "low")):
            if side.any():
                place = "There" if side.all() else f"In {text.listed(large.index[side])}"
                found += (
                    f" {place}, later data have on average revised last-year biomass {direction}wards, so "
                    f"this year's may be too {error}."
                )
        return found

    def effect(self, scenario: str) -> str:
        removes = "It removes most of the bias." if self.removes_most(scenario) else ""
        parts = removes, self._on_rho(scenario), self._on_harvest(scenario) + self._on_index(scenario)
        return " ".join(filter(None, parts))

    def _on_index(self, scenario: str) -> str:
        """A model that all but passes through the index has a small rho whether or not the index is right."""
        base, own = self.index_rmse.loc[[BASE, scenario]].dropna(axis=1).mean(axis=1)
        if not (own < base / 2 and self.removes_most(scenario)):
            return ""
        return (
            f" It follows the spawn index far more closely (log residuals of {text.fixed(own)} against "
            f"{text.fixed(base)}), which leaves less to revise: its rho says little about whether it is "
            "right."
        )

    def _on_rho(self, scenario: str) -> str:
        both = self.rho.loc[[BASE, scenario]].dropna(axis=1).abs()
        if both.empty:
            return "It has no rho to compare with the base model's." if self.peels else ""
        before, after = map(text.fixed, both.mean(axis=1))
        where = "" if both.shape == (2, len(self.rho.columns)) else f" in {text.listed(both.columns)}"
        moves = f"stays at {after}" if before == after else f"goes from {before} to {after}"
        biased = self.rho.loc[scenario, self.large.index].dropna()
        there = text.listed(f"{text.fixed(value)} in {region}" for region, value in biased.items())
        found = f"Mean |rho|{where} {moves}, and the largest is {self._largest(scenario)}."
        return f"Its rho is {there}. {found}" if there else found

    def _largest(self, scenario: str) -> str:
        sizes = self.rho.loc[scenario].abs()
        used, run = int(self.peels_used.loc[scenario].sum()), self.peels * len(sizes)
        lost = f"; only {used} of {run} peels could be used" if used < run else ""
        return f"{text.fixed(sizes.max())} ({sizes.idxmax()}{lost})"

    def _on_harvest(self, scenario: str) -> str:
        both = self.harvest_t.loc[[BASE, scenario]].dropna(axis=1)
        if both.empty:
            return "It has no advice to compare with the base model's."
        seasons = self.by_season(both).values()
        return " ".join(self._harvest_moves(rows.loc[BASE], rows.loc[scenario]) for rows in seasons)

    def by_season(self, harvests: pd.DataFrame) -> dict[int, pd.DataFrame]:
        """The regions' columns by the season advised on, as harvests of different seasons have no sum."""
        seasons = self.seasons[harvests.columns]
        return {year: harvests[own.index] for year, own in seasons.groupby(seasons)}

    def _harvest_moves(self, base: pd.Series, own: pd.Series) -> str:
        where = (
            "The fitted regions' harvest"
            if len(base) == len(self.rho.columns)
            else f"Harvest in {text.listed(base.index)}"
        )
        before, after = text.tonnes(base.sum()), text.tonnes(own.sum())
        found = (
            f"{where} stays at {after} t" if before == after else f"{where} goes from {before} t to {after} t"
        )
        if before != after and base.sum() > 0:
            found += f" ({text.change(own.sum() / base.sum() - 1)})"
        flips = {"closes": (base > 0) & (own == 0), "opens": (base == 0) & (own > 0)}
        for verb, regions in flips.items():
            if regions.any():
                found += f", and the fishery {verb} in {text.listed(base.index[regions])}"
        return f"{found}."

    def best(self) -> str:
        """Which model has the smallest worst |rho|, if there are two to compare."""
        if len(self.worst) < 2:
            return ""
        name = self.worst.idxmin()
        within = self.worst[name] <= HIGHEST_RHO
        verdict = (
            f"That is within ±{HIGHEST_RHO} in every region that has a rho."
            if within
            else f"So no model run here is within ±{HIGHEST_RHO} in every region."
        )
        who = "The base model" if name == BASE else f"“{name}”"
        return f"{who} has the smallest worst-region |rho|, {self._largest(name)}. {verdict}"


def _setting(key: str, value: object) -> str:
    if key == "kind":
        return "estimated variances and an M that drifts"
    if key == "sample_cap" and value:
        return f"age samples capped at {value:g} fish"
    if key == "mortality_at_age" and value:
        return "its own schedule of M by age"
    if key == "francis" and value:
        return "Francis reweighting of age samples"
    if key.endswith("_weight"):
        return f"{key.replace('_', ' ')} {value:g}"
    return f"{key} = {'null' if value is None else str(value).lower()}"


def blocks(results: RunResults) -> Blocks:
    comparison = Comparison(results)
    has_rho = comparison.rho.notna().any(axis=None)
    if results.config.advice.scenario != BASE:
        yield Paragraph(
            f"The {results.fit_name}s set the advice. This section sets each scenario beside the base model."
        )
    if not comparison.peels:
        yield Paragraph("No peels were run, so retrospective bias is not measured.")
    elif comparison.rho.loc[BASE].isna().all():
        yield Paragraph(
            "The base model has no rho, which needs a converged fit to all years and a converged peel."
        )
    else:
        small = f"The base model's rho for spawning biomass is within ±{HIGHEST_RHO} wherever it has one."
        yield Paragraph(f"{comparison.base_bias() or small} {comparison.best()}")
    if not comparison.variants:
        yield Paragraph("No scenarios were run.")
    yield Points(
        [
            Point(f"“{name}”", f"has {comparison.changes(name)}. {comparison.effect(name)}")
            for name in comparison.variants
        ]
    )
    if has_rho:
        yield _rho_table(comparison)
    yield Paragraph(f"A peel is a fit with the last years of data removed. {DEFINITION}")
    if comparison.variants:
        yield _harvest_table(results, comparison)


def _rho_table(comparison: Comparison) -> Table:
    def cell(rho: float, used: float) -> Cell:
        if pd.isna(rho):
            return Cell(text.MISSING)
        short = f" ({used:.0f} of {comparison.peels})" if used < comparison.peels else ""
        return Cell(text.fixed(rho) + short, "look" if abs(rho) > HIGHEST_RHO else "pass")

    columns: dict[Header, list] = {"Scenario": list(comparison.models)}
    for region, rho in comparison.rho.items():
        columns["Mohn's rho", region] = list(map(cell, rho, comparison.peels_used[region]))
    columns["Worst |rho|"] = [text.fixed(comparison.worst.get(name)) for name in comparison.models]
    columns["Index residual"] = list(comparison.index_rmse.mean(axis=1, skipna=False).map(text.fixed))
    return Table(
        f"Mohn's rho for spawning biomass, over {text.counted(comparison.peels, 'peel')}",
        columns,
        f"Pass is within ±{HIGHEST_RHO}. Where some peels did not converge, brackets give the number used. "
        "The index residual is the root mean square of ln(observed / predicted), averaged over regions.",
    )


def _harvest_table(results: RunResults, comparison: Comparison) -> Table:
    levels = results["advice_scenarios"].set_index(["region", "scenario"]).recruitment
    columns: dict[Header, list] = {"Scenario": list(comparison.models)}
    for region, harvests in comparison.harvest_t.items():
        columns["Harvest (t), and the recruitment assumed", region] = [
            text.MISSING if pd.isna(tonnes) else f"{text.tonnes(tonnes)}\n{levels[region, name]}"
            for name, tonnes in harvests.items()
        ]
    seasons = comparison.by_season(comparison.harvest_t.dropna(axis=1, how="all"))
    for year, advised in seasons.items():
        title = f"Total for {year} (t)" if len(seasons) > 1 else "Total (t)"
        columns[title] = list(advised.sum(axis=1, skipna=False).map(text.tonnes))
    return Table(
        "Next season's harvest under each scenario",
        columns,
        f"Only the {results.fit_name}s set the advice. Every scenario keeps the rules and Cutoffs in force.",
    )
