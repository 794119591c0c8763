"""The section that stands behind the first page: the other warnings, the new data and the forecasts."""

from herring.advice.states import BASES, LEVELS, Basis
from herring.diagnostics.tables import ALL_REGIONS
from herring.report import text
from herring.report.figures import stock
from herring.report.page.blocks import Blocks, Cell, Header, Heading, PageTable, Paragraph, Points
from herring.report.page.sections import new_data
from herring.report.page.sections.advice import warnings_by_page
from herring.report.results import RunResults


def blocks(results: RunResults) -> Blocks:
    """Yield the warnings that did not fit the first page, the new data's effects, and the forecasts."""
    yield Points(warnings_by_page(results)[1], warning=True)
    yield Heading("What the new data did")
    yield from new_data.blocks(results)
    yield Heading("The forecasts")
    yield Paragraph(_too_sure(results))
    yield from (stock.forecasts(results), _levels_table(results), _adjusted_table(results))


def _too_sure(results: RunResults) -> str:
    if results.balanced:
        return ""
    found = (
        "Throughout this report, the ASM's intervals take its weights as true variances and so are too "
        "narrow, and its chances are too sure."
    )
    skill = results["forecast_skill"]
    own = skill[(skill.region == ALL_REGIONS) & (skill.scenario == results.config.advice.scenario)]
    for inside in own.inside_95.dropna():
        found += f" Its predicted 95% intervals held {text.percent(inside)} of past surveys."
    return found


def _adjusted_table(results: RunResults) -> PageTable:
    rows = results["advice_risks"].dropna(subset="rho")
    return PageTable(
        "The advice if it were adjusted for retrospective bias",
        {
            "Stock": rows.region,
            "Mohn's rho": rows.rho.map(text.fixed),
            ("Forecast (t)", "As advised"): rows.forecast_t.map(text.tonnes),
            ("Forecast (t)", "Adjusted"): rows.rho_adjusted_forecast_t.map(text.tonnes),
            ("Harvest (t)", "As advised"): rows.harvest_t.map(text.tonnes),
            ("Harvest (t)", "Adjusted"): rows.rho_adjusted_harvest_t.map(text.tonnes),
        },
        "Mohn's rho is the share by which the model's past estimates exceeded what later data showed. "
        "Adjusting divides the forecast by 1 + rho, and so raises it where rho is negative. The advice is "
        "not adjusted.",
    )


def _levels_table(results: RunResults) -> PageTable:
    rows: list[dict[Header, str | Cell]] = []
    balanced = results.balanced
    own_name, recruits = (
        ("Model's own", "that the model forecasts")
        if balanced
        else ("From 1+", "from the last year's 1+ fish")
    )
    for region in results.regions:
        levels = region["advice"].dropna(subset="recruitment").set_index("recruitment")
        if levels.empty:
            continue
        row: dict[Header, str | Cell] = {
            "Stock": region.code,
            "Level set by": Cell(text.words(region.advice.rule), "short"),
        }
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
    """Explain, for a table's note, each of the `used` ways of choosing a level of recruitment."""
    if Basis.OTHERWISE in used:
        used |= {Basis.BELOW_CUTOFF, Basis.TWO_GOOD}
    rules = "".join(f" {rule.capitalize()}: {meaning}." for rule, meaning in BASES.items() if rule in used)
    if used & {Basis.MINOR, Basis.MINOR_BY_AGE}:
        rules += " A minor stock's forecast is its last season's spawn plus catch."
    return rules
