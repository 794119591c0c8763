"""The part of the report that shows what each of the last year's data did to the harvest."""

import pandas as pd

from herring.diagnostics.new_data.tables import HARVEST_COLUMNS, NEW_DATA
from herring.report import text
from herring.report.page.blocks import Blocks, Cell, Header, PageTable, Paragraph
from herring.report.results import RunResults

TITLES = {
    "survey": "Without the new survey",
    "ages": "Without the new ages",
    "weights": "At the year before's weights",
}
TO_PROOFREAD = {"survey": "the spawn index", "ages": "the age samples", "weights": "the weights at age"}


def blocks(results: RunResults) -> Blocks:
    """Yield the table of the new data's effects in this run, and what to proofread first."""
    return blocks_of(results[NEW_DATA.name])


def blocks_of(rows: pd.DataFrame | None) -> Blocks:
    """Show a `new_data` table. Results from an earlier version have none, and then nothing is shown."""
    if rows is None or rows.empty:
        return
    yield Paragraph(
        "A mistyped number can look like a real one, and no check would catch it. So each stock was fitted "
        f"again without each of its last year's data. {_proofread(rows)}"
    )
    columns: dict[Header, list] = {
        "Stock": list(rows.region),
        "Year": list(rows.year.map(text.year)),
        ("New survey (t)", "Observed"): list(rows.survey_t.map(text.tonnes)),
        ("New survey (t)", "Predicted"): list(rows.predicted_survey_t.map(text.tonnes)),
        ("New survey (t)", "Ratio"): list(rows.survey_ratio.map(text.fixed)),
        ("Harvest (t)", "As advised"): list(rows.harvest_t.map(text.tonnes)),
    }
    for datum, column in HARVEST_COLUMNS.items():
        columns["Harvest (t)", TITLES[datum]] = [
            Cell(text.tonnes(harvest_t), "beyond" if largest == datum else "")
            for harvest_t, largest in zip(rows[column], rows.largest_effect.fillna(""), strict=True)
        ]
    note = "The prediction is from the fit of the year before. A shaded cell is the stock's largest change."
    yield PageTable("The effect of each new datum", columns, " ".join([note, *remarks(rows)]))


def remarks(rows: pd.DataFrame) -> list[str]:
    """Say why cells of the table are empty, once for all the stocks that share a reason."""
    return [f"{text.listed(own.region)}: {why}" for why, own in rows.groupby("remarks", sort=False)]


def _proofread(rows: pd.DataFrame) -> str:
    firsts = [
        f"{TO_PROOFREAD[str(datum)]} of {text.listed(own.region)}"
        for datum, own in rows.groupby("largest_effect", sort=False)
    ]
    if not firsts:
        return "No refit moved a harvest by as much as a tonne."
    return f"Proofread first what moves the harvest most: {'; '.join(firsts)}."
