"""The advice brief: what it says of each kind of run, and that its formats and languages agree."""

import io
import json
import re
from base64 import b64decode
from collections import Counter
from dataclasses import replace
from functools import cache

import docx
import pandas as pd
import pytest

from herring.evaluation.tables import EVALUATION
from herring.report.brief.assembly import brief
from herring.report.brief.document import Bullets, Grid, Heading, Notice, Paragraph, Picture
from herring.report.brief.language import BriefLanguage, read_catalogue
from herring.report.brief.page import html
from herring.report.brief.word import word
from herring.report.text import plain
from herring.spawn.tables import INDEX_BY_AREA
from herring.steps import brief as step
from herring.steps.job import Job
from herring.steps.report import read_results
from tests.report.hostile import REGION, TITLE, UNMANAGED
from tests.report.runs import Page, Run
from tests.report.test_browser import PAPER_INCHES, browser, faults  # noqa: F401

RAMP = {"kind": "hockey_stick", "rate": 0.14, "share": 0.3, "upper_share": 0.6}
RUNS = ["ramped", "usual", "hostile", "failed"]


@pytest.fixture(scope="module")
def ramped(tmp_path_factory):
    """Today's procedure, in which HG is closed, SoG is on DFO's ramp and PRD has no rule."""
    return Run(
        tmp_path_factory.mktemp("ramped"),
        reported=False,
        regions=["HG", "PRD", "SoG"],
        peels=[0],
        scenarios={"balanced": {"kind": "balanced"}},
        diagnostics={"jitter_starts": 0, "self_test_replicates": 0},
        advice={
            "scenario": "balanced",
            "rule": {"HG": "no_fishing", "SoG": "ramp"},
            "rules": {"ramp": RAMP},
            "upper_reference": {"SoG": {"first_year": 1988, "last_year": 2002, "share": 0.8}},
            "minor_stocks": {"regions": []},
        },
    )


@cache
def results_of(run):
    return read_results(run.job)


@cache
def brief_of(run, code="en"):
    return brief(results_of(run), code)


def altered(run, code="en", regions=("SoG",), **tables):
    """Return the brief of a run with some tables replaced. Only `regions` get a section, to save drawing."""
    results = results_of(run)
    config = replace(results.config, regions=list(regions))
    return brief(replace(results, config=config, tables={**results.tables, **tables}), code)


def texts(document):
    """Yield every piece of text that a reader sees, in order."""
    yield from (document.title, document.subtitle)
    for block in document.blocks:
        match block:
            case Heading() | Paragraph() | Notice():
                yield block.text
            case Bullets():
                yield from (f"{item.lead} {item.text}".strip() for item in block.items)
            case Grid():
                yield from (block.caption, *(column.title for column in block.columns))
                yield from (*(cell for row in block.rows for cell in row), block.note)
            case Picture():
                yield block.caption


def words(document):
    return " ".join(" ".join(texts(document)).split())


def table(document, start):
    """Return the rows of the table whose caption starts so, by their first cell."""
    grid = next(each for each in document.blocks if isinstance(each, Grid) and each.caption.startswith(start))
    rows = [[" ".join(cell.split()) for cell in row] for row in grid.rows]
    return {first: rest for first, *rest in rows}


def with_rows(run, name, region, **values):
    rows = results_of(run)[name].copy()
    for column, value in values.items():
        rows.loc[rows.region == region, column] = value
    return rows


def test_the_step_writes_each_language_and_removes_one_that_is_dropped(failed):
    def written():
        return sorted(path.name for path in failed.folder.glob("advice-*"))

    step.run(failed.job)
    assert written() == ["advice-en.docx", "advice-en.html", "advice-fr.docx", "advice-fr.html"]
    assert '<html lang="fr-CA">' in (failed.folder / "advice-fr.html").read_text(encoding="utf-8")
    assert "Sommaire" in [each.text for each in docx.Document(failed.folder / "advice-fr.docx").paragraphs]
    step.run(Job(replace(failed.job.config, languages=["fr"])))
    assert written() == ["advice-fr.docx", "advice-fr.html"]


