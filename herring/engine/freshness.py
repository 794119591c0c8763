"""Decides which jobs must run, and why. Only what the results record counts, and never a file's date.

A job is current if its settings, code and inputs are those that its results record, and they are whole.
Nothing here changes a result, so a dry run may ask.
"""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from herring.engine.runner import Steps
from herring.engine.tasks import FIT, Task, hash_now, hash_outputs, read_receipt
from herring.errors import InputError
from herring.files.parquet import CODE, Provenance, read_stamp, read_table
from herring.models.fit_file import fit_provenance
from herring.steps.check import check_data
from herring.steps.inputs import region_files
from herring.stock.data import RegionData, peel
from herring.stock.region_file import read_region, region_provenance

INPUTS, GATHER = Task("inputs"), Task("gather")
DAMAGED = "A result is damaged or was edited"


class Freshness:
    """The state of the results before a run's first job. Each answer is worked out once."""

    def __init__(self, steps: Steps) -> None:
        self.steps, self.config = steps, steps.config
        self.reasons: dict[Task, str] = {}
        self.sources: dict[str, str | None] = {}
        """The hash of each input that no job makes."""
        self._patterns = [
            (re.compile(re.sub(r"\\{(\w+)\\}", r"(?P<\1>[^/]+)", re.escape(output))), step)
            for step, rule in steps.rules.items()
            for output in map(str, rule.output)
        ]
        self.maker, self._hash = cache(self._maker), cache(hash_now)
        self.is_current, self._data = cache(self._is_current), cache(self._peeled)

    def reason(self, task: Task) -> str:
        """Say why a task must run, as "kind: details". The answer is empty if the task is current."""
        if task not in self.reasons:
            self.reasons[task] = self._judge(task)
        return self.reasons[task]

    @cached_property
    def checked_data(self) -> dict[str, RegionData]:
        """The data that this run will fit, by region file. Raises an InputError with all that is wrong."""
        return region_files(self.config, check_data(self.config))

    def _maker(self, path: str) -> Task | None:
        """Return the task that writes a file, if there is one."""
        for pattern, step in self._patterns:
            if match := pattern.fullmatch(path):
                return Task.of(step, match.groupdict())
        return None

    def _is_current(self, path: str) -> bool:
        """Return whether a run would leave a file's contents as they are."""
        maker = self.maker(path)
        if maker is None or not self.reason(maker):
            return True
        # One job writes the files of all regions, but new data for one region leave the others the same.
        if maker != INPUTS or not (stamp := _stamp(path)) or path not in self._valid_data:
            return False
        return stamp == region_provenance(self._valid_data[path], self.steps.code(INPUTS).sha256)._asdict()

    def _judge(self, task: Task) -> str:
        inputs, outputs = self.steps.inputs(task), self.steps.outputs(task)
        self.sources |= {path: self._hash(path) for path in inputs if not self.maker(path)}
        if missing := [path for path in outputs if not Path(path).exists()]:
            return f"A result is missing: {missing[0]}"
        if task.step == FIT:
            return self._judge_fit(task, inputs[0], outputs[0])
        receipt = read_receipt(task, self.config)
        settings = {**self.steps.settings(task), CODE: self.steps.code(task).sha256}
        # A file that is about to change has no hash to compare.
        hashes = {Path(path).as_posix(): self.is_current(path) and self._hash(path) for path in inputs}
        altered = _differing(receipt.get("outputs", {}), hash_outputs(outputs))
        return _change(receipt, settings, hashes) or (altered and f"{DAMAGED}: {altered}")

    def _judge_fit(self, task: Task, region_file: str, path: str) -> str:
        """Judge a fit by the data of its own years, as a new last year leaves the peels as they are."""
        key = self.config.key_named(task.named)
        if (data := self._data(region_file, key.peel)) is None:
            return "The data fail their check"
        if not (stamp := _stamp(path, known_whole=self._gathered.get(path) == self._hash(path))):
            return f"{DAMAGED}: {path}"
        code = self.steps.code(task).sha256
        expected = fit_provenance(data, self.config.model_of(key), key.scenario, key.peel, code)
        return _change(stamp, expected.settings, expected.inputs)

    @cached_property
    def _gathered(self) -> Mapping[str, str]:
        """The hashes of the fits that were last read in full."""
        return dict(read_receipt(GATHER, self.config).get("inputs", {}))

    def _peeled(self, region_file: str, years: int) -> RegionData | None:
        """Return a region's data as this run will fit them. The run's opening check reports any fault."""
        with suppress(InputError):
            return peel(self._valid_data[region_file], years) if self._valid_data else None
        return None

    @cached_property
    def _valid_data(self) -> dict[str, RegionData]:
        with suppress(InputError):
            stored = not self.reason(INPUTS)
            return (
                {path: read_region(path) for path in self.config.region_paths}
                if stored
                else self.checked_data
            )
        return {}


def _change(record: Mapping[str, Any], settings: Mapping[str, Any], inputs: Mapping[str, Any]) -> str:
    """Say how the record of a result differs from what its job would use now."""
    if not record:
        return "There is no record of how the results were made"
    then, now = dict(record.get("settings", {})), json.loads(json.dumps(settings, default=str))
    if then.pop(CODE, None) != now.pop(CODE):
        return "The code changed"
    if names := _differing(then, now):
        return f"Settings changed: {names}"
    names = _differing(record.get("inputs", {}), inputs)
    return names and f"Inputs changed or will be made again: {names}"


def _differing(then: Mapping[str, Any], now: Mapping[str, Any]) -> str:
    """Name the first few keys whose values differ. A key within a section is named as `section.key`."""
    names = []
    for name in {**then, **now}:
        old, new = then.get(name, ...), now.get(name, ...)
        if old != new:
            nested = isinstance(old, dict) and isinstance(new, dict)
            names.append(f"{name}.{_differing(old, new)}" if nested else name)
    return ", ".join(names[:3]) + (f" and {len(names) - 3:,} more" if len(names) > 3 else "")


def _stamp(path: str, *, known_whole: bool = False) -> dict[str, Any]:
    """Return a Parquet file's provenance, or nothing if the file is damaged. The whole file is checked."""
    with suppress(InputError, KeyError, TypeError):  # Damage can leave JSON that has other keys.
        return (Provenance(**read_stamp(path)) if known_whole else read_table(path)[1])._asdict()
    return {}
