"""Small runs taken through to the report in this process, and what they wrote."""

import shutil
from dataclasses import replace
from functools import cached_property
from html.parser import HTMLParser

import openpyxl
import pandas as pd
import yaml

from herring.config.reading import read_config
from herring.report.page.assembly import render
from herring.report.page.blocks import Section
from herring.steps import (
    advice,
    advice_checks,
    diagnose,
    mortality,
    new_data,
    new_data_fits,
    posterior,
    productivity,
    published,
    report,
    review,
    risks,
    skill,
    spawn_index,
    status,
    summarise,
    warnings,
)
from herring.steps.job import Job
from herring.steps.sources import for_sources
from tests.support import PUBLISHED, ROOT, bundled_tables, small_results

NO_REFITS = {"jitter_starts": 0, "self_test_replicates": 0}
QUICK = {
    "biology": {"replicates": 200},
    "diagnostics": {"jitter_starts": 2, "self_test_replicates": 2},
    "posterior": {"draws": 0},
}
SURVEY = {
    "data": {"survey": str(ROOT / "data" / "example_survey"), "published": str(PUBLISHED)},
    "spawn": {"intervals": {"replicates": 100}},
}


class Page(HTMLParser):
    """`text` is what a reader sees, `prose` its paragraphs and points, and `tables` their rows by caption."""

    def __init__(self, source):
        super().__init__()
        self.tags, self.words, self.tables, self.sections = [], [], {}, {}
        self.prose, self._starts = [], {}
        self.feed(source)
        self.text = self._since(0)

    def _since(self, start):
        return " ".join("".join(self.words[start:]).split())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        self._starts[tag] = len(self.words), dict(attributes)
        if tag == "tr":
            self._rows.append([])

    def handle_data(self, data):
        self.words.append(data)

    def handle_endtag(self, tag):
        start, attributes = self._starts[tag]
        if tag == "caption":
            self._rows = self.tables[self._since(start).partition(". ")[2]] = []
        elif tag in ("th", "td"):
            self._rows[-1].append(self._since(start))
        elif tag in ("p", "li"):
            self.prose.append(f". {self._since(start)}")
        elif tag == "section":
            self.sections[attributes["id"]] = self._since(start)

    def named(self, tag):
        return [attributes for name, attributes in self.tags if name == tag]

    def row(self, caption, first):
        return next(row for row in self.tables[caption] if first in row[:2])


class Run:
    def __init__(self, folder, *, survey=False, reported=True, **changes):
        if survey:
            overlay = folder / "survey.yaml"
            overlay.write_text(yaml.safe_dump(SURVEY | {"results": str(folder / "results")}))
            config = read_config([ROOT / "config" / "config.yaml", overlay])
            spawn_index.run(Job(config, inputs=[SURVEY["data"]["survey"]]))
            changes |= SURVEY
        self.job = job = small_results(folder, **QUICK | changes)
        for step in (summarise, status, advice, productivity, mortality, skill, advice_checks):
            step.run(job)
        for region in job.config.regions:
            diagnose.run(Job(job.config, region=region))
            posterior.run(Job(job.config, region=region))
        for step in (new_data_fits, new_data, review, risks, warnings, published):
            step.run(job)
        if reported:
            report.run(job)
        self.folder = job.config.folder / "report"
        self.html = self.folder / "index.html"

    def decided_again(self, folder, **changes):
        """Return the results of the same fits and draws under other settings of the advice."""
        home, overlay = self.job.config.folder.parent, folder / "again.yaml"
        shutil.copytree(self.job.config.folder, folder / "results")
        overlay.write_text(yaml.safe_dump(changes | {"results": str(folder / "results")}))
        files = [ROOT / "config" / "config.yaml", home / "small.yaml", home / "changes.yaml", overlay]
        job = Job(for_sources(read_config(files)))
        for step in (status, advice, productivity, skill, advice_checks, review, risks, warnings, published):
            step.run(job)
        return report.read_results(job)

    @cached_property
    def page(self):
        return Page(self.html.read_text(encoding="utf-8"))

    @cached_property
    def book(self):
        return openpyxl.load_workbook(self.folder / "tables.xlsx")

    def svg(self, name):
        return (self.folder / "figures" / f"{name}.svg").read_text(encoding="utf-8")


def changed(results, **tables):
    """Return a run's results with some tables set by hand."""
    return replace(results, tables={**results.tables, **tables})


def section_page(section, results, **tables):
    """Return a page of one section, without its figures. The test must use the fixture `unrendered`."""
    blocks = [each for each in section.blocks(changed(results, **tables)) if not isinstance(each, list)]
    return Page(render("", [], [Section.of("only", "", blocks)]))


def drawn(axes, label):
    return [each for each in (*axes.lines, *axes.collections) if each.get_label() == label]


def own_data(folder, names):
    """The bundled regions under other `names`, from 1975 on and a century later, with no gillnet fishery."""
    shutil.copytree(bundled_tables(), folder)
    for path in folder.glob("*.csv"):
        table = pd.read_csv(path)
        table = table[table.region.isin(list(names)) & (table.year >= 1975)]
        table = table[table.fishery != "gillnet"] if "fishery" in table else table
        table.assign(region=table.region.map(names), year=table.year + 100).to_csv(path, index=False)
    return {"assessment": str(folder), "survey": None}
