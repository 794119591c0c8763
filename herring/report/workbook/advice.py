"""The workbook's sheets of forecasts and harvests."""

from collections.abc import Iterator

import pandas as pd

from herring.advice.states import LEVELS
from herring.config.regions import full_name
from herring.diagnostics.tables import NARROW
from herring.report.page.sections.basis import rules_explained
from herring.report.page.sections.options import CUTOFF_REPLACED
from herring.report.results import RunResults
from herring.report.workbook.layout import ONE, TWO, WHOLE, Block, Column
from herring.report.workbook.marks import (
    explained,
    filled,
    plausible,
    scenario_meanings,
    stocks,
    yes_or_no,
)

KT = 1000


def _by_region(results: RunResults, rows: pd.DataFrame) -> pd.DataFrame:
    return rows.set_index("region").reindex(results.config.regions)


def _by_level(results: RunResults, column: str) -> pd.DataFrame:
    rows = results["advice"].dropna(subset="recruitment")
    table = rows.pivot(index="region", columns="recruitment", values=column)
    return table.reindex(index=results.config.regions, columns=list(LEVELS)).astype(float)


def _advising(results: RunResults) -> pd.DataFrame:
    """Return the advice of each region's advising fit, with the season that it forecasts."""
    rows = results["advice_scenarios"]
    return _by_region(results, rows[rows.sets_advice])


def _has_levels(results: RunResults) -> bool:
    return any(region.has_levels for region in results.regions)


def forecast(results: RunResults) -> Iterator[Block]:
    """Yield next season's forecast, and then each past season's beside what followed."""
    yield _forecast_by_level(results) if _has_levels(results) else _own_forecast(results)
    yield from _past_forecasts(results)


def _own_forecast(results: RunResults) -> Block:
    fits, points = _advising(results), _by_region(results, results["reference_points"])
    return Block(
        f"Next season's spawning biomass with no fishing (t), from the {results.fit_name}s",
        [
            stocks(fits),
            Column("Season", fits.year),
            Column("Forecast", points.next_spawning_biomass_t, WHOLE),
            Column("5th percentile", points.next_spawning_biomass_lower_t, WHOLE),
            Column("95th percentile", points.next_spawning_biomass_upper_t, WHOLE),
            *filled(Column("No advice because", fits.no_advice)),
            plausible(fits),
        ],
        explained(results, fits),
    )


def _forecast_by_level(results: RunResults) -> Block:
    rows, fits = _by_region(results, results["forecast_from_age_1"]), _advising(results)
    recruits, forecasts = _by_level(results, "recruits_t"), _by_level(results, "forecast_t")
    return Block(
        f"Next season's pre-fishery biomass (t), from the {results.fit_name}s",
        [
            stocks(rows),
            Column("Season", rows.year),
            Column("Adults, 3+ and older", rows.adults_t, WHOLE),
            *(Column(level.capitalize(), recruits[level], WHOLE, "Recruits") for level in LEVELS),
            Column("From 1+", rows.recruits_t, WHOLE, "Recruits"),
            *(Column(level.capitalize(), forecasts[level], WHOLE, "Forecast") for level in LEVELS),
            Column("From 1+", rows.forecast_t, WHOLE, "Forecast"),
            Column("No advice because", rows.no_advice),
            plausible(fits),
        ],
        explained(results, fits),
    )


def _past_forecasts(results: RunResults) -> Iterator[Block]:
    known = results.config.published is not None
    roe = "Roe catch is the seine and gillnet catch, including " + (
        "the herring used for spawn-on-kelp, which are also shown alone."
        if known
        else "any spawn-on-kelp that the data count as seine."
    )
    peels = results["forecast_peels"].merge(results["spawn_on_kelp"], how="left", on=["region", "year"])
    for year, past in reversed([*peels.groupby("year")]):

        def totalled(title: str, values: pd.Series) -> Column:
            return Column(title, [*values, values.sum(skipna=False)], WHOLE)

        observed = Column("Recruitment observed", [*past.observed_recruitment, None])
        # Regions whose data end in different years do not all have a peel for each season.
        total = "Total" if len(past) == len(results.regions) else "Total of those listed"
        yield Block(
            f"The forecast from {year - 1} of the {year} run (t), and the {results.fit_name}'s estimate now",
            [
                Column("Assessment region", [*past.region.map(full_name), total]),
                totalled("Forecast biomass", past.forecast_t),
                *filled(Column("Recruitment assumed", [*past.recruitment, None])),
                totalled("Observed biomass", past.observed_biomass_t),
                *([observed] if _has_levels(results) else []),
                totalled("Roe catch", past.roe_catch_t),
                totalled("Escapement", past.escapement_t),
                *([totalled("Spawn-on-kelp", past.spawn_on_kelp_t.fillna(0))] if known else []),
                yes_or_no("Plausible", [*past.plausible, None]),
            ],
            [" ".join([roe, *explained(results, past)])],
        )


