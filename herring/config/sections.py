"""Every setting, with its type, limits and default. config/config.yaml says what each one means."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from herring.config.evaluation import Evaluation
from herring.config.model import LOWEST_PLAUSIBLE_M, Model
from herring.config.rules import CUTOFF, HARVEST_RATE, HarvestRule
from herring.config.types import (
    Changes,
    FileName,
    Flag,
    Limits,
    Location,
    Name,
    Positive,
    Region,
    Seed,
    Share,
)

BASE = "base"
"""The name that the `model` section goes by among the scenarios."""
Level = Literal["poor", "average", "good"]
LanguageCode = Literal["en", "fr"]
Year = Annotated[int, Limits(minimum=0, maximum=9999)]
Fraction = Annotated[float, Limits(exclusiveMinimum=0, exclusiveMaximum=1)]
Weights = Annotated[list[Annotated[Positive, Limits(maximum=1e9)]], Limits(minItems=1, uniqueItems=True)]
Tonnes = Annotated[float, Limits(minimum=0, maximum=1e9)]
Count = Annotated[int, Limits(minimum=0, maximum=10_000)]
Draws = Annotated[int, Limits(minimum=0, maximum=50_000)]


@dataclass(frozen=True)
class Data:
    """The `data` section: where the inputs are."""

    assessment: Location | dict[Region, Location] | None = None
    survey: Location | None = None
    index: Location | None = None
    published: Location = "data/published"


@dataclass(frozen=True)
class WidthCorrection:
    """A factor on the widths of understory spawn, for some years and regions."""

    first_year: int
    last_year: int
    factor: Positive
    regions: list[Region] = field(default_factory=list)


@dataclass(frozen=True)
class Intervals:
    """The settings of the bootstrap that gives the spawn index its intervals."""

    replicates: Annotated[int, Limits(minimum=100, maximum=20_000), Flag("of the bootstrap", "N")] = 1000
    confidence: Annotated[Fraction, Flag("of the intervals", "P")] = 0.95
    seed: Annotated[int, Limits(minimum=0), Flag("of the bootstrap", "N")] = 1


@dataclass(frozen=True)
class Spawn:
    """The `spawn` section: how the spawn index is computed from a survey database."""

    years: Annotated[list[Year], Limits(minItems=2, maxItems=2)] | None = None
    method: Annotated[
        Literal["script", "corrected", "package"] | None,
        Flag(
            "script gives the numbers of DFO's SpawnIndex.R of 2018, package those of its present R package, "
            "and corrected mends their faults (default: package for a survey in its layout, or else script)"
        ),
    ] = None
    regions: Annotated[list[Region], Limits(minItems=1)] | None = None
    region_codes: dict[Region, Annotated[int, Limits(minimum=1)]] = field(default_factory=dict)
    width_factors: Literal["none", "script", "package"] | list[WidthCorrection] | None = None
    understory_equation: Annotated[Literal[2005, 2004], Flag("the year of the equation")] = 2005
    all_quadrat_sizes: Annotated[bool, Flag("accept 0.25 and 1 m² quadrats as well as 0.5")] = False
    macrocystis_by_transect: Annotated[bool, Flag("average eggs per plant over transects (2004)")] = False
    parameters: dict[str, float] = field(default_factory=dict)
    intervals: Intervals | None = Intervals()
    sensitivity: Fraction | None = 0.1


@dataclass(frozen=True, kw_only=True)
class Scenario(Model):
    """The keys that a scenario may change. This is only a schema, as a scenario holds just those it names."""

    spawn: Annotated[dict[str, Any], Changes(Spawn)] = field(default_factory=dict)


@dataclass(frozen=True)
class Trawl:
    """The settings and tables of the summer trawl survey's forecast of recruits."""

    regions: list[Region] = field(default_factory=lambda: ["SoG", "WCVI"])
    calibration: Literal["recorded", "fit"] = "recorded"
    series: FileName | None = None
    observed: FileName | None = None
    tows: FileName | None = None
    lengths: FileName | None = None
    age_length_key: FileName | None = None


@dataclass(frozen=True)
class MinorStocks:
    """The settings for stocks whose harvest is a share of the last survey, with no model."""

    regions: list[Region] = field(default_factory=lambda: ["A27", "A2W"])
    harvest_rate: Share = 0.1
    at_age: FileName | None = None
    eggs_per_g: Annotated[Positive, Limits(maximum=1e6)] = 100
    ponds: FileName | None = None
    closed_pond_t: Annotated[Tonnes, Limits(maximum=1e6)] = 91
    open_pond_t: Annotated[Tonnes, Limits(maximum=1e6)] = 32


