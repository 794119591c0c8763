"""Defines the tables that list the catches that the scan lost, and those that include spawn on kelp."""

from herring.stock.tables import FISHERY
from herring.tables import REGION, YEAR, Table, flag, number, text

SCAN_LOSSES = Table(
    "scan_losses",
    "published",
    "Each fishery and season whose catch or age sample the scan of the printed Appendix 1 lost.",
    REGION | YEAR | FISHERY,
    number(filled_catch_t="The catch that was filled in; 0 if none was lost"),
    text(basis="Where that figure comes from"),
    flag(ages_lost="Whether the fishery is left with no age sample for that season"),
)
SPAWN_ON_KELP = Table(
    "spawn_on_kelp",
    "published",
    "Each season in which the fitted seine catch includes herring allotted to spawn-on-kelp ponds.",
    REGION | YEAR,
    number(
        spawn_on_kelp_t="The spring catch that Appendix 1 prints under other gear, or that was filled in",
        seine_catch_t="The seine catch that was fitted, which includes it",
    ),
)
