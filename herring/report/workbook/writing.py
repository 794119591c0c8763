"""The sheets as an Excel workbook, in which numbers are numbers and text is only text."""

import io
import math
from itertools import groupby
from numbers import Real

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from herring.files.frames import FORMULA_STARTS
from herring.report.page.sections.provenance import herring_versions
from herring.report.page.sections.warnings import warnings
from herring.report.results import RunResults
from herring.report.text import plain
from herring.report.workbook.sheets import AS_IS, Block, Column, sheets

BOLD = Font(bold=True)
RULE = Border(bottom=Side(style="thin"))
FIRST_WIDTH, OTHER_WIDTH, NOTE_WIDTH = 32, 13, 120
"""In characters."""
LINE_POINTS = 15


def xlsx(results: RunResults) -> bytes:
    book, tables = Workbook(), sheets(results)
    book.properties.creator = f"herring {herring_versions(results)}"
    contents = book.worksheets[0]
    contents.title = "Contents"
    listing = [
        Column("Sheet", [sheet.name for sheet in tables]),
        Column("Holds", [sheet.description for sheet in tables]),
    ]
    note = (
        "Layouts follow Schweigert (2004, DFO Res. Doc. 2004/005). Cells hold unrounded values; a blank "
        "has none."
    )
    blocks = [Block(results.config.title, listing, [note])]
    if cautions := [f"{point.lead} {point.text}" for point in warnings(results)]:
        blocks.append(Block("Warnings", notes=cautions))
    _fill(contents, blocks, [FIRST_WIDTH, NOTE_WIDTH - FIRST_WIDTH])
    for row, sheet in enumerate(tables, 3):
        link = contents.cell(row, 1)
        link.hyperlink = Hyperlink(link.coordinate, location=f"'{sheet.name}'!A1")
        link.font = Font(color="00598C", underline="single")
        columns = max(8, *(len(block.columns) for block in sheet.blocks))
        _fill(
            book.create_sheet(sheet.name), list(sheet.blocks), [FIRST_WIDTH, *[OTHER_WIDTH] * (columns - 1)]
        )
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _put(sheet: Worksheet, row: int, column: int, value: object, number_format: str = AS_IS) -> Cell:
    cell = sheet.cell(row, column)
    assert isinstance(cell, Cell)
    if isinstance(value, Real) and math.isfinite(value):
        cell.value, cell.number_format = float(value), number_format
    elif not pd.isna(value):
        cell.value = words = plain(value)
        # openpyxl would take "=…" for a formula and "#N/A" for an error. The prefix guards it when edited.
        cell.data_type = "s"
        cell.quotePrefix = words.lstrip(" ").startswith(FORMULA_STARTS)
    return cell


def _fill(sheet: Worksheet, blocks: list[Block], widths: list[int]) -> None:
    for place, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(place)].width = width
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    row = 1
    for block in blocks:
        _put(sheet, row, 1, block.title).font = Font(bold=True, size=12)
        row = _table(sheet, row + 1, list(block.columns))
        for note in block.notes:
            _put(sheet, row, 1, note).alignment = Alignment(wrap_text=True, vertical="top")
            sheet.merge_cells(start_row=row, start_column=1, end_row=row, end_column=len(widths))
            # Excel does not fit a row's height to a merged cell.
            sheet.row_dimensions[row].height = LINE_POINTS * math.ceil(len(note) / sum(widths))
            row += 1
        row += 1


def _table(sheet: Worksheet, row: int, columns: list[Column]) -> int:
    """Write the columns from this row down, and return the next free row."""
    if not columns:
        return row
    if any(column.group for column in columns):
        first = 1
        for group, run in groupby(column.group for column in columns):
            last = first + len(list(run)) - 1
            if group:
                cell = _put(sheet, row, first, group)
                cell.font, cell.border, cell.alignment = BOLD, RULE, Alignment(horizontal="center")
                sheet.merge_cells(start_row=row, start_column=first, end_row=row, end_column=last)
            first = last + 1
        row += 1
    for place, column in enumerate(columns, 1):
        numeric = place > 1 and any(
            isinstance(value, Real) and not math.isnan(value) for value in column.values
        )
        side = (
            Alignment(horizontal="right") if numeric else Alignment(horizontal="left", indent=int(place > 1))
        )
        header = _put(sheet, row, place, column.title)
        header.font, header.border = BOLD, RULE
        header.alignment = Alignment(horizontal=side.horizontal, indent=side.indent, wrap_text=True)
        for offset, value in enumerate(column.values, 1):
            _put(sheet, row + offset, place, value, column.number_format).alignment = side
    return row + 1 + max(len(column.values) for column in columns)
