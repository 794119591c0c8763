"""The closed loop: forecast, set the quota, fish, survey and sample, refit, and so on each year."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from herring.config.evaluation import Evaluation, HarvestRule, OperatingModel
from herring.config.plan import Config
from herring.errors import InputError
from herring.evaluation.assessment import Assessment
from herring.evaluation.operating import Chance, Future, generators
from herring.evaluation.practice import Practice, recent_effort
from herring.evaluation.rules import References, quota_t
from herring.evaluation.tables import Knowledge
from herring.models.fit import Fit
from herring.models.optimum import reopen
from herring.models.projection import draw_stock
from herring.models.stock_recruit import fit_curve
from herring.tables import Row

Assessments = dict[tuple[float, ...], Assessment]
"""One future's, by the quotas that led to each. Rules that have set the same quotas have the same data."""


def simulate(
    balanced_fit: Fit, advising_fit: Fit, config: Config, operating_model: OperatingModel, replicates: range
) -> list[Row]:
    """The rows of `evaluation_years`. Those of a replicate and rule depend on no other that is run."""
    loop, optimum = Loop.of(balanced_fit, advising_fit, config), reopen(balanced_fit)
    data, settings, rows = balanced_fit.data, config.evaluation, []
    for replicate in replicates:
        of_past, of_future = generators(settings.seed, data.region, replicate)
        chances = [Chance.draw(of_future, data) for _ in range(settings.years)]
        future = Future(draw_stock(optimum, of_past), operating_model, chances)
        case = {"region": data.region, "operating_model": operating_model, "replicate": replicate}
        rows += [case | row for row in loop.every_rule(future)]
    return rows


@dataclass(frozen=True)
class Loop:
    """What is the same in all of a region's replicates."""

    settings: Evaluation
    references: References
    practice: Practice
    first: Assessment

    @classmethod
    def of(cls, balanced_fit: Fit, advising_fit: Fit, config: Config) -> "Loop":
        region, advice = balanced_fit.data.region, config.advice
        cannot = f"{region}'s harvest rules cannot be tested, as"
        if balanced_fit.model.kind != "balanced":
            raise InputError(f"{cannot} the true stocks must be drawn from a balanced fit")
        if balanced_fit.stock is None or not advising_fit.converged:
            raise InputError(f"{cannot} its balanced fit or the one that sets its advice did not converge")
        if not np.array_equal(balanced_fit.data.years, advising_fit.data.years):
            raise InputError(
                f"{cannot} its balanced fit and the one that sets its advice differ in their years"
            )
        if region not in advice.cutoffs_t:
            raise InputError(f"{cannot} it has no Cutoff in `advice.cutoffs_t`")
        if (found := fit_curve(balanced_fit.stock)) is None:
            raise InputError(f"{cannot} its balanced fit gives no unfished biomass")
        return cls(
            config.evaluation,
            References(advice.cutoffs_t[region], advice.harvest_rate, found.curve.unfished_biomass_t),
            Practice.of(advising_fit.data, balanced_fit.data),
            Assessment.real(advising_fit, advice),
        )

    def every_rule(self, future: Future) -> Iterator[Row]:
        assessments: Assessments = {(): self.first}
        for name, rule in self.settings.rules.items():
            for knowledge in Knowledge if self.settings.perfect_knowledge else [Knowledge.ASSESSED]:
                refits = knowledge is Knowledge.ASSESSED and rule.kind != "no_fishing"
                case = {"rule": name, "knowledge": knowledge.value}
                yield from (case | row for row in self.follow(future, rule, assessments if refits else None))

    def follow(self, future: Future, rule: HarvestRule, assessments: Assessments | None) -> Iterator[Row]:
        """A row for each year. Without `assessments`, the rule is given the true biomass."""
        true, practice, effort = future.stock, self.practice, recent_effort(future.stock.fishing)
        stock, spawning_t = true.past, list(true.past.spawning_biomass_t)
        quotas: tuple[float, ...] = ()
        for ahead, chance in enumerate(future.chances):
            season = true.season(stock, future.conditions(ahead, spawning_t))
            assessment = None if assessments is None else assessments[quotas]
            given_t = season.prefishery_biomass_t if assessment is None else assessment.forecast_t
            quotas += (quota_t(rule, given_t, self.references),)
            stock = season.fished(quotas[-1], effort, self.settings.largest_f)
            spawning_t.append(stock.spawning_biomass_t[0])
            yield {
                "year": stock.data.last_year,
                "spawning_biomass_t": spawning_t[-1],
                "prefishery_biomass_t": season.prefishery_biomass_t,
                "forecast_t": None if rule.kind == "no_fishing" else given_t,
                "quota_t": quotas[-1],
                "catch_t": (stock.catch_millions @ future.weight_g).sum(),
                "limit_t": future.limit_t,
                "fit_failed": assessment is not None and assessment.failed,
            }
            # No quota follows from the last year's data.
            if assessments and assessment and quotas not in assessments and len(quotas) < len(future.chances):
                seen = true.observed(stock, practice.fish_to_age(quotas[-1] * effort > 0), chance.sampling)
                assessments[quotas] = assessment.updated(practice.recorded(seen), future.weight_g)
