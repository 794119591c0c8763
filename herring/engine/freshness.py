"""Which jobs must run. Only what the results say of themselves counts, and never a file's date.

A job is current if its settings, code and inputs are those that its results record, and they are whole.
Nothing here changes a result, so a dry run may ask.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace
from typing import Any, NamedTuple

import pandas as pd

from herring.config.plan import Config
from herring.engine.frozen import FIT, Frozen
from herring.engine.receipts import hash_outputs, plain, read_receipt, receipt_path
from herring.errors import InputError
from herring.files.frames import read_frame
from herring.files.parquet import CODE, hash_file
from herring.models.fit_file import fit_provenance, is_current
from herring.spawn.api import SpawnIndex, index_of
from herring.spawn.tables import BY_SCENARIO, BY_YEAR
from herring.steps.catalogue import path_of
from herring.steps.inputs import Versions, region_files
from herring.stock.data import RegionData, peel
from herring.stock.region_file import read_region, write_region


class Rule(NamedTuple):
    """The functions take a job's wildcards, as attributes."""

    inputs: Callable[[Any], Iterable[str]]
    outputs: list[str]
    settings: Callable[[Any], Mapping[str, Any]]


class Task(NamedTuple):
    """One job of a rule."""

    step: str
    wildcards: frozenset[tuple[str, str]] = frozenset()


INPUTS, SPAWN_INDEX, GATHER = Task("inputs"), Task("spawn_index"), Task("gather")
SCENARIO_SPAWN = Task("scenario_spawn")


class Freshness:
    """The state of the results before a run's first job. Each answer is worked out once."""

    def __init__(self, config: Config, frozen: Frozen, rules: Mapping[str, Rule]) -> None:
        self.config, self.frozen, self.rules = config, frozen, rules
        self.stale: dict[Task, bool] = {}
        self.sources: dict[str, str | None] = {}
        """The hash of each input that no job makes."""
        self.spawn_index: SpawnIndex | None = None
        """The index, if checking the data had to compute it."""
        self._patterns = [
            (re.compile(re.sub(r"\\{(\w+)\\}", r"(?P<\1>[^/]+)", re.escape(output))), step)
            for step, rule in rules.items()
            for output in rule.outputs
        ]
        self._hash, self._maker = cache(hash_now), cache(self._find_maker)
        self._data = cache(self._peeled)

    def outputs(self, task: Task) -> list[str]:
        return [output.format_map(dict(task.wildcards)) for output in self.rules[task.step].outputs]

    def is_stale(self, task: Task) -> bool:
        if task not in self.stale:
            wildcards = SimpleNamespace(**dict(task.wildcards))
            inputs = list(self.rules[task.step].inputs(wildcards))
            if task.step == FIT:
                self.stale[task] = not self._fit_is_current(task, inputs[0], wildcards)
            else:
                self.sources |= {path: self._hash(path) for path in inputs if not self._maker(path)}
                self.stale[task] = not self._is_current(task, inputs, wildcards)
        return self.stale[task]

    def is_current(self, path: str) -> bool:
        """Whether a result is there, and no run would change it."""
        return Path(path).exists() and self._hash_to_be(path) is not None

    def settings(self, task: Task) -> dict[str, Any]:
        settings = self.rules[task.step].settings(SimpleNamespace(**dict(task.wildcards)))
        return {**settings, CODE: self.frozen.code[task.step].sha256}

    @cached_property
    def tables(self) -> Versions:
        """The data that this run will fit. Raises an InputError with all that is wrong in them."""
        from herring.steps.check import check_data  # Slow to import, and needless if all is current.

        current = self.config.spawns and not self.is_stale(SCENARIO_SPAWN)
        by_scenario = read_frame(path_of(self.config, BY_SCENARIO)) if current else None
        return check_data(self.config, self._index_by_year, by_scenario)

    def _index_by_year(self, survey: Path) -> pd.DataFrame:
        if not self.is_stale(SPAWN_INDEX):
            return read_frame(path_of(self.config, BY_YEAR))
        self.spawn_index = index_of(survey, self.config.spawn)
        return self.spawn_index.by_year

    def _is_current(self, task: Task, inputs: list[str], wildcards: SimpleNamespace) -> bool:
        receipt = read_receipt(receipt_path(self.config.folder, task.step, vars(wildcards)))
        outputs = self.outputs(task)
        return (
            receipt.get("settings") == plain(self.settings(task))
            and receipt.get("inputs") == {Path(path).as_posix(): self._hash_to_be(path) for path in inputs}
            and all(Path(path).exists() for path in outputs)
            and receipt.get("outputs") == hash_outputs(outputs)
        )

    def _fit_is_current(self, task: Task, region_file: str, wildcards: SimpleNamespace) -> bool:
        (path,), key = self.outputs(task), self.config.key_named(wildcards)
        if self._hash(path) is None or (data := self._data(region_file, key.peel)) is None:
            return False
        code = self.frozen.fit_code(key.scenario).sha256
        expected = fit_provenance(data, self.config.model_of(key), key.scenario, key.peel, code)
        return is_current(path, expected, known_whole=self._gathered.get(path) == self._hash(path))

    @cached_property
    def _gathered(self) -> Mapping[str, str]:
        """The hashes of the fits that were last read in full."""
        return dict(read_receipt(receipt_path(self.config.folder, GATHER.step, {})).get("inputs", {}))

    def _find_maker(self, path: str) -> Task | None:
        for pattern, step in self._patterns:
            if match := pattern.fullmatch(path):
                return Task(step, frozenset(match.groupdict().items()))
        return None

    def _hash_to_be(self, path: str) -> str | None:
        """A file's hash once the run has brought it up to date; None if that cannot be known."""
        maker = self._maker(path)
        if maker is None or not self.is_stale(maker):
            return self._hash(path)
        return self._foreseen[path][0] if maker == INPUTS and path in self._foreseen else None

    @cached_property
    def _foreseen(self) -> dict[str, tuple[str, RegionData]]:
        """Each region's file as `inputs` will write it. That job writes them all when any one has changed."""
        files = {}
        # With bad data nothing is foreseen, and the opening check says why.
        with suppress(InputError), TemporaryDirectory(prefix="herring-region-") as folder:
            trial = Path(folder, "region.parquet")
            for path, data in region_files(self.config, self.tables).items():
                write_region(data, trial)
                files[path] = hash_file(trial), read_region(trial)
        return files

    def _peeled(self, region_file: str, years: int) -> RegionData | None:
        if self._hash_to_be(region_file) is None:
            return None
        with suppress(InputError):  # A peel that is too long, which the opening check reports.
            return peel(
                self._foreseen[region_file][1] if self.stale[INPUTS] else read_region(region_file), years
            )
        return None


def hash_now(path: str | Path) -> str | None:
    """None for a file that is missing or cannot be read."""
    try:
        return hash_file(path)
    except OSError:
        return None
