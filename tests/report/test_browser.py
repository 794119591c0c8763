"""The report in headless Chromium."""

import json
import os
import re
import shutil
from base64 import b64decode
from dataclasses import replace

import pandas as pd
import pytest
import yaml
from selenium import webdriver
from selenium.webdriver.chrome.service import Service

from herring.report.page import assembly
from herring.report.page.blocks import Section
from herring.steps.report import read_results
from tests.report.runs import Run
from tests.support import ROOT

FLAGS = ("--headless=new", "--no-sandbox", "--disable-dev-shm-usage", "--disable-background-networking")
BROKEN_IMAGES = "return [...document.images].filter(each => !each.naturalWidth).map(each => each.alt)"
TOO_WIDE = """return [document.documentElement, ...document.querySelectorAll('.table')]
    .filter(each => each.scrollWidth > each.clientWidth + 1).map(each => each.textContent.slice(0, 60))"""
A4_TEXT_PIXELS = 680
PAPER_INCHES = {"A4": (8.27, 11.69), "Letter": (8.5, 11)}


@pytest.fixture(scope="module")
def browser():
    program, driver = (
        shutil.which("chromium") or shutil.which("chromium-browser"),
        shutil.which("chromedriver"),
    )
    if not (program and driver):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("install chromium and chromium-driver")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    for flag in FLAGS:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    # Given the driver's path, selenium downloads nothing.
    with webdriver.Chrome(options, Service(driver)) as chromium:
        chromium.set_window_size(1400, 900)
        yield chromium


def faults(browser, path):
    """What went wrong on opening the file, by kind. A request is one for anything outside the file."""
    browser.get("about:blank")
    for log in ("browser", "performance"):
        browser.get_log(log)
    browser.get(path.as_uri())
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    urls = [
        each["params"]["request"]["url"] for each in events if each["method"] == "Network.requestWillBeSent"
    ]
    found = {
        "console": [entry["message"] for entry in browser.get_log("browser")],
        "requests": [url for url in urls if url != path.as_uri() and not url.startswith("data:")],
        "images": browser.execute_script(BROKEN_IMAGES),
        "too wide": browser.execute_script(TOO_WIDE),
    }
    return {kind: items for kind, items in found.items() if items}


def test_the_report_opens_cleanly_and_alone(browser, run, tmp_path):
    alone = tmp_path / "index.html"
    shutil.copy(run.html, alone)
    assert faults(browser, alone) == {}
    assert browser.execute_script("return document.images.length") == len(run.page.named("figure"))


@pytest.mark.parametrize(
    ("markup", "kind"),
    [
        ("<script>undefinedFunction()</script>", "console"),
        ('<link rel="stylesheet" href="beside.css">', "requests"),
        ('<img alt="cut short" src="data:image/svg+xml;base64,PHN2Zw==">', "images"),
        ('<div style="width: 3000px">wide</div>', "too wide"),
    ],
)
def test_each_check_can_fail(browser, failed, tmp_path, markup, kind):
    (tmp_path / "beside.css").write_text("")
    spoiled = tmp_path / "index.html"
    spoiled.write_bytes(failed.html.read_bytes().replace(b"</main>", markup.encode() + b"</main>"))
    assert list(faults(browser, spoiled)) == [kind]


def test_nothing_is_cut_off_in_print(browser, usual):
    size = {"width": A4_TEXT_PIXELS, "height": 900, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
    try:
        assert faults(browser, usual.html) == {}
    finally:
        browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})
        browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


@pytest.fixture(scope="module")
def five_regions(tmp_path_factory):
    """The default run's main text. To spare time it has one peel, and its grid repeats one pair's fits."""
    default = yaml.safe_load((ROOT / "config" / "config.yaml").read_text(encoding="utf-8"))
    run = Run(
        tmp_path_factory.mktemp("five"),
        reported=False,
        regions=default["regions"],
        scenarios=default["scenarios"],
        diagnostics={"jitter_starts": 0, "self_test_replicates": 0},
    )
    results = read_results(run.job)
    pairs = [
        {"spawn_weight": s, "catch_weight": c}
        for s in default["spawn_weights"]
        for c in default["catch_weights"]
    ]
    grid = {
        name: pd.concat([results[name].assign(**pair) for pair in pairs], ignore_index=True)
        for name in ("weight_summary", "advice_grid")
    }
    # With ten peels and a posterior, a run has about twice the warnings.
    grid["warnings"] = pd.concat([results["warnings"]] * 2, ignore_index=True)
    results = replace(results, tables={**results.tables, **grid})
    contents = assembly.built(results, assembly.main_text(results))
    contents += [Section(anchor, title, appendix=True) for anchor, title, _ in assembly.appendices(results)]
    path = run.job.config.folder / "main.html"
    path.write_text(assembly.html(results, contents), encoding="utf-8")
    return path


def printed_pages(browser, paper, without):
    browser.execute_script("document.querySelectorAll(arguments[0]).forEach(each => each.remove())", without)
    size = dict(zip(("paperWidth", "paperHeight"), PAPER_INCHES[paper], strict=True))
    return len(
        re.findall(rb"/Type /Page\b", b64decode(browser.execute_cdp_cmd("Page.printToPDF", size)["data"]))
    )


@pytest.mark.parametrize("paper", PAPER_INCHES)
def test_the_main_text_prints_on_twelve_pages_and_the_advice_on_one(browser, five_regions, paper):
    browser.get(five_regions.as_uri())
    assert 6 <= printed_pages(browser, paper, without=".appendix") <= 12
    assert printed_pages(browser, paper, without="nav, section:not(#advice)") == 1
