"""The short config that starts an assessment of a user's own data, under today's procedure."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import yaml

from herring.config import today
from herring.config.regions import MAJOR_REGIONS, MINOR_REGIONS, region_order
from herring.text import listed

EVERY_SETTING = "docs/settings.yaml"
TEMPLATE = """\
# An assessment under DFO's present procedure. `herring check` checks this file and the data that it names.
# {every_setting} explains every setting.
title: {title}
regions: {regions}{left_out}
data: {data}

# The balanced model sets the advice. The age-structured model's weight grid runs as a sensitivity.
peels: {peels}
spawn_weights: [2, 20, 100, 200, 1000]
catch_weights: [2, 20, 100, 200, 1000]
model: {{samples_without_catch: all}}
scenarios:
  balanced: {{kind: balanced}}

advice:
  scenario: balanced
  # The rule that sets each stock's harvest. Scientists offer rules as options, and managers choose.
  rule:{rule}
  # The options. Shares are of unfished spawning biomass, and docs/advice.md draws each kind of rule.
  rules:{rules}
  # The upper stock reference is a share of the mean spawning biomass from `first_year` to `last_year`.
  upper_reference:{upper_reference}
  minor_stocks: {{regions: []}}

evaluation:
  rules: {{}}  # the closed-loop test needs no rules beyond those above
"""
SCIENCE_RESPONSE = "from DFO's Science Response on Pacific herring"
SOURCES = {
    "HG": f"under a rebuilding plan, {SCIENCE_RESPONSE}",
    "PRD": f"{SCIENCE_RESPONSE}, before 2025",
    "SoG": "from DFO's assessment of 2024",
}
"""Where a stock's rule comes from, if there is more to say than `SCIENCE_RESPONSE`."""


def fitted_regions(found: Sequence[str]) -> list[str]:
    """Return the regions to assess. A minor stock is fitted only if there is no other."""
    return sorted([region for region in found if region not in MINOR_REGIONS] or found, key=region_order)


def own_config(years: Mapping[str, Sequence[int]], *, data: str, peels: int, title: str) -> str:
    """Return the text of the config. `years` holds the years of data of each region that was found."""
    regions = fitted_regions(list(years))
    managed = [region for region in regions if region not in MINOR_REGIONS]
    minor = [region for region in years if region not in regions]
    rules = {
        name: {key: value for key, value in vars(rule).items() if value is not None}
        for name, rule in today.rules_for(managed).items()
    }
    return TEMPLATE.format(
        every_setting=EVERY_SETTING,
        title=_flow(title),
        regions=_flow(regions),
        left_out=f"  # the data also hold {listed(minor)}; minor stocks get no advice" if minor else "",
        data=_flow({"assessment": data}),
        peels=_flow(list(range(peels))),
        rule=_block([_rule_line(region) for region in managed]),
        rules=_block([f"{name}: {_flow(keys)}" for name, keys in rules.items()]),
        upper_reference=_block([_upper_line(region, years[region]) for region in managed]),
    )


def _rule_line(region: str) -> str:
    known = region in MAJOR_REGIONS
    source = SOURCES.get(region, SCIENCE_RESPONSE) if known else "herring's default, as DFO has no rule here"
    return f"{_flow(region)}: {next(iter(today.options_for(region)))}  # {source}"


def _upper_line(region: str, years: Sequence[int]) -> str:
    upper = today.UPPER_REFERENCES.get(region)
    if upper is None:
        return f"{_flow(region)}: null  # choose a productive period, or the stock has no healthy zone"
    if not upper.within(years):
        return f"{region}: null  # the data do not cover DFO's period, {upper.first_year}-{upper.last_year}"
    source = "from DFO's documents, one of which starts in 1998" if region == "SoG" else SCIENCE_RESPONSE
    return f"{region}: {_flow(vars(upper))}  # provisional, {source}"


def _block(lines: list[str]) -> str:
    return "".join(f"\n    {line}" for line in lines) or " {}"


def _flow(value: Any) -> str:
    """Return a value as YAML on one line, with quotation marks around any name that needs them."""
    text = yaml.safe_dump(
        [value], default_flow_style=True, sort_keys=False, allow_unicode=True, width=math.inf
    )
    return text.strip()[1:-1]
