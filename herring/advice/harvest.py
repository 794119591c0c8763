"""The harvest rule (Schweigert 2004, section 4.3)."""

from herring.states import Kind, Severity

HARVEST_RATE = 0.2


class Limit(Kind):
    """The part of the rule that sets the harvest."""

    RATE = "rate", Severity.FINE, "{rate} of the forecast"
    CUTOFF = "cutoff", Severity.NOTE, "held to the forecast less the Cutoff"
    CLOSED = "closed", Severity.NOTE, "not above the Cutoff"


def harvest_t(forecast_t: float, cutoff_t: float, rate: float = HARVEST_RATE) -> float:
    """H = max(0, min(rate × B, B − Cutoff))"""
    return max(0.0, min(rate * forecast_t, forecast_t - cutoff_t))


def limited_by(forecast_t: float, cutoff_t: float, rate: float = HARVEST_RATE) -> Limit:
    if forecast_t <= cutoff_t:
        return Limit.CLOSED
    return Limit.CUTOFF if forecast_t - cutoff_t < rate * forecast_t else Limit.RATE
