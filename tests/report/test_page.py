"""The report's structure, whatever was run and whatever failed."""

import hashlib
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import pandas as pd
import pytest
from PIL import Image

import herring
from herring.config.plan import slug
from herring.diagnostics.tables import DEFINITION
from herring.files.parquet import CODE, Provenance
from herring.report import text
from herring.report.page.assembly import render
from herring.report.page.blocks import Section
from herring.report.page.sections import provenance
from herring.steps import report
from herring.steps.report import read_results
from tests.report.hostile import REGION, SCENARIO, TITLE, UNMANAGED
from tests.report.runs import NO_REFITS, Page, Run

OF_A_REGION = "stock ages residuals retrospective weight-grid"


def figures(run):
    return [each["id"].removeprefix("figure-") for each in run.page.named("figure")]


def test_the_sections_come_in_the_order_that_a_reviewer_needs(usual):
    assert " ".join(usual.page.sections) == (
        "advice basis stocks options rules weights scenarios published methods "
        "uncertainty diagnostics region-HG region-SoG biology surveys provenance"
    )
    assert usual.page.sections["uncertainty"].startswith("Appendix A1. Decision tables")
    for region in ("HG", "SoG"):
        own = [name.removeprefix(f"{region}-") for name in figures(usual) if name.startswith(f"{region}-")]
        assert own == OF_A_REGION.split()


def test_each_figure_has_a_caption_alt_text_and_files(run):
    names, captions = figures(run), pd.read_csv(run.folder / "figures" / "captions.csv")
    assert list(captions.file) == names and len(set(names)) == len(names) > 0
    assert captions.caption.str.len().min() > 15 and all(
        len(each["alt"]) > 30 for each in run.page.named("img")
    )
    for name in names:
        assert ElementTree.fromstring(run.svg(name)).tag.endswith("svg")
        with Image.open(run.folder / "figures" / f"{name}.png") as picture:
            assert picture.width > 1200


def test_no_link_is_dead_and_no_missing_value_shows_as_code(run):
    ids = {attributes["id"] for _, attributes in run.page.tags if "id" in attributes}
    briefs = {"advice-en.html", "advice-en.docx", "advice-fr.html", "advice-fr.docx"}
    assert {link["href"].removeprefix("#") for link in run.page.named("a")} - ids == briefs
    shown = [run.page.text.partition("Settings")[0], *(each["alt"] for each in run.page.named("img"))]
    assert not re.findall(r".{0,40}(?:\b(?:nan|NaN|None|inf)\b|<NA>).{0,20}", " ".join(shown))


def test_a_reader_meets_no_backtick_and_no_name_without_its_meaning(run):
    in_book = " ".join(str(cell) for sheet in run.book for row in sheet.values for cell in row)
    assert not re.findall(r"`|[Ii]n force|\bmake evaluate|\w\?\.", run.page.text + in_book)
    for anchor, words in run.page.sections.items():
        assert anchor == "provenance" or ("cap_300" in words) == ("capped at 300 fish" in words), anchor


def test_the_advice_is_that_of_the_tables(usual):
    def numbers(stock):
        cells = usual.page.row("Harvest advice", stock)[1:]
        return [float(re.match(r"<?([\d,]*)", each)[1].replace(",", "") or "nan") for each in cells]

    advice = herring.open_results(usual.job.config.folder)["advice"].query("selected").set_index("region")
    for region, name in (("HG", "Haida Gwaii (HG)"), ("SoG", "Strait of Georgia (SoG)")):
        expected = advice.loc[region, ["forecast_t", "cutoff_t", "harvest_t"]]
        assert numbers(name) == pytest.approx([*expected], rel=2e-3)
    # Schweigert 2004 gives 86 t and 146 t.
    assert [numbers(each)[2] for each in ("Area 27 (A27)", "Area 2 West (A2W)")] == [86, 146]


def test_the_report_says_where_we_disagree_with_print(usual):
    found = usual.page.sections["published"]
    assert "For SoG, PSARC adopted good recruitment and 31,300 t, where we assume average" in found
    assert "For HG, PSARC adopted average recruitment and 2,000 t, where we assume poor" in found
    assert "Printed limits (t)" in found and "do not overlap" not in found


def test_each_diagnostic_shows_its_verdict_and_threshold(usual):
    for check in herring.open_results(usual.job.config.folder)["diagnostics"].itertuples():
        row = usual.page.row("Diagnostics of each base fit", check.check)
        assert row[2] == check.threshold
        assert row[{"HG": 3, "SoG": 4}[check.region]].endswith(check.verdict.replace("not available", "–"))


def test_warnings_come_with_the_advice(usual):
    first = usual.page.sections["advice"] + usual.page.sections["basis"]
    for warning in (
        "synthetic survey database",
        "Weights at age are estimated",
        "is filled in",
        "6 of 24 fits did not converge",
        "SoG “stopped”, peel 0;",
        "HG's posterior did not mix",
        "Retrospective bias.",
        "Whether HG's fishery opens",
        "SoG's recruitment depends on how the trawl survey is calibrated",
    ):
        assert warning in first


def test_each_caveat_is_stated_once(usual):
    for caveat in ("too narrow", "describe no real survey", "only the sampling of recruitment", DEFINITION):
        assert usual.page.text.count(caveat) == 1, caveat
    assert "too narrow" in usual.page.sections["basis"]
    sentences = Counter(re.findall(r"(?<=\. )[A-Z][^.]{50,}\.", " ".join(usual.page.prose)))
    assert len(sentences) > 30 and [each for each, count in sentences.items() if count > 1] == []


