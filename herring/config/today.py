"""The harvest rules and upper stock references that DFO uses today.

They are from DFO's yearly Science Response on Pacific herring, and its report of 2024 on the Strait of
Georgia. `herring init --data` writes them into a new config, and config/today.yaml holds the same.
"""

from dataclasses import replace

from herring.config.rules import STANDARD_RULES, HarvestRule, StockRule, escapement, ramp
from herring.config.sections import UpperReference

OTHER_STOCKS = "ramp_30_60_10"
"""The rule for a stock that DFO does not manage."""
_OPTIONS: dict[str, dict[str, HarvestRule]] = {
    "HG": {"no_fishing": STANDARD_RULES["no_fishing"]},
    "PRD": {
        "ramp_30_60_5": ramp(0.05),
        "ramp_30_60_10_cap_2500": ramp(0.1, cap_t=2500),
        "escapement_50_10": escapement(0.1, 0.5),
        "escapement_50_20": escapement(0.2, 0.5),
    },
    "CC": {
        "ramp_30_60_10_cap_5000": ramp(0.1, cap_t=5000),
        "ramp_30_60_5_cap_5000": ramp(0.05, cap_t=5000),
        "escapement_50_10": escapement(0.1, 0.5),
    },
    "SoG": {"ramp_30_60_14": ramp(0.14)},
    "WCVI": {
        "ramp_30_60_10_cap_2000": ramp(0.1, cap_t=2000),
        "ramp_30_60_15_cap_2000": ramp(0.15, cap_t=2000),
        "ramp_50_60_10": ramp(0.1, share=0.5),
        "ramp_50_60_15": ramp(0.15, share=0.5),
        "escapement_30_5": escapement(0.05, 0.3),
        "escapement_30_10": escapement(0.1, 0.3),
    },
}
"""Each stock's rules: first one that DFO has published, then the others that it lists."""
UPPER_REFERENCES = {
    "HG": UpperReference(1975, 1985, 0.75),
    "PRD": UpperReference(1983, 1992, 1),
    "CC": UpperReference(1990, 1999, 1),
    "SoG": UpperReference(1988, 2007, 0.8),
    "WCVI": UpperReference(1990, 1999, 1),
}


def options_for(region: str) -> dict[str, HarvestRule]:
    """Return a stock's rules by name. The first is the one that sets its harvest."""
    return _OPTIONS.get(region, {OTHER_STOCKS: STANDARD_RULES[OTHER_STOCKS]})


def rules_for(regions: list[str]) -> dict[str, HarvestRule]:
    """Return these stocks' rules by name, each with the stocks that it is for. No fishing is for all."""
    every = {name: rule for region in regions for name, rule in options_for(region).items()}
    listed = {
        name: replace(rule, regions=[region for region in regions if name in options_for(region)])
        for name, rule in every.items()
    }
    return {"no_fishing": STANDARD_RULES["no_fishing"]} | {
        name: rule for name, rule in listed.items() if rule.kind != "no_fishing"
    }


def listed_by_dfo(region: str, rule: StockRule) -> bool:
    """Return whether DFO lists this rule for this stock today, under whatever name."""
    return any(each.for_stock(rule.name, rule.cutoff_t) == rule for each in _OPTIONS.get(region, {}).values())
