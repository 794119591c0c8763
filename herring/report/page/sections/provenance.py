"""What the results were made from: versions, inputs and settings."""

import json
import platform
from importlib.metadata import version
from pathlib import Path

import yaml

from herring.report import text
from herring.report.page.blocks import Blocks, Cell, Heading, Paragraph, Table, Verbatim
from herring.report.results import RunResults

LIBRARIES = ("numpy", "scipy", "pandas", "pyarrow", "arviz", "matplotlib", "snakemake")
INTERMEDIATE = ("fits", "inputs", "parts", "spawn", "tables")


def herring_versions(results: RunResults) -> str:
    return text.listed(sorted({each.package_version for each in results.provenance.values()}))


def blocks(results: RunResults) -> Blocks:
    libraries = text.listed(f"{name} {version(name)}" for name in LIBRARIES)
    yield Paragraph(
        f"The tables were written by herring {herring_versions(results)}. This report was built with Python "
        f"{platform.python_version()}, {libraries}. Beside it are tables.xlsx, and each figure as SVG and "
        "PNG in figures/. Every table is in ../tables/, unrounded."
    )
    yield Heading("Inputs")
    made_here = [results.config.folder / folder for folder in INTERMEDIATE]
    # A set of pairs, so that a file that changed between two steps shows twice.
    hashes = sorted(
        {
            (path, digest)
            for each in results.provenance.values()
            for path, digest in each.inputs.items()
            if not any(map(Path(path).is_relative_to, made_here))
        }
    )
    yield Table(
        "Input files, as the results' metadata record them",
        {
            "File": [Cell(path, "hash") for path, _ in hashes],
            "SHA-256": [Cell(digest, "hash") for _, digest in hashes],
        },
    )
    yield Heading("Settings")
    settings = json.loads(json.dumps(dict(results.config.values), default=str))
    yield Verbatim(
        yaml.safe_dump(settings, sort_keys=False, default_flow_style=None, allow_unicode=True, width=100)
    )
