"""An iSCAM file says that a fishery was closed by omitting it, and our tables by a catch of 0."""

import pandas as pd
import pytest

import herring
from herring.cli import main
from herring.stock.reading import read_assessment
from herring.stock.suspects.edits import states_now
from tests.files.synthetic import as_dat
from tests.support import ROOT, small_results

CLOSED_FROM_2002 = ROOT / "tests/data/cases/small_catch_drops_closure/sound"


def as_dat_file(folder, path):
    frames = {name: pd.read_csv(folder / f"{name}.csv") for name in ("catch", "ages", "weights", "index")}
    frames["catch"]["catch_millions"] = None
    del frames["index"]["survey"]
    path.write_text(as_dat({name: [[], *each.to_numpy().tolist()] for name, each in frames.items()}, 2020))
    return path


@pytest.fixture(scope="module")
def dat(tmp_path_factory):
    return as_dat_file(CLOSED_FROM_2002, tmp_path_factory.mktemp("closed") / "Bay.dat")


def codes(states):
    return [state.kind for state in states if state.severity > 1]


def test_an_omission_is_a_gap_in_tables_and_a_closure_in_a_dat_file(dat):
    assert codes(read_assessment(CLOSED_FROM_2002).states) == ["catch_ended"]
    data = herring.read(dat)
    assert data.catch.year.max() == 2001
    data.index.loc[0, "spawn_index_t"] += 1
    assert not codes(states_now(data, "Bay"))


@pytest.mark.parametrize("through_a_run", [False, True])
def test_an_export_writes_the_closures_as_zeros(dat, tmp_path, through_a_run):
    source = dat
    if through_a_run:
        data = {"assessment": str(dat), "survey": None}
        source = small_results(tmp_path, regions=["Bay"], peels=[0], data=data).config.folder
    assert main(["export", str(source), "--out", str(tmp_path / "out")]) == 0
    catch = herring.read(tmp_path / "out").catch
    assert len(catch) == 3 * 40 and set(catch.year[catch.catch_t == 0]) == set(range(2002, 2016))


def test_a_dat_file_that_omits_a_sampled_catch_is_warned_of(tmp_path):
    dat = as_dat_file(ROOT / "tests/data/cases/catch_stops_early/data", tmp_path / "Bay.dat")
    (warning,) = read_assessment(dat).warnings
    assert "no row for the winter and gillnet fisheries in 2013-2015" in warning.text
