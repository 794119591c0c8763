"""This module finds settings that disagree with one another, or have no effect on the run."""

from collections.abc import Iterator
from difflib import get_close_matches
from operator import attrgetter
from pathlib import Path

from herring.config.contradictions import hint
from herring.config.model import Model
from herring.config.plan import Config
from herring.config.regions import MAJOR_REGIONS, MINOR_REGIONS, canonical_region
from herring.config.sections import Settings
from herring.states import Kind, Part, Severity, State

EXAMPLE_SURVEY = "example_survey"
ASM_ONLY = ("spawn_weight", "catch_weight", "pool_from_age", "samples_without_catch", "sample_cap", "francis")
BASE_ONLY = ("intervals", "sensitivity")
"""Keys of `spawn` that describe the index and do not change it."""
CORRECTED = "corrected_index"


class Setting(Kind):
    """The remarks on settings that are legal, but may not do what the user meant."""

    STRAY_REGION = (
        "stray_region",
        Severity.WARNING,
        "`{place}` names {name}, which is not a region of this run, so the results do not use it. {remedy}",
    )
    NO_EFFECT = (
        "no_effect",
        Severity.WARNING,
        "{places:and:code} {places:has|have} no effect. {cause} The advice is the same without "
        "{places:it|them}, so remove {places:it|them} or mend the cause.",
    )
    LEFT_OUT = "scenario_left_out", Severity.NOTE, "The scenario `{name}` is left out. {cause}"
    CUTOFF_SCALE = (
        "cutoff_scale",
        Severity.NOTE,
        "The advice takes the dive q as {q:g}, which rescales the forecasts and not `advice.cutoffs_t`. "
        "DFO's Cutoffs were set with a dive q of 1.",
    )


class Why(Part):
    """The sentences that say why a setting does nothing, or what to do about a stray name."""

    NEAREST = "nearest", Severity.FINE, "Did you mean {name}?"
    CORRECT_IT = "correct_it", Severity.FINE, "Correct or remove it."
    SETS_ITS_OWN = (
        "sets_its_own",
        Severity.FINE,
        "The balanced model fits every age sample and sets its own weights.",
    )
    NOT_COMPUTED = (
        "not_computed",
        Severity.FINE,
        "The spawn index is read from your data and not computed from a survey database.",
    )
    CORRECTED_ALREADY = "corrected_already", Severity.FINE, "`spawn.method` is `corrected` already."
    BASE_ONLY = "base_only", Severity.FINE, "Only the base index gets that analysis."
    INDEX_GIVEN = "index_given", Severity.FINE, "`data.index` gives the spawn index."
    NONE_TRAWLED = "none_trawled", Severity.FINE, "No region of this run is in `advice.trawl.regions`."
    NO_TRAWL = (
        "no_trawl",
        Severity.FINE,
        "Neither `advice.trawl.series` nor `advice.trawl.tows` gives a trawl survey.",
    )
    OVERRIDDEN = (
        "overridden",
        Severity.FINE,
        "`advice.recruitment` sets the recruitment of every trawled region.",
    )
    NO_MINOR = "no_minor", Severity.FINE, "This run has no minor stock."
    NO_TABLE = "no_table", Severity.FINE, "There is no `{name}` table."
    NOT_FITTED = "not_fitted", Severity.FINE, "Only the stocks in `regions` are fitted."
    NO_DRAWS = "no_draws", Severity.FINE, "`posterior.draws` is 0."
    OWN_RATES = "own_rates", Severity.FINE, "Each stock's rule has a rate of its own, under `advice.rules`."


def cannot_differ(config: Config, *, has_survey: bool) -> State | None:
    """Return why the shipped `corrected_index` scenario would only repeat the base fits, or None.

    A user's own scenario always runs, as does one that sets the advice.
    """
    shipped = config.values["scenarios"].get(CORRECTED) == {"spawn": {"method": "corrected"}}
    if not shipped or config.advice.scenario == CORRECTED:
        return None
    if not has_survey:
        return Why.NOT_COMPUTED.state()
    return None if CORRECTED in config.spawns else Why.CORRECTED_ALREADY.state()


def routine_notes(config: Config, *, has_survey: bool) -> Iterator[State]:
    """Yield the notes on a scenario that is left out, and on a dive q that differs from the Cutoffs'."""
    if cause := cannot_differ(config, has_survey=has_survey):
        yield Setting.LEFT_OUT.state(name=CORRECTED, cause=cause)
    if (q := config.models[config.advice.scenario].dive_q) != 1 and config.advice.cutoffs_t:
        yield Setting.CUTOFF_SCALE.state(q=q)


def advice_faults(config: Config) -> Iterator[str]:
    """Yield the faults in the regions that `advice` names. It may name any of DFO's regions."""
    advice = config.advice
    known = list(dict.fromkeys([*config.regions, *MAJOR_REGIONS, *advice.cutoffs_t]))
    for place, names in (("recruitment", list(advice.recruitment)), ("trawl.regions", advice.trawl.regions)):
        for name in names:
            if name in config.minor_regions:
                yield f"`advice.{place}` names {name}, a minor stock, which has no forecast of recruits"
            elif name not in known:
                yield f"`advice.{place}` names {name}, which is not a region; {hint(name, known, 'regions')}"


