"""Gather the settings in tonnes, other than Cutoffs, that are checked against a stock's size."""

from typing import Any

from herring.config.plan import Config


def settings_in_tonnes(config: Config) -> dict[str, Any]:
    """Return the rules' caps and the decision table's catches by region, and the tonnes in a pond.

    The values are plain data, so that the workflow can check them again whenever one of them changes.
    """
    caps = {
        region: {
            name: {"cap_t": rule.cap_t, "in_use": rule == config.rule_of(region)}
            for name, rule in config.rules_of(region).items()
            if rule.cap_t is not None
        }
        for region in config.regions
    }
    ponds = {name: getattr(config.advice.minor_stocks, name) for name in ("closed_pond_t", "open_pond_t")}
    return {"caps": caps, "catches": config.posterior.catches_t, "ponds": ponds}
