"""The most input we accept. Each limit is far above real use, and is checked before the work it guards."""

from herring.errors import InputError, Problem

MOST_ROWS = 5_000_000
"""In any table. The largest real one has about 350,000."""
MOST_FILE_BYTES = 500_000_000
"""Of a table's file, and of a workbook's contents once unpacked."""


def check_rows(count: int, file: str, most: int = MOST_ROWS) -> None:
    check_count(count, most, "rows", file)


def check_bytes(count: int, file: str, most: int = MOST_FILE_BYTES) -> None:
    check_count(count, most, "bytes", file)


def check_count(count: int, most: int, things: str, file: str) -> None:
    if count > most:
        raise InputError(Problem(f"{count:,} {things} is over the limit of {most:,}", file))
