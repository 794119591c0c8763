"""What each finished job was made from, and the hashes of what it wrote. They are kept with the results.

A fit needs none, as its one file says all that. Other jobs also write CSV, HTML and pictures, which cannot.
"""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from herring.files.parquet import Provenance, atomic, hash_inputs


def plain(value: object) -> Any:
    """As it would come back from a file."""
    return json.loads(json.dumps(value, default=str))


def receipt_path(folder: Path, step: str, wildcards: Mapping[str, str]) -> Path:
    return (
        folder / "provenance" / ("-".join([step, *(wildcards[name] for name in sorted(wildcards))]) + ".json")
    )


def hash_outputs(paths: Iterable[str]) -> dict[str, str]:
    """Less the hidden files that Snakemake and file browsers leave in a folder."""
    hashes = hash_inputs(path for path in paths if Path(path).exists())
    return {path: digest for path, digest in hashes.items() if not Path(path).name.startswith(".")}


def write_receipt(path: Path, provenance: Provenance, outputs: Iterable[str]) -> None:
    receipt = provenance._asdict() | {"outputs": hash_outputs(outputs)}
    with atomic(path) as scratch:
        scratch.write_text(json.dumps(receipt, indent=1, default=str), encoding="utf-8")


def read_receipt(path: Path) -> dict[str, Any]:
    """One that is missing or damaged vouches for nothing."""
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}
