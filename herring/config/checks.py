"""Settings that are each legal, but disagree with one another or name no region of the run."""

from collections.abc import Iterator
from difflib import get_close_matches

from herring.config.plan import Config
from herring.config.regions import MAJOR_REGIONS, MINOR_REGIONS, canonical_region
from herring.states import Kind, Severity, State


class Setting(Kind):
    STRAY_REGION = (
        "stray_region",
        Severity.WARNING,
        "`{place}` names {name}, which is not a region of this run, so it is unused.{hint}",
    )


def advice_faults(config: Config) -> Iterator[str]:
    """A known region that this run leaves out is no fault."""
    advice = config.advice
    known = list(dict.fromkeys([*config.regions, *MAJOR_REGIONS, *advice.cutoffs_t]))
    for place, names in (("recruitment", list(advice.recruitment)), ("trawl.regions", advice.trawl.regions)):
        for name in names:
            if name in config.minor_regions:
                yield f"`advice.{place}` names {name}, a minor stock, which has no forecast of recruits"
            elif name not in known:
                nearest = get_close_matches(name, known, n=1, cutoff=0.5)
                listed = f"the regions are {', '.join(config.regions)}"
                hint = f"did you mean {nearest[0]}?" if nearest else listed
                yield f"`advice.{place}` names {name}, which is not a region; {hint}"


def biology_faults(config: Config) -> Iterator[str]:
    biology = config.biology
    first, last = biology.first_year, biology.last_year
    if first is not None and last is not None and first > last:
        yield f"`biology.first_year` ({first}) is after `biology.last_year` ({last})"
    if bool(biology.sample_dates) != bool(biology.spawn_dates):
        yield "`biology.sample_dates` and `biology.spawn_dates` are compared, so give both or neither"
    as_typed = [canonical_region(name) for name in config.values["biology"]["exclude_year_classes"]]
    for region in sorted({region for region in as_typed if as_typed.count(region) > 1}):
        yield f"`biology.exclude_year_classes` names {region} twice"


def stray_regions(config: Config) -> list[State]:
    """Settings that name no region, and so do nothing. DFO's regions always count as known."""
    known = [*config.regions, *MAJOR_REGIONS, *MINOR_REGIONS, *config.advice.minor_stocks.regions]
    named = {
        "advice.cutoffs_t": list(config.advice.cutoffs_t),
        "biology.exclude_year_classes": list(config.biology.exclude_year_classes),
        "biology.pooled_regions": config.biology.pooled_regions or [],
        "posterior.catches_t": list(config.posterior.catches_t),
    }
    return [
        Setting.STRAY_REGION.state(
            place=place,
            name=name,
            hint="".join(f" Did you mean {each}?" for each in get_close_matches(name, known, n=1)),
        )
        for place, names in named.items()
        for name in names
        if name not in known
    ]
