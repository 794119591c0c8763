"""The workbook's sheet of what the advice risks."""

from collections.abc import Iterator

from herring.report.page.sections.weights import SOUND
from herring.report.results import RunResults
from herring.report.workbook.layout import AS_IS, CHANCE, THREE, WHOLE, Block, Column
from herring.report.workbook.marks import (
    explained,
    rule,
    stocks,
    yes_or_no,
)


def risks(results: RunResults) -> Iterator[Block]:
    """Yield the chances that the advice carries, and how far other fits would move it."""
    rows = results["advice_risks"].copy()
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
            yield Block(title, [stocks(rows), advised, *shown], [note])

    yield from block(
        "The chance of ending below the limit reference point, in the balanced model (t)",
        "The limit is 0.3 of that model's unfished biomass.",
        ("p_below_limit", "At that harvest", CHANCE, "Chance"),
        ("p_below_limit_unfished", "With no catch", CHANCE, "Chance"),
    )
    if results.uses_cutoffs:
        # The ASM's chances are too sure, so they are shown only beside the balanced model's.
        for name in ("p_below_cutoff", "p_below_cutoff_unfished"):
            rows[name] = rows[name].where(rows.balanced_p_below_cutoff_advised.notna())
        chances = [
            ("p_below_cutoff", "At that harvest", CHANCE, "Chance in the ASM"),
            ("p_below_cutoff_unfished", "With no catch", CHANCE, "Chance in the ASM"),
            ("balanced_p_below_cutoff_advised", "At that harvest", CHANCE, "In the balanced model"),
            ("balanced_p_below_cutoff_unfished", "With no catch", CHANCE, "In the balanced model"),
        ]
        note = (
            "The chances use the Cutoff in the settings, and the level of recruitment that each fit selects. "
            "The new estimate is from the base fit. The chances are blank unless the balanced model gave one."
        )
        yield from block(
            "The chance of ending below the Cutoff (t)",
            " ".join([note, *explained(results, rows)]),
            ("forecast_t", "Forecast", WHOLE, ""),
            ("cutoff_t", "In the settings", WHOLE, "Cutoff"),
            ("reestimated_cutoff_t", "Estimated anew", WHOLE, "Cutoff"),
            *(chances[2:] if results.balanced else chances),
            ("plausible", "Plausible", AS_IS, ""),
        )
    yield from block(
        "The advice if it were adjusted for Mohn's rho (t)",
        "The adjusted forecast is the forecast over 1 + rho. The advice is not adjusted.",
        ("rho", "Mohn's rho", THREE, ""),
        ("rho_adjusted_forecast_t", "Forecast", WHOLE, "Adjusted"),
        ("rho_adjusted_harvest_t", "Harvest", WHOLE, "Adjusted"),
    )
    if not results.balanced:
        yield from block(
            "The advice if the balanced model set it (t)",
            "The rule is the same, and the forecast is the balanced model's.",
            ("balanced_forecast_t", "Forecast", WHOLE, "Balanced model"),
            ("balanced_harvest_t", "Harvest", WHOLE, "Balanced model"),
            ("balanced_plausible", "Plausible", AS_IS, ""),
        )
    groups = {
        "grid": "Base model's weight grid",
        "credible": "Its credible weights",
        "scenarios": "Scenarios",
    }
    yield from block(
        "The range of the harvest over sound fits (t)",
        f"{SOUND} {rule(results)}",
        *(
            (f"{source}_{name}", head, WHOLE, group)
            for source, group in groups.items()
            for name, head in (("lowest_t", "Lowest"), ("highest_t", "Highest"), ("fits", "Fits"))
        ),
    )
