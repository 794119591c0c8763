"""Store one region's data as a Parquet file with a row for each year, for the fit jobs."""

import hashlib
from pathlib import Path

import numpy as np
import pyarrow as pa

from herring.files.parquet import CODE, Provenance, read_table, write_table
from herring.stock.data import AGES, FISHERIES, RegionData


def hash_data(data: RegionData) -> str:
    """Return a hash of the values alone, so that it changes only when this region's data do."""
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


def region_provenance(data: RegionData, code: str = "") -> Provenance:
    """Describe a region's file. `code` is the hash of the source that read and checked the data."""
    settings = {"region": data.region, "first_dive_year": data.first_dive_year}
    return Provenance(settings | ({CODE: code} if code else {}), {"data": hash_data(data)})


def write_region(data: RegionData, path: str | Path, code: str = "") -> None:
    """Write a region's data. `code` is the hash of the source that read and checked them."""
    by_year = {
        "weight_g": data.weight_g,
        "catch_t": data.catch_t.T,
        "catch_millions": data.catch_millions.T,
        "fish_aged": data.fish_aged.swapaxes(0, 1).reshape(len(data.years), -1),
    }
    numbers = pa.list_(pa.float64())
    columns = {
        "year": pa.array(data.years, pa.int64()),
        **{name: pa.array(rows.tolist(), numbers, from_pandas=True) for name, rows in by_year.items()},
        "spawn_index_t": pa.array(data.spawn_index_t, pa.float64(), from_pandas=True),
    }
    write_table(pa.table(columns), path, region_provenance(data, code))


def read_region(path: str | Path) -> RegionData:
    """Read back what `write_region` wrote."""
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
