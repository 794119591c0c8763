"""Turn the bytes of a user's text file into UTF-8 with plain line ends."""

import codecs
from pathlib import Path

from herring.errors import InputError, Problem
from herring.files import limits

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
DOS_END_OF_FILE = b"\x1a"


def read_bytes(path: Path, most_bytes: int = limits.MOST_FILE_BYTES) -> bytes:
    """Return a file's contents, or raise InputError if it is absent, unreadable or too large."""
    try:
        if not path.is_file():
            cause = "this is a folder or a device, not a file" if path.exists() else "no such file"
            raise InputError(Problem(cause, str(path)))
        limits.check_bytes(path.stat().st_size, str(path), most_bytes)
        return path.read_bytes()
    except OSError as error:
        raise InputError(Problem(f"cannot be read: {error.strerror}", str(path))) from error


def as_utf8(data: bytes, file: str) -> bytes:
    """Convert UTF-8, UTF-16, UTF-32 or Windows-1252 text to UTF-8 whose lines end in a line feed."""
    encoding = _marked_encoding(data)
    if encoding or not data.isascii():
        data = _decode(data, encoding, file).replace("\ufeff", "").encode()
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\0" in data:
        row = data.count(b"\n", 0, data.index(b"\0")) + 1
        raise InputError(Problem("has a zero byte, so it is damaged or is not a text file", file, row))
    return data.removesuffix(DOS_END_OF_FILE)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each Latin character.
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 2 and 0 not in even:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and 0 not in odd:
        return "utf-16-be"
    return None


def _decode(data: bytes, encoding: str | None, file: str) -> str:
    for candidate in [encoding] if encoding else ["utf-8", "cp1252"]:
        try:
            return data.decode(candidate)
        except UnicodeDecodeError:
            continue
    if encoding:
        name = encoding.upper().removesuffix("-SIG")
        raise InputError(Problem(f"starts as {name} text, but is cut short or damaged", file))
    raise InputError(Problem("is not text in UTF-8, UTF-16 or Windows-1252; save it as CSV UTF-8", file))
