"""Write a document for Word. Its formatting is in named styles, for an author to change."""

import io
from datetime import UTC, datetime
from typing import Any

import docx
from docx.document import Document as WordFile
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Inches, Pt, RGBColor
from docx.text.paragraph import Paragraph as WordParagraph

from herring.report.brief.document import Bullets, Document, Grid, Heading, Notice, Paragraph, Picture
from herring.report.text import plain

PAGE_IN, MARGIN_IN = (8.5, 11), 0.8
TEXT_IN = PAGE_IN[0] - 2 * MARGIN_IN
LONGEST_PROPERTY = 255
INK, SOFT, BLUE = "1A1A1A", "555555", "00598C"
STYLES = {
    # name: the style that it is based on, its size, its colour, and the space before and after, in points
    "Normal": (None, 10, INK, 0, 5),
    "Title": ("Normal", 17, BLUE, 0, 2),
    "Subtitle": ("Normal", 12, SOFT, 0, 6),
    "Heading 1": ("Normal", 13, BLUE, 8, 4),
    "Heading 2": ("Normal", 11, BLUE, 7, 3),
    "List Bullet": ("Normal", 9.5, INK, 0, 3),
    "Notice": ("Normal", 9, INK, 0, 4),
    "Figure": ("Normal", 10, INK, 2, 0),
    "Caption": ("Normal", 8.5, INK, 6, 3),
    "Table Text": ("Normal", 8.5, INK, 0.5, 0.5),
    "Table Number": ("Table Text", 8.5, INK, 0.5, 0.5),
    "Table Note": ("Normal", 8, SOFT, 3, 5),
    "Footer": ("Normal", 8, SOFT, 0, 0),
}
TABLE_STYLE = f"""<w:style {nsdecls("w")} w:type="table" w:customStyle="1" w:styleId="BriefTable">
  <w:name w:val="Brief Table"/>
  <w:basedOn w:val="TableNormal"/>
  <w:tblPr>
    <w:tblBorders>
      <w:top w:val="single" w:sz="8" w:color="{INK}"/>
      <w:bottom w:val="single" w:sz="4" w:color="{INK}"/>
      <w:insideH w:val="single" w:sz="2" w:color="D4D4D4"/>
    </w:tblBorders>
    <w:tblCellMar><w:left w:w="85" w:type="dxa"/><w:right w:w="85" w:type="dxa"/></w:tblCellMar>
  </w:tblPr>
  <w:tblStylePr w:type="firstRow">
    <w:rPr><w:b/></w:rPr>
    <w:tcPr>
      <w:tcBorders><w:bottom w:val="single" w:sz="4" w:color="{INK}"/></w:tcBorders>
      <w:vAlign w:val="bottom"/>
    </w:tcPr>
  </w:tblStylePr>
</w:style>"""


def word(document: Document) -> bytes:
    """Return the brief as the contents of a Word file."""
    file = docx.Document()
    _set_styles(file, document.language)
    _set_page(file, document)
    file.add_paragraph(plain(document.title), "Title")
    file.add_paragraph(plain(document.subtitle), "Subtitle")
    for block, number in document.numbered():
        match block:
            case Heading():
                heading = file.add_heading(plain(block.text), block.level)
                heading.paragraph_format.page_break_before = block.new_page or None
            case Paragraph() | Notice():
                file.add_paragraph(plain(block.text), "Notice" if isinstance(block, Notice) else "Normal")
            case Bullets():
                for item in block.items:
                    paragraph = file.add_paragraph(style="List Bullet")
                    if item.lead:
                        paragraph.add_run(f"{plain(item.lead)} ", "Strong")
                    paragraph.add_run(plain(item.text))
            case Grid():
                caption = _add_caption(file, document.table_label, number, block.caption)
                caption.paragraph_format.keep_with_next = True
                _add_table(file, block)
            case Picture():
                run = file.add_paragraph(style="Figure").add_run()
                shape = run.add_picture(io.BytesIO(block.png), width=Inches(TEXT_IN))
                shape._inline.docPr.set("descr", plain(" ".join(panel.alt for panel in block.panels)))
                _add_caption(file, document.figure_label, number, block.caption)
    saved = io.BytesIO()
    file.save(saved)
    return saved.getvalue()


