"""The harvest rule (Schweigert 2004, section 4.3)."""

from herring.advice.states import Limit

HARVEST_RATE = 0.2


def harvest_t(forecast_t: float, cutoff_t: float, rate: float = HARVEST_RATE) -> float:
    """H = max(0, min(rate × B, B − Cutoff))"""
    return max(0.0, min(rate * forecast_t, forecast_t - cutoff_t))


def limited_by(forecast_t: float, cutoff_t: float, rate: float = HARVEST_RATE) -> Limit:
    if forecast_t <= cutoff_t:
        return Limit.CLOSED
    return Limit.CUTOFF if forecast_t - cutoff_t < rate * forecast_t else Limit.RATE
