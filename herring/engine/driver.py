"""What the Snakemake that the user starts does, and those in Slurm jobs do not: freeze, plan, and watch."""

import atexit
import os
import sys
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.io import ancient

from herring.config.plan import Config
from herring.config.reading import read_settings
from herring.engine.freshness import SPAWN_INDEX, Freshness, Rule, Task, hash_now
from herring.engine.frozen import FIT, freeze
from herring.engine.internals import force, hand_on_config
from herring.evaluation.tables import EVALUATION
from herring.files.parquet import Provenance, hash_inputs
from herring.steps.catalogue import path_of
from herring.steps.spawn_index import leave_index
from herring.text import count_of

NAMED_AT_MOST = 5
EVALUATING = ("measure", "evaluation_page")


class Driver:
    def __init__(self, workflow: Any, config: Config, rules: Mapping[str, Rule]) -> None:
        self.workflow = workflow
        self.frozen = freeze(workflow.config, config, rules)
        self.results = Freshness(config, self.frozen, rules)
        self._configs = {path: hash_now(path) for path in workflow.configfiles}
        self._regions = set(config.region_paths)
        # A Slurm job would read the files of `--configfile` again, and fail on one that is half saved.
        hand_on_config(workflow, self.frozen.hand_on())

    def plan(self, step: str, wildcards: Mapping[str, str], inputs: list[str]) -> list[str]:
        """A job's inputs, once Snakemake has been told whether the job must run."""
        task = Task(step, frozenset(wildcards.items()))
        outputs = self.results.outputs(task)
        if self.results.is_stale(task):
            self._force(outputs)
            return inputs
        # Snakemake would rerun it for an input with a later date, or a region's file that is written anew.
        # The other inputs stay as they are, so that `--forcerun` reaches the later steps.
        files = [path for output in map(Path, outputs) for path in (output, *output.glob("*"))]
        made = min(path.lstat().st_mtime for path in files)
        return [
            ancient(path) if path in self._regions or Path(path).stat().st_mtime > made else path
            for path in inputs
        ]

    @cached_property
    def evaluating(self) -> bool:
        """Whether the user asked for the closed-loop test, by a rule's name or by a file."""
        files = [path for step in EVALUATING for path in self.results.outputs(Task(step))]
        settings = self.workflow.dag_settings
        asked = map(os.path.abspath, {*settings.targets, *settings.forcerun})
        return not {*map(os.path.abspath, ["evaluate", "simulate", *EVALUATING, *files])}.isdisjoint(asked)

    @cached_property
    def quotes_evaluation(self) -> bool:
        """Whether the report is to. A report that is made on Slurm cannot judge that, so it is handed on."""
        quotes = self.evaluating or self.results.is_current(path_of(self.results.config, EVALUATION))
        self.frozen._replace(quotes_evaluation=quotes).hand_on()
        return quotes

    def _force(self, outputs: Iterable[str]) -> None:
        """Should Snakemake not take them as forced, deleting them will do."""
        if not force(self.workflow, outputs) and not self.workflow.dryrun:
            for path in filter(os.path.isfile, outputs):
                Path(path).unlink()

    def start(self) -> None:
        """Before the first job. Raises an InputError with all that is wrong in the data."""
        read_settings(self.workflow.configfiles)  # Snakemake's own reading lets a repeated key pass.
        results = self.results
        _ = results.tables
        if results.spawn_index is not None:
            # As they were before the survey was read, so that the job passes over the index of an edited one.
            survey = hash_inputs(results.rules[SPAWN_INDEX.step].inputs(None))
            if survey.items() <= results.sources.items():
                left = leave_index(results.spawn_index, Provenance(results.settings(SPAWN_INDEX), survey))
                atexit.register(left.unlink, missing_ok=True)
        # Registered first, so that it has the last word.
        atexit.register(self._finish, Path.cwd())

    def _finish(self, folder: Path) -> None:
        for line in self.closing_warnings(folder):
            print(f"Warning: {line}", file=sys.stderr)

    def closing_warnings(self, folder: Path) -> Iterable[str]:
        consequences = (
            (
                self._configs,
                "Every job used the settings that the run began with. Run again to use the new ones.",
            ),
            (self.results.sources, "The results may not reflect that. Run again to bring them up to date."),
        )
        for hashes, consequence in consequences:
            changed = [
                os.path.relpath(folder / path, folder)
                for path in hashes
                if hash_now(folder / path) != hashes[path]
            ]
            if changed:
                more = changed[NAMED_AT_MOST:]
                names = ", ".join(
                    changed[:NAMED_AT_MOST]
                ) + f" and {count_of(len(more), 'more file')}" * bool(more)
                yield f"{names} changed during the run. {consequence}"
        if any(code.changed() for code in self.frozen.code.values()):
            self._discard_doubtful_fits(folder)
            yield "herring's code changed during the run. Run again to bring the results up to date."

    def _discard_doubtful_fits(self, folder: Path) -> None:
        """This run's fits bear the old code's hash, and would pass for current if the change were undone."""
        config = self.results.config
        doubtful = {scenario for scenario in config.models if self.frozen.fit_code(scenario).changed()}
        paths = {config.fit_path(key) for key in config.fit_keys() if key.scenario in doubtful}
        for task, stale in self.results.stale.items():
            if stale and task.step == FIT:
                for path in paths.intersection(self.results.outputs(task)):
                    (folder / path).unlink(missing_ok=True)