def biology_faults(config: Config) -> Iterator[str]:
    """Yield the contradictions within the `biology` section."""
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
    """Return a warning for each name in a setting that is no region. DFO's regions always count as known."""
    known = _known(config)
    named = {
        "advice.cutoffs_t": list(config.advice.cutoffs_t),
        **{f"advice.rules.{name}.regions": rule.regions or [] for name, rule in config.advice.rules.items()},
        "biology.exclude_year_classes": list(config.biology.exclude_year_classes),
        "biology.pooled_regions": config.biology.pooled_regions or [],
        "posterior.catches_t": list(config.posterior.catches_t),
    }
    return [
        Setting.STRAY_REGION.state(place=place, name=name, remedy=_remedy(name, known))
        for place, names in named.items()
        for name in names
        if name not in known
    ]


def _remedy(name: str, known: list[str]) -> State:
    nearest = get_close_matches(name, known, n=1)
    return Why.NEAREST.state(name=nearest[0]) if nearest else Why.CORRECT_IT.state()


def idle_settings(config: Config, *, has_survey: bool) -> Iterator[State]:
    """Yield a warning for settings that the user has changed to no purpose. Shipped values get none."""
    for places, cause in _idle(config, has_survey):
        yield from _no_effect(places, cause)


def idle_in_model(model: Model) -> Iterator[State]:
    """Yield a warning for settings that a single fit, outside the workflow, does not use."""
    if model.kind == "balanced":
        changed = [name for name in ASM_ONLY if getattr(model, name) != getattr(Model, name)]
        yield from _no_effect(changed, Why.SETS_ITS_OWN.state())


def _no_effect(places: list[str], cause: State) -> Iterator[State]:
    if places:
        yield Setting.NO_EFFECT.state(places=places, cause=cause)


def _idle(config: Config, has_survey: bool) -> Iterator[tuple[list[str], State]]:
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
        yield places, Why.NOT_COMPUTED.state()
    for name, own in config.scenarios.items():
        keys = {key: f"scenarios.{name}.spawn.{key}" for key in own.get("spawn") or {}}
        if has_survey:
            yield [keys[key] for key in BASE_ONLY if key in keys], Why.BASE_ONLY.state()
        elif name != CORRECTED or not cannot_differ(config, has_survey=False):
            yield list(keys.values()), Why.NOT_COMPUTED.state()
    if data.index and data.survey and Path(data.survey).name != EXAMPLE_SURVEY:
        yield ["data.survey"], Why.INDEX_GIVEN.state()

    for name in config.balanced:
        yield (
            [f"scenarios.{name}.{key}" for key in config.scenarios[name] if key in ASM_ONLY],
            Why.SETS_ITS_OWN.state(),
        )

    trawl, places = advice.trawl, changed("advice.trawl")
    tables = [place for place in places if place != "advice.trawl.regions"]
    if not {*trawl.regions} & {*config.regions}:
        yield tables, Why.NONE_TRAWLED.state()
    elif not (trawl.series or trawl.tows or config.published):
        yield places, Why.NO_TRAWL.state()
    elif {*trawl.regions} & {*config.regions} <= {*advice.recruitment}:
        yield tables, Why.OVERRIDDEN.state()

    rules = [config.rule_of(region) for region in config.regions]
    rules += [rule for region in config.regions for rule in config.rules_of(region).values()]
    if not any(rule and rule.kind == "cutoff" for rule in rules):
        yield changed("advice", "harvest_rate"), Why.OWN_RATES.state()

    minor = advice.minor_stocks
    if not config.minor_regions:
        yield changed("advice.minor_stocks", "harvest_rate"), Why.NO_MINOR.state()
    if not minor.at_age:
        yield changed("advice.minor_stocks", "eggs_per_g"), Why.NO_TABLE.state(name="at_age")
    if not minor.ponds:
        yield changed("advice.minor_stocks", "closed_pond_t", "open_pond_t"), Why.NO_TABLE.state(name="ponds")

    # The major stocks' Cutoffs come with herring, and an unknown name is a stray region or a fault.
    known = _known(config)
    places = not_run("advice.cutoffs_t", [name for name in known if name not in MAJOR_REGIONS])
    places += not_run("advice.recruitment", list(advice.recruitment)) + not_run("posterior.catches_t", known)
    yield places, Why.NOT_FITTED.state()
    if config.posterior.draws == 0:
        yield changed("posterior", "catches_t"), Why.NO_DRAWS.state()


def _known(config: Config) -> list[str]:
    return [*config.regions, *MAJOR_REGIONS, *MINOR_REGIONS, *config.advice.minor_stocks.regions]
