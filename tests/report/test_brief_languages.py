"""The brief's French: its catalogue is complete, and it has its own numbers, plurals and names."""

import re
import shutil

import pytest

from herring.config.checks import Setting, Why
from herring.engine.code import code_of
from herring.errors import Problem
from herring.models.population.limits import SENSIBLE
from herring.report.brief import language, messages
from herring.report.brief.language import BriefLanguage, read_catalogue
from herring.states import Kind, Severity
from herring.stock.model_folder import DatNote
from herring.stock.suspects.slips import UNITS
from herring.text import ENGLISH

FRENCH = BriefLanguage("fr")
WORDS_ONLY = re.compile(r":?(term|stock|quoted|scenario)$")
"""A translator may add or change these specs, as they alter no number."""


def fields(wording):
    """Return the arguments that a wording shows, with their specs. A choice of plural shows none."""
    parts = [(name, spec) for _, name, spec, _ in ENGLISH.parse(wording) if name]
    return {(name, WORDS_ONLY.sub("", spec)) for name, spec in parts if "|" not in spec}


def test_no_message_is_missing_from_the_catalogue():
    assert messages.untranslated(read_catalogue("fr")) == [], "run python -m herring.report.brief.messages"


def test_the_fixed_names_in_warnings_are_terms():
    assert {*UNITS, *SENSIBLE} <= set(messages.TERMS)


def test_a_warning_in_french_has_no_english_in_its_arguments():
    left_out = DatNote.STOCK_LEFT_OUT.state("SoG", problem=Problem("it ends too soon", "a.dat", 3))
    assert "used (a.dat, row 3: it ends too soon)." in left_out.text
    assert "Le stock DG est exclu" in left_out.words(FRENCH) and "soon" not in left_out.words(FRENCH)
    idle = Setting.NO_EFFECT.state(places=["a.b", "c"], cause=Why.NO_MINOR.state())
    assert idle.text.startswith("`a.b` and `c` have no effect. This run has no minor stock.")
    assert " ".join(idle.words(FRENCH).split()).startswith(
        "Les réglages « a.b » et « c » n’ont aucun effet. Cette évaluation ne comprend aucun stock"
    )


def test_the_update_lists_a_message_that_is_new_or_reworded(tmp_path, monkeypatch):
    path = shutil.copytree(language.CATALOGUES, tmp_path / "catalogues") / "fr.po"
    old = path.read_text(encoding="utf-8").replace('msgid "Harvest rate"', 'msgid "Harvest rates"')
    path.write_text(old.replace('msgid "Summary"', 'msgid "Xyz"'), encoding="utf-8")
    monkeypatch.setattr(language, "CATALOGUES", path.parent)
    left = messages.update(path)
    assert {"Harvest rate", "Summary"} <= set(left) and "Year" not in left
    updated = read_catalogue("fr")
    assert updated["Harvest rate"].fuzzy and updated["Harvest rate"].string == "Taux de récolte"
    assert "Xyz" not in updated


def test_each_translation_shows_the_same_arguments_in_the_same_formats():
    for each in read_catalogue("fr"):
        if each.id and each.string:
            assert fields(each.string) == fields(each.id), each.id
            names = [{name for _, name, _, _ in ENGLISH.parse(own) if name} for own in (each.string, each.id)]
            assert names[0] <= names[1], each.id
            assert sorted(re.findall("`.*?`", each.string)) == sorted(re.findall("`.*?`", each.id)), each.id


@pytest.mark.parametrize(
    ("value", "spec", "french"),
    [
        (1234567.891, ",.2f", "1_234_567,89"),
        (-0.25, ".2f", "−0,25"),
        (2024, "", "2024"),
        (0.14, ".0%", "14_%"),
        (0.075, "rate", "7,5_%"),
        (0.0, "chance", "moins de 1_%"),
        (1.0, "risk", ">_99_%"),
        (12346, "about_t", "environ 12_350_t"),
        (0, "année|années", "année"),
        (1.5, "année|années", "année"),
        (2, "année|années", "années"),
        (["SoG", "WCVI", "catch"], "and:stock", "DG, COIV et catch"),
        (["poor", "good"], "or:term", "faible ou bon"),
        ("a b", "quoted", "«_a b_»"),
        (float("nan"), ".2f", "–"),
    ],
)
def test_french_has_its_own_forms(value, spec, french):
    assert FRENCH.format_field(value, spec) == french.replace("_", "\u00a0")


def test_a_wording_that_the_catalogue_lacks_stays_wholly_in_english():
    class Old(Kind):
        GONE = "gone", Severity.WARNING, "{region} has {catch_t:,.1f} t under `catch`."

    assert Old.GONE.state("SoG", catch_t=1234.5).words(FRENCH) == "SoG has 1,234.5\u00a0t under “catch”."


def test_editing_the_catalogue_reruns_the_brief_alone():
    catalogue = "report/brief/catalogues/fr.po"
    assert catalogue in code_of("herring.steps.brief").files
    assert catalogue not in code_of("herring.steps.report").files
