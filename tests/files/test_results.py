"""Result files: whole or absent, checked when read, and safe to open in a spreadsheet."""

import pandas as pd
import pyarrow.parquet  # noqa: F401
import pytest

from herring.config.model import Model
from herring.errors import InputError
from herring.files.frames import read_frame, write_frame
from herring.files.parquet import Provenance, atomic
from herring.models.estimator import fit
from herring.models.fit_file import fit_provenance, read_fit_table, restore_fit, write_fit
from herring.stock.region_file import hash_data, read_region, write_region

FRAME = pd.DataFrame({"text": ["=1+1", "-x", "plain"], "value": [-1.5, None, 0.0]})


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "table.parquet"
    path.write_text("old")
    with pytest.raises(OSError, match="disk full"), atomic(path) as scratch:
        scratch.write_text("half")
        raise OSError("disk full")
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "old"


def test_text_stays_text_in_the_twin_and_is_untouched_in_parquet(tmp_path):
    write_frame(FRAME, tmp_path / "table.parquet", Provenance({}, {}), csv=True)
    assert (tmp_path / "table.csv").read_text() == "text,value\n'=1+1,-1.5\n'-x,\nplain,0.0\n"
    pd.testing.assert_frame_equal(read_frame(tmp_path / "table.parquet"), FRAME)


def test_a_later_format_asks_for_an_upgrade(tmp_path):
    write_frame(FRAME, tmp_path / "table.parquet", Provenance({}, {}, format_version=2))
    with pytest.raises(InputError, match="upgrade herring"):
        read_frame(tmp_path / "table.parquet")


def test_a_regions_data_come_back_the_same(tmp_path, data_2003):
    write_region(data_2003["SoG"], tmp_path / "region.parquet")
    assert hash_data(read_region(tmp_path / "region.parquet")) == hash_data(data_2003["SoG"])
    assert hash_data(data_2003["SoG"]) != hash_data(data_2003["CC"]._replace(region="SoG"))


@pytest.mark.parametrize("steps", [1, 500])
def test_a_stored_fit_is_restored_and_an_unconverged_one_holds_no_estimates(tmp_path, data_2003, steps):
    data, model, path = data_2003["CC"], Model(max_steps=steps), tmp_path / "fit.parquet"
    result = fit(data, model)
    write_fit(result, "base", 0, path)
    (row,) = read_fit_table(path, fit_provenance(data, model, "base", 0)).to_pylist()
    restored = restore_fit(row, data, model)
    assert (restored.status, restored.objective, restored.converged) == (
        result.status,
        result.objective,
        steps > 1,
    )
    estimates = [row["natural_mortality"], row["current_biomass_t"], *row["spawning_biomass_t"]]
    assert {value is None for value in estimates} == {steps == 1}

    with pytest.raises(InputError, match=r"fit.parquet: left from other settings \(spawn_weight\)"):
        read_fit_table(path, fit_provenance(data, Model(max_steps=steps, spawn_weight=2), "base", 0))
