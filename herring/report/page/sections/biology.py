"""Where the Cutoffs and M come from."""

import pandas as pd

from herring.biology.states import Approach, Loss, Standing, YearClasses
from herring.config.plan import BASE
from herring.report import text
from herring.report.figures import biology
from herring.report.page.blocks import Blocks, Cell, Heading, PageTable, Paragraph, estimate
from herring.report.results import Region, RunResults


def blocks(results: RunResults) -> Blocks:
    methods = results["productivity"]
    bootstrap = methods[methods.approach == Approach.BOOTSTRAP]
    yield biology.stock_recruit(results)
    yield Heading("Unfished biomass and Cutoffs")
    yield Paragraph(_cutoff_finding(results, bootstrap))
    if methods.unfished_biomass_t.notna().any():
        yield _bootstrap_table(results, bootstrap)
        yield _pool_table(methods[methods.approach == Approach.DYNAMIC_POOL])
    yield Heading("Natural mortality from samples")
    yield from (biology.mortality(results), _mortality_table(results))


def _cutoff_finding(results: RunResults, rows: pd.DataFrame) -> str:
    if rows.cutoff_t.isna().all():
        return "No unfished biomass could be estimated."
    found = (
        f"Here a Cutoff is {text.rate(results.config.biology.cutoff_fraction)} of unfished biomass, "
        "which the bootstrap estimates by drawing past recruitments at random, with no fishing. It does not "
        "change the advice."
    )
    in_force = rows.cutoff_in_force_t
    for place, where in (
        ("below", in_force < rows.cutoff_lower_95_t),
        ("within", in_force.between(rows.cutoff_lower_95_t, rows.cutoff_upper_95_t)),
        ("above", in_force > rows.cutoff_upper_95_t),
    ):
        if where.any():
            found += f" The Cutoff in force is {place} its 95% interval in {text.listed(rows.region[where])}."
    return found


def _bootstrap_table(results: RunResults, rows: pd.DataFrame) -> PageTable:
    regions = [Region(results, code, BASE) for code in rows.region]
    return PageTable(
        "Unfished biomass and Cutoffs from the recruitment bootstrap",
        {
            "Region": rows.region,
            ("Unfished biomass (t)", "Estimate"): rows.unfished_biomass_t.map(text.tonnes),
            ("Unfished biomass (t)", "95% interval"): text.spans(rows.lower_95_t, rows.upper_95_t),
            ("Cutoff (t)", "Estimate"): rows.cutoff_t.map(text.tonnes),
            ("Cutoff (t)", "95% interval"): text.spans(rows.cutoff_lower_95_t, rows.cutoff_upper_95_t),
            ("Cutoff (t)", "In force"): rows.cutoff_in_force_t.map(text.tonnes),
            ("M (per year)", "Base fit"): [
                estimate(text.fixed(each.fit.natural_mortality), each.fit.plausible) for each in regions
            ],
            ("M (per year)", "Plausible weights"): [
                text.extent(each.grid("fits").query("plausible").natural_mortality, text.fixed)
                for each in regions
            ],
        },
        "The interval covers only the sampling of recruitment, and takes the base fit's M as known. Unfished "
        f"biomass rises steeply as M falls.{_statuses(rows, rows.region)}",
    )


def _statuses(rows: pd.DataFrame, names: pd.Series) -> str:
    doubtful = rows.state != Standing.OK
    return "".join(
        f" {name}: {why}." for name, why in zip(names[doubtful], rows.status[doubtful], strict=True)
    )


def _pool_table(rows: pd.DataFrame) -> PageTable:
    def reading(loss: str, fit: str) -> str:
        return Loss(loss).wording + ("" if fit == YearClasses.ALL else "\nsome year-classes excluded")

    return PageTable(
        "Unfished biomass from the dynamic pool model of Ware (1997)",
        {
            "Region": rows.region,
            "The pool's loss": [Cell(reading(row.loss, row.fit), "short") for row in rows.itertuples()],
            "Unfished (t)": rows.unfished_biomass_t.map(text.tonnes),
            "Cutoff (t)": rows.cutoff_t.map(text.tonnes),
            "Remark": rows.status.where(rows.state != Standing.OK, ""),
        },
        "Ware's text and his printed result imply different losses, so both readings are given. PSARC "
        "adopted the bootstrap.",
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
