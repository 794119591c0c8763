"""The settings of the closed-loop test of harvest rules. config/config.yaml says what each one means."""

from dataclasses import dataclass, field
from typing import Annotated, Literal, get_args

from herring.config.rules import STANDARD_RULES, HarvestRule
from herring.config.types import Limits, Name, Positive, Region, Seed, Share

OperatingModel = Literal["recent", "returning", "depensatory"]


@dataclass(frozen=True)
class Tune:
    """A named rule, and the rates at which to try it in search of the highest safe one."""

    rule: Name
    rates: Annotated[list[Share], Limits(minItems=1, maxItems=100, uniqueItems=True)]


@dataclass(frozen=True)
class Evaluation:
    """The `evaluation` section of the config."""

    regions: Annotated[list[Region], Limits(minItems=1)] | None = None
    operating_models: Annotated[list[OperatingModel], Limits(minItems=1, uniqueItems=True)] = field(
        default_factory=lambda: list(get_args(OperatingModel))
    )
    rules: dict[Name, HarvestRule] = field(default_factory=STANDARD_RULES.copy)
    years: Annotated[int, Limits(minimum=2, maximum=100)] = 15
    replicates: Annotated[int, Limits(minimum=2, maximum=10_000)] = 50
    replicates_per_job: Annotated[int, Limits(minimum=1, maximum=1000)] = 10
    seed: Seed = 2018
    perfect_knowledge: bool = True
    largest_f: Annotated[Positive, Limits(maximum=10)] = 1.5
    lowest_p_above_limit: Share = 0.75
    highest_catch_variability: Positive = 0.25
    lowest_p_above_upper_reference: Share = 0.5
    variances_every: Annotated[int, Limits(minimum=1, maximum=100)] = 5
    tune: Tune | None = None

    @property
    def blocks(self) -> list[range]:
        """The replicates of each job."""
        every, size = range(self.replicates), self.replicates_per_job
        return [every[first : first + size] for first in every[::size]]