def test_the_first_page_gives_an_open_stock_a_closed_one_and_one_with_no_advice(ramped):
    document, points = brief_of(ramped), results_of(ramped)["reference_points"].set_index("region")
    rows, next_t = table(document, "Status and harvest"), points.next_spawning_biomass_t["SoG"]
    zone, share, rule, forecast, harvest, risk = rows["Strait of Georgia (SoG)"]
    assert (zone, rule, risk) == ("Healthy", "Ramp to 14%, from 0.3 to 0.6 B₀", "< 1%")
    assert float(share) == pytest.approx(points.depletion["SoG"], abs=0.005)
    assert (forecast, harvest) == (f"{round(next_t, -2):,.0f}", f"{round(0.14 * next_t, -1):,.0f}")
    assert [rows["Haida Gwaii (HG)"][place] for place in (0, 2, 4)] == ["Critical", "No fishing", "0"]
    assert [rows["Prince Rupert District (PRD)"][place] for place in (0, 2, 4)] == [
        "Above the limit",
        "–",
        "No advice",
    ]
    for sentence in (
        f"allows a harvest of {harvest} t in 2004, from SoG. HG is closed to fishing.",
        "There is no harvest advice for PRD. HG is in the critical zone.",
        "There is no harvest advice, as no rule has been chosen for this stock.",
        "chosen by the authors of this assessment. They are options for fishery managers",
        "DFO lists this rule among its options for this stock.",
        "unfished biomass is 7 to 23% below DFO's",
    ):
        assert sentence in words(document)
    assert [len(block.panels) for block in document.blocks if isinstance(block, Picture)] == [6, 6, 6]


def test_a_worked_status_statement(ramped):
    tonnes = {"unfished_biomass": (50e3, 40e3, 62e3), "next_spawning_biomass": (21e3, 11e3, 39e3)}
    values = {
        f"{name}{part}_t": value
        for name, own in tonnes.items()
        for part, value in zip(("", "_lower", "_upper"), own, strict=True)
    }
    values |= {"limit_t": 15e3, "depletion": 0.4, "zone": "cautious", "upper_reference_t": 30e3}
    values |= {"p_below_limit": 0.12, "p_above_upper_reference": 0.004, "next_p_below_limit": 0.21}
    history = with_rows(ramped, "stock_status", "SoG", spawning_biomass_t=25e3)
    history.loc[history.year == 2003, history.filter(like="spawning_biomass").columns] = 20e3, 16e3, 26e3
    points = with_rows(ramped, "reference_points", "SoG", **values)
    assert (
        "In 2003 the stock was in the cautious zone, between its two reference points. Spawning biomass in "
        "2003 was 20,000 t (16,000 to 26,000 t), down 20% from 2002. Unfished spawning biomass (B₀) is "
        "50,000 t (40,000 to 62,000 t), so the stock was at 0.40 B₀. The limit reference point is 0.3 B₀, or "
        "15,000 t. The chance that the stock was above the limit is 88%. The provisional upper stock "
        "reference is 30,000 t. The chance that the stock had reached it is under 1%. With no fishing, "
        "spawning biomass in 2004 is forecast to be 21,000 t (11,000 to 39,000 t). The chance that it would "
        "then be below the limit is 21%."
    ) in words(altered(ramped, reference_points=points, stock_status=history))


def test_the_age_structured_models_chance_is_never_given_alone(usual):
    risks = with_rows(usual, "advice_risks", "SoG", p_below_cutoff=0.37)
    alone = words(altered(usual, advice_risks=risks))
    assert "37%" not in alone and "No status or risk is given" in alone
    beside = words(altered(usual, advice_risks=risks.assign(balanced_p_below_cutoff_advised=0.53)))
    assert "is 37% in the age-structured model and 53% in the balanced model" in beside


def test_without_a_balanced_fit_the_history_is_the_age_structured_models(usual):
    rows, series = table(brief_of(usual), "Catch and estimates for SoG"), results_of(usual).regions[1].series
    assert list(rows) == [str(year) for year in range(1994, 2004)]
    assert rows["2003"][-1] == f"{round(series.spawning_biomass_t.iloc[-1], -2):,.0f}"
    assert "The history of SoG in the age-structured model." in words(brief_of(usual))


