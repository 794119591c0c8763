"""The states of a biological estimate: how far it can be relied on, and by which method it was made."""

from herring.states import Kind, Severity
from herring.tables import Row


class NoEstimate(Exception):
    """Raised when valid data cannot give an estimate. The message says why, and becomes the row's status."""


class Standing(Kind):
    """How far an estimate can be relied on."""

    OK = "ok"
    DOUBTFUL = "doubtful", Severity.NOTE
    NO_ESTIMATE = "no_estimate", Severity.NOTE


def standing(*remarks: object, estimated: bool = True) -> Row:
    """Return a row's `status` and `state`, from any reasons for doubt or for having no estimate."""
    state = Standing.DOUBTFUL if remarks else Standing.OK
    status = "; ".join(map(str, remarks)) or Standing.OK
    return {"status": status, "state": state if estimated else Standing.NO_ESTIMATE}


class Zone(Kind):
    """Where a stock stands against its reference points, in DFO's precautionary approach."""

    CRITICAL = "critical", Severity.NOTE, "below the limit reference point"
    CAUTIOUS = "cautious", Severity.NOTE, "between the limit reference point and the upper stock reference"
    HEALTHY = "healthy", Severity.FINE, "at or above the upper stock reference"


class Approach(Kind):
    """The methods of estimating unfished biomass from the base model."""

    BOOTSTRAP = "bootstrap"
    DYNAMIC_POOL = "dynamic_pool"


class Loss(Kind):
    """The two readings of what Ware's dynamic pool loses."""

    AS_DESCRIBED = "as_described", Severity.FINE, "spawn and mortality removed"
    NET_PRODUCTION = "net_production", Severity.FINE, "net production only"


class YearClasses(Kind):
    """The sets of year classes that a Ricker curve is fitted to."""

    ALL = "all"
    WITHOUT_CHOSEN = "without_chosen"
