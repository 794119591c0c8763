"""The appendix on the two models' histories, recruitment, other estimates of unfished biomass, and M."""

from collections.abc import Iterable

import pandas as pd

from herring.biology.states import Approach, Loss, Standing, YearClasses
from herring.config.plan import BASE
from herring.report import text
from herring.report.figures import biology
from herring.report.figures.balanced import beside_base
from herring.report.page.blocks import Blocks, Cell, Header, Heading, PageTable, Paragraph, estimate
from herring.report.page.sections.stocks import which_unfished
from herring.report.results import Region, RunResults


def blocks(results: RunResults) -> Blocks:
    """Yield the appendix's figures and tables."""
    methods = results["productivity"]
    bootstrap = methods[methods.approach == Approach.BOOTSTRAP]
    yield from (beside_base(results, scenario) for scenario in results.config.balanced[:1])
    yield biology.stock_recruit(results)
    yield Heading("Other estimates of unfished biomass")
    yield Paragraph(_cutoff_finding(results, bootstrap))
    if methods.unfished_biomass_t.notna().any():
        yield _bootstrap_table(results, bootstrap)
        yield _pool_table(results, methods[methods.approach == Approach.DYNAMIC_POOL])
    yield Heading("Natural mortality from samples")
    yield from (biology.mortality(results), _mortality_table(results))


def _cutoff_finding(results: RunResults, rows: pd.DataFrame) -> str:
    if rows.cutoff_t.isna().all():
        return "The base fits gave no estimate of unfished biomass."
    found = (
        f"{which_unfished(results)} The estimates below are from the ASM's base fit, by the older methods "
        "behind the Cutoffs, and change no advice. The bootstrap draws past recruitments at random, with no "
        "fishing."
    )
    if not results.uses_cutoffs:
        return found
    found += f" A Cutoff is {text.rate(results.config.biology.cutoff_fraction)} of unfished biomass."
    rows = rows[rows.credible]
    used = rows.cutoff_in_force_t
    for place, where in (
        ("below", used < rows.cutoff_lower_95_t),
        ("within", used.between(rows.cutoff_lower_95_t, rows.cutoff_upper_95_t)),
        ("above", used > rows.cutoff_upper_95_t),
    ):
        if where.any():
            found += (
                f" The Cutoff in the settings is {place} its 95% interval in "
                f"{text.listed(rows.region[where])}."
            )
    return found


def _marked(rows: pd.DataFrame, column: str) -> list[Cell]:
    """Make the cells of a column of tonnes, with the words "not credible" under each estimate that is not."""
    return [
        Cell(text.tonnes(tonnes))
        if credible or pd.isna(tonnes)
        else Cell(f"{text.tonnes(tonnes)}\nnot credible", "implausible")
        for tonnes, credible in zip(rows[column], rows.credible, strict=True)
    ]


def _bootstrap_table(results: RunResults, rows: pd.DataFrame) -> PageTable:
    regions, unfished = [Region(results, code, BASE) for code in rows.region], "Unfished biomass (t)"
    columns: dict[Header, Iterable[str | Cell]] = {"Region": rows.region}
    if results.config.balanced:
        columns[unfished, "Balanced model"] = [
            Cell(text.tonnes(each.status.unfished_biomass_t), "chosen") for each in regions
        ]
    columns[unfished, "Bootstrap"] = _marked(rows, "unfished_biomass_t")
    columns[unfished, "Its 95% interval"] = text.spans(rows.lower_95_t, rows.upper_95_t)
    if results.uses_cutoffs:
        columns["Cutoff (t)", "Estimate"] = _marked(rows, "cutoff_t")
        columns["Cutoff (t)", "95% interval"] = text.spans(rows.cutoff_lower_95_t, rows.cutoff_upper_95_t)
        columns["Cutoff (t)", "In the settings"] = rows.cutoff_in_force_t.map(text.tonnes)
    columns["M (per year)", "Base fit"] = [
        estimate(text.fixed(each.fit.natural_mortality), each.fit.plausible) for each in regions
    ]
    columns["M (per year)", "Weight grid"] = [
        text.extent(each.in_range.natural_mortality, text.fixed) for each in regions
    ]
    return PageTable(
        "Unfished biomass from the recruitment bootstrap",
        columns,
        "The bootstrap's biomass is that before the fishery. Its interval covers only the sampling of "
        "recruitment, and takes the base fit's M as known. Unfished biomass rises steeply as M falls. An "
        "estimate is not credible if its fit is implausible, if its method doubts it, or if it is far from "
        f"the stock's past sizes.{_statuses(rows, rows.region)}",
    )


def _statuses(rows: pd.DataFrame, names: pd.Series) -> str:
    doubtful = rows.state != Standing.OK
    return "".join(
        f" {name}: {why}." for name, why in zip(names[doubtful], rows.status[doubtful], strict=True)
    )


def _pool_table(results: RunResults, rows: pd.DataFrame) -> PageTable:
    def reading(loss: str, fit: str) -> str:
        return Loss(loss).wording + ("" if fit == YearClasses.ALL else "\nsome year-classes excluded")

    return PageTable(
        "Unfished biomass from the dynamic pool model of Ware (1997)",
        {
            "Region": rows.region,
            "The pool's loss": [Cell(reading(row.loss, row.fit), "short") for row in rows.itertuples()],
            "Unfished (t)": _marked(rows, "unfished_biomass_t"),
            **({"Cutoff (t)": _marked(rows, "cutoff_t")} if results.uses_cutoffs else {}),
            "Remark": rows.status.where(rows.state != Standing.OK, ""),
        },
        "Ware's text and his printed result imply different losses, so both readings are given. The review "
        "committee, PSARC, adopted the bootstrap.",
    )


def _mortality_table(results: RunResults) -> PageTable:
    rows = results["mortality_regression"]
    pooled = [
        stock if stock == regions else f"{stock}\n{text.words(regions)}"
        for stock, regions in zip(rows.stock, rows.regions.fillna(""), strict=True)
    ]

    def with_error(name: str) -> list[str]:
        return [
            text.MISSING if pd.isna(value) else f"{text.fixed(value, 3)} ({text.fixed(error, 3)})"
            for value, error in zip(rows[name], rows[f"{name}_se"], strict=True)
        ]

    printed = "".join(
        f" For SoG and WCVI pooled, Tanasichuk (1999) has an intercept of {row.printed_intercept:g} and a "
        f"slope of {row.printed_slope:g}."
        for row in rows.dropna(subset="printed_intercept").head(1).itertuples()
    )
    return PageTable(
        "M = intercept × exp(slope × age in years), fitted to estimates by cohort",
        {
            "Stock": pooled,
            "Years": text.spans(rows.first_year, rows.last_year, text.year),
            "Estimates": rows.n_estimates.map(text.whole),
            "Negative, dropped": rows.n_negative.map(text.whole),
            "Intercept (SE)": with_error("intercept"),
            "Slope (SE)": with_error("slope"),
            "Bias in mean M from dropping": rows.bias.map(lambda value: text.fixed(value, signed=True)),
        },
        "M is per year. The ages of one year share its survey error, so the standard errors are too small."
        f"{printed}{_statuses(rows, rows.stock)}",
    )
