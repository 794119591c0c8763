"""Hands the jobs of a Snakemake process to its workers, whether the user or a Slurm job started it."""

import atexit
import json
import os
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from herring.config.plan import Config
from herring.engine import internals
from herring.engine.code import Code
from herring.engine.slurm.batch import Member
from herring.engine.tasks import FIT, Task, hash_now, perform, read_receipt
from herring.engine.workers import Workers
from herring.errors import InputError

VARIABLE = "HERRING_FROZEN_RUN"
"""It names the file in which Slurm jobs find the `Frozen` of their run."""


class Frozen(NamedTuple):
    """The config and the code as they stood when a run began. Every job of that run works from them."""

    config: Mapping[str, Any]
    code: Mapping[str, Code]
    """By step and, for the fits, by `fit/SCENARIO`."""
    evaluation_is_current: bool = False


def thaw() -> Frozen:
    """Read what the run that submitted this Slurm job froze."""
    if VARIABLE not in os.environ:
        raise InputError(f"{VARIABLE} is not set; a job needs the environment of the run that submits it")
    stored = json.loads(Path(os.environ[VARIABLE]).read_bytes())
    return Frozen(**stored | {"code": {name: Code(*each) for name, each in stored["code"].items()}})


class Steps:
    """What the rules say of each task: its inputs, outputs, settings and code."""

    def __init__(self, rules: Any, needs: Mapping[str, Callable], config: Config, code: Mapping[str, Code]):
        self.rules = {step: getattr(rules, step) for step in needs}
        self.needs, self.config, self._code = needs, config, code

    def inputs(self, task: Task) -> list[str]:
        """Return the files that a task reads."""
        return list(self.needs[task.step](task.named))

    def outputs(self, task: Task) -> list[str]:
        """Return the files that a task writes."""
        return [str(output).format_map(dict(task.wildcards)) for output in self.rules[task.step].output]

    def settings(self, task: Task) -> Mapping[str, Any]:
        """Return the settings on which a task's results depend."""
        given = self.rules[task.step].params.get("settings", {})
        return given(task.named) if callable(given) else given

    def code(self, task: Task) -> Code:
        """Return the code that a task runs. That of a fit depends on its scenario's model."""
        if task.step == FIT:
            return self._code[f"{FIT}/{self.config.key_named(task.named).scenario}"]
        return self._code[task.step]


class Runner:
    """The part of the engine that runs jobs. Its subclass `Driver` also decides which ones must run."""

    def __init__(self, workflow: Any, steps: Steps, frozen: Frozen) -> None:
        self.workflow, self.steps, self.frozen = workflow, steps, frozen
        self.workers, self._running = Workers(), False
        atexit.register(self.workers.stop)
        internals.run_in_threads(steps.rules)

    @property
    def evaluation_is_current(self) -> bool:
        """Whether the results of the closed-loop test suit this run's data, settings and code."""
        return self.frozen.evaluation_is_current

    def quotes_evaluation(self) -> bool:
        """Return whether a report may quote the closed-loop test. It is asked again as the job starts.

        By then a forced refit, under a new library, may have changed the fits that the test started from.
        """
        if self.evaluation_is_current and self._running:
            used = read_receipt(Task("measure"), self.steps.config).get("inputs", {})
            return bool(used) and all(hash_now(path) == digest for path, digest in used.items())
        return self.evaluation_is_current

    def plan(self, task: Task) -> list[str]:
        """Return the inputs that Snakemake is to know of. It asks for them as it plans each job."""
        internals.lift_rate_limit(self.workflow)
        return self.steps.inputs(task)

    def member(self, step: str, wildcards: Any, logs: Any) -> Member:
        """Return all that a worker needs for a job that is about to start, here or on a cluster's node."""
        steps, self._running = self.steps, True
        task = Task.of(step, wildcards)
        files = steps.inputs(task), steps.outputs(task)
        call = partial(perform, task, steps.config, steps.code(task), steps.settings(task), *files)
        return Member(call, *files, str(logs[0]))

    def run(self, step: str, wildcards: Any, logs: Any) -> None:
        """Perform one of Snakemake's jobs in a worker, and wait for it."""
        member = self.member(step, wildcards, logs)
        self.workers.call(member.call, member.log)
