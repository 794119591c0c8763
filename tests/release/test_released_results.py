"""Results that a release stored open whole."""

import json

import pandas as pd
import pyarrow.parquet as pq
import pytest

import herring
from herring.cli import main
from tests.release.compare import assert_same_columns, assert_same_values
from tests.release.paths import INTERFACES, table_path
from tests.release.surface import command


def assert_opens_whole(results, name, path, version):
    stored = pq.read_table(path)
    opened = results[name]
    assert list(opened) == stored.column_names
    for column in opened:
        values, expected = opened[column].tolist(), stored[column].to_pylist()
        assert [None if pd.isna(each) else each for each in values] == [
            None if pd.isna(each) else each for each in expected
        ], column
    stamp = json.loads(stored.schema.metadata[b"herring"])
    assert stamp["package_version"] == version and stamp["settings"] and stamp["inputs"]
    assert {key: results.provenance(name)[key] for key in stamp} == stamp


def test_a_stored_run_opens_whole(releases, version):
    folder, rows = releases[version] / "results", INTERFACES[version]["rows"]
    results = herring.open_results(folder)
    assert isinstance(results, herring.Results) and results.folder == folder
    assert {name: len(table) for name, table in results.items()} == rows
    assert len(results) == len(rows) and "fits" in results and "fit" not in results
    for name in results:
        assert_opens_whole(results, name, table_path(folder, name), version)
    with pytest.raises(KeyError):
        results["fit"]


@pytest.mark.parametrize("name", ["fit", "series"])
def test_a_stored_fit_opens_whole(releases, version, name):
    folder = releases[version] / "fit"
    assert_opens_whole(herring.open_results(folder), name, folder / f"{name}.parquet", version)


def test_the_fit_command_writes_what_it_did(releases, version, tmp_path):
    released = releases[version]
    assert (
        command("fit", released / "results/prepared", "--region", "HG", "--peel", 1, "--out", tmp_path)[0]
        == 0
    )
    for name in ("fit.parquet", "series.parquet"):
        table, recorded = pq.read_table(tmp_path / name), pq.read_table(released / "fit" / name)
        assert_same_columns(table, recorded)
        assert_same_values(table, recorded, ["max_gradient", "steps"])


def test_a_stored_run_can_be_compared_and_exported(releases, version, tmp_path, capsys):
    results = str(releases[version] / "results")
    assert main(["compare", results, results, "--out", str(tmp_path)]) == 0
    printed = capsys.readouterr().out
    assert "HG: The harvest stays at 464 t" in printed and "The data are the same." in printed
    label = "Warning" if version == "0.1.0" else "Caveat"  # The first release did not tell the two apart.
    assert f"{label}: The spawn index comes from a synthetic" in printed and "unfinished" not in printed
    assert main(["export", results, "--out", str(tmp_path / "data.xlsx")]) == 0
    exported = herring.read(tmp_path / "data.xlsx").index
    assert (
        exported.spawn_index_t.tolist()
        == herring.open_results(results)["inputs/index"].spawn_index_t.tolist()
    )
