"""Drives the Snakemake that the user starts: it plans the run, starts it, stops it and has the last word."""

import atexit
import hashlib
import json
import os
import signal
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from herring.config.plan import Config
from herring.config.reading import read_settings
from herring.engine import internals
from herring.engine.code import Code, code_of, hash_code, read_sources
from herring.engine.freshness import INPUTS, Freshness
from herring.engine.runner import VARIABLE, Frozen, Runner, Steps, thaw
from herring.engine.tasks import FIT, Task, hash_now
from herring.files.parquet import atomic, remove_scratch_files
from herring.models.estimator import ESTIMATORS, estimator_name

PAGE = Task("evaluation_page")


def start_engine(workflow: Any, rules: Any, needs: Mapping[str, Callable], config: Config) -> Runner:
    """Make the engine of this Snakemake process, once herring's rules have been read."""
    if not workflow.is_main_process:
        frozen = thaw()
        return Runner(workflow, Steps(rules, needs, config, frozen.code), frozen)
    frozen = Frozen(workflow.config, code_by_step(config, needs))
    return Driver(workflow, Steps(rules, needs, config, frozen.code), frozen)


def code_by_step(config: Config, steps: Iterable[str]) -> dict[str, Code]:
    """Find the code of each step. A fit counts only its own model's, so editing the other refits nothing."""
    code = {step: code_of(f"herring.steps.{step}", "herring.config.reading") for step in steps if step != FIT}
    for scenario, model in config.models.items():
        others = {*ESTIMATORS.values()} - {estimator_name(model)}
        code[f"{FIT}/{scenario}"] = code_of(f"herring.steps.{FIT}", unused=others)
    return code


class Driver(Runner):
    """A runner that also decides which jobs must run."""

    def __init__(self, workflow: Any, steps: Steps, frozen: Frozen) -> None:
        super().__init__(workflow, steps, frozen)
        self.results = Freshness(steps)
        files = {step: Path(str(workflow.get_rule(step).snakefile)).name for step in steps.rules}
        self.on_request = {step for step in files if files[step] == "evaluation.smk"} - {PAGE.step}
        """The steps of the closed-loop test, which run only when they are asked for."""
        self._configs = {path: hash_now(path) for path in workflow.configfiles}
        self._regions = set(steps.config.region_paths)
        self._planned: dict[Task, str] = {}
        self._hand_on(frozen)

    def plan(self, task: Task) -> list[str]:
        """Tell Snakemake whether a job must run, and return the inputs that it is to bring up to date."""
        if not self._planned:
            internals.take_over_reasons(self.workflow, self._planned)
        outputs, inputs, results = self.steps.outputs(task), super().plan(task), self.results
        self._planned[task] = results.reason(task) or internals.forced(self.workflow, task.step, outputs)
        if self._planned[task]:
            self.workflow.dag.forcefiles.update(outputs)
        elif results.reason(INPUTS):
            # The regions' files will be written again, but with nothing new for this job. Were they marked
            # `ancient` instead, Snakemake would overlook any later job that has its own reason to run.
            inputs = [path for path in inputs if path not in self._regions]
        if task.step in self.on_request or self.evaluating or not self.evaluation_is_current:
            return inputs
        # A current evaluation is read as it is found, so not even `--forceall` starts the simulations.
        return [path for path in inputs if self._step_of(path) not in self.on_request]

    @cached_property
    def evaluating(self) -> bool:
        """Whether the user asked for the closed-loop test, by the name of a rule or of a file."""
        asked = {*self.workflow.dag_settings.targets, *self.workflow.dag_settings.forcerun}
        files = [spelled(name) for name in asked for spelled in (os.path.relpath, os.path.abspath)]
        return not {*asked, *map(self._step_of, files)}.isdisjoint({"evaluate", PAGE.step, *self.on_request})

    @cached_property
    def evaluation_is_current(self) -> bool:
        """Whether it is, or this run will make it so. A Slurm job cannot judge that, so it is handed on."""
        tables = [path for path in self.steps.inputs(PAGE) if self._step_of(path) in self.on_request]
        current = self.evaluating or all(map(self.results.is_current, tables))
        self._hand_on(self.frozen._replace(evaluation_is_current=current))
        return current

    def start(self) -> None:
        """Prepare for the first job. Raises an InputError with all that is wrong in the data."""
        read_settings(self.workflow.configfiles)  # Snakemake's own reading lets a repeated key pass.
        _ = self.results.checked_data
        remove_scratch_files(self.steps.config.folder)
        with suppress(ValueError):  # Only the main thread can take signals.
            for number in (signal.SIGINT, signal.SIGTERM):
                if signal.getsignal(number) != signal.SIG_IGN:
                    signal.signal(number, self._stop)
        atexit.register(self._warn_of_changes, Path.cwd())  # It is registered first, so it runs last.

    def left_stale(self) -> list[str]:
        """Name the steps that the targets rest on, and that a successful run has still not renewed.

        Options such as `--touch` and `--allowed-rules` let a run succeed without doing its jobs.
        """
        dag, results = self.workflow.dag, self.results
        finished = set() if self.workflow.touch else set(map(internals.task_of, dag.finished_jobs))
        makers = {results.maker(path) for job in dag.jobs for path in (*job.input, *job.output)}
        return sorted({task.step for task in makers - finished if task and results.reason(task)})

    def _step_of(self, path: str) -> str | None:
        maker = self.results.maker(path)
        return maker.step if maker else None

    def _hand_on(self, frozen: Frozen) -> None:
        """Write a file for Slurm jobs. Its name follows its contents, so no other run replaces it."""
        text = json.dumps(frozen._asdict()).encode()
        path = Path(".snakemake", "herring", f"{hashlib.sha256(text).hexdigest()[:16]}.json").absolute()
        with atomic(path) as scratch:
            scratch.write_bytes(text)
        os.environ[VARIABLE] = str(path)
        # A Slurm job would read the files of `--configfile` again, and fail on one that is half saved.
        internals.hand_on_config(self.workflow, path)

    def _stop(self, number: int, frame: object) -> None:
        """Treat SIGTERM like Ctrl-C. Snakemake would wait in silence for every running job."""
        signal.signal(signal.SIGTERM, lambda number, frame: None)
        os.write(2, f"\nherring got {signal.Signals(number).name}, and is stopping its jobs.\n".encode())
        self.workers.stop()
        raise KeyboardInterrupt

    def _warn_of_changes(self, folder: Path) -> None:
        for line in self._changes(folder):
            print(f"Warning: {line} Run again to bring the results up to date.", file=sys.stderr)

    def _changes(self, folder: Path) -> Iterator[str]:
        for hashes, consequence in (
            (self._configs, "Every job used the settings that the run began with."),
            (self.results.sources, "The advice may rest on the earlier data."),
        ):
            changed = [
                os.path.relpath(folder / path, folder)
                for path in hashes
                if hash_now(folder / path) != hashes[path]
            ]
            if changed:
                more = f" and {len(changed) - 5:,} more" if len(changed) > 5 else ""
                yield f"{', '.join(changed[:5])}{more} changed during the run. {consequence}"
        sources = read_sources()
        if any(hash_code(code.files, sources) != code.sha256 for code in self.frozen.code.values()):
            yield "herring's code changed during the run. Every finished job used the earlier code."
