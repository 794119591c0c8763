"""The workbook as it is shown and printed. Text is measured in DejaVu Sans, which is a wide font."""

import re
from functools import cache
from itertools import pairwise

import openpyxl
import pytest
from matplotlib.font_manager import FontProperties, findfont
from PIL import ImageFont

from herring.report.workbook.layout import WHOLE, Block, Column
from herring.report.workbook.writing import fill


@cache
def digits(text, bold=False):
    regular, font = (font_of(each) for each in (False, bold))
    return font.getlength(text) / regular.getlength("0")


@cache
def font_of(bold):
    face = FontProperties(family="DejaVu Sans", weight=700 if bold else 400)
    return ImageFont.truetype(findfont(face), 100)


def widths(sheet):
    return [each.width for each in sheet.column_dimensions.values()]


def lines_needed(cell, room):
    lines, used = 1, 0
    for word in cell.value.split():
        need = digits(word, bool(cell.font.b)) * cell.font.sz / 11
        if used and used + need > room:
            lines, used = lines + 1, 0
        lines, used = lines + need // room, used + need % room + digits(" ")
    return lines


def cut_off(sheet):
    """The cells that would be clipped, spill into the row above, or show as ####."""
    ends = {(each.min_row, each.min_col): each.max_col for each in sheet.merged_cells.ranges}
    across = widths(sheet)
    for cell in (cell for row in sheet.rows for cell in row if cell.value is not None):
        room = sum(across[cell.column - 1 : ends.get((cell.row, cell.column), cell.column)])
        room -= 0.5 + cell.alignment.indent
        if cell.data_type == "n":
            places = len(re.sub(r"^[^.]*\.?", "", cell.number_format.split(";")[-1]))
            fits = digits(f"{cell.value:,.{places}f}") <= room
        else:
            tall_enough = 14 * lines_needed(cell, room) <= sheet.row_dimensions[cell.row].height
            fits = tall_enough and cell.alignment.wrap_text
        if not fits:
            yield sheet.title, cell.coordinate, cell.value


def pages(sheet):
    rows = [*sheet.rows]
    return [rows[a:b] for a, b in pairwise([0, *(each.id for each in sheet.row_breaks.brk), len(rows)])]


def check_pages(sheet):
    """Each page starts with a title, and fits Letter paper at the scale that a narrow font would get."""
    across, down = (8.5, 11) if sheet.page_setup.orientation == "portrait" else (11, 8.5)
    edge = sheet.page_margins
    across, down = 72 * (across - edge.left - edge.right), 72 * (down - edge.top - edge.bottom)
    scale = 0.5 if sheet.page_setup.fitToHeight == 1 else min(1, across / (5.25 * sum(widths(sheet))))
    for page in pages(sheet):
        assert page[0][0].font.sz == 12, sheet.title
        assert scale * sum(sheet.row_dimensions[row[0].row].height for row in page) <= down, sheet.title


def sheet_of(*blocks):
    sheet = openpyxl.Workbook().active
    fill(sheet, blocks)
    return sheet


def test_nothing_is_cut_off_and_no_page_starts_in_a_table(run):
    for sheet in run.book:
        assert not [*cut_off(sheet)]
        check_pages(sheet)


def test_long_names_and_large_numbers_have_room():
    names = ["WIDE MAMMOTH SCENARIO " * 6, "mortality_by_age_and_year_with_no_prior_at_all_" * 2, "q"]
    columns = [
        Column("Scenario", names),
        Column("A header of many short words", [-123456789012.0, 1, None], WHOLE),
        Column("N", [1, 2, 3], group="A long heading over a narrow column"),
    ]
    # So many columns leave no spare width to share out.
    assert not [*cut_off(sheet_of(Block("A long title " * 20, columns * 4, ["A long note. " * 60])))]


@pytest.mark.parametrize("columns", [2, 30])
def test_a_table_longer_than_a_page_repeats_its_title_and_header(columns):
    sheet = sheet_of(Block("Long", [Column("Year", range(1800, 2000), group="When")] * columns, ["Note"]))
    check_pages(sheet)
    first, *later = ([row[0].value for row in page] for page in pages(sheet))
    assert first[:3] == ["Long", "When", "Year"]
    assert {tuple(page[:3]) for page in later} == {("Long (continued)", "When", "Year")}
    body = [value for page in (first, *later) for value in page[3:] if value]
    assert body == [*range(1800, 2000), "Note"]


def test_short_tables_share_pages_and_are_never_split():
    sheet = sheet_of(*(Block(f"Table {n}", [Column("Row", range(12))]) for n in range(12)))
    check_pages(sheet)
    titles = [[row[0].value for row in page if row[0].font.sz == 12] for page in pages(sheet)]
    assert 1 < len(titles) < 12
    assert [title for page in titles for title in page] == [f"Table {n}" for n in range(12)]
