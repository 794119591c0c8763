"""The choices that define one version of the model."""

import math
from dataclasses import dataclass

from herring.asm.data import AGES
from herring.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Model:
    """The defaults are the 2003 assessment's. A penalty weight is 1 / (2σ²)."""

    spawn_weight: float = 100.0
    catch_weight: float = 100.0
    dive_from_year: int = 1988
    """q is estimated before this year and is 1 from it on."""
    pool_from_age: int = 6
    """Ages from this one up are one bin of each age sample. 9 pools nothing."""
    estimate_exponent: bool = False
    """Estimate ω of the gillnet selectivity, which is otherwise 1."""
    mortality_at_age: tuple[float, ...] | None = None
    """M for ages 1+ to 9++. Only its shape counts if `estimate_mortality`. None is one M for all ages."""
    estimate_mortality: bool = True
    sample_cap: float | None = None
    """Scale each larger age sample down to this many fish."""
    francis: bool = False
    """Scale each fishery's age samples to the scatter in their mean ages (Francis 2011, TA1.8)."""
    max_steps: int = 500
    """The optimiser gives up after this many."""

    def __post_init__(self) -> None:
        schedule = self.mortality_at_age
        if schedule is not None:
            if len(schedule) != AGES or not all(map(_positive, schedule)):
                raise InputError(f"mortality_at_age must be {AGES} positive rates, for ages 1+ to 9++")
            object.__setattr__(self, "mortality_at_age", tuple(map(float, schedule)))
        elif not self.estimate_mortality:
            raise InputError("with estimate_mortality off, mortality_at_age must give the fixed rates")
        for name in ("spawn_weight", "catch_weight", "sample_cap"):
            value = getattr(self, name)
            if value is not None:
                if not _positive(value):
                    raise InputError(f"{name} must be a positive number, not {value}")
                object.__setattr__(self, name, float(value))
        if not 2 <= self.pool_from_age <= AGES:
            raise InputError(f"pool_from_age must be from 2 to {AGES}, not {self.pool_from_age}")


def _positive(value: float) -> bool:
    return math.isfinite(value) and value > 0
