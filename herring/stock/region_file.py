"""One region's model input as a Parquet file: a row for each year. It is all that a fit job reads."""

import hashlib
from pathlib import Path

import numpy as np
import pyarrow as pa

from herring.files.arrays import to_arrow
from herring.files.parquet import Provenance, read_table, write_table
from herring.stock.data import AGES, FISHERIES, RegionData


def hash_data(data: RegionData) -> str:
    """A hash of the values alone, so that it changes only when this region's data do."""
    digest = hashlib.sha256(data.region.encode())
    for values in (
        data.years,
        data.weight_g,
        data.catch_t,
        data.catch_millions,
        data.fish_aged,
        data.spawn_index_t,
    ):
        digest.update(np.nan_to_num(np.array(values, dtype=float), nan=-1.0).tobytes())
    return digest.hexdigest()


def write_region(data: RegionData, path: str | Path) -> None:
    numbers = pa.list_(pa.float64())
    columns = {
        "year": to_arrow(data.years, pa.int64()),
        "weight_g": to_arrow(data.weight_g, numbers),
        "catch_t": to_arrow(data.catch_t.T, numbers),
        "catch_millions": to_arrow(data.catch_millions.T, numbers),
        "fish_aged": to_arrow(data.fish_aged.swapaxes(0, 1).reshape(len(data.years), -1), numbers),
        "spawn_index_t": to_arrow(data.spawn_index_t, pa.float64()),
    }
    table = pa.Table.from_arrays(list(columns.values()), names=list(columns))
    write_table(
        table,
        path,
        Provenance(
            {"region": data.region, "first_dive_year": data.first_dive_year}, {"data": hash_data(data)}
        ),
    )


def read_region(path: str | Path) -> RegionData:
    table, provenance = read_table(path)
    values = {name: np.array(column, dtype=float) for name, column in table.to_pydict().items()}
    return RegionData(
        region=provenance.settings["region"],
        years=values["year"].astype(int),
        weight_g=values["weight_g"],
        catch_t=values["catch_t"].T.copy(),
        catch_millions=values["catch_millions"].T.copy(),
        fish_aged=values["fish_aged"].reshape(-1, len(FISHERIES), AGES).swapaxes(0, 1).copy(),
        spawn_index_t=values["spawn_index_t"],
        first_dive_year=provenance.settings.get("first_dive_year"),
    )
