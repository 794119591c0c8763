"""What stands behind the first page: the other warnings, the forecasts, and the recruitment assumed."""

from herring.advice.states import BASES, LEVELS, Basis
from herring.report import text
from herring.report.figures import stock
from herring.report.page.blocks import Blocks, Cell, Header, PageTable, Points
from herring.report.page.sections.warnings import by_page
from herring.report.results import RunResults


def blocks(results: RunResults) -> Blocks:
    yield Points(by_page(results)[1], warning=True)
    yield stock.forecasts(results)
    yield _levels_table(results)


def _levels_table(results: RunResults) -> PageTable:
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
    return PageTable.of_rows(
        "Forecast and harvest at each level of recruitment",
        rows,
        "The level assumed is in bold. Poor, average and good are the means of the lowest, middle and "
        f"highest third of past recruitments. “{own_name}” takes the recruits {recruits}, and sets no "
        f"advice.{rules_explained(set(results.advice.rule.dropna()))}",
    )


def rules_explained(used: set[str]) -> str:
    if Basis.OTHERWISE in used:
        used |= {Basis.BELOW_CUTOFF, Basis.TWO_GOOD}
    rules = "".join(f" {rule.capitalize()}: {meaning}." for rule, meaning in BASES.items() if rule in used)
    if used & {Basis.MINOR, Basis.MINOR_BY_AGE}:
        rules += " A minor stock's forecast is its last season's spawn plus catch."
    return rules
