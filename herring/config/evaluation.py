"""The settings of the closed-loop test of harvest rules. config/config.yaml says what each one means."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Annotated, Literal, get_args

from herring.config.types import Limits, Name, Positive, Region, Seed, Share

OperatingModel = Literal["recent", "returning", "depensatory"]
RuleKind = Literal["no_fishing", "cutoff", "escapement", "hockey_stick"]
NEEDED: dict[RuleKind, tuple[str, ...]] = {
    "no_fishing": (),
    "cutoff": (),
    "escapement": ("rate", "share"),
    "hockey_stick": ("rate", "share", "upper_share"),
}


@dataclass(frozen=True)
class HarvestRule:
    """The shares are of unfished biomass. The `cutoff` rule with no rate takes `advice.harvest_rate`."""

    kind: RuleKind
    rate: Share | None = None
    share: Share | None = None
    upper_share: Share | None = None
    cap_t: Annotated[Positive, Limits(maximum=1e9)] | None = None

    def faults(self) -> Iterator[str]:
        needed = NEEDED[self.kind]
        allowed = ("kind",) if self.kind == "no_fishing" else ("kind", "rate", "cap_t", *needed)
        for key, value in vars(self).items():
            if value is None and key in needed:
                yield f"a rule of kind {self.kind} needs `{key}`"
            elif value is not None and key not in allowed:
                yield f"a rule of kind {self.kind} takes no `{key}`"
        if self.share is not None and self.upper_share is not None and self.upper_share <= self.share:
            yield "`upper_share` must be above `share`"


@dataclass(frozen=True)
class Evaluation:
    regions: Annotated[list[Region], Limits(minItems=1)] | None = None
    operating_models: Annotated[list[OperatingModel], Limits(minItems=1, uniqueItems=True)] = field(
        default_factory=lambda: list(get_args(OperatingModel))
    )
    rules: dict[Name, HarvestRule] = field(
        default_factory=lambda: {
            "no_fishing": HarvestRule("no_fishing"),
            "cutoff": HarvestRule("cutoff"),
            "escapement_30_10": HarvestRule("escapement", rate=0.1, share=0.3),
            "ramp_30_60_10": HarvestRule("hockey_stick", rate=0.1, share=0.3, upper_share=0.6),
        }
    )
    years: Annotated[int, Limits(minimum=2, maximum=100)] = 15
    replicates: Annotated[int, Limits(minimum=2, maximum=10_000)] = 50
    replicates_per_job: Annotated[int, Limits(minimum=1, maximum=1000)] = 10
    seed: Seed = 2018
    perfect_knowledge: bool = True
    largest_f: Annotated[Positive, Limits(maximum=10)] = 1.5
    lowest_p_above_limit: Share = 0.75
    highest_catch_variability: Positive = 0.25

    @property
    def blocks(self) -> list[range]:
        """The replicates of each job."""
        every, size = range(self.replicates), self.replicates_per_job
        return [every[first : first + size] for first in every[::size]]
