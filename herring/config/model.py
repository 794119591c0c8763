"""Define the choices that make one version of the model."""

import math
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal, Self, get_args

from herring.config.types import Flag, Limits, Positive
from herring.errors import InputError

AGES = 9
"""The age classes are 1+ to 9++. Class j+ is at index j − 1, so the recruits (2+) are at index 1."""
LOWEST_PLAUSIBLE_M = 0.1
"""The default of `diagnostics.lowest_plausible_m`. It is no part of a `Model`, as it changes no fit."""


class Unstated(int):
    """A default year that nobody chose, so the data's own year may replace it."""

    def __deepcopy__(self, memo: object) -> int:
        """Copy the year as a plain number, so that `dataclasses.asdict` gives what YAML and R can take."""
        return int(self)


USUAL_DIVE_YEAR = Unstated(1988)
DIVE_Q_RANGE = 0.05, 20.0
"""The range of a sensible dive q. A survey may see more spawn than is there, but 75 must be a percentage."""
ModelKind = Literal["asm", "balanced"]
SamplesWithoutCatch = Literal["recent", "all", "none"]


@dataclass(frozen=True, kw_only=True)
class Model:
    """The settings of a model.

    The defaults are those of the 2003 assessment. A penalty weight is 1 / (2σ²), where σ is the standard
    deviation of the log of that kind of data.
    """

    kind: Annotated[
        ModelKind, Flag("asm takes the weights as given; balanced estimates them", name="model")
    ] = "asm"
    spawn_weight: Annotated[Positive, Flag("the penalty weight on the spawn index, 1 / (2σ²)", "W")] = 100.0
    catch_weight: Annotated[Positive, Flag("the penalty weight on total catch, 1 / (2σ²)", "W")] = 100.0
    dive_from_year: Annotated[
        int,
        Limits(type=["integer", "null"], default=None),
        Flag("q is --dive-q from this year on (default: as in a .dat file, else 1988)", "YEAR"),
    ] = USUAL_DIVE_YEAR
    dive_q: Annotated[
        float,
        Limits(minimum=DIVE_Q_RANGE[0], maximum=DIVE_Q_RANGE[1]),
        Flag("the share of the spawn that dive surveys see", "Q"),
    ] = 1.0
    pool_from_age: Annotated[
        int, Limits(minimum=2, maximum=AGES), Flag("ages from this one up are one bin of a sample", "AGE")
    ] = 6
    estimate_exponent: Annotated[bool, Flag("estimate ω of the gillnet selectivity")] = False
    mortality_at_age: Annotated[
        tuple[Positive, ...] | None, Flag("the shape of M, as nine rates for ages 1+ to 9++", "M", count=AGES)
    ] = None
    estimate_mortality: Annotated[
        bool, Flag("take --mortality-at-age as given, level and all", name="fixed_mortality")
    ] = True
    samples_without_catch: Annotated[
        SamplesWithoutCatch,
        Flag("which age samples to fit where there was no catch; recent is after the last sampled catch"),
    ] = "recent"
    sample_cap: Annotated[Positive | None, Flag("scale larger age samples down to N fish", "N")] = None
    francis: Annotated[bool, Flag("reweight the age samples by Francis's (2011) method")] = False
    max_steps: Annotated[
        int, Limits(minimum=0, maximum=100_000), Flag("the optimiser gives up after this many", "N")
    ] = 500

    def __post_init__(self) -> None:
        if self.kind not in get_args(ModelKind):
            raise InputError(f"kind must be asm or balanced, not {self.kind!r}")
        if self.dive_from_year is None:
            object.__setattr__(self, "dive_from_year", USUAL_DIVE_YEAR)
        schedule = self.mortality_at_age
        if schedule is not None:
            if len(schedule) != AGES or not all(map(_positive, schedule)):
                raise InputError(f"mortality_at_age must be {AGES} positive rates, for ages 1+ to 9++")
            object.__setattr__(self, "mortality_at_age", tuple(map(float, schedule)))
        elif not self.estimate_mortality:
            raise InputError("with estimate_mortality off, mortality_at_age must give the fixed rates")
        for name in ("spawn_weight", "catch_weight", "dive_q", "sample_cap"):
            value = getattr(self, name)
            if value is not None:
                if not _positive(value):
                    raise InputError(f"{name} must be a positive number, not {value}")
                object.__setattr__(self, name, float(value))
        if not DIVE_Q_RANGE[0] <= self.dive_q <= DIVE_Q_RANGE[1]:
            raise InputError(
                "dive_q is a share, from {:g} to {:g}, not {:g}".format(*DIVE_Q_RANGE, self.dive_q)
            )
        if not 2 <= self.pool_from_age <= AGES:
            raise InputError(f"pool_from_age must be from 2 to {AGES}, not {self.pool_from_age}")
        if self.samples_without_catch not in get_args(SamplesWithoutCatch):
            raise InputError(
                f"samples_without_catch must be recent, all or none, not {self.samples_without_catch!r}"
            )

    def __eq__(self, other: object) -> bool:
        """Two models are equal if they fit alike, so an unstated dive year differs from a chosen 1988."""
        return self.values() == other.values() if isinstance(other, Model) else NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(vars(self).values()))

    def __deepcopy__(self, memo: object) -> Self:
        """Return the model itself. It cannot change, and a copy of its parts would fix an unstated year."""
        return self

    def for_data(self, first_dive_year: int | None) -> Self:
        """Return this model with the data's own first dive year, unless a year was chosen."""
        unstated = isinstance(self.dive_from_year, Unstated)
        if unstated and first_dive_year and first_dive_year != self.dive_from_year:
            return replace(self, dive_from_year=int(first_dive_year))
        return self

    def values(self) -> dict[str, Any]:
        """Return the settings as JSON holds them. `Model(**values)` gives this model again."""
        return {
            name: None if isinstance(value, Unstated) else list(value) if isinstance(value, tuple) else value
            for name, value in vars(self).items()
        }


def _positive(value: float) -> bool:
    return math.isfinite(value) and value > 0
