"""Tell the console what each of the new run's last data did to its harvest."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from herring.diagnostics.new_data.tables import HARVEST_COLUMNS
from herring.report import text
from herring.report.page.sections.new_data import TO_PROOFREAD

WITHOUT = {
    "survey": "without the survey",
    "ages": "without the ages",
    "weights": "at the year before's weights",
}


def lines(rows: pd.DataFrame | None) -> Iterator[str]:
    """Yield a line for each row of the table `new_data`, which the first two releases did not write."""
    if rows is None or rows.empty:
        return
    yield "New data: what the new run's last year does to each harvest."
    for row in rows.to_dict("records"):
        yield f"  {row['region']} {row['year']}: {' '.join(_sentences(row))}"


def _sentences(row: Mapping[Any, Any]) -> Iterator[str]:
    if pd.notna(row["survey_ratio"]):
        survey, predicted = text.whole(row["survey_t"]), text.whole(row["predicted_survey_t"])
        yield f"The survey is {survey} t, where the year before predicted {predicted} t."
    harvests = {"as advised": row["harvest_t"]} | {WITHOUT[of]: row[HARVEST_COLUMNS[of]] for of in WITHOUT}
    said = [f"{text.whole(tonnes)} t {how}" for how, tonnes in harvests.items() if pd.notna(tonnes)]
    yield f"The harvest is {text.listed(said)}."
    if pd.notna(row["largest_effect"]):
        yield f"Proofread {TO_PROOFREAD[row['largest_effect']]} first."
    if pd.notna(row["remarks"]):
        yield row["remarks"]
