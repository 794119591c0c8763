"""Define one fit of a model, with the separate facts that say whether to trust it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from herring.config.model import LOWEST_PLAUSIBLE_M, Model
from herring.models.cautions import Caution, Remarked, remarked
from herring.models.misfit import misfits
from herring.models.reconstruction import Reconstruction
from herring.models.year_classes import year_class_cautions
from herring.states import Kind, Severity, State, gravest, warnings_among
from herring.stock.data import Array, RegionData
from herring.stock.samples import Closure, dropped_closures

CONVERGED_GRADIENT = 1e-3


class Outcome(Kind):
    """The ways in which the search for a fit can end."""

    CONVERGED = "converged", Severity.FINE, "converged"
    NOT_CONVERGED = "not_converged", Severity.GRAVE, "not converged"
    FAILED = "failed", Severity.GRAVE, "failed"


class Doubt(Kind):
    """The warnings of a fit that gives no advice, or none that can be trusted."""

    NO_RESULT = (
        "no_result",
        Severity.GRAVE,
        "{region}'s fit did not converge, so it gives no estimates and no advice. The fit's status says "
        "why. Look into any warning on its data first.",
    )
    IMPLAUSIBLE = (
        "implausible",
        Severity.GRAVE,
        "{region}'s fit is implausible, as its natural mortality (M) of {m:.3g} is under {lowest:g}. Its "
        "biomass, and any advice from it, may be far wrong. Check the data, and compare the fit with another "
        "model's.",
    )


class Components(NamedTuple):
    """The objective's terms, with the penalty weights applied."""

    ages: float
    catch: float
    spawn: float
    priors: float


@dataclass(frozen=True, kw_only=True)
class Fit:
    """The outcome of fitting a model to a region.

    A fit that did not converge has no `stock`, so its estimates cannot be misused.
    """

    data: RegionData = field(repr=False)
    model: Model
    outcome: Outcome
    reason: str | None = None
    """Why the fit did not converge."""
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
    """(year,) The sd of log spawning biomass. Like `forecast_cv`, it comes only from some models."""
    data_states: tuple[State, ...] = field(default=(), repr=False)
    """What was said of the data and settings before fitting. A run keeps these in `notes` instead."""
    lowest_plausible_m: float = field(default=LOWEST_PLAUSIBLE_M, repr=False)
    """The lowest M that is plausible.

    Whoever opens the fit sets it. It is not stored, so that changing it refits nothing.
    """

    @property
    def converged(self) -> bool:
        return self.outcome is Outcome.CONVERGED

    @property
    def plausible(self) -> bool:
        """Whether the last year's M, which sets the forecast, is high enough as a mean over ages."""
        return self.stock is not None and self.stock.natural_mortality >= self.lowest_plausible_m

    @property
    def objective(self) -> float | None:
        """The value minimised, priors included."""
        return None if self.components is None else sum(self.components)

    @property
    def cautions(self) -> list[State]:
        """The doubts about how the fit was reached and about its year classes, which its status repeats."""
        return [each.state for each in self._remarked()]

    def _remarked(self) -> list[Remarked]:
        data = self.data
        dived = (data.spawn_index_t[data.years >= self.model.dive_from_year] > 0).any()
        holds = {
            Caution.UNSETTLED: not self.settled,
            Caution.NOT_POSITIVE_DEFINITE: self.positive_definite is False,
            Caution.AT_LIMIT: bool(self.at_limit),
            Caution.UNSCALED: self.converged and not (dived or data.catch_t.any()),
        }
        found = [remarked(kind, data.region, self.at_limit) for kind in holds if holds[kind]]
        return found if self.stock is None else [*found, *year_class_cautions(self.stock, self.model)]

    @property
    def warnings(self) -> tuple[State, ...]:
        """All the warnings on the data and on the fit, the gravest first."""
        region = self.data.region
        if self.stock is None:
            return warnings_among([Doubt.NO_RESULT.state(region), *self.data_states])
        own = [*self.cautions, *misfits(self.stock)]
        if not any(state.kind is Closure.DROPPED for state in self.data_states):
            own += dropped_closures(self.data, self.model)
        if not self.plausible:
            m, lowest = self.stock.natural_mortality, self.lowest_plausible_m
            own.append(Doubt.IMPLAUSIBLE.state(region, m=m, lowest=lowest))
        return warnings_among([*self.data_states, *own])

    @property
    def severity(self) -> Severity:
        """The gravest of the outcome and the cautions."""
        return max(self.outcome.severity, gravest(self.cautions))

    @property
    def remarks(self) -> str | None:
        """The reason and the cautions in words, if there are any."""
        return "; ".join(filter(None, [self.reason, *(each.remark for each in self._remarked())])) or None

    @property
    def status(self) -> str:
        """The outcome and the remarks in one line, as the table of fits gives them."""
        return ("; " if self.converged else ": ").join(filter(None, [self.outcome.wording, self.remarks]))
