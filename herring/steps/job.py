"""The `Job` that each step of the workflow is given, through which it reads and writes results."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from herring.config.plan import BASE, Config, FitKey
from herring.files.frames import read_frame, write_frame
from herring.files.parquet import Provenance, hash_inputs
from herring.models.fit import Fit
from herring.models.fit_file import fit_provenance, read_fit_table, restore_fit
from herring.steps.catalogue import has_csv, path_of
from herring.stock.data import RegionData, peel
from herring.stock.region_file import read_region
from herring.tables import Rows, Table, Written, twin


class Job:
    """One run of a step, with the config and access to the results of earlier steps.

    `settings` and the hashes of the `inputs` files go into the metadata of everything that the job writes.
    """

    def __init__(
        self,
        config: Config,
        settings: Mapping[str, Any] | None = None,
        inputs: Iterable[str] = (),
        region: str | None = None,
        wildcards: Mapping[str, str] | None = None,
    ) -> None:
        self.config, self.wildcards = config, wildcards or {}
        self.provenance = Provenance(settings or {}, hash_inputs(inputs))
        self._region = region
        self._data: dict[str, RegionData] = {}

    @property
    def region(self) -> str:
        """The region of a job that runs once for each."""
        if self._region is None:
            raise AttributeError("this job is not for one region")
        return self._region

    def data(self, region: str, scenario: str = BASE) -> RegionData:
        """Read the data that a scenario fits for a region."""
        if (path := self.config.region_path(region, scenario)) not in self._data:
            self._data[path] = read_region(path)
        return self._data[path]

    def fit(self, key: FitKey) -> Fit:
        """Read a stored fit. `config.key(region)` is the key of the base fit."""
        data, model = peel(self.data(key.region, key.scenario), key.peel), self.config.model_of(key)
        expected = fit_provenance(data, model, key.scenario, key.peel)
        fit = restore_fit(read_fit_table(self.config.fit_path(key), expected).to_pylist()[0], data, model)
        return replace(fit, lowest_plausible_m=self.config.diagnostics.lowest_plausible_m)

    def of_scenario(self, rows: pd.DataFrame, scenario: str | None = None) -> pd.DataFrame:
        """Select the rows of a scenario's fits to all years. The default scenario sets the advice."""
        name = scenario or self.config.advice.scenario
        if "spawn_weight" not in rows:
            return rows[rows.scenario == name]
        return pd.DataFrame(self.config.key(region, 0, name) for region in self.config.regions).merge(rows)

    def read(self, table: Table) -> pd.DataFrame:
        """Read a table that an earlier step wrote. One that is made by region has its parts joined."""
        regions: Sequence[str | None] = self.config.regions if table.by_region else [None]
        parts = [read_frame(path_of(self.config, table, region)) for region in regions]
        return pd.concat(parts, ignore_index=True)

    def write(self, table: Table, rows: Rows) -> None:
        """Write a table with its CSV twin or, in a job for one region, that region's part of the table."""
        whole, frame = self._region is None, (twin(table) if table.by_scenario else table).frame(rows)
        if table.by_scenario and whole:
            self.write(twin(table), frame)
            frame = table.frame(frame[frame.scenario == self.config.advice.scenario].drop(columns="scenario"))
        path = path_of(self.config, table, self._region)
        write_frame(frame, path, self.provenance, csv=whole and has_csv(table))

    def write_all(self, tables: Written) -> None:
        """Write each of several tables with its rows."""
        for table, rows in tables.items():
            self.write(table, rows)
