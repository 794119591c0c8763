"""Run the closed loop: set a quota, fish, survey and sample the stock, assess it, and so on each year."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from herring.advice.adviser import Adviser
from herring.advice.forecasts import unfished_biomass_t
from herring.advice.harvest import harvest_t
from herring.advice.states import Basis
from herring.config.evaluation import Evaluation, OperatingModel
from herring.config.rules import HarvestRule, StockRule
from herring.errors import InputError
from herring.evaluation.assessment import Assessment
from herring.evaluation.operating import Chance, Future, generators
from herring.evaluation.practice import Practice, recent_effort
from herring.evaluation.tables import Knowledge
from herring.models.fit import Fit
from herring.models.optimum import Optimum, reopen
from herring.models.projection import Season, TrueStock, draw_stock
from herring.tables import Row

Assessments = dict[tuple[float, ...], Assessment]
"""The assessments made in one simulated future, keyed by the quotas set so far.

Rules that have set the same quotas have led to the same data, so they share a fit.
"""
NO_FISHING = HarvestRule("no_fishing").for_stock("no_fishing")


def true_stock(optimum: Optimum, seed: int, replicate: int) -> TrueStock:
    """Draw a replicate's stock from a balanced fit. It is the same under every rule and operating model."""
    return draw_stock(optimum, generators(seed, optimum.fit.data.region, replicate)[0])


@dataclass(frozen=True)
class Loop:
    """The closed loop of one region. It holds what is the same in all of that region's replicates."""

    settings: Evaluation
    optimum: Optimum
    """The balanced fit from which the true stocks are drawn."""
    practice: Practice
    first: Assessment
    """The real assessment, which sets the first quota."""

    @classmethod
    def of(cls, balanced_fit: Fit, advising_fit: Fit, adviser: Adviser, settings: Evaluation) -> "Loop":
        """Set up a region's loop from its two real fits, which may be the same one, and the real adviser."""
        cannot = f"{balanced_fit.data.region}'s harvest rules cannot be tested, as"
        if balanced_fit.model.kind != "balanced":
            raise InputError(f"{cannot} the true stocks must be drawn from a balanced fit")
        if not (balanced_fit.converged and advising_fit.converged):
            raise InputError(f"{cannot} its balanced fit or the one that sets its advice did not converge")
        if not np.array_equal(balanced_fit.data.years, advising_fit.data.years):
            raise InputError(
                f"{cannot} its balanced fit and the one that sets its advice differ in their years"
            )
        if (unfished_t := unfished_biomass_t(balanced_fit)) is None:
            raise InputError(f"{cannot} its balanced fit gives no unfished biomass")
        first = Assessment(adviser, advising_fit.data, advising_fit, unfished_t)
        return cls(settings, reopen(balanced_fit), Practice.of(advising_fit.data, balanced_fit.data), first)

    def simulate(
        self, rules: Iterable[StockRule], operating_model: OperatingModel, replicates: range
    ) -> list[Row]:
        """Return the rows of `evaluation_years`. Those of a replicate and rule depend on no other."""
        rules, rows = list(rules), []
        for replicate in replicates:
            case = {"region": self.first.data.region, "operating_model": operating_model}
            future = self.future(operating_model, replicate)
            rows += [case | {"replicate": replicate} | row for row in self.every_rule(future, rules)]
        return rows

    def future(self, operating_model: OperatingModel, replicate: int) -> Future:
        """Draw one replicate's stock and all the chance events of its future."""
        data, settings = self.optimum.fit.data, self.settings
        random = generators(settings.seed, data.region, replicate)[1]
        chances = [Chance.draw(random, data) for _ in range(settings.years)]
        return Future(true_stock(self.optimum, settings.seed, replicate), operating_model, chances)

    def every_rule(self, future: Future, rules: Iterable[StockRule]) -> Iterator[Row]:
        """Yield the years of one future under each rule, each beside the same year with no fishing."""
        assessments: Assessments = {(): self.first}
        unfished = list(self.follow(future, NO_FISHING, None))
        for rule in rules:
            for knowledge in Knowledge if self.settings.perfect_knowledge else [Knowledge.ASSESSED]:
                known = assessments if knowledge is Knowledge.ASSESSED else None
                years = self.follow(future, rule, known) if rule.fishes else unfished
                case = {"rule": rule.name, "knowledge": knowledge.value}
                for year, closed in zip(years, unfished, strict=True):
                    yield case | year | {"no_fishing_biomass_t": closed["spawning_biomass_t"]}

    def follow(self, future: Future, rule: StockRule, assessments: Assessments | None) -> Iterator[Row]:
        """Yield each year of one future under one rule. Without `assessments`, the rule knows the truth."""
        true, practice, effort = future.stock, self.practice, recent_effort(future.stock.fishing)
        stock, spawning_t = true.past, list(true.past.spawning_biomass_t)
        quotas: tuple[float, ...] = ()
        advice = self.first.advice(rule)
        if advice is None:
            raise InputError(
                f"the rule {rule.name} gives {stock.data.region} no advice, so it cannot be tested"
            )
        of_spawners = advice["rule"] == Basis.MODEL
        for ahead, chance in enumerate(future.chances):
            season = true.season(stock, future.conditions(ahead, spawning_t))
            if assessments is None:
                latest: Row | None = _true_advice(rule, season, true, of_spawners=of_spawners)
            else:
                latest = assessments[quotas].advice(rule)
            advice = latest or advice
            quotas += (advice["harvest_t"],)
            stock = season.fished(quotas[-1], effort, self.settings.largest_f)
            spawning_t.append(stock.spawning_biomass_t[0])
            yield {
                "year": stock.data.last_year,
                "spawning_biomass_t": spawning_t[-1],
                "prefishery_biomass_t": season.prefishery_biomass_t,
                "forecast_t": advice["forecast_t"] if rule.fishes else None,
                "unfished_biomass_t": advice["unfished_biomass_t"] if rule.in_shares else None,
                "quota_t": quotas[-1],
                "catch_t": (stock.catch_millions @ future.weight_g).sum(),
                "limit_t": future.limit_t,
                "fit_failed": latest is None,
                "expected_index_t": stock.predicted_index_t[0] * practice.index_factor,
                "index_cv": true.index_sd(stock.data.last_year),
            }
            # No quota follows from the last year's data.
            if assessments and quotas not in assessments and len(quotas) < len(future.chances):
                seen = true.observed(stock, practice.fish_to_age(quotas[-1] * effort > 0), chance.sampling)
                hold = len(quotas) % self.settings.variances_every != 0
                assessments[quotas] = assessments[quotas[:-1]].updated(
                    practice.recorded(seen), future.weight_g, hold_variances=hold
                )


def _true_advice(rule: StockRule, season: Season, true: TrueStock, *, of_spawners: bool) -> Row:
    """Return the advice that a faultless assessment would give.

    The real one forecasts either the spawners with no fishing, or the biomass before the fishery.
    """
    biomass_t = season.unfished.spawning_biomass_t[0] if of_spawners else season.prefishery_biomass_t
    unfished_t = true.curve.unfished_biomass_t
    quota_t = harvest_t(rule, biomass_t, unfished_t)
    return {"forecast_t": biomass_t, "unfished_biomass_t": unfished_t, "harvest_t": quota_t}
