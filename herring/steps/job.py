"""What a step of the workflow is given: the config, and the results so far."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from herring.asm.data import RegionData, peel
from herring.asm.fit import Fit
from herring.config import Config, FitKey, slug
from herring.files.fit_file import fit_provenance, read_fit_table, restore_fit
from herring.files.frames import read_frame, write_frame
from herring.files.parquet import Provenance, hash_inputs
from herring.files.region_file import hash_data, read_region


class Job:
    """`settings` and the hashes of `inputs` go into the metadata of everything that the job writes."""

    def __init__(
        self,
        config: Config,
        settings: Mapping[str, Any] | None = None,
        inputs: Iterable[str] = (),
        region: str | None = None,
    ) -> None:
        self.config = config
        self.provenance = Provenance(settings or {}, hash_inputs(inputs))
        self._region = region
        self._data: dict[str, RegionData] = {}

    @property
    def region(self) -> str:
        """The region of a job that runs once for each."""
        if self._region is None:
            raise AttributeError("this job is not for one region")
        return self._region

    def data(self, region: str) -> RegionData:
        if region not in self._data:
            self._data[region] = read_region(self.config.region_path(region))
        return self._data[region]

    def fit(self, key: FitKey) -> Fit:
        """A stored fit. `config.key(region)` is the key of the base fit."""
        data, model = peel(self.data(key.region), key.peel), self.config.model(key)
        expected = fit_provenance(hash_data(data), model, key.scenario, key.peel)
        return restore_fit(read_fit_table(self.config.fit_path(key), expected).to_pylist()[0], data, model)

    def input(self, name: str) -> pd.DataFrame:
        """One of the checked input tables (catch, ages, weights, index), minor stocks included."""
        return read_frame(self.config.input_path(name))

    def table(self, name: str) -> pd.DataFrame:
        return read_frame(self.config.table_path(name))

    def of_base_fits(self, table: pd.DataFrame) -> pd.DataFrame:
        """The rows of `fits` or `series` that belong to each region's base fit."""
        keys = pd.DataFrame(map(self.config.key, self.config.regions))
        return keys.merge(table)

    def write(self, name: str, frame: pd.DataFrame) -> None:
        """Write a table with its CSV twin or, in a job for one region, that region's part of the table."""
        if self._region is None:
            write_frame(frame, self.config.table_path(name), self.provenance, csv=True)
        else:
            write_frame(frame, self.config.part_path(name, slug(self._region)), self.provenance)
