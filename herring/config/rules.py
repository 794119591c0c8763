"""The settings of a harvest rule. `herring.advice.harvest` holds the arithmetic."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Literal

from herring.config.types import Limits, Positive, Region, Share

RuleKind = Literal["no_fishing", "cutoff", "escapement", "hockey_stick"]
NEEDED: dict[RuleKind, tuple[str, ...]] = {
    "no_fishing": (),
    "cutoff": (),
    "escapement": ("rate", "share"),
    "hockey_stick": ("rate", "share", "upper_share"),
}
CUTOFF = "cutoff"
"""The name of the rule of the 2005 framework, which sets the harvest unless another is chosen."""
HARVEST_RATE = 0.2
"""The share of the forecast that the 2005 framework allows."""
LAST_CUTOFF_YEAR = 2017
"""DFO began to replace the Cutoff rule, stock by stock, with the data of the year after this."""


@dataclass(frozen=True)
class HarvestRule:
    """A harvest rule as the config gives it. The shares are of unfished spawning biomass."""

    kind: RuleKind
    rate: Share | None = None
    """The most that may be taken, as a share of the forecast.

    A Cutoff rule that has none takes `advice.harvest_rate`.
    """
    share: Share | None = None
    """The share of unfished biomass at or below which there is no fishing."""
    upper_share: Share | None = None
    """The share of unfished biomass at which a ramp reaches its full rate."""
    cap_t: Annotated[Positive, Limits(maximum=1e9)] | None = None
    regions: Annotated[list[Region], Limits(minItems=1)] | None = None
    """The stocks for which the rule is an option. None is every stock."""

    @property
    def in_shares(self) -> bool:
        """Whether the rule needs the stock's unfished biomass."""
        return "share" in NEEDED[self.kind]

    @property
    def fishes(self) -> bool:
        """Whether the rule ever allows a harvest."""
        return self.kind != "no_fishing" and self.rate != 0

    def faults(self) -> Iterator[str]:
        """Yield a message for each key that is missing, out of place, or at odds with another."""
        needed = NEEDED[self.kind]
        fishing = () if self.kind == "no_fishing" else ("rate", "cap_t", *needed)
        for key in ("rate", "share", "upper_share", "cap_t"):
            if getattr(self, key) is None and key in needed:
                yield f"a rule of kind {self.kind} needs `{key}`"
            elif getattr(self, key) is not None and key not in fishing:
                yield f"a rule of kind {self.kind} takes no `{key}`"
        if self.share is not None and self.upper_share is not None and self.upper_share <= self.share:
            yield "`upper_share` must be above `share`"

    def for_stock(
        self, name: str, cutoff_t: float | None = None, harvest_rate: float = HARVEST_RATE
    ) -> "StockRule":
        """Return this rule as one stock applies it. `harvest_rate` is for a Cutoff rule with no rate."""
        usual_rate = harvest_rate if self.kind == "cutoff" else 0.0
        rate = usual_rate if self.rate is None else self.rate
        return StockRule(
            self.kind,
            share=self.share,
            upper_share=self.upper_share,
            cap_t=self.cap_t,
            rate=rate,
            name=name,
            cutoff_t=cutoff_t,
        )


@dataclass(frozen=True, kw_only=True)
class StockRule(HarvestRule):
    """A named rule as it applies to one stock, with its rate and that stock's Cutoff filled in."""

    rate: float = 0.0
    name: str
    cutoff_t: float | None = None
    """The stock's Cutoff. Only a Cutoff rule needs it, but under any rule it helps choose ASM recruitment."""

    @property
    def complete(self) -> bool:
        """Whether the rule can give a harvest, which a Cutoff rule cannot without a Cutoff."""
        return self.kind != "cutoff" or self.cutoff_t is not None

    @property
    def description(self) -> str:
        """The rule in words, such as "a ramp from 0.3 to 0.6 of unfished biomass, to 14%"."""
        rate = f"{100 * self.rate:g}%"
        match self.kind:
            case "no_fishing":
                return "no fishing"
            case "cutoff":
                words = f"{rate} of the forecast, leaving at least the Cutoff"
            case "escapement":
                words = f"{rate} of the forecast, leaving at least {self.share:g} of unfished biomass"
            case "hockey_stick":
                words = f"a ramp from {self.share:g} to {self.upper_share:g} of unfished biomass, to {rate}"
        return words if self.cap_t is None else f"{words}, with a cap of {self.cap_t:,.10g} t"


def ramp(rate: float, share: float = 0.3, cap_t: float | None = None) -> HarvestRule:
    """Return a ramp that reaches `rate` at 0.6 of unfished biomass, as all of DFO's do."""
    return HarvestRule("hockey_stick", rate=rate, share=share, upper_share=0.6, cap_t=cap_t)


def escapement(rate: float, share: float) -> HarvestRule:
    """Return a rule that takes up to `rate`, and leaves at least `share` of unfished biomass."""
    return HarvestRule("escapement", rate=rate, share=share)


STANDARD_RULES = {
    "no_fishing": HarvestRule("no_fishing"),
    CUTOFF: HarvestRule("cutoff"),
    "escapement_30_10": escapement(0.1, 0.3),
    "ramp_30_60_10": ramp(0.1),
}
"""The rules that every config has, unless it lists `evaluation.rules` of its own."""
