"""Cut delimited text into cells, by Arrow if the table is regular, and otherwise row by row."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from herring.errors import InputError, Problem
from herring.files import limits
from herring.files.columns import (
    HEADER_WITHIN_ROWS,
    NUMERIC_KINDS,
    Column,
    Sheet,
    as_typed,
    header_score,
    locate,
)
from herring.text import count_of

DELIMITERS = (",", ";", "\t", "|", " ")
HEAD_BYTES = 200_000
# A spreadsheet's error values (#N/A, #REF!) start like a comment, but are cells.
COMMENT = re.compile(r"\s*#(?!N/A|[A-Z/0]+[!?]|#+$)")
END_MARK = "\0"


class Header(NamedTuple):
    """A table's header line, cut by the delimiter that suits it best."""

    row: int
    delimiter: str
    cells: list[str]


def find_header(text: bytes, file: str, columns: Sequence[Column]) -> Header:
    """Find the line and delimiter that give the most of the wanted names. Lines above it are a title."""
    best, best_score = None, (0, 0)
    for row, line in enumerate(_first_lines(text), start=1):
        for delimiter in DELIMITERS:
            if delimiter in line or delimiter == DELIMITERS[0]:
                cells = _split(line, delimiter)
                score = header_score(cells, columns)
                # A title in plain words may use the columns' names, so spaces must give all of them.
                if delimiter == " " and not _is_spaced_header(cells, columns, score[0]):
                    continue
                if score > best_score or (best and best.delimiter == " " and score == best_score):
                    best, best_score = Header(row, delimiter, cells), score
        if best and best.delimiter != " " and best_score[0] == len(columns):
            break
    if best is None:
        raise InputError(Problem("the file is empty", file))
    return best


def read_delimited(
    text: bytes, file: str, columns: Sequence[Column], problems: list[Problem], most_rows: int
) -> Sheet:
    """Return the wanted cells of UTF-8 `text`.

    Rows of the wrong length are added to `problems` and left out.
    """
    header = find_header(text, file, columns)
    positions = locate(header.cells, columns, file, header.row)
    body = b"".join(text.split(b"\n", header.row)[header.row :]).rstrip(b"\n")
    lines = body.count(b"\n") + 1 if body else 0
    limits.check_rows(lines, file, most_rows)

    cells = _read_regular(body, lines, header, positions, columns)
    if cells is not None:
        rows = np.arange(header.row + 1, header.row + 1 + lines)
    else:
        records = _whole_records(body.decode(), header, file, problems)
        rows = np.array([row for row, _ in records], dtype=np.int64)
        cells = {
            name: pa.array([record[position] for _, record in records], pa.string())
            for name, position in positions.items()
        }
    unstripped = {
        positions[column.name] for column in columns if not column.strip and column.name in positions
    }
    padding = _padding(body, header, unstripped) if unstripped else "none"
    return Sheet(file, rows, cells, header.delimiter, padding, as_typed(header.cells, positions))


def _is_spaced_header(cells: list[str], columns: Sequence[Column], matches: int) -> bool:
    return matches >= max(2, sum(column.required for column in columns)) and not any(
        delimiter in cell for cell in cells for delimiter in DELIMITERS[:-1]
    )


def _first_lines(text: bytes) -> list[str]:
    return text[:HEAD_BYTES].decode(errors="ignore").split("\n", HEADER_WITHIN_ROWS)[:HEADER_WITHIN_ROWS]


def _reader(text: str, delimiter: str) -> Iterator[list[str]]:
    if delimiter == " ":
        text = re.sub(r"(?m)^ +| +$", "", text)
    spaced = delimiter == " " or re.search(rf'(?m)(^|{re.escape(delimiter)}) +"', text) is not None
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=spaced)


def _split(line: str, delimiter: str) -> list[str]:
    try:
        return next(_reader(line, delimiter), [])
    except csv.Error:
        return []


def _read_regular(
    body: bytes, lines: int, header: Header, positions: dict[str, int], columns: Sequence[Column]
) -> dict[str, pa.Array] | None:
    """Return the cells if each line is one full record, or else None."""
    if not lines or not positions or header.delimiter == " ":
        return None
    if b"#" in body and re.search(rb"(?m)^ *#", body):
        return None
    if b'"' in body and (body.count(b'"') % 2 or b' "' in body):
        return None
    as_text = {str(position): pa.string() for position in positions.values()}
    numeric = [column.name for column in columns if column.kind in NUMERIC_KINDS and column.name in positions]
    as_numbers = as_text | {str(positions[name]): pa.float64() for name in numeric}
    # Between semicolons 1.234 may be a thousand and more, which only the other cells can tell.
    for types in (as_text,) if header.delimiter == ";" else (as_numbers, as_text):
        try:
            table = pyarrow.csv.read_csv(
                pa.BufferReader(body + b"\n"),
                pyarrow.csv.ReadOptions(
                    column_names=list(map(str, range(len(header.cells)))), use_threads=False
                ),
                pyarrow.csv.ParseOptions(delimiter=header.delimiter, ignore_empty_lines=False),
                pyarrow.csv.ConvertOptions(
                    column_types=types, include_columns=list(types), null_values=["", "NA"], check_utf8=False
                ),
            )
        except pa.ArrowInvalid:
            continue
        cells = {name: table[str(position)].combine_chunks() for name, position in positions.items()}
        name, position = next(iter(positions.items()))
        if table.num_rows != lines or _has_blank_row(cells) or _holds(cells[name], header.cells[position]):
            return None
        return cells
    return None