def harvest(results: RunResults) -> Iterator[Block]:
    """Yield the harvest at each level of recruitment, the advice itself, and the advice by scenario."""
    fits = _advising(results)
    if _has_levels(results):
        yield from (_harvest_by_level(results, fits), _limits(results, fits))
    rows = results.advice
    rows = rows.assign(plausible=rows.region.map(fits.plausible))
    notes = [f"The {results.fit_name}s set the advice for the fitted stocks.", *explained(results, rows)]
    if rows.region.isin(results.config.minor_regions).any():
        notes.append("A minor stock's forecast is its last season's biomass, and rests on no fit.")
    if results.uses_cutoffs and results.cutoff_replaced:
        notes.append(CUTOFF_REPLACED)
    described = {region.code: region.rule.description for region in results.regions if region.rule}
    columns = [
        stocks(rows),
        *_advice_columns(rows),
        Column("Harvest rule", rows.region.map(described).where(rows.harvest_rule.notna())),
        *filled(Column("Harvest by the model's own forecast", rows.model_harvest_t, WHOLE)),
    ]
    yield Block("The advice (t)", columns, [" ".join(notes) + rules_explained(set(rows.rule.dropna()))])
    rescaled = [
        f"“{name}” has a dive q of {model.dive_q:g}, but its Cutoff is not rescaled to match."
        for name, model in results.config.models.items()
        if model.dive_q != 1 and results.uses_cutoffs
    ]
    for region in results.regions:
        rows = region["advice_scenarios"]
        columns = [
            Column("Scenario", rows.scenario),
            *_advice_columns(rows),
            scenario_meanings(results, rows),
        ]
        yield Block(f"{region.name}: advice by scenario (t)", columns, explained(results, rows) + rescaled)


def _harvest_by_level(results: RunResults, fits: pd.DataFrame) -> Block:
    forecasts, harvests = (_by_level(results, column) / KT for column in ("forecast_t", "harvest_t"))
    cutoffs = pd.Series([region.cutoff_t for region in results.regions], dtype=float)
    return Block(
        f"Abundance forecast, Cutoff and potential harvest (1,000 t), from the {results.fit_name}s",
        [
            stocks(fits),
            *(Column(level.capitalize(), forecasts[level], TWO, "Abundance forecast") for level in LEVELS),
            Column("Cutoff level", cutoffs / KT, ONE),
            *(Column(level.capitalize(), harvests[level], TWO, "Potential harvest") for level in LEVELS),
            Column("Season", fits.year),
            plausible(fits),
        ],
        explained(results, fits),
    )


def _limits(results: RunResults, fits: pd.DataFrame) -> Block:
    """Make a table for the one forecast that has limits, which is not among those of Table 4.3."""
    balanced = results.balanced
    quantity = "forecast_t" if balanced else "forecast_from_age_1_t"
    rows = _by_region(results, results["uncertainty"][results["uncertainty"].quantity == quantity])
    if balanced:
        what, estimates = "The balanced model's own forecast", fits.model_forecast_t
        ranges = {"95% limits": (rows.lower_95, rows.upper_95)}
        note = "Its recruits are the model's own, and it sets no advice."
    else:
        what, estimates = "The forecast from the last year's 1+ fish", fits.forecast_from_age_1_t
        ranges = {"Profile 95% limits": (rows.profile_lower_95, rows.profile_upper_95)}
        note = "This forecast assumes no level of recruitment, and it sets no advice."
    if (rows.grid_fits > 1).any():
        ranges["Over the weight grid"] = rows.grid_lowest, rows.grid_highest
        note += " The grid's range, which is of its sound fits, shows part of what the limits leave out."
    columns = [stocks(fits), Column("Season", fits.year), Column("Forecast", estimates / KT, TWO)]
    for group, (low, high) in ranges.items():
        columns += [Column("Lower", low / KT, TWO, group), Column("Upper", high / KT, TWO, group)]
    return Block(
        f"{what}, with its limits (1,000 t of biomass)",
        [*columns, plausible(fits)],
        [note] if balanced else [note, NARROW],
    )


def _advice_columns(rows: pd.DataFrame) -> list[Column]:
    return [
        Column("Season", rows.year),
        *filled(Column("Recruitment", rows.recruitment)),
        Column("Forecast rests on", rows.rule),
        Column("Forecast", rows.forecast_t, WHOLE),
        *filled(Column("Cutoff", rows.cutoff_t, WHOLE)),
        Column("Harvest", rows.harvest_t, WHOLE),
        Column("Limited by", rows.limited_by),
        plausible(rows),
        *filled(Column("No advice because", rows.no_advice)),
    ]
