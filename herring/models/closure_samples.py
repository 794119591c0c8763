"""Fit a stock again with a closure's dropped age samples, to show their effect."""

from collections.abc import Callable
from dataclasses import replace

from herring.models import estimator
from herring.models.fit import Fit
from herring.states import Part, Severity, State
from herring.stock.samples import Closure, dropped_closures


class WithSamples(Part):
    """These sentences follow the warning of dropped samples, and say what fitting them would give."""

    FORECAST = (
        "forecast_with_samples",
        Severity.FINE,
        "{state} With all samples fitted, the forecast with average recruitment is {other_t:,.0f} t instead "
        "of {own_t:,.0f} t.",
    )
    HARVEST = (
        "harvest_with_samples",
        Severity.FINE,
        "{state} With all samples fitted, the harvest is {other_t:,.0f} t instead of {own_t:,.0f} t.",
    )


def forecast_with_samples(fit: Fit) -> list[State]:
    """Return any warning of dropped samples, with the forecast that they would give."""
    return _compared(
        fit,
        WithSamples.FORECAST,
        lambda each: None if each.stock is None else each.stock.forecast.by_recruitment_t[1],
    )


def warnings_with_harvest(fit: Fit, harvest_of: Callable[[Fit], float | None]) -> list[State]:
    """Return a fit's warnings, where any that is about dropped samples gives the harvest with them."""
    compared = _compared(fit, WithSamples.HARVEST, harvest_of)
    return [compared[0] if compared and state.kind is Closure.DROPPED else state for state in fit.warnings]


def _compared(fit: Fit, frame: WithSamples, tonnes_of: Callable[[Fit], float | None]) -> list[State]:
    """Return the warnings of dropped samples, each with an amount as it would be if they were fitted.

    The list is empty if no samples were dropped, or if either fit gives no such amount.
    """
    dropped = dropped_closures(fit.data, fit.model)
    if not dropped or (own_t := tonnes_of(fit)) is None:
        return []
    other_t = tonnes_of(estimator.fit(fit.data, replace(fit.model, samples_without_catch="all")))
    return [] if other_t is None else [dropped[0].within(frame, own_t=own_t, other_t=other_t)]
