"""Write the sheets as an Excel workbook, in which numbers are numbers and text is never a formula."""

import io
from collections.abc import Sequence
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from herring.files.frames import FORMULA_STARTS
from herring.report.names import Glossary, meanings
from herring.report.page.sections.provenance import herring_versions
from herring.report.page.sections.warnings import warnings
from herring.report.results import RunResults
from herring.report.text import plain, without_backticks
from herring.report.workbook.layout import MARGIN_INCHES, Block, Column, Role, Row, is_number, lay_out
from herring.report.workbook.sheets import sheets

FACE = "Calibri"
BOLD = Font(FACE, size=11, bold=True)
FONTS = {Role.TITLE: Font(FACE, size=12, bold=True), Role.GROUP: BOLD, Role.HEADER: BOLD}
LINK = Font(FACE, size=11, color="00598C", underline="single")
THIN = Side(style="thin")
BORDERS = {Role.GROUP: Border(left=THIN, right=THIN, bottom=THIN), Role.HEADER: Border(bottom=THIN)}


def xlsx(results: RunResults) -> bytes:
    """Return the workbook's file. Its first sheet has the contents and the warnings."""
    book, tables = Workbook(), sheets(results)
    book.properties.creator = f"herring {herring_versions(results)}"
    contents = book.worksheets[0]
    contents.title = "Contents"
    names = [sheet.name for sheet in tables]
    listing = [Column("Sheet", names), Column("Holds", [sheet.description for sheet in tables])]
    note = (
        "Layouts follow Schweigert (2004, DFO Res. Doc. 2004/005). Cells hold unrounded values; a blank "
        "has none."
    )
    blocks = [Block(results.config.title, listing, [note])]
    known = meanings(results.config)
    if cautions := [f"{point.lead} {Glossary(known)(point.text)}" for point in warnings(results)]:
        blocks.append(Block("Warnings", notes=cautions))
    fill(contents, blocks)
    for link in contents["A"][1:]:
        if link.value in names:
            link.hyperlink, link.font = Hyperlink(link.coordinate, location=f"'{link.value}'!A1"), LINK
    for sheet in tables:
        fill(book.create_sheet(sheet.name), sheet.blocks)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def fill(sheet: Worksheet, blocks: Sequence[Block]) -> None:
    """Write tables to a sheet, and set it up for printing."""
    widths, portrait, pages = lay_out(blocks)
    for place, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(place)].width = width
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.paperSize = sheet.PAPERSIZE_LETTER
    sheet.page_setup.orientation = "portrait" if portrait else "landscape"
    # With any limit on the number of pages, Excel would ignore the breaks.
    sheet.page_setup.fitToHeight = 1 if len(pages) == 1 else 0
    edge = MARGIN_INCHES
    sheet.page_margins = PageMargins(edge, edge, edge, edge, footer=edge / 2)
    assert sheet.oddFooter is not None
    sheet.oddFooter.center.text = "&A, page &P"
    number = 0
    for page in pages:
        if number:
            sheet.row_breaks.append(Break(id=number))
        for row in page:
            number += 1
            _write(sheet, number, row)


def _write(sheet: Worksheet, number: int, row: Row) -> None:
    sheet.row_dimensions[number].height = row.height
    heading = row.role in BORDERS
    for entry in row.entries:
        cell = _put(sheet, number, entry.first + 1, entry.value, entry.number_format)
        side = "center" if row.role is Role.GROUP else "right" if entry.right else "left"
        cell.alignment = Alignment(
            horizontal=side,
            vertical="bottom" if heading else "top",
            indent=int(side == "left" and entry.first > 0),
            wrap_text=cell.data_type == "s",
        )
        if row.role in FONTS:
            cell.font = FONTS[row.role]
        if heading:
            cell.border = BORDERS[row.role]
        if entry.stop > entry.first + 1:
            sheet.merge_cells(None, number, entry.first + 1, number, entry.stop)


def _put(sheet: Worksheet, row: int, column: int, value: Any, number_format: str) -> Cell:
    cell = sheet.cell(row, column)
    assert isinstance(cell, Cell)
    if is_number(value):
        cell.value, cell.number_format = float(value), number_format
    elif not pd.isna(value):
        cell.value = words = without_backticks(plain(value))
        # openpyxl would take "=…" for a formula and "#N/A" for an error. The prefix guards it when edited.
        cell.data_type = "s"
        cell.quotePrefix = words.lstrip(" ").startswith(FORMULA_STARTS)
    return cell