def _set_styles(file: WordFile, language: str) -> None:
    styles: Any = file.styles
    for name, (base, size, colour, before, after) in STYLES.items():
        style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        # The library's own template has theme fonts, italics and rules, which would override these.
        for own in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing"):
            own.getparent().remove(own)
        style.base_style, style.quick_style = base and styles[base], True
        style.font.size, style.font.color.rgb = Pt(size), RGBColor.from_string(colour)
        style.font.bold = colour == BLUE or None
        style.paragraph_format.space_before, style.paragraph_format.space_after = Pt(before), Pt(after)
    styles["Normal"].font.name, styles["Normal"].paragraph_format.line_spacing = "Arial", 1.05
    styles["Table Number"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    styles["Footer"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
    for name in ("Figure", "Table Text"):
        styles[name].paragraph_format.keep_with_next = True
    shade = OxmlElement("w:shd", {qn("w:val"): "clear", qn("w:fill"): "FFF6E8"})
    styles["Notice"].element.pPr.insert(0, shade)
    styles.element.append(parse_xml(TABLE_STYLE))
    # Word checks the spelling of the whole document in this language.
    for default in styles.element.xpath("w:docDefaults//w:lang"):
        default.set(qn("w:val"), language)


def _set_page(file: WordFile, document: Document) -> None:
    page, about = file.sections[0], file.core_properties
    page.page_width, page.page_height = map(Inches, PAGE_IN)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Inches(MARGIN_IN)
    _add_field(page.footer.paragraphs[0], "PAGE", 1)
    about.title, about.language = plain(document.title)[:LONGEST_PROPERTY], document.language
    about.author, about.comments = "herring", ""
    about.created = about.modified = datetime.now(UTC)
    # The library's template is of Word 2010, which later versions would open in compatibility mode.
    for mode in file.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")


def _add_field(paragraph: WordParagraph, instruction: str, shown: int, style: str | None = None) -> None:
    """Add a number that Word keeps up to date as the author edits."""
    field = OxmlElement("w:fldSimple", {qn("w:instr"): instruction})
    field.append(paragraph.add_run(str(shown), style)._r)
    paragraph._p.append(field)


def _add_caption(file: WordFile, label: str, number: int, text: str) -> WordParagraph:
    before, _, after = label.partition("{number}")
    caption = file.add_paragraph(style="Caption")
    caption.add_run(before, "Strong")
    _add_field(caption, rf"SEQ {before.strip()} \* ARABIC", number, "Strong")
    caption.add_run(after, "Strong")
    caption.add_run(f" {plain(text)}")
    return caption


def _add_table(file: WordFile, grid: Grid) -> None:
    table = file.add_table(0, len(grid.columns), "Brief Table")
    table.autofit = False
    for own, column in zip(table.columns, grid.columns, strict=True):
        own.width = Inches(TEXT_IN * column.width / sum(each.width for each in grid.columns))
    for place, texts in enumerate([[column.title for column in grid.columns], *grid.rows], start=-1):
        row = table.add_row()
        for name in ["w:cantSplit", *(["w:tblHeader"] if place < 0 else [])]:
            row._tr.get_or_add_trPr().append(OxmlElement(name))
        for cell, column, text in zip(row.cells, grid.columns, texts, strict=True):
            paragraph = cell.paragraphs[0]
            # Set by its id, as the library's search for a style by name takes most of a cell's time.
            paragraph._p.style = "TableNumber" if column.numeric else "TableText"
            paragraph.add_run(plain(text), "Strong" if place in grid.strong else None)
    file.add_paragraph(plain(grid.note), "Table Note")