def _has_blank_row(cells: dict[str, pa.Array]) -> bool:
    blank = None
    for array in cells.values():
        here = pc.equal(pc.utf8_trim_whitespace(array), "") if array.type == pa.string() else array.is_null()
        blank = here if blank is None else pc.and_(blank, here)
        if not blank.true_count:
            return False
    return True


def _holds(array: pa.Array, text: str) -> bool:
    return array.type == pa.string() and pc.equal(array, text).true_count > 0


def _whole_records(
    body: str, header: Header, file: str, problems: list[Problem]
) -> list[tuple[int, list[str]]]:
    """Return each record and its row, leaving out blank rows, comments and repeats of the header."""
    records = [
        (row, record)
        for row, record in _records(body, header, file, problems)
        if "".join(record).strip() and record != header.cells
    ]
    # A delimiter may end the header alone, or every row alone. On some rows only, it is what an unquoted
    # 1,234 leaves behind when the last cell is blank, so those rows are refused.
    named = max((i + 1 for i, cell in enumerate(header.cells) if cell.strip()), default=0)
    widths = Counter(len(record) for _, record in records if len(record) >= named)
    usual = max(widths, key=lambda width: (widths[width], width == len(header.cells)), default=named)
    if widths[len(header.cells)]:
        usual = len(header.cells)
    whole = []
    for row, record in records:
        if len(record) == usual and not "".join(record[len(header.cells) :]).strip():
            whole.append((row, record))
        else:
            problems.append(Problem(_ragged(record, header), file, row))
    return whole


def _ragged(record: list[str], header: Header) -> str:
    if any("\n" in cell for cell in record):
        return "a quotation mark opens here and is closed on a later line, which joins the rows"
    count = len(record)
    cause = f"has {count_of(count, 'cell')} where the header has {len(header.cells)}"
    if count <= len(header.cells):
        return f"{cause}; the row is cut short, or is a note that should start with #"
    if header.delimiter == ",":
        return f"{cause}; a number or name with a comma in it needs quotation marks"
    return cause


def _records(
    body: str, header: Header, file: str, problems: list[Problem]
) -> Iterator[tuple[int, list[str]]]:
    if "#" in body:
        body = "\n".join("" if COMMENT.match(line) else line for line in body.split("\n"))
    # An open quotation swallows the lines after it without complaint; a mark after the last one reveals that.
    row = header.row + 1
    try:
        for record in _reader(f"{body}\n{END_MARK}", header.delimiter):
            if record == [END_MARK]:
                return
            lines = "".join(record).split("\n")
            swallowed = (line.count(header.delimiter) >= max(len(header.cells) - 1, 1) for line in lines[1:])
            if lines[-1].endswith(END_MARK) or any(swallowed):
                problems.append(Problem("a quotation mark opens here and is not closed", file, row))
            else:
                yield row, record
            row += len(lines)
    except csv.Error:
        problems.append(Problem("a cell is far too long; is a quotation mark left open?", file, row))


def _padding(body: bytes, header: Header, ignored: set[int]) -> Literal["none", "even", "uneven"]:
    """Say whether the first rows have spaces around their cells, and if so whether always the same number."""
    margins: dict[int, set[tuple[int, int]]] = {}
    padded_rows = rows = 0
    for line in filter(str.strip, _first_lines(body)):
        here = {
            position: (len(cell) - len(cell.lstrip()), len(cell) - len(cell.rstrip()))
            for position, cell in enumerate(line.split(header.delimiter))
            if position not in ignored and cell.strip()
        }
        rows += 1
        padded_rows += any(margin != (0, 0) for margin in here.values())
        for position, margin in here.items():
            margins.setdefault(position, set()).add(margin)
    if padded_rows <= rows / 2 and all(header.cells[i] == header.cells[i].strip() for i in ignored):
        return "none"
    return "even" if all(len(seen) == 1 for seen in margins.values()) else "uneven"
