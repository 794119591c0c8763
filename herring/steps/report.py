"""Write the review package: the HTML report, its figures as files, and the workbook."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from herring.config.plan import Config
from herring.evaluation.tables import RESULTS
from herring.files.frames import write_csv
from herring.files.parquet import atomic, read_table
from herring.report.page import assembly as page
from herring.report.page.blocks import Figure
from herring.report.results import RunResults
from herring.report.text import plain
from herring.report.workbook import writing as workbook
from herring.steps.catalogue import described, of_run, path_of
from herring.steps.job import Job
from herring.steps.sources import survey_of
from herring.tables import Table


def run(job: Job) -> None:
    """Write index.html, tables.xlsx, each figure's files, and the README that describes the tables."""
    results, folder = read_results(job), job.config.folder / "report"
    sections = page.sections(results)
    html, xlsx = page.html(results, sections).encode(), workbook.xlsx(results)
    figures = [block for section in sections for block in section.blocks if isinstance(block, Figure)]
    for figure in figures:
        _write(folder / "figures" / f"{figure.name}.svg", figure.svg)
        _write(folder / "figures" / f"{figure.name}.png", figure.png)
    captions = [
        (number, each.name, plain(each.caption), plain(each.alt)) for number, each in enumerate(figures, 1)
    ]
    write_csv(
        pd.DataFrame(captions, columns=["figure", "file", "caption", "alt"]), folder / "figures/captions.csv"
    )
    _write(job.config.folder / "tables/README.md", described().encode())
    _write(folder / "tables.xlsx", xlsx)
    _write(folder / "index.html", html)
    print(f"{len(figures)} figures; index.html is {len(html) / 1e6:.1f} MB")


def read_results(job: Job) -> RunResults:
    """Read the run's tables. Those of the closed-loop test are among them only while they are current."""
    config = job.config
    quoted = [each for each in RESULTS if Path(path_of(config, each)).as_posix() in job.provenance.inputs]
    return results_of(config, [*of_run(survey=survey_of(config) is not None), *quoted])


def results_of(config: Config, wanted: Iterable[Table]) -> RunResults:
    """Read the `wanted` tables of a run."""
    files = {
        f"spawn_{table.name}" if table.folder == "spawn" else table.name: read_table(path_of(config, table))
        for table in wanted
    }
    tables = {name: table.to_pandas() for name, (table, _) in files.items()}
    return RunResults(config, tables, {name: provenance for name, (_, provenance) in files.items()})


def _write(path: Path, data: bytes) -> None:
    with atomic(path) as scratch:
        scratch.write_bytes(data)
