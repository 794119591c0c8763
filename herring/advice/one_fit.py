"""Advice from one fit outside the workflow, which is what `herring.forecast` gives."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, cast

import pandas as pd

from herring.advice.adviser import Adviser
from herring.advice.forecasts import advice_rows, from_age_1_row, unfished_biomass_t
from herring.advice.states import LEVELS
from herring.advice.tables import ADVICE, STATES
from herring.advice.warnings import of_rules, warning_columns
from herring.config.reading import check_rule
from herring.config.rules import CUTOFF, HARVEST_RATE
from herring.config.sections import Advice, Level
from herring.errors import InputError
from herring.models import estimator
from herring.models.closure_samples import warnings_with_harvest
from herring.models.fit import Fit
from herring.states import issue
from herring.stock.suspects.settings import check_cap, check_cutoff


def forecast(
    fit: Fit,
    cutoff_t: float | None = None,
    *,
    harvest_rate: float = HARVEST_RATE,
    recruitment: str | None = None,
    rule: str | Mapping[str, Any] = CUTOFF,
) -> pd.DataFrame:
    """Return next season's forecast and harvest from a fit. The advice is the `selected` row.

    `rule` holds the keys of a rule in the config, such as `{"kind": "hockey_stick", "rate": 0.14, "share":
    0.3, "upper_share": 0.6}`, or is the name of one in config/today.yaml, such as "ramp_30_60_14".

    The default is the Cutoff rule, which takes `cutoff_t` and `harvest_rate`. It gives a row each for poor,
    average and good recruitment, and selects `recruitment` or else the level that the 2005 framework would.
    Without a Cutoff it gives forecasts but no harvests.

    With a balanced fit, any other rule gives one row, from that fit's own forecast of spawners and its own
    unfished biomass. With an ASM fit, a rule in shares takes the unfished biomass from a balanced fit to the
    same data, and warns of the mixture. A fit that did not converge gives one row whose `no_advice` says so.

    The columns are those of the workflow's advice table less its codes, and `forecast_from_age_1_t`.
    """
    if cutoff_t is not None and not 0 <= cutoff_t < math.inf:
        raise InputError(f"a Cutoff is zero or more tonnes, not {cutoff_t}")
    if not 0 <= harvest_rate <= 1:
        raise InputError(f"a harvest rate is from 0 to 1 (0.2 is 20%), not {harvest_rate}")
    if recruitment not in (None, *LEVELS):
        raise InputError(f"recruitment is poor, average or good, not {recruitment!r}")
    given = check_rule(rule)
    own = given.for_stock(rule if isinstance(rule, str) else given.kind, cutoff_t, harvest_rate)

    balanced = fit
    if own.in_shares and fit.converged and fit.model.kind != "balanced":
        balanced = estimator.fit(fit.data, replace(fit.model, kind="balanced"))
    unfished_t = unfished_biomass_t(balanced)
    table = ADVICE.frame(advice_rows(fit, own, unfished_t, override=recruitment))

    region = fit.data.region
    adviser = Adviser(Advice(recruitment={region: cast(Level, recruitment)} if recruitment else {}))
    states = warnings_with_harvest(fit, lambda each: adviser.harvest_t(each, own, unfished_t))
    states += check_cutoff(fit.data, cutoff_t, fit.model.dive_q)
    states += check_cap(fit.data, own.name, own.cap_t, in_use=True)
    states += of_rules(table, {region: own}, {region: recruitment} if recruitment else {})
    issue(states)
    table = ADVICE.frame(table.assign(**warning_columns(states))).drop(columns=[*STATES, "scenario"])
    from_age_1_t = from_age_1_row(fit, own, unfished_t).get("forecast_t", math.nan)
    return table.assign(forecast_from_age_1_t=from_age_1_t)
