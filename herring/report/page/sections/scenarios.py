"""The section on what each scenario, of the model or of the survey, does to next season's harvest."""

from collections.abc import Iterator

import pandas as pd

from herring.config.plan import called
from herring.report import text
from herring.report.names import scenario_in_words
from herring.report.page.blocks import Blocks, Cell, Header, PageTable, Paragraph, estimate
from herring.report.page.sections.weights import LEFT_OUT
from herring.report.results import RunResults


def blocks(results: RunResults) -> Blocks:
    """Yield the range of each stock's harvest, and a table of the harvest under each scenario."""
    config, rows = results.config, results["advice_scenarios"]
    if len(config.models) == 1:
        yield Paragraph("No scenarios were run.")
        return
    yield Paragraph(" ".join(_effects(rows[rows.in_range].dropna(subset="harvest_t"))))
    yield _harvest_table(results, rows)
    scaled = [called(name) for name, own in config.models.items() if own.dive_q < config.model.dive_q]
    if scaled and results.uses_cutoffs:
        yield Paragraph(
            f"A lower dive q ({text.listed(scaled)}) scales the stock up but leaves the Cutoffs where they "
            "are, so it overstates the harvest of a stock near its Cutoff."
        )


def _effects(rows: pd.DataFrame) -> Iterator[str]:
    """Give each region's range of harvests over `rows`, and the scenarios that open or close it."""
    ranges, reversals = [], []
    for advised in rows[rows.sets_advice].itertuples():
        own = rows[rows.region == advised.region]
        if len(own) > 1:
            ranges.append(f"{text.extent(own.harvest_t)} t in {advised.region}")
        if len(reversing := own.scenario[(own.harvest_t > 0) != (advised.harvest_t > 0)]):
            state = "closes" if advised.harvest_t else "opens"
            reversals.append(f"{advised.region} {state} under {text.listed(map(called, reversing))}.")
    if ranges:
        yield f"Across the scenarios, sound fits give a harvest of {text.listed(ranges)}."
    yield from reversals


def _harvest_table(results: RunResults, rows: pd.DataFrame) -> PageTable:
    config, advised = results.config, results.advice.set_index("region")
    names, synthetic = list(config.models), " (synthetic survey)" if results.synthetic else ""
    columns: dict[Header, list] = {
        "Scenario": [
            Cell(
                f"{name}\n{scenario_in_words(config, name)}{synthetic if name in config.spawns else ''}",
                "chosen" if name == config.advice.scenario else "",
            )
            for name in names
        ]
    }
    for region in config.regions:
        own = rows[rows.region == region].set_index("scenario").reindex(names)
        levels = (
            ("\n" + own.recruitment[own.recruitment_changed.fillna(False)].dropna()).reindex(names).fillna("")
        )
        shown = own.harvest_t.map(text.tonnes) + levels
        columns["Harvest (t)", region] = list(map(estimate, shown, own.in_range.fillna(False)))
    given = rows[rows.region.isin(rows.region[rows.harvest_t.notna()])]
    for year, own in given.groupby(given.region.map(advised.year)):
        sound = own.harvest_t.where(own.in_range).groupby(own.scenario)
        totals = sound.sum(min_count=own.region.nunique()).reindex(names)
        before = totals[config.advice.scenario]
        columns[f"Total for {year:.0f}", "Tonnes"] = list(totals.map(text.tonnes))
        if before > 0:
            columns[f"Total for {year:.0f}", "Change"] = list((totals / before - 1).map(text.change))
    changed = " A level of recruitment is named where it differs from the advice's."
    levels_note = changed if rows.recruitment_changed.any() else ""
    return PageTable(
        "Next season's harvest under each scenario",
        columns,
        f"Only the scenario in bold sets the advice. Each keeps the same rules.{levels_note} A total needs a "
        "sound fit in each region.",
        dagger=LEFT_OUT,
    )