@dataclass(frozen=True)
class UpperReference:
    """A stock's upper reference: a share of its mean spawning biomass in a productive period."""

    first_year: Year
    last_year: Year
    share: Annotated[Positive, Limits(maximum=2)] = 1.0

    def within(self, years: Iterable[int]) -> bool:
        """Return whether data of these years cover the whole period."""
        return {self.first_year, self.last_year} <= {*years}


@dataclass(frozen=True)
class Advice:
    """The `advice` section: which fit and which rules set the harvest."""

    scenario: Name = BASE
    rules: dict[Name, HarvestRule] = field(default_factory=dict)
    rule: Name | dict[Region, Name] = CUTOFF
    default_rule: Name | None = None
    upper_reference: dict[Region, UpperReference] = field(default_factory=dict)
    harvest_rate: Share = HARVEST_RATE
    cutoffs_t: dict[Region, Tonnes] = field(default_factory=dict)
    recruitment: dict[Region, Level] = field(default_factory=dict)
    trawl: Trawl = Trawl()
    minor_stocks: MinorStocks = MinorStocks()

    def table_paths(self) -> dict[str, str]:
        """Return the optional tables that the user has named, by their keys."""
        names = ("series", "observed", "tows", "lengths", "age_length_key", "ponds", "at_age")
        given = vars(self.trawl) | vars(self.minor_stocks)
        return {name: given[name] for name in names if given[name]}


@dataclass(frozen=True)
class Biology:
    """The `biology` section: the studies of productivity and natural mortality."""

    cutoff_fraction: Annotated[Positive, Limits(maximum=1)] = 0.25
    spawn_fraction: Annotated[float, Limits(minimum=0, exclusiveMaximum=1)] = 0.23
    recruits_at: Literal["prefishery", "season_start"] = "prefishery"
    exclude_year_classes: dict[Region, list[Year]] = field(default_factory=dict)
    replicates: Annotated[int, Limits(minimum=100, maximum=100_000)] = 10_000
    seed: Annotated[int, Limits(minimum=0)] = 1997
    first_year: int | None = None
    last_year: int | None = None
    pooled_regions: list[Region] | None = None
    sample_dates: FileName | None = None
    spawn_dates: FileName | None = None
    covariates: FileName | None = None

    def table_paths(self) -> dict[str, str]:
        """Return the optional tables that the user has named, by their keys."""
        names = ("sample_dates", "spawn_dates", "covariates")
        return {name: path for name in names if (path := getattr(self, name))}


@dataclass(frozen=True)
class Diagnostics:
    """The `diagnostics` section: the checks on the fits."""

    seed: Seed = 2003
    jitter_starts: Count = 20
    jitter_sd: Annotated[Positive, Limits(maximum=5)] = 0.5
    self_test_replicates: Count = 50
    lowest_plausible_m: Annotated[
        float, Limits(minimum=0, maximum=2), Flag("a fit with a lower M is marked implausible", "M")
    ] = LOWEST_PLAUSIBLE_M


@dataclass(frozen=True)
class Posterior:
    """The `posterior` section: the sampler and the decision table."""

    seed: Seed = 2003
    chains: Annotated[int, Limits(minimum=2, maximum=16)] = 4
    tune: Annotated[int, Limits(minimum=20, maximum=20_000)] = 200
    draws: Annotated[Draws, Limits(**{"not": {"minimum": 1, "maximum": 19}})] = 500
    most_draws: Draws = 3000
    most_evaluations: Annotated[int, Limits(minimum=1000, maximum=100_000_000)] = 48_000
    catches_t: dict[
        Region, Annotated[list[Annotated[float, Limits(minimum=0)]], Limits(minItems=1, maxItems=1000)]
    ] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The whole config file."""

    title: str = "Pacific herring stock assessment"
    # Snakemake would read braces as wildcards.
    results: Annotated[Location, Limits(pattern="^[^{}]+$")] = "results"
    languages: Annotated[list[LanguageCode], Limits(minItems=1, uniqueItems=True)] = field(
        default_factory=lambda: ["en", "fr"]
    )
    regions: Annotated[list[Region], Limits(minItems=1)]
    peels: Annotated[list[Annotated[int, Limits(minimum=0)]], Limits(minItems=1, uniqueItems=True)] = field(
        default_factory=lambda: [0]
    )
    spawn_weights: Weights = field(default_factory=lambda: [100])
    catch_weights: Weights = field(default_factory=lambda: [100])
    data: Data = Data()
    model: Model = field(default_factory=Model)
    scenarios: dict[Name, Annotated[dict[str, Any], Changes(Scenario)]] = field(default_factory=dict)
    spawn: Spawn = Spawn()
    advice: Advice = Advice()
    biology: Biology = Biology()
    diagnostics: Diagnostics = Diagnostics()
    posterior: Posterior = Posterior()
    evaluation: Evaluation = field(default_factory=Evaluation)
