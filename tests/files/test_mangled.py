"""Whatever is done to a file, a reader returns valid data or raises InputError."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from herring.errors import InputError
from herring.files.tables import Column, parse_table
from herring.stock.data import FEWEST_YEARS
from herring.stock.layouts import REGION
from herring.stock.reading import read_assessment, region_data
from tests.files.synthetic import SPAWNS, as_csv, as_dat, as_workbook, read_index, tables, write_folder

WORDS = [
    *("", "0", "1", "2", "-1", "0.5", "999", "1e400", "1e308", "1e-320", "9" * 20, "nan", "inf", "NA"),
    *("1981", "19801", "1,5", "1,234", "01/02/03", "HG", "seine", "x", "{", "é", "²", "٣", "=A1"),
    *("#", '"', ",", ";", "\t", " ", "\n", "\r", "\0", "\x0c", "\u2028", "\ufeff"),
]
KINDS = ["region", "year", "text", "number", "integer", "date", "boolean"]
COLUMNS = [REGION._replace(filled=False), *(Column(kind, kind, strip=kind != "text") for kind in KINDS[1:])]
ROWS = [KINDS, *(["HG", 1951 + i, "Dive ", 1.5 * i, i, f"195{i}-03-24", "true"] for i in range(4))]


def seeded(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


@st.composite
def mangled(draw, data):
    """`data` after a few accidents: cut short, or with bytes, values or lines lost, doubled or replaced."""
    chance = draw(st.randoms(use_true_random=True))  # Spreads the places evenly, as drawn integers are not.
    for accident in draw(
        st.lists(st.sampled_from(["cut", "bytes", "value", "value", "line"]), min_size=1, max_size=3)
    ):
        at = chance.randrange(len(data) + 1)
        if accident == "cut":
            data = data[:at]
        elif accident == "bytes":
            data = data[:at] + chance.randbytes(chance.randrange(3)) + data[at + chance.randrange(3) :]
        else:
            parts = re.split(rb"([,;\s]+)", data) if accident == "value" else data.splitlines(True) or [b""]
            i = chance.randrange(len(parts))
            parts[i] = (
                chance.choice(WORDS).encode() if accident == "value" else parts[i] * chance.choice([0, 2])
            )
            data = b"".join(parts)
    return data


def read_or_refuse(read, place):
    try:
        return read()
    except InputError as error:
        assert error.problems
        assert all(problem.cause and problem.file.startswith(str(place)) for problem in error.problems)
        return None


def assert_valid_or_refused(source):
    found = read_or_refuse(lambda: read_assessment(source), source)
    for region in found.weights["region"].unique() if found else ():
        data = region_data(found, region)
        assert len(data.years) >= FEWEST_YEARS
        assert (np.diff(data.years) == 1).all()
        assert ((data.weight_g >= 1) & (data.weight_g <= 5000)).all()
        for values in (data.catch_t, data.fish_aged):
            assert (np.isfinite(values) & (values >= 0)).all()
        for values in (data.spawn_index_t, data.catch_millions):
            assert np.isfinite(np.log(values[~np.isnan(values)])).all()
        assert not np.isnan(data.spawn_index_t).all()
        assert data.fish_aged.any()


def saved_forms():
    parquet = io.BytesIO()
    pd.DataFrame(ROWS[1:], columns=KINDS).to_parquet(parquet)
    french = as_csv(ROWS, ";").replace(".", ",")
    texts = [as_csv(ROWS).encode(), french.encode("cp1252"), as_csv(ROWS, "\t").encode("utf-16")]
    return [*texts, as_workbook({"data": ROWS}), parquet.getvalue()]


@seeded(400)
@given(st.sampled_from(saved_forms()).flatmap(mangled) | st.binary(max_size=60))
def test_a_mangled_table(data):
    frame = read_or_refuse(lambda: parse_table(data, "table", COLUMNS), "table")
    if frame is not None:
        assert list(frame) == KINDS
        assert frame.index.is_monotonic_increasing
        assert not np.isinf(frame["number"]).any()
        assert frame["year"].dropna().between(1, 9999).all()
        assert (frame["integer"].dropna() % 1 == 0).all()


@seeded(100)
@given(
    st.lists(st.floats(0, 1e9), min_size=1, max_size=5),
    st.sampled_from(",;\t"),
    st.integers(0, 4),
    st.booleans(),
)
def test_a_number_is_read_as_written_or_refused(values, delimiter, decimals, french):
    texts = [f"{value:,.{decimals}f}" for value in values]
    expected = [float(text.replace(",", "")) for text in texts]
    if french and delimiter != ",":
        texts = [text.replace(",", "\u202f").replace(".", ",") for text in texts]
    data = as_csv([["year", "number"], *([1951, text] for text in texts)], delimiter).encode()
    try:
        assert parse_table(data, "table", [COLUMNS[1], COLUMNS[3]])["number"].tolist() == expected
    except InputError as error:
        assert all("ambiguous" in problem.cause for problem in error.problems)


@seeded(60)
@given(st.sampled_from(list(tables())), st.data())
def test_a_mangled_assessment(tmp_path_factory, name, data):
    folder = write_folder(tmp_path_factory.mktemp("mangled"), tables())
    path = folder / f"{name}.csv"
    path.write_bytes(data.draw(mangled(path.read_bytes())))
    assert_valid_or_refused(folder)


@seeded(120)
@given(st.sampled_from([as_dat(tables(), layout).encode() for layout in (2010, 2020)]).flatmap(mangled))
def test_a_mangled_dat_file(tmp_path_factory, data):
    path = tmp_path_factory.mktemp("mangled") / "HG.dat"
    path.write_bytes(data)
    assert_valid_or_refused(path)


@seeded(40)
@given(st.sampled_from([2010, 2020]), st.floats(0, 1))
def test_a_truncated_dat_file_is_always_refused(tmp_path_factory, layout, kept):
    text = as_dat(tables(), layout).rstrip()
    path = tmp_path_factory.mktemp("truncated") / "HG.dat"
    path.write_text(text[: int(kept * (len(text) - 1))])
    with pytest.raises(InputError):
        read_assessment(path)


@seeded(60)
@given(mangled(SPAWNS.encode()))
def test_a_mangled_table_of_spawns(tmp_path_factory, data):
    path = tmp_path_factory.mktemp("mangled") / "spawns.csv"
    path.write_bytes(data)
    index = read_or_refuse(lambda: read_index(path), path)
    if index is not None:
        assert np.isfinite(np.log(index["spawn_index_t"])).all()
        assert not index.duplicated(["region", "year"]).any()
