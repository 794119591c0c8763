"""The appendix on what the results were made from: versions, inputs and settings."""

import json
import platform
from importlib.metadata import version

import yaml

from herring.files.parquet import CODE
from herring.report import text
from herring.report.page.blocks import Blocks, Cell, Heading, PageTable, Paragraph, Verbatim
from herring.report.results import STEPS, RunResults, users_files

LIBRARIES = ("numpy", "scipy", "pandas", "pyarrow", "matplotlib", "snakemake")


def herring_versions(results: RunResults) -> str:
    """List the versions of herring that wrote the run's tables."""
    return text.listed(sorted({each.package_version for each in results.provenance.values()}))


def blocks(results: RunResults) -> Blocks:
    """Yield the versions, the hashes of the inputs and the code, and the settings."""
    libraries = text.listed(f"{name} {version(name)}" for name in LIBRARIES)
    yield Paragraph(
        f"The tables were written by herring {herring_versions(results)}. This report was built with Python "
        f"{platform.python_version()}, {libraries}. Beside it are tables.xlsx, and each figure as SVG and "
        "PNG in figures/. Every table is in ../tables/, unrounded."
    )
    yield Heading("Inputs")
    hashes = sorted(users_files(results.provenance.values()))
    yield PageTable(
        "Input files, as the results' metadata record them",
        {
            "File": [Cell(path, "hash") for path, _ in hashes],
            "SHA-256": [Cell(digest, "hash") for _, digest in hashes],
        },
    )
    yield Heading("Code")
    yield _code_table(results)
    yield Heading("Settings")
    settings = json.loads(json.dumps(dict(results.config.values), default=str))
    yield Verbatim(
        yaml.safe_dump(settings, sort_keys=False, default_flow_style=None, allow_unicode=True, width=100)
    )


def _code_table(results: RunResults) -> PageTable:
    stamps = {step: results.provenance[name] for name, step in STEPS.items() if name in results.provenance}
    hashes = {step.capitalize(): own.settings[CODE] for step, own in stamps.items() if CODE in own.settings}
    return PageTable(
        "The source code behind the main results",
        {"Step": list(hashes), "SHA-256": [Cell(digest, "hash") for digest in hashes.values()]},
        "Each hash covers the step and all of herring that it imports. Every table's metadata has one.",
    )
