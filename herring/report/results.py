"""The results of a run, arranged for the report's sections and figures to look up."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import PurePosixPath

import pandas as pd

from herring.config.plan import BASE, Config, called, slug
from herring.config.regions import full_name
from herring.config.rules import LAST_CUTOFF_YEAR, StockRule
from herring.diagnostics.states import Diagnostic
from herring.files.parquet import Provenance
from herring.models.tables import WEIGHTS
from herring.report.closed_loop import RuleVerdict, verdicts_of
from herring.tables import TWIN

STEPS = {"weights": "reading the data", "fits": "fitting", "advice": "the advice"}
"""The steps that lead to the advice, by the name of a table that each writes."""
MADE_BY_A_RUN = ("inputs", "tables", "spawn", "fits", "parts", "prepared", "evaluation")


def users_files(stamps: Collection[Provenance]) -> list[tuple[str, str]]:
    """List the name and hash of each input that no run made. A file that changed mid-run comes twice."""
    pairs = dict.fromkeys(pair for each in stamps for pair in each.inputs.items())
    paths = {name: PurePosixPath(name) for name, _ in pairs}
    # The folder may have moved since, so its old name is taken from a path that is surely in it.
    homes = {path.parents[1] for path in paths.values() if path.parts[-2:] == ("inputs", "catch.parquet")}
    own = [home / name for home in homes for name in MADE_BY_A_RUN]
    return [(name, digest) for name, digest in pairs if not any(map(paths[name].is_relative_to, own))]


def selected_advice(rows: pd.DataFrame) -> pd.DataFrame:
    """Reduce the `advice` table to a row for each stock: the selected one, or one that says why none is."""
    chosen = rows.sort_values("selected", ascending=False, kind="stable").drop_duplicates("region")
    chosen = chosen.sort_index()
    # Without a Cutoff there are three forecasts, and nothing chooses among them.
    return chosen.assign(
        recruitment=chosen.recruitment.where(chosen.selected),
        forecast_t=chosen.forecast_t.where(chosen.selected),
    )


@dataclass(frozen=True)
class RunResults:
    """The settings of a run, and its result tables and their provenance by name."""

    config: Config
    tables: Mapping[str, pd.DataFrame]
    provenance: Mapping[str, Provenance]

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self.tables[name]

    @property
    def has_survey(self) -> bool:
        """Whether the run computed the spawn index from a survey database."""
        return "spawn_by_year" in self.tables

    @property
    def synthetic(self) -> bool:
        """Whether the spawn index comes from a synthetic survey."""
        return self.has_survey and bool(self.provenance["spawn_by_year"].settings.get("synthetic"))

    @property
    def fit_name(self) -> str:
        """What a sentence calls the fit that sets the advice, such as 'base fit' or 'balanced fit'."""
        scenario = self.config.advice.scenario
        return (
            "balanced fit" if self.balanced and len(self.config.balanced) == 1 else f"{called(scenario)} fit"
        )

    @property
    def balanced(self) -> bool:
        """Whether the balanced model sets the advice. Otherwise the ASM does."""
        return self.config.advice.scenario in self.config.balanced

    @property
    def uses_cutoffs(self) -> bool:
        """Whether a Cutoff rule is chosen for any fitted stock."""
        return any(region.uses_cutoff for region in self.regions)

    @property
    def cutoff_replaced(self) -> bool:
        """Whether the data run into the years in which DFO has replaced the Cutoff rule."""
        return any(region.fit.last_year > LAST_CUTOFF_YEAR for region in self.regions)

    @property
    def failed_in_simulation(self) -> list[str]:
        """The stocks whose chosen rule allows a harvest, but clearly failed a current closed-loop test."""
        if "evaluation" not in self.tables:
            return []
        options, tested = self["harvest_options"], self["evaluation"]
        fished = options.loc[options.chosen & (options.harvest_t > 0), ["region", "rule"]]
        return list(fished.merge(tested[verdicts_of(tested) == RuleVerdict.FAILS]).region.unique())

    @cached_property
    def regions(self) -> list["Region"]:
        """The fitted regions, under the scenario that sets the advice."""
        return [Region(self, code, self.config.advice.scenario) for code in self.config.regions]

    @cached_property
    def advice(self) -> pd.DataFrame:
        """The advice, with one row for each stock, minor ones included."""
        return selected_advice(self["advice"])

    def at_own_weights(self, name: str) -> pd.DataFrame:
        """Return the rows of a table of fits in which each scenario has its own weights, leaving out the
        grid.
        """
        own = [(each, model.spawn_weight, model.catch_weight) for each, model in self.config.models.items()]
        return pd.DataFrame(own, columns=["scenario", "spawn_weight", "catch_weight"]).merge(self[name])


@dataclass(frozen=True)
class Region:
    """One fitted region's rows of the results, under one scenario that has diagnostics."""

    results: RunResults
    code: str
    scenario: str

    def __getitem__(self, name: str) -> pd.DataFrame:
        if (twin := self.results.tables.get(f"{name}{TWIN}")) is None:
            return self._own(self.results[name])
        return self._own(twin[twin.scenario == self.scenario])

    def under(self, scenario: str) -> "Region":
        """Return the same region under another scenario."""
        return replace(self, scenario=scenario)

    def _own(self, table: pd.DataFrame) -> pd.DataFrame:
        return table[table.region == self.code]

    @property
    def balanced(self) -> bool:
        """Whether the scenario is of the balanced model."""
        return self.scenario in self.results.config.balanced

    @property
    def name(self) -> str:
        """The region's full name."""
        return full_name(self.code)

    @property
    def anchor(self) -> str:
        """The id of the region's section of the page."""
        return f"region-{slug(self.code)}"

    @property
    def cutoff_t(self) -> float | None:
        """The stock's Cutoff in the settings, whether or not its rule uses it."""
        return self.results.config.advice.cutoffs_t.get(self.code)

    @cached_property
    def rule(self) -> StockRule | None:
        """The rule that sets the stock's harvest, if one is chosen."""
        return self.results.config.rule_of(self.code)

    @property
    def uses_cutoff(self) -> bool:
        """Whether the stock's chosen rule is a Cutoff rule."""
        return self.rule is not None and self.rule.kind == "cutoff"

    @property
    def has_levels(self) -> bool:
        """Whether the forecast assumes poor, average or good recruitment, and not the model's own."""
        return self.uses_cutoff or not self.balanced

    @cached_property
    def status(self) -> pd.Series:
        """The stock's row of `reference_points`, which is all NaN without a balanced model."""
        return self._row_of("reference_points")

    @cached_property
    def risks(self) -> pd.Series:
        """The stock's row of `advice_risks`, which is all NaN if it has no advice."""
        return self._row_of("advice_risks")

    def _row_of(self, name: str) -> pd.Series:
        rows = self[name]
        return rows.iloc[0] if len(rows) else pd.Series(float("nan"), rows.columns)

    @property
    def in_range(self) -> pd.DataFrame:
        """The rows of `fits` in the weight grid that are sound enough to enter a range of results."""
        return self.grid("fits").merge(self.grid("fit_screening").query("in_range")[list(WEIGHTS)])

    @cached_property
    def fit(self) -> pd.Series:
        """The row of the `fits` table for the fit to all years."""
        fits = self.at_own_weights("fits")
        return fits[(fits.scenario == self.scenario) & (fits.peel == 0)].iloc[0]

    @cached_property
    def advice(self) -> pd.Series:
        """The region's row of the advice."""
        return self._own(self.results.advice).iloc[0]

    @property
    def last_catch_t(self) -> float:
        """The catch of all fisheries in the last year of the data."""
        catch = self["catch"]
        return catch.catch_t[catch.year == self.fit.last_year].sum()

    @cached_property
    def trajectories(self) -> pd.DataFrame:
        """The yearly series of every converged peel of every scenario."""
        return self.at_own_weights("series").dropna(subset="spawning_biomass_t")

    @cached_property
    def series(self) -> pd.DataFrame:
        """The yearly series of the fit to all years, which has no rows if the fit did not converge."""
        rows = self.trajectories
        return rows[(rows.scenario == self.scenario) & (rows.peel == 0)]

    def at_own_weights(self, name: str) -> pd.DataFrame:
        """Return the region's rows of a table of fits, leaving out the weight grid."""
        return self._own(self.results.at_own_weights(name))

    def grid(self, name: str) -> pd.DataFrame:
        """Return a table's rows for the base model fitted to all years, at every pair of weights."""
        rows = self[name]
        return rows[(rows.scenario == BASE) & (rows.get("peel", 0) == 0)]

    def check(self, code: Diagnostic) -> float:
        """Return the value of a diagnostic, or NaN if it was not made."""
        rows = self["diagnostics"]
        return rows.value[rows.code == code].max()
