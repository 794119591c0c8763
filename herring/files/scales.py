"""Convert numbers whose header states another unit, or that are formatted as percentages."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from herring.files.columns import Column, Sheet, shown, unit_of
from herring.states import Kind, Severity, State

LARGEST_PERCENT = 200
"""The largest credible percentage. More was typed as a plain number, and then formatted as percent."""


class Scaled(Kind):
    """The remarks that tell a user how numbers on another scale, such as another unit, were converted."""

    UNIT = (
        "unit_converted",
        Severity.NOTE,
        "{file}: the values under {headers} are in {unit}, and are converted to {own}",
    )
    PERCENT = (
        "percent_cells",
        Severity.NOTE,
        "{file}: cells shown as percentages are read as shown, 25% as 25: {count:,} {count:cell|cells} "
        "of {columns:commas}",
    )
    PROPORTION = (
        "percent_cells_as_proportions",
        Severity.NOTE,
        "{file}: cells shown as percentages are read as proportions, 25% as 0.25: {count:,} "
        "{count:cell|cells} of {columns:commas}",
    )
    PERCENT_TWICE = (
        "percent_format_on_percentages",
        Severity.WARNING,
        "{file}: some cells show 100 times too much, as 2500% for 25, and are read without their percent "
        "format: {count:,} {count:cell|cells} of {columns:commas}, from row {first}. The results are wrong "
        "if that is not what was meant, so check the cells and remove the format.",
    )


class Percent(float):
    """A workbook's number that has a percent format, such as 0.25 shown as 25%."""


def times(values: np.ndarray, factor: float) -> np.ndarray:
    """Return a product as it would have been typed, so that 0.07 × 100 is 7 and not 7.000000000000001."""
    distinct, positions = np.unique(values, return_inverse=True)
    return np.array([float(f"{value * factor:.15g}") for value in distinct.tolist()])[positions]


def without_percent_sign(cell: object) -> object:
    """Return the number or text that a cell such as 25% shows before its sign.

    Any other cell is unchanged.
    """
    if isinstance(cell, Percent):
        return float(f"{cell * 100:.15g}")
    return (cell[:-1].rstrip() or cell) if isinstance(cell, str) and cell.endswith("%") else cell


def settle_percents(
    frame: pd.DataFrame, signed: dict[Column, np.ndarray], file: str, table: str | None
) -> Iterator[State]:
    """Say how the `signed` cells, those shown as percentages, were read, and undo a format put on twice."""
    found: dict[Scaled, dict[str, np.ndarray]] = {kind: {} for kind in Scaled}
    for column, cells in signed.items():
        if not column.percent:
            found[Scaled.PROPORTION][column.name] = cells
            continue
        values = frame[column.name].to_numpy()
        twice = cells & (values > LARGEST_PERCENT)
        if twice.sum() > (cells & (values > 0)).sum() / 2:  # Then 100% is a 1 that was formatted too.
            twice = cells
        if twice.any():
            frame[column.name] = np.where(twice, times(values, 0.01), values)
        found[Scaled.PERCENT][column.name] = cells & ~twice
        found[Scaled.PERCENT_TWICE][column.name] = twice
    for kind, columns in found.items():
        if names := [name for name, cells in columns.items() if cells.any()]:
            count = sum(int(columns[name].sum()) for name in names)
            first = frame.index[min(columns[name].argmax() for name in names)]
            yield kind.state(table=table, file=file, count=count, columns=names, first=first)


def convert_units(
    frame: pd.DataFrame, sheet: Sheet, columns: Sequence[Column], table: str | None
) -> Iterator[State]:
    """Bring each column whose header states another unit to its own."""
    converted: dict[tuple[str, str], list[str]] = {}
    for column in columns:
        header = sheet.headers.get(column.name, "")
        if (unit := unit_of(header, column)) and unit.factor != 1:
            frame[column.name] = times(frame[column.name].to_numpy(), unit.factor)
            converted.setdefault((unit.name, column.units[0].name), []).append(shown(header))
    for (name, own), headers in converted.items():
        listed = ", ".join(headers)
        yield Scaled.UNIT.state(table=table, file=sheet.name, headers=listed, unit=name, own=own)
