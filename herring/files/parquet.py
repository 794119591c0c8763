"""Parquet files that appear whole or not at all, and say how they were made.

A fit job imports this module, so it must not import pandas. It also goes round `pyarrow.parquet`, whose
import of every cloud file system takes a tenth of such a job, to the classes that it wraps. Those are
private, so whenever they fail, for any reason, the public ones do the work and raise the errors.
"""

import hashlib
import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa

from herring import __version__
from herring.errors import InputError, Problem

FORMAT_VERSION = 1
METADATA_KEY = b"herring"
CODE = "code_sha256"
"""Among the settings, as a new key of the stamp would stop earlier versions from reading it."""
PUBLIC_DEFAULTS = {
    "version": "2.6",
    "compression": "snappy",
    "use_dictionary": True,
    "write_statistics": True,
    "data_page_version": "1.0",
    "writer_engine_version": "V2",
}
"""What `pyarrow.parquet` passes to its writer."""


class Provenance(NamedTuple):
    """What a result was made from: the settings used, and the SHA-256 of each input by name."""

    settings: Mapping[str, Any]
    inputs: Mapping[str, str]
    format_version: int = FORMAT_VERSION
    package_version: str = __version__


def hash_file(path: str | Path) -> str:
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
    stamp = json.dumps(provenance._asdict(), sort_keys=True, default=str)
    with atomic(path) as scratch:
        _write(table.replace_schema_metadata({METADATA_KEY: stamp}), scratch)


def _write(table: pa.Table, path: Path) -> None:
    with suppress(Exception), path.open("wb") as file:
        from pyarrow._parquet import ParquetWriter

        writer = ParquetWriter(file, table.schema, write_page_checksum=True, **PUBLIC_DEFAULTS)
        writer.write_table(table)
        writer.close()
        return
    import pyarrow.parquet as pq

    with path.open("wb") as file:
        pq.write_table(table, file, write_page_checksum=True)


def _read(file: pa.NativeFile) -> pa.Table:
    with suppress(Exception):
        from pyarrow._parquet import ParquetReader

        reader = ParquetReader()
        reader.open(file, page_checksum_verification=True)
        return reader.read_all(use_threads=False)
    import pyarrow.parquet as pq

    # Not pq.read_table, which imports pandas.
    return pq.ParquetFile(file, page_checksum_verification=True).read(use_threads=False)


def read_stamp(path: str | Path) -> Any:
    """The provenance of a file that is known to be whole, as plain values. It reads only the footer."""
    import pyarrow.parquet as pq

    return json.loads(pq.read_metadata(path).metadata[METADATA_KEY])


def read_table(path: str | Path) -> tuple[pa.Table, Provenance]:
    """Read a file that `write_table` wrote, refusing one that is damaged or from a later format."""
    try:
        with pa.OSFile(str(path)) as file:
            table = _read(file)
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
