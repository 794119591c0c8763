"""Settings that are each legal, but cannot stand together. Any of them stops the run."""

from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any

from herring.config.model import Model
from herring.config.plan import BASE, Config, of_model
from herring.config.regions import FULL_NAMES, MAJOR_REGIONS, canonical_region, match_region
from herring.config.rules import STANDARD_RULES, HarvestRule
from herring.errors import InputError

Values = dict[str, Any]


def contradictions(settings: Values) -> Iterator[str]:
    """Yield a message for each contradiction among settings that have passed the schema."""
    regions = [canonical_region(region) for region in settings["regions"]]
    for region in sorted({region for region in regions if regions.count(region) > 1}):
        yield f"`regions` names {region} twice"
    scenarios = settings["scenarios"]
    if BASE in scenarios:
        yield f"`scenarios.{BASE}`: that name is taken by the weight grid; change `model` instead"
    if (kind := settings["model"]["kind"]) != "asm":
        yield (
            f"`model.kind` must be asm, as the weight grid varies its weights; add a scenario of kind {kind} "
            "and name it in `advice.scenario`"
        )
    running = [BASE, *(name for name, changes in scenarios.items() if changes is not None)]
    if (name := settings["advice"]["scenario"]) not in running:
        why = f"which `scenarios.{name}: null` turns off" if name in scenarios else "which is not a scenario"
        yield f"`advice.scenario` names {name}, {why}; this run has {', '.join(map(str, running))}"
    known = [*regions, *MAJOR_REGIONS]
    for name in settings["evaluation"]["regions"] or []:
        if match_region(name, known) not in known:
            yield f"`evaluation.regions` names {name}, which is not among `regions`: {', '.join(regions)}"
    yield from _of_rules(settings)
    variants: Values = {"model": {}}
    variants |= {f"scenarios.{name}": changes or {} for name, changes in scenarios.items()}
    for place, changes in variants.items():
        try:
            Model(**{**settings["model"], **of_model(changes)})
        except InputError as error:
            yield f"`{place}`: {error}"


def _of_rules(settings: Values) -> Iterator[str]:
    advice = settings["advice"]
    for section in ("evaluation", "advice"):
        for name, rule in settings[section]["rules"].items():
            faults = HarvestRule(**rule).faults() if rule else ()
            yield from (f"`{section}.rules.{name}`: {fault}" for fault in faults)
    named = [name for name, rule in (settings["evaluation"]["rules"] | advice["rules"]).items() if rule]
    if not named:
        yield "`evaluation.rules` leaves no rule to test"
    known = list(dict.fromkeys([*named, *STANDARD_RULES]))
    chosen = {"rule": advice["rule"], "default_rule": advice["default_rule"]}
    if isinstance(advice["rule"], dict):
        chosen |= {"rule": None} | {f"rule.{region}": name for region, name in advice["rule"].items()}
    for place, name in chosen.items():
        if name is not None and name not in known:
            yield f"`advice.{place}` names {name}, which is not a rule; {hint(name, known, 'rules')}"
    if (tuned := (settings["evaluation"]["tune"] or {}).get("rule")) and tuned not in known:
        yield f"`evaluation.tune.rule` names {tuned}, which is not a rule; {hint(tuned, known, 'rules')}"
    for region, period in advice["upper_reference"].items():
        if period and period["first_year"] > period["last_year"]:
            yield f"`advice.upper_reference.{region}`: `first_year` is after `last_year`"


def rule_faults(config: Config) -> Iterator[str]:
    """Yield the faults in the choice of rules that show only once the regions' names are settled."""
    advice = config.advice
    # A run may leave out stocks that the config knows, such as DFO's and those that its rules are for.
    listed = [region for rule in config.rules.values() for region in rule.regions or ()]
    known = [*config.regions, *FULL_NAMES, *advice.cutoffs_t, *listed]
    by_region = {"rule": [] if isinstance(advice.rule, str) else advice.rule}
    for place, names in (by_region | {"upper_reference": advice.upper_reference}).items():
        for name in names:
            if name not in known:
                nearest = hint(name, config.regions, "regions")
                yield f"`advice.{place}` names {name}, which is not a region; {nearest}"
    if (tune := config.evaluation.tune) and (STANDARD_RULES | config.rules)[tune.rule].kind == "no_fishing":
        yield f"`evaluation.tune.rule` names {tune.rule}, which has no rate to tune; name a rule that fishes"
    in_shares = [rule.name for rule in map(config.rule_of, config.regions) if rule and rule.in_shares]
    if in_shares and not config.balanced:
        yield (
            f"`advice.rule` names {in_shares[0]}, which needs the balanced model's unfished biomass; add "
            "`balanced: {kind: balanced}` under `scenarios`, and name it in `advice.scenario`"
        )


def hint(name: str, known: list[str], things: str) -> str:
    """Return a suggestion of the nearest known name or, if none is near, a list of them all."""
    nearest = get_close_matches(name, known, n=1, cutoff=0.5)
    return f"did you mean {nearest[0]}?" if nearest else f"the {things} are {', '.join(known)}"
