"""Settings that are each legal, but disagree with one another or have no effect on the run."""

from collections.abc import Iterator
from difflib import get_close_matches
from operator import attrgetter
from pathlib import Path

from herring.config.model import Model
from herring.config.plan import Config
from herring.config.regions import MAJOR_REGIONS, MINOR_REGIONS, canonical_region
from herring.config.sections import Settings
from herring.states import Kind, Severity, State
from herring.text import listed

EXAMPLE_SURVEY = "example_survey"
ASM_ONLY = ("spawn_weight", "catch_weight", "pool_from_age", "samples_without_catch", "sample_cap", "francis")
SETS_ITS_OWN = "the balanced model fits every age sample and sets its own weights"
BASE_ONLY = ("intervals", "sensitivity")
"""Keys of `spawn` that describe the index and do not change it."""
CORRECTED = "corrected_index"
NOT_COMPUTED = "the spawn index is read from your data and not computed from a survey database"


class Setting(Kind):
    STRAY_REGION = (
        "stray_region",
        Severity.WARNING,
        "`{place}` names {name}, which is not a region of this run, so it is unused.{hint}",
    )
    NO_EFFECT = "no_effect", Severity.WARNING, "{places} {have} no effect, as {cause}."
    LEFT_OUT = "scenario_left_out", Severity.NOTE, "The scenario `{name}` is left out, as {cause}."
    CUTOFF_SCALE = (
        "cutoff_scale",
        Severity.NOTE,
        "The advice takes the dive q as {q:g}, which rescales the forecasts and not `advice.cutoffs_t`. "
        "DFO's Cutoffs were set with a dive q of 1.",
    )


def cannot_differ(config: Config, *, has_survey: bool) -> str | None:
    """Why the corrected index that comes with herring would only repeat the base's fits, if it would.

    A user's own scenario always runs, as does one that sets the advice.
    """
    shipped = config.values["scenarios"].get(CORRECTED) == {"spawn": {"method": "corrected"}}
    if not shipped or config.advice.scenario == CORRECTED:
        return None
    if not has_survey:
        return NOT_COMPUTED
    return None if CORRECTED in config.spawns else "`spawn.method` is `corrected` already"


def routine_notes(config: Config, *, has_survey: bool) -> Iterator[State]:
    if cause := cannot_differ(config, has_survey=has_survey):
        yield Setting.LEFT_OUT.state(name=CORRECTED, cause=cause)
    if (q := config.models[config.advice.scenario].dive_q) != 1 and config.advice.cutoffs_t:
        yield Setting.CUTOFF_SCALE.state(q=q)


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
                choices = f"the regions are {', '.join(config.regions)}"
                hint = f"did you mean {nearest[0]}?" if nearest else choices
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
    known = _known(config)
    named = {
        "advice.cutoffs_t": list(config.advice.cutoffs_t),
        **{f"advice.rules.{name}.regions": rule.regions or [] for name, rule in config.advice.rules.items()},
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


def idle_settings(config: Config, *, has_survey: bool) -> Iterator[State]:
    """Settings that the user has changed to no purpose. Those that come with herring are never named."""
    for places, cause in _idle(config, has_survey):
        yield from _no_effect(places, cause)


def idle_in_model(model: Model) -> Iterator[State]:
    """The same for one fit outside the workflow."""
    if model.kind == "balanced":
        changed = [name for name in ASM_ONLY if getattr(model, name) != getattr(Model, name)]
        yield from _no_effect(changed, SETS_ITS_OWN)


def _no_effect(places: list[str], cause: str) -> Iterator[State]:
    if places:
        names = listed(f"`{place}`" for place in places)
        yield Setting.NO_EFFECT.state(places=names, have="have" if places[1:] else "has", cause=cause)


def _idle(config: Config, has_survey: bool) -> Iterator[tuple[list[str], str]]:
    data, advice, defaults = config.data, config.advice, Settings(regions=[])

    def changed(section: str, *keys: str) -> list[str]:
        own, default = (vars(attrgetter(section)(each)) for each in (config, defaults))
        return [f"{section}.{key}" for key in keys or own if own[key] != default[key]]

    def not_run(place: str, known: list[str]) -> list[str]:
        names = attrgetter(place)(config)
        return [f"{place}.{name}" for name in names if name in known and name not in config.regions]

    if not has_survey:
        # With the bootstrap or the sensitivity turned off, the user expects nothing of them.
        # Released configs spell out the method and the width factors, which the user did not choose.
        unchosen = (None, "none")
        places = [place for place in changed("spawn") if attrgetter(place)(config) not in unchosen]
        places = [place for place in places if (place, config.spawn.method) != ("spawn.method", "script")]
        yield places, NOT_COMPUTED
    for name, own in config.scenarios.items():
        keys = {key: f"scenarios.{name}.spawn.{key}" for key in own.get("spawn") or {}}
        if has_survey:
            yield [keys[key] for key in BASE_ONLY if key in keys], "only the base index gets that analysis"
        elif name != CORRECTED or not cannot_differ(config, has_survey=False):
            yield list(keys.values()), f"{NOT_COMPUTED}, so that scenario fits the same index as the base"
    if data.index and data.survey and Path(data.survey).name != EXAMPLE_SURVEY:
        yield ["data.survey"], "`data.index` gives the spawn index"

    for name in config.balanced:
        yield [f"scenarios.{name}.{key}" for key in config.scenarios[name] if key in ASM_ONLY], SETS_ITS_OWN

    trawl, places = advice.trawl, changed("advice.trawl")
    tables = [place for place in places if place != "advice.trawl.regions"]
    if not {*trawl.regions} & {*config.regions}:
        yield tables, "no region of this run is in `advice.trawl.regions`"
    elif not (trawl.series or trawl.tows or config.published):
        yield places, "neither `advice.trawl.series` nor `advice.trawl.tows` gives a trawl survey"
    elif {*trawl.regions} & {*config.regions} <= {*advice.recruitment}:
        yield tables, "`advice.recruitment` sets the recruitment of every trawled region"

    minor = advice.minor_stocks
    if not config.minor_regions:
        yield changed("advice.minor_stocks", "harvest_rate"), "this run has no minor stock"
    if not minor.at_age:
        yield changed("advice.minor_stocks", "eggs_per_g"), "there is no `at_age` table"
    if not minor.ponds:
        yield changed("advice.minor_stocks", "closed_pond_t", "open_pond_t"), "there is no `ponds` table"

    # The major stocks' Cutoffs come with herring, and an unknown name is a stray region or a fault.
    known = _known(config)
    places = not_run("advice.cutoffs_t", [name for name in known if name not in MAJOR_REGIONS])
    places += not_run("advice.recruitment", list(advice.recruitment)) + not_run("posterior.catches_t", known)
    yield places, "only the stocks in `regions` are fitted"
    if config.posterior.draws == 0:
        yield changed("posterior", "catches_t"), "`posterior.draws` is 0"


def _known(config: Config) -> list[str]:
    return [*config.regions, *MAJOR_REGIONS, *MINOR_REGIONS, *config.advice.minor_stocks.regions]
