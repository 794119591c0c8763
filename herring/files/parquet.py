"""Reads and writes Parquet files that appear whole or not at all, and say how they were made."""

import hashlib
import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq

from herring import __version__
from herring.errors import InputError, Problem

FORMAT_VERSION = 1
METADATA_KEY = b"herring"
CODE = "code_sha256"
"""The key of the code's hash. It goes among the settings, as earlier versions refuse a new top-level key."""


class Provenance(NamedTuple):
    """What a result was made from: the settings used, and the SHA-256 of each input by name."""

    settings: Mapping[str, Any]
    inputs: Mapping[str, str]
    format_version: int = FORMAT_VERSION
    package_version: str = __version__


def hash_file(path: str | Path) -> str:
    """Return the SHA-256 of a file's bytes."""
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def hash_inputs(paths: Iterable[str | Path]) -> dict[str, str]:
    """Hash each file, and each file directly inside each folder."""
    files: list[Path] = []
    for path in map(Path, paths):
        files += sorted(each for each in path.iterdir() if each.is_file()) if path.is_dir() else [path]
    return {file.as_posix(): hash_file(file) for file in files}


@contextmanager
def atomic(path: str | Path) -> Iterator[Path]:
    """Give a scratch name to write to; it becomes `path` only if the block ends without an error."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def remove_scratch_files(folder: Path) -> None:
    """Remove what `atomic` left in `folder` and below when its process was killed."""
    for path in folder.rglob(".*.tmp"):
        if re.fullmatch(r"\..+\.\d+\.tmp", path.name):
            path.unlink(missing_ok=True)


def write_table(table: pa.Table, path: str | Path, provenance: Provenance) -> None:
    """Write a table as Parquet, with its provenance as JSON in the file's metadata."""
    stamp = json.dumps(provenance._asdict(), sort_keys=True, default=str)
    # Python opens the file, so that a full disk raises an error with its usual number.
    with atomic(path) as scratch, scratch.open("wb") as file:
        pq.write_table(table.replace_schema_metadata({METADATA_KEY: stamp}), file, write_page_checksum=True)


def read_stamp(path: str | Path) -> Any:
    """Read only the provenance of a file that is known to be whole, as plain values."""
    return json.loads(pq.read_metadata(path).metadata[METADATA_KEY])


def read_table(path: str | Path) -> tuple[pa.Table, Provenance]:
    """Read a file that `write_table` wrote, refusing one that is damaged or from a later format."""
    try:
        with pa.OSFile(str(path)) as file:
            table = pq.ParquetFile(file, page_checksum_verification=True).read(use_threads=False)
        stamp = json.loads((table.schema.metadata or {})[METADATA_KEY])
    except FileNotFoundError:
        raise InputError(Problem("no such file", str(path))) from None
    except (pa.ArrowException, OSError, ValueError) as error:
        raise InputError(
            Problem(f"truncated or damaged; delete it and run again ({error})", str(path))
        ) from None
    except KeyError:
        raise InputError(Problem("not a result that herring wrote", str(path))) from None
    if stamp["format_version"] > FORMAT_VERSION:
        cause = f"written by herring {stamp['package_version']} in a later format; upgrade herring to read it"
        raise InputError(Problem(cause, str(path)))
    return table, Provenance(**stamp)
