"""A state keeps its raw arguments, and its words are made from them."""

import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from herring.states import Kind, Part, Severity, State, Subject
from herring.stock.concerns import rows_of, states_in
from herring.stock.tables import NOTES
from herring.text import ENGLISH, Language


class Example(Kind):
    GAP = "gap", Severity.WARNING, "{region} lacks {catch_t:t} in {years:ranges}. See {file}."


class Frame(Part):
    ONLY = "only", Severity.FINE, "In the {name:scenario} scenario only: {state}"


class Shouting(Language):
    def number(self, value, spec):
        return f"<{value}>"


GAP = Example.GAP.state(
    "SoG", table="catch", catch_t=np.float64(12345.6), years=np.array([1990, 1991, 1995]), file=Path("a/{b}")
)


@pytest.mark.parametrize(
    ("spec", "value", "words"),
    [
        (",.0f", 1234.5678, "1,235"),
        ("", 2003, "2003"),
        ("t", 0.04, "0.04 t"),
        ("about_t", 12346, "about 12,350 t"),
        ("about_t", 12350, "12,350 t"),
        ("or", ["a", "b", "c"], "a, b or c"),
        ("and:.0%", [0.1, 0.25], "10% and 25%"),
        ("is|are", 1, "is"),
        ("is|are", 0, "are"),
        ("is|are", ["a"], "is"),
        ("and:scenario", ["base", "mine"], "base and “mine”"),
    ],
)
def test_each_spec_in_english(spec, value, words):
    assert ENGLISH.say(f"{{x:{spec}}}", x=value) == words


def test_a_stored_state_keeps_its_raw_arguments():
    ((_, stored),) = states_in(NOTES.frame(rows_of({Subject.DATA: [GAP]})))
    assert stored == GAP and stored.text == "SoG lacks 12,350 t in 1990-1991, 1995. See a/{b}."
    values = {"region": "SoG", "catch_t": 12345.6, "years": [1990, 1991, 1995], "file": "a/{b}"}
    assert json.loads(stored.arguments)["values"] == values
    assert stored.words(Shouting()).startswith("SoG lacks <12350.0> t")


def test_a_row_of_an_earlier_release_shows_its_text():
    ((_, old),) = states_in(pd.DataFrame(rows_of({Subject.DATA: [GAP]})).drop(columns="arguments"))
    assert old.arguments is None and old.words(Shouting()) == GAP.text
    assert State(Example.GAP, "In a/b.").replacing("a/", "c/").text == "In c/b."


def test_a_framed_state_keeps_its_kind_and_its_arguments():
    framed = GAP.within(Frame.ONLY, name="wide").replacing("a/", "kept/")
    assert (framed.kind, framed.region, framed.table) == (Example.GAP, "SoG", "catch")
    assert framed.text == "In the “wide” scenario only: SoG lacks 12,350 t in 1990-1991, 1995. See kept/{b}."
    assert "<12350.0>" in framed.words(Shouting())


def test_the_arguments_last_for_as_long_as_they_describe_the_text():
    assert pickle.loads(pickle.dumps(GAP._replace(row=3))).arguments == GAP.arguments
    assert GAP._replace(text="Mine.").words(Shouting()) == "Mine."
