"""The most input we accept. Each limit is far above real use, and is checked before the work it guards."""

from herring.errors import InputError, Problem

MOST_YEARS = 1_000
"""In one region. The longest real series has about 75, and a fit's memory grows with their square."""
MOST_REGIONS = 500
"""In the catch, age, weight or index table. DFO has seven."""
MOST_ROWS = 5_000_000
"""In any table. The largest table of a spawn survey has about 350,000."""
MOST_ASSESSMENT_ROWS = 200_000
"""In the catch, age, weight or index table. Real ones have under 1,000."""
MOST_FILE_BYTES = 500_000_000
"""Of a table's file, and of a workbook's contents once unpacked."""
MOST_DAT_BYTES = 10_000_000
"""Of an iSCAM file. Real ones have about 20,000."""
MOST_FITS = 200_000
"""In one run's grid."""


def check_years(count: int, file: str | None = None) -> None:
    _check(count, MOST_YEARS, "years", file)


def check_regions(count: int, file: str | None = None) -> None:
    _check(count, MOST_REGIONS, "regions", file)


def check_rows(count: int, file: str, most: int = MOST_ROWS) -> None:
    _check(count, most, "rows", file)


def check_bytes(count: int, file: str, most: int = MOST_FILE_BYTES) -> None:
    _check(count, most, "bytes", file)


def check_fits(count: int, file: str | None = None) -> None:
    _check(count, MOST_FITS, "fits in the grid", file)


def _check(count: int, most: int, things: str, file: str | None) -> None:
    if count > most:
        raise InputError(Problem(f"{count:,} {things} is over the limit of {most:,}", file))