def test_a_synthetic_survey_is_called_so_in_the_figure_files(usual, bare):
    for name in ("biomass", "HG-stock", "HG-residuals", "forecasts", "minor-stocks", "spawn-index"):
        assert "synthetic spawn survey" in usual.svg(name)
    assert "Audit findings by fault (synthetic survey)" in usual.page.tables
    assert not re.search("synthetic (spawn )?survey", bare.page.text + bare.svg("spawn-index"))


def test_provenance_has_the_hash_of_each_input(usual):
    path = Path(usual.job.config.data.survey, "tSSSurface.csv")
    row = usual.page.row("Input files, as the results' metadata record them", path.as_posix())
    assert row[1] == hashlib.sha256(path.read_bytes()).hexdigest()
    assert "sample_cap: 300" in usual.page.sections["provenance"]


def test_one_fit_claims_nothing_about_the_others(bare):
    for said in ("No peels were run", "No scenarios were run", "“posterior.draws” is 0", "no audit"):
        assert said in bare.page.text
    for unsaid in ("Retrospective bias.", "did not converge.", "depends on", "did not mix"):
        assert unsaid not in bare.page.sections["advice"]


def test_failed_fits_give_reasons_and_no_numbers(failed):
    shown = failed.page.row("Harvest advice", "Haida Gwaii (HG)")
    assert shown[1:] == ["–", "10,700", "– no advice"]
    assert "Base fit (grave). HG's fit did not converge" in failed.page.sections["advice"]
    assert len(failed.page.tables["Fits that did not converge (8)"]) == 1 + 8
    assert [name for name in figures(failed) if "HG" in name] == ["HG-stock"]


def test_own_data_are_not_compared_with_the_published(hostile):
    assert "published" not in hostile.page.sections
    assert "Advice for 2104" in hostile.page.text and "Data for 2075 to 2103" in hostile.page.text
    assert f"Settings (grave). {UNMANAGED} has no Cutoff" in hostile.page.text
    assert hostile.page.row("Harvest advice", UNMANAGED)[1:] == ["–", "–", "– no advice"]


def test_names_stay_text_in_the_page_and_the_figures(hostile):
    assert not hostile.page.named("script") and not hostile.page.named("i")
    for name in (TITLE, REGION, SCENARIO):
        assert re.sub("[\x07\x1b]", "\ufffd", name) in hostile.page.text
    in_figure = "".join(ElementTree.fromstring(hostile.svg(f"{slug(REGION)}-retrospective")).itertext())
    assert REGION in in_figure
    assert all(
        re.fullmatch(r"[\w-]+\.(svg|png|csv)", each.name, re.ASCII) for each in hostile.folder.glob("*/*")
    )


def test_names_stay_text_in_the_csv_files(hostile):
    guarded = set()
    for path in hostile.job.config.folder.glob("[tr]*/**/*.csv"):
        for _, column in pd.read_csv(path).select_dtypes(exclude=["number", "bool"]).items():
            cells = column.dropna().astype(str)
            assert not cells.str.match(r"\s*[=+@-]").any(), path
            guarded |= set(cells[cells.str.startswith("'")])
    assert {f"'{REGION}", f"'{SCENARIO}"} <= guarded


def test_the_same_results_give_the_same_files_whatever_the_user_s_matplotlib_settings(bare):
    def written():
        return {path: path.read_bytes() for path in [bare.html, *bare.folder.glob("figures/*")]}

    before = written()
    with matplotlib.rc_context({"text.usetex": True, "axes.grid": True, "savefig.bbox": "tight"}):
        report.run(bare.job)
    assert written() == before


def test_dfo_s_files_to_2020(dfo_data, tmp_path):
    data = {"assessment": str(dfo_data / "dfo" / "iscam_2020"), "survey": None}
    page = Run(tmp_path, data=data, regions=["CC"], peels=[0], diagnostics=NO_REFITS).page
    assert "Advice for 2021" in page.text and "published" not in page.sections


@pytest.mark.parametrize(
    ("show", "value", "shown"),
    [
        (text.tonnes, 464.46, "464"),
        (text.tonnes, 11164.5, "11,160"),
        (text.tonnes, 142515.1, "142,500"),
        (text.tonnes, 0.3, "0.3"),
        (text.tonnes, pd.NA, "–"),
        (text.fixed, -0.001, "0.00"),
        (text.change, -0.084, "−8%"),
        (text.chance, 0.9999, ">99%"),
        (text.chance, 0.0, "<1%"),
        (text.rate, 0.125, "12.5%"),
    ],
)
def test_rounding(show, value, shown):
    assert show(value) == shown


def test_provenance_lists_only_the_users_files_though_the_results_have_moved(bare):
    files = ("mine/inputs/index.csv", "old/inputs/catch.parquet", "old/fits/base/HG/a.parquet")
    stamp = Provenance({CODE: "c0de"}, dict.fromkeys(files, "f11e"))
    blocks = provenance.blocks(replace(read_results(bare.job), provenance={"advice": stamp}))
    page = Page(render("", [], [Section.of("provenance", "", blocks)]))
    assert page.tables["Input files, as the results' metadata record them"][1:] == [[files[0], "f11e"]]
    assert page.row("The source code behind the main results", "The advice")[1] == "c0de"
