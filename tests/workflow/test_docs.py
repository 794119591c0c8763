"""The README's advice, and the manual's links, both here and in a folder from `herring init`."""

import re

from herring.advice.tables import DRAFT_ADVICE
from herring.cli import main
from herring.steps import advice, status
from tests.support import REGIONS, ROOT, small_results

CITING_FOLDERS = ("benchmarks", "config", "herring", "profiles", "reference_r", "slurm", "workflow")
CITING_SUFFIXES = {".py", ".yaml", ".smk", ".R", ".cpp", ".html"}


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text(encoding="utf-8"))


def anchors(page):
    """As GitHub derives them from the headings."""
    headings = re.findall(r"(?m)^#+ (.+)", prose(page))
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(link, start):
    path, _, anchor = link.partition("#")
    target = start / path
    return target.exists() and (not anchor or anchor in anchors(target))


def broken_links(folder):
    pages = [page for pattern in ("*.md", "docs/*.md", "data/**/*.md") for page in folder.glob(pattern)]
    assert pages
    return [
        f"{page.relative_to(folder)}: {link}"
        for page in pages
        for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page))
        if not leads_somewhere(page.name + link if link.startswith("#") else link, page.parent)
    ]


def broken_citations(folder):
    files = [path for name in CITING_FOLDERS for path in (folder / name).rglob("*")]
    files = [path for path in files if path.suffix in CITING_SUFFIXES]
    citations = [
        (path.relative_to(folder), cited)
        for path in [*files, *folder.glob("[MS]*akefile")]
        for cited in re.findall(r"docs/[\w-]+\.md(?:#[\w-]+)?", path.read_text(encoding="utf-8"))
    ]
    assert citations
    return [f"{path}: {cited}" for path, cited in citations if not leads_somewhere(cited, folder)]


def test_every_link_and_citation_leads_somewhere():
    assert broken_links(ROOT) + broken_citations(ROOT) == []


def test_the_readme_links_every_page():
    readme = prose(ROOT / "README.md")
    assert [page.name for page in ROOT.glob("docs/*.md") if f"(docs/{page.name}" not in readme] == []


def test_init_ships_a_manual_whose_links_work(tmp_path):
    assert main(["init", str(tmp_path)]) == 0
    assert broken_links(tmp_path) + broken_citations(tmp_path) == []


def test_a_lost_page_or_heading_is_found(tmp_path):
    (tmp_path / "a.md").write_text("# Mohn's rho\n[1](#mohns-rho) [2](a.md#peel) [3](b.md)")
    (tmp_path / "Makefile").write_text("# See docs/speed.md.")
    assert broken_links(tmp_path) == ["a.md: a.md#peel", "a.md: b.md"]
    assert broken_citations(tmp_path) == ["Makefile: docs/speed.md"]


def test_the_readme_shows_the_advice_that_the_default_config_gives(tmp_path):
    """The harvests are those of release 0.2.0. The README's rows are the start of the console's."""
    job = small_results(tmp_path, regions=REGIONS, peels=[0])
    for step in (status, advice):
        step.run(job)
    rows = job.read(DRAFT_ADVICE).query("selected and region in @REGIONS")
    assert list(rows.harvest_t.round()) == [464, 8205, 5956, 28503, 5590]
    readme = [line.split() for line in (ROOT / "README.md").read_text(encoding="utf-8").splitlines()]
    for row in rows.itertuples():
        tonnes = [f"{each:,.0f}" for each in (row.forecast_t, row.cutoff_t, row.harvest_t)]
        assert [row.region, "2004", row.recruitment, *tonnes] in readme
