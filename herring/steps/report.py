"""Write the review package: the HTML report, its figures as files, and the workbook."""

from pathlib import Path

import pandas as pd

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


def run(job: Job) -> None:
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
    files = {
        f"{'spawn_' * (table.folder == 'spawn')}{table.name}": read_table(path_of(job.config, table))
        for table in of_run(survey=survey_of(job.config) is not None)
    }
    tables = {name: table.to_pandas() for name, (table, _) in files.items()}
    return RunResults(job.config, tables, {name: provenance for name, (_, provenance) in files.items()})


def _write(path: Path, data: bytes) -> None:
    with atomic(path) as scratch:
        scratch.write_bytes(data)