def test_a_run_with_no_converged_fit_still_gives_its_data(failed):
    assert "There is no harvest advice, as the model could not be fitted." in words(brief_of(failed))
    assert len(table(brief_of(failed), "The data for HG")) == 10


def test_synthetic_data_are_called_synthetic_and_others_are_not(usual, ramped):
    assert "The spawn survey behind this brief is synthetic." in words(brief_of(usual))
    assert table(brief_of(usual), "Synthetic spawn index for SoG")
    assert "ynthetic" not in words(brief_of(ramped))


def test_spawn_by_area_tells_no_spawn_from_no_estimate(ramped):
    spawns = [(2003, 14, 0.75), (2003, 17, 0.25), (2003, 28, None), (2002, 14, 0.9), (2002, None, 0.1)]
    rows = pd.DataFrame(spawns, columns=["year", "stat_area", "share"]).assign(
        region="SoG", level="stat_area"
    )
    shown = table(altered(ramped, index_by_area=INDEX_BY_AREA.frame(rows)), "Spawn index for SoG")
    assert shown["2003"][1:] == ["0.750", "0.250", "–", "0.000"]
    assert shown["2002"][1:] == ["0.900", "0.000", "0.000", "0.100"]
    assert shown["2001"][1:] == ["–"] * 4


def test_the_options_quote_each_rules_worst_simulated_future(ramped):
    names = ["rule", "p_above_limit", "mean_catch_t", "meets_conservation", "conservation_in_doubt"]
    futures = [
        ("ramp", 0.9, 9000, True, False),
        ("ramp", 0.6, 4000, False, False),
        ("no_fishing", 0.95, 0, True, False),
        ("cutoff", 0.76, 7000, True, True),
    ]
    tested = EVALUATION.frame(pd.DataFrame(futures, columns=names).assign(region="SoG"))
    document = altered(ramped, evaluation=tested)
    assert "the rule chosen for SoG did not keep the stock above the limit often enough" in words(document)
    rows = table(document, "Harvest options for SoG")
    assert rows["Ramp to 14%, from 0.3 to 0.6 B₀ (chosen)"][-3:] == ["60%", "4,000", "Not met"]
    assert rows["No fishing"][-3:] == ["95%", "0", "Met"]
    assert rows["20%, leaving at least the Cutoff of 21,200 t"][-1] == "In doubt"
    assert rows["10%, leaving at least 0.3 B₀"][-1] == "Not tested"
    assert "no current test of these rules" in words(brief_of(ramped))


def test_every_warning_is_shown_once_and_the_gravest_on_the_first_page(usual):
    rows = results_of(usual)["warnings"].iloc[[0] * 30].reset_index(drop=True)
    rows = rows.assign(
        text=[f"Stored {{{n}}} {'word ' * 30}" for n in range(30)], arguments=None, standing=False
    )
    rows = rows.assign(severity=[2] * 29 + [3], region=["SoG", None, "A27"] * 10)
    lists = [each.items for each in altered(usual, "fr", warnings=rows).blocks if isinstance(each, Bullets)]
    shown = [item.text for items in lists for item in items if item.text.startswith("Stored")]
    assert sorted(shown) == sorted(rows.text)  # They have no arguments, so they stay in English.
    assert lists[0][0] == (rows.text[29], "Grave.") and len(lists[0]) < 15


@pytest.mark.parametrize("name", RUNS)
def test_each_warning_of_a_run_is_wholly_in_french(request, name):
    french, catalogue = BriefLanguage("fr"), read_catalogue("fr")

    def strays(value):
        """Yield the wordings that have no French, and the arguments that look like English phrases."""
        if isinstance(value, dict):
            yield from [value["wording"]] if value["wording"] not in catalogue else []
            value = list(value["values"].values())
        if isinstance(value, list):
            yield from (stray for each in value for stray in strays(each))
        elif (
            isinstance(value, str)
            and re.search("[a-z] [a-z]", value)
            and french.named(value, "term") == value
        ):
            yield value

    stored = results_of(request.getfixturevalue(name))["warnings"].arguments
    assert len(stored) and list(strays([*map(json.loads, stored)])) == []


