"""The first page: next season's harvest, and the warnings that go with it."""

import pandas as pd

from herring.advice.states import LEVELS, RULES, Limit, Rule, source_note
from herring.config.regions import full_name
from herring.report import text
from herring.report.figures import stock
from herring.report.page.blocks import Blocks, Cell, Header, Heading, Paragraph, Points, Table
from herring.report.page.sections.warnings import notes, warnings
from herring.report.results import RunResults
from herring.states import Severity

LIMITS = {Limit.CUTOFF: "Cutoff", Limit.CLOSED: "closed"}


def blocks(results: RunResults) -> Blocks:
    yield Paragraph(" ".join([_headline(results.advice), *source_note(results.config.advice.scenario)]))
    yield _advice_table(results)
    yield Heading("Warnings")
    yield Points(warnings(results), warning=True)
    yield Heading("Notes on the data")
    yield Points(notes(results))
    yield Heading("Stocks and forecasts")
    yield from (stock.forecasts(results), stock.overview(results))
    yield _levels_table(results)


def _headline(advice: pd.DataFrame) -> str:
    given = advice.dropna(subset="harvest_t")
    if given.empty:
        return "No stock has advice."
    totals = [
        f"{text.tonnes(own.harvest_t.sum())} t in "
        + (f"{year} ({text.listed(own.region)})" if given.year.nunique() > 1 else "all")
        for year, own in given.groupby("year")
    ]
    found = f"The harvest rules allow {text.listed(totals)}."
    if (closed := given.harvest_t == 0).any():
        found += f" There is no harvest in {text.listed(given.region[closed])}."
    if (grave := given.warning_severity == Severity.GRAVE).any():
        found += f" The advice for {text.listed(given.region[grave])} may be far wrong; see the warnings."
    if len(given) < len(advice):
        found += f" There is no advice for {text.listed(advice.region[advice.harvest_t.isna()])}."
    return found


def _advice_table(results: RunResults) -> Table:
    advice, anchors = results.advice, {region.code: region.anchor for region in results.regions}

    def spread(name: str) -> list[str]:
        rows = results[name].dropna(subset="harvest_t")
        harvests = (rows.harvest_t[rows.region == region] for region in advice.region)
        return [text.extent(own) if len(own) > 1 else text.MISSING for own in harvests]

    def basis(row: pd.Series) -> str:
        return text.words(row.rule) if pd.isna(row.recruitment) else f"{row.recruitment}\n{row.rule}"

    rows = [row for _, row in advice.iterrows()]
    columns: dict[Header, list] = {
        "Stock": [Cell(_stock_name(each), see=anchors.get(each, "minor-stocks")) for each in advice.region],
        **({"Season": list(advice.year.map(text.year))} if advice.year.nunique() > 1 else {}),
        "Recruitment assumed": list(map(basis, rows)),
        "Forecast (t)": list(advice.forecast_t.map(text.tonnes)),
        "Cutoff (t)": list(advice.cutoff_t.map(text.tonnes)),
        "Harvest (t)": [Cell(text.tonnes(each), "chosen") for each in advice.harvest_t],
        "Set by": list(map(set_by, rows)),
        ("Range of harvest (t)", "Weight grid"): spread("advice_grid"),
        ("Range of harvest (t)", "Scenarios"): spread("advice_scenarios"),
    }
    rules = rules_explained(set(advice.rule.dropna()))
    return Table(
        "Harvest advice",
        columns,
        "The forecast is of biomass before the fishery. The harvest is the rate times the forecast, or the "
        f"forecast less the Cutoff where that is smaller.{rules} The weight grid refits the base model with "
        "other weights on the spawn and catch data.",
    )


def set_by(row: pd.Series) -> Cell:
    if pd.isna(row.limited_by):
        return Cell("no advice", "short")
    return Cell(LIMITS.get(row.limited_by, f"{text.rate(row.harvest_rate)} rate"), "short")


def rules_explained(used: set[str]) -> str:
    if Rule.OTHERWISE in used:
        used |= {Rule.BELOW_CUTOFF, Rule.TWO_GOOD}
    rules = "".join(f" {rule.capitalize()}: {meaning}." for rule, meaning in RULES.items() if rule in used)
    if used & {Rule.MINOR, Rule.MINOR_BY_AGE}:
        rules += " A minor stock's forecast is its last season's spawn plus catch."
    return rules


def _stock_name(code: str) -> str:
    return code if full_name(code) == code else f"{full_name(code)} ({code})"


def _levels_table(results: RunResults) -> Table:
    rows: list[dict[Header, str | Cell]] = []
    balanced = results.config.advice.scenario in results.config.balanced
    own_name, recruits = (
        ("Model's own", "that the model forecasts")
        if balanced
        else ("From 1+", "from the last year's 1+ fish")
    )
    for region in results.regions:
        levels = region["advice"].dropna(subset="recruitment").set_index("recruitment")
        if levels.empty:
            continue
        row: dict[Header, str | Cell] = {"Region": region.code}
        own = region["forecast_from_age_1"].iloc[0]
        if balanced:
            own = levels.iloc[0].filter(like="model_").rename(lambda name: name.removeprefix("model_"))
        for group, column in (("Forecast (t)", "forecast_t"), ("Harvest (t)", "harvest_t")):
            for level in LEVELS:
                mark = "chosen" if levels.selected[level] else ""
                row[group, level.capitalize()] = Cell(text.tonnes(levels[column][level]), mark)
            row[group, own_name] = text.tonnes(own[column])
        rows.append(row)
    return Table.of_rows(
        "Forecast and harvest at each level of recruitment",
        rows,
        "The level assumed is in bold. Poor, average and good are the means of the lowest, middle and "
        f"highest third of past recruitments. “{own_name}” takes the recruits {recruits}, and sets no "
        "advice.",
    )
