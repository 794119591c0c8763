"""The sheets of forecasts, harvests and their risks."""

from collections.abc import Iterator

import pandas as pd

from herring.advice.states import LEVELS
from herring.config.regions import full_name
from herring.report.results import RunResults
from herring.report.workbook.layout import AS_IS, CHANCE, ONE, THREE, TWO, WHOLE, Block, Column
from herring.report.workbook.marks import explained, plausible, rule, yes_or_no

KT = 1000


def _by_region(results: RunResults, rows: pd.DataFrame) -> pd.DataFrame:
    return rows.set_index("region").reindex(results.config.regions)


def _by_level(results: RunResults, column: str) -> pd.DataFrame:
    rows = results["advice"].dropna(subset="recruitment")
    table = rows.pivot(index="region", columns="recruitment", values=column)
    return table.reindex(index=results.config.regions, columns=list(LEVELS)).astype(float)


def _advising(results: RunResults) -> pd.DataFrame:
    """Each region's fit that sets the advice, with the season that it forecasts."""
    rows = results["advice_scenarios"]
    return _by_region(results, rows[rows.sets_advice])


def _stocks(rows: pd.DataFrame) -> Column:
    return Column("Assessment region", [*map(full_name, rows.get("region", rows.index))])


def forecast(results: RunResults) -> Iterator[Block]:
    rows, fits = _by_region(results, results["forecast_from_age_1"]), _advising(results)
    recruits, forecasts = _by_level(results, "recruits_t"), _by_level(results, "forecast_t")
    yield Block(
        f"Next season's pre-fishery biomass (t), from the {results.fit_name}s",
        [
            _stocks(rows),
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

        # Regions whose data end in different years do not all have a peel for each season.
        total = "Total" if len(past) == len(results.regions) else "Total of those listed"
        yield Block(
            f"The forecast from {year - 1} of the {year} run (t), and the {results.fit_name}'s estimate now",
            [
                Column("Assessment region", [*past.region.map(full_name), total]),
                totalled("Forecast biomass", past.forecast_t),
                Column("Recruitment assumed", [*past.recruitment, None]),
                totalled("Observed biomass", past.observed_biomass_t),
                Column("Recruitment observed", [*past.observed_recruitment, None]),
                totalled("Roe catch", past.roe_catch_t),
                totalled("Escapement", past.escapement_t),
                *([totalled("Spawn-on-kelp", past.spawn_on_kelp_t.fillna(0))] if known else []),
                yes_or_no("Plausible", [*past.plausible, None]),
            ],
            [" ".join([roe, *explained(results, past)])],
        )


def harvest(results: RunResults) -> Iterator[Block]:
    fits = _advising(results)
    forecasts, harvests = (_by_level(results, column) / KT for column in ("forecast_t", "harvest_t"))
    cutoffs = pd.Series([region.cutoff_t for region in results.regions], dtype=float)
    yield Block(
        f"Abundance forecast, Cutoff and potential harvest (1,000 t), from the {results.fit_name}s",
        [
            _stocks(fits),
            *(Column(level.capitalize(), forecasts[level], TWO, "Abundance forecast") for level in LEVELS),
            Column("Cutoff level", cutoffs / KT, ONE),
            *(Column(level.capitalize(), harvests[level], TWO, "Potential harvest") for level in LEVELS),
            Column("Season", fits.year),
            plausible(fits),
        ],
        explained(results, fits),
    )
    yield _limits(results, fits)
    rows = results.advice
    rows = rows.assign(plausible=rows.region.map(fits.plausible))
    notes = [f"The {results.fit_name}s set the advice for the fitted stocks.", *explained(results, rows)]
    if rows.region.isin(results.config.minor_regions).any():
        notes.append("A minor stock's forecast is its last season's biomass, and rests on no fit.")
    columns = [_stocks(rows), *_advice_columns(rows)]
    if rows.model_harvest_t.notna().any():
        columns.append(Column("Harvest by the model's own forecast", rows.model_harvest_t, WHOLE))
    yield Block("The advice (t)", columns, [" ".join(notes)])
    rescaled = [
        f"“{name}” has a dive q of {model.dive_q:g}, but its Cutoff is not rescaled to match."
        for name, model in results.config.models.items()
        if model.dive_q != 1
    ]
    for region in results.regions:
        rows = region["advice_scenarios"]
        columns = [Column("Scenario", rows.scenario), *_advice_columns(rows)]
        yield Block(f"{region.name}: advice by scenario (t)", columns, explained(results, rows) + rescaled)


def _limits(results: RunResults, fits: pd.DataFrame) -> Block:
    """The one forecast that has limits is not among those of Table 4.3, so it has its own table."""
    balanced = results.config.advice.scenario in results.config.balanced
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
        note += " The grid's range, which is of its plausible fits, shows part of what the limits leave out."
    columns = [_stocks(fits), Column("Season", fits.year), Column("Forecast", estimates / KT, TWO)]
    for group, (low, high) in ranges.items():
        columns += [Column("Lower", low / KT, TWO, group), Column("Upper", high / KT, TWO, group)]
    return Block(
        f"{what}, with its limits (1,000 t of biomass)",
        [*columns, plausible(fits)],
        [note, *filter(None, [results.caution])],
    )


def _advice_columns(rows: pd.DataFrame) -> list[Column]:
    return [
        Column("Season", rows.year),
        Column("Recruitment", rows.recruitment),
        Column("Rule", rows.rule),
        *(Column(name.capitalize(), rows[f"{name}_t"], WHOLE) for name in ("forecast", "cutoff", "harvest")),
        Column("Limited by", rows.limited_by),
        plausible(rows),
        Column("No advice because", rows.no_advice),
    ]


def risks(results: RunResults) -> Iterator[Block]:
    rows = results["advice_risks"]
    if rows.empty:
        yield Block("The risks of the advice", notes=["No fitted stock has advice."])
        return

    def block(title: str, note: str, *columns: tuple[str, str, str, str]) -> Iterator[Block]:
        if rows[[name for name, *_ in columns]].notna().any(axis=None):
            shown = [
                yes_or_no(head, rows[name]) if style == AS_IS else Column(head, rows[name], style, group)
                for name, head, style, group in columns
            ]
            advised = Column("Advised harvest", rows.harvest_t, WHOLE)
            yield Block(title, [_stocks(rows), advised, *shown], [note])

    chances = (
        "The chances use the Cutoff in force and the level of recruitment that the advice assumes. The "
        "new estimate is from the base fit. A chance is blank if the posterior was not sampled."
    )
    yield from block(
        f"The chance of ending below the Cutoff, from the {results.fit_name}s (t)",
        " ".join([chances, *explained(results, rows)]),
        ("forecast_t", "Forecast", WHOLE, ""),
        ("cutoff_t", "In force", WHOLE, "Cutoff"),
        ("reestimated_cutoff_t", "Estimated anew", WHOLE, "Cutoff"),
        ("p_below_cutoff", "At that harvest", CHANCE, "Chance"),
        ("p_below_cutoff_unfished", "With no catch", CHANCE, "Chance"),
        ("plausible", "Plausible", AS_IS, ""),
    )
    yield from block(
        "The advice if it were adjusted for Mohn's rho (t)",
        "The adjusted forecast is the forecast over 1 + rho. The advice is not adjusted.",
        ("rho", "Mohn's rho", THREE, ""),
        ("rho_adjusted_forecast_t", "Forecast", WHOLE, "Adjusted"),
        ("rho_adjusted_harvest_t", "Harvest", WHOLE, "Adjusted"),
    )
    if results.config.advice.scenario not in results.config.balanced:
        yield from block(
            "The advice if the balanced model set it (t)",
            "The chance is that of the balanced model, at its own harvest.",
            ("balanced_forecast_t", "Forecast", WHOLE, "Balanced model"),
            ("balanced_harvest_t", "Harvest", WHOLE, "Balanced model"),
            ("balanced_p_below_cutoff", "Chance below Cutoff", CHANCE, "Balanced model"),
            ("balanced_plausible", "Plausible", AS_IS, ""),
        )
    groups = {
        "grid": "Base model's weight grid",
        "credible": "Its credible weights",
        "scenarios": "Scenarios",
    }
    yield from block(
        "The range of the harvest over plausible fits (t)",
        rule(results),
        *(
            (f"{source}_{name}", head, WHOLE, group)
            for source, group in groups.items()
            for name, head in (("lowest_t", "Lowest"), ("highest_t", "Highest"), ("fits", "Fits"))
        ),
    )
