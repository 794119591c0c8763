"""The report in headless Chromium."""

import json
import os
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service

FLAGS = ("--headless=new", "--no-sandbox", "--disable-dev-shm-usage", "--disable-background-networking")
BROKEN_IMAGES = "return [...document.images].filter(each => !each.naturalWidth).map(each => each.alt)"
TOO_WIDE = """return [document.documentElement, ...document.querySelectorAll('.table')]
    .filter(each => each.scrollWidth > each.clientWidth + 1).map(each => each.textContent.slice(0, 60))"""
A4_TEXT_PIXELS = 680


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
