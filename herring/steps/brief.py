"""Write the advice brief in each of the run's languages, as a web page and as a Word file."""

from typing import get_args

from herring.config.sections import LanguageCode
from herring.files.parquet import atomic
from herring.report.brief.assembly import brief
from herring.report.brief.page import html
from herring.report.brief.word import word
from herring.steps.job import Job
from herring.steps.report import read_results

FORMATS = {"html": html, "docx": word}


def run(job: Job) -> None:
    """Write the brief in each of the config's languages, and remove any in another language."""
    results = read_results(job)
    for code in get_args(LanguageCode):
        paths = {
            job.config.folder / "report" / f"advice-{code}.{suffix}": write
            for suffix, write in FORMATS.items()
        }
        if code in job.config.languages:
            document = brief(results, code)
            for path, write in paths.items():
                with atomic(path) as scratch:
                    scratch.write_bytes(write(document))
        else:
            # An earlier run's brief in a language that has since been dropped would give outdated advice.
            for path in paths:
                path.unlink(missing_ok=True)
