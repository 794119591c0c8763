"""One fit of a model, and the separate facts that say whether to trust it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from herring.config.model import LOWEST_PLAUSIBLE_M, Model
from herring.models.reconstruction import Reconstruction
from herring.models.year_classes import year_class_cautions
from herring.states import Kind, Severity, State, gravest, warnings_among
from herring.stock.data import Array, RegionData

CONVERGED_GRADIENT = 1e-3


class Outcome(Kind):
    CONVERGED = "converged", Severity.FINE, "converged"
    NOT_CONVERGED = "not_converged", Severity.GRAVE, "not converged"
    FAILED = "failed", Severity.GRAVE, "failed"


class Caution(Kind):
    UNSETTLED = "unsettled", Severity.WARNING, "the Francis weights had not settled"
    NOT_POSITIVE_DEFINITE = "not_positive_definite", Severity.WARNING, "the Hessian is not positive definite"
    AT_LIMIT = "at_limit", Severity.WARNING, "at a limit: {limits}"
    UNSCALED = (
        "unscaled",
        Severity.WARNING,
        "with no catch and no dive survey nothing sets the stock's size, so q rests on its prior of 1",
    )


class Doubt(Kind):
    NO_RESULT = (
        "no_result",
        Severity.GRAVE,
        "{region}'s fit did not converge ({why}), so it gives no estimates and no advice.",
    )
    IMPLAUSIBLE = (
        "implausible",
        Severity.GRAVE,
        "{region}'s fit is implausible, as its M of {m:.3g} is under {lowest:g}. Its biomass, and any advice "
        "from it, may be far wrong.",
    )


class Components(NamedTuple):
    """The objective's terms, with the penalty weights applied."""

    ages: float
    catch: float
    spawn: float
    priors: float


@dataclass(frozen=True, kw_only=True)
class Fit:
    """The outcome of a fit. One that did not converge has no `stock`, so it cannot be misused."""

    data: RegionData = field(repr=False)
    model: Model
    outcome: Outcome
    reason: str | None = None
    """Why it did not converge."""
    stock: Reconstruction | None = field(default=None, repr=False)
    components: Components | None = None
    max_gradient: float | None = None
    positive_definite: bool | None = None
    at_limit: tuple[str, ...] = ()
    settled: bool = True
    """Whether the reweighting of the data, if there is any, came to rest."""
    steps: int = 0
    parameters: Array | None = field(default=None, repr=False)
    sample_scale: Array | None = field(default=None, repr=False)
    """(fishery,) the factors on the age samples' sizes that reweighting chose."""
    variances: dict[str, float] = field(default_factory=dict, repr=False)
    """The sds and sample caps of a model that estimates them, by their column names."""
    forecast_cv: float | None = field(default=None, repr=False)
    spawning_biomass_cv: Array | None = field(default=None, repr=False)
    """(year,) Like `forecast_cv`, the sd of the logarithm, from a model that gives it with every fit."""
    data_states: tuple[State, ...] = field(default=(), repr=False)
    """What was said of the data and settings before fitting. A run keeps these in `notes` instead."""
    lowest_plausible_m: float = field(default=LOWEST_PLAUSIBLE_M, repr=False)
    """Set by whoever opens the fit. It is not stored, so that changing it refits nothing."""

    @property
    def converged(self) -> bool:
        return self.outcome is Outcome.CONVERGED

    @property
    def plausible(self) -> bool:
        """Judged by the last year's M, which carries the forecast, as a mean over ages."""
        return self.stock is not None and self.stock.natural_mortality >= self.lowest_plausible_m

    @property
    def objective(self) -> float | None:
        """The value minimised, priors included."""
        return None if self.components is None else sum(self.components)

    @property
    def cautions(self) -> list[State]:
        data = self.data
        dived = (data.spawn_index_t[data.years >= self.model.dive_from_year] > 0).any()
        holds = {
            Caution.UNSETTLED: not self.settled,
            Caution.NOT_POSITIVE_DEFINITE: self.positive_definite is False,
            Caution.AT_LIMIT: bool(self.at_limit),
            Caution.UNSCALED: self.converged and not (dived or data.catch_t.any()),
        }
        found = [kind.state(data.region, limits=", ".join(self.at_limit)) for kind in holds if holds[kind]]
        return found + ([] if self.stock is None else year_class_cautions(self.stock, self.model))

    @property
    def warnings(self) -> tuple[State, ...]:
        """Those on the data and on the fit, the gravest first."""
        region = self.data.region
        if not self.converged:
            return warnings_among([Doubt.NO_RESULT.state(region, why=self.remarks), *self.data_states])
        lead = f"{region}'s fit converged with a caution: "
        own = [each._replace(text=f"{lead}{each}.") for each in self.cautions]
        if self.stock is not None and not self.plausible:
            m, lowest = self.stock.natural_mortality, self.lowest_plausible_m
            own.append(Doubt.IMPLAUSIBLE.state(region, m=m, lowest=lowest))
        return warnings_among([*self.data_states, *own])

    @property
    def severity(self) -> Severity:
        return max(self.outcome.severity, gravest(self.cautions))

    @property
    def remarks(self) -> str | None:
        """The reason and the cautions in words, if there are any."""
        return "; ".join(map(str, filter(None, [self.reason, *self.cautions]))) or None

    @property
    def status(self) -> str:
        return ("; " if self.converged else ": ").join(filter(None, [self.outcome.wording, self.remarks]))