def numbers_in(text, group, point):
    found = re.findall(rf"\d+(?:{group}\d{{3}}(?!\d))*(?:{re.escape(point)}\d+)?", text)
    return Counter(each.replace(group, "").replace(point, ".") for each in found)


@pytest.mark.parametrize("name", RUNS)
def test_both_languages_give_the_same_numbers(request, name):
    english, french = (list(texts(brief_of(request.getfixturevalue(name), code))) for code in ("en", "fr"))
    assert "rédigée par un modèle de langage" in french.pop(2)
    assert sum(numbers_in(" ".join(english), ",", ".").values()) > 60
    for ours, theirs in zip(english, french, strict=True):
        assert numbers_in(ours, ",", ".") == numbers_in(theirs, "\u00a0", ","), (ours, theirs)
        assert not re.search(r"\bnan\b|<NA>|None|`", ours + theirs)


@pytest.mark.parametrize("name", RUNS)
def test_the_page_and_the_word_file_hold_the_same_text(request, name):
    document = brief_of(request.getfixturevalue(name), "fr")
    body = docx.Document(io.BytesIO(word(document))).element.body
    in_word = " ".join(
        " ".join("".join(each.xpath(".//w:t/text()")) for each in body.xpath(".//w:p")).split()
    )
    for shown in (Page(html(document).decode()).text, in_word):
        place = 0
        for text in texts(document):
            place = shown.index(" ".join(plain(text).split()), place)


def test_users_text_stays_text(hostile):
    document = brief_of(hostile, "fr")
    page, file = Page(html(document).decode()), docx.Document(io.BytesIO(word(document)))
    assert not page.named("script") and len(page.named("title")) == 1
    assert plain(TITLE) in page.text and REGION in page.text
    assert file.paragraphs[0].text == file.core_properties.title == plain(TITLE)
    assert {REGION, UNMANAGED} < {each.text for each in file.paragraphs if each.style.name == "Heading 1"}
    assert docx.Document(io.BytesIO(word(document._replace(title="x" * 999)))).paragraphs[0].text == "x" * 999


def test_word_gets_real_styles_captions_and_tables(ramped):
    file = docx.Document(io.BytesIO(word(brief_of(ramped, "fr"))))
    body, styles = file.element.body, {each.style.name for each in file.paragraphs}
    assert {"Title", "Subtitle", "Heading 1", "Heading 2", "Caption", "List Bullet"} < styles
    assert set(body.xpath(".//w:pStyle/@w:val")) <= {style.style_id for style in file.styles}
    assert not body.xpath(".//w:rPr/*[not(self::w:rStyle)]")  # A run's own formatting would defeat restyling.
    fields = Counter(each.split()[1] for each in body.xpath(".//w:fldSimple/@w:instr"))
    assert fields == {"Tableau": len(file.tables), "Figure": 3} and len(file.inline_shapes) == 3
    assert len(body.xpath(".//w:tblHeader")) == len(file.tables)
    assert all("Mortalité naturelle" in each for each in body.xpath(".//wp:docPr/@descr"))
    assert file.styles.element.xpath("w:docDefaults//w:lang/@w:val") == ["fr-CA"]


@pytest.mark.parametrize("name", ["ramped", "usual"])
def test_the_page_fits_a_phone_and_prints_two_pages_for_each_stock(request, browser, tmp_path, name):  # noqa: F811
    run, path = request.getfixturevalue(name), tmp_path / "advice-fr.html"
    path.write_bytes(html(brief_of(run, "fr")))
    phone = {"width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": True}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    try:
        assert faults(browser, path) == {}
        assert browser.execute_script("return document.images[0].width") > 300
    finally:
        browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    for width, height in PAPER_INCHES.values():
        pdf = browser.execute_cdp_cmd("Page.printToPDF", {"paperWidth": width, "paperHeight": height})
        pages = len(re.findall(rb"/Type\s*/Page\b", b64decode(pdf["data"])))
        assert pages == 2 + 2 * len(run.job.config.regions)
