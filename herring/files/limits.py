"""Limit the size of input. Each limit is far above real use, and is checked before the work."""

from herring.errors import InputError, Problem

MOST_ROWS = 5_000_000
"""No table may have more rows. The largest real one has about 350,000."""
MOST_FILE_BYTES = 500_000_000
"""No table's file may be larger, nor may a workbook's contents once they are unpacked."""


def check_rows(count: int, file: str, most: int = MOST_ROWS) -> None:
    """Refuse a table that has too many rows."""
    check_count(count, most, "rows", file)


def check_bytes(count: int, file: str, most: int = MOST_FILE_BYTES) -> None:
    """Refuse a file that is too large."""
    check_count(count, most, "bytes", file)


def check_count(count: int, most: int, things: str, file: str) -> None:
    """Refuse a file that has more than `most` of some things."""
    if count > most:
        raise InputError(Problem(f"{count:,} {things} is over the limit of {most:,}", file))
