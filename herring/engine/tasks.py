"""A task is one job of a rule. This module performs it in a worker, and keeps its receipt with the results.

A receipt records the settings, code and inputs that a job used, and the hashes of what it wrote. A fit needs
none, as its one Parquet file says all that. Other jobs also write CSV, HTML and pictures, which cannot.
"""

import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple, Self

from herring.config.plan import Config
from herring.engine.code import SOURCES, Code, hash_code, read_sources
from herring.errors import InputError
from herring.files.parquet import CODE, atomic, hash_file, hash_inputs
from herring.steps import fit
from herring.steps.job import Job

FIT = "fit"
CODE_CHANGED = "herring's code changed during the run, so this job was not done. Run again."


class Task(NamedTuple):
    """One job of a step, which is known by the step's name and the values of its rule's wildcards."""

    step: str
    wildcards: frozenset[tuple[str, str]] = frozenset()

    @classmethod
    def of(cls, step: str, wildcards: Any) -> Self:
        """Make the task for a step and its wildcards, which may be Snakemake's or a plain mapping."""
        return cls(step, frozenset(wildcards.items()))

    @property
    def named(self) -> SimpleNamespace:
        """The wildcards as attributes, which is how a rule's functions take them."""
        return SimpleNamespace(**dict(self.wildcards))

    def receipt_path(self, config: Config) -> Path:
        name = "-".join([self.step, *(value for _, value in sorted(self.wildcards))])
        return config.folder / "provenance" / f"{name}.json"


def perform(
    task: Task, config: Config, code: Code, settings: Mapping[str, Any], inputs: list[str], outputs: list[str]
) -> None:
    """Do a task's work in this process, unless its code differs from the `code` that the run began with."""
    loaded = hash_code(code.files, SOURCES)
    if loaded != code.sha256:
        raise InputError(CODE_CHANGED)
    if task.step == FIT:
        key = config.key_named(task.named)
        fit.run(inputs[0], outputs[0], config.model_of(key), key.scenario, key.peel, loaded)
        return
    wildcards = dict(task.wildcards)
    region = config.region_named(wildcards["region"]) if "region" in wildcards else None
    job = Job(config, {**settings, CODE: loaded}, inputs, region, wildcards)
    receipt = job.provenance._asdict()
    import_module(f"herring.steps.{task.step}").run(job)
    # Unlike modules, templates are read from the disk while a job runs.
    templates = [name for name in code.files if not name.endswith(".py")]
    if templates and hash_code(templates, read_sources()) != hash_code(templates, SOURCES):
        raise InputError(CODE_CHANGED)
    receipt["outputs"] = hash_outputs(outputs)
    with atomic(task.receipt_path(config)) as scratch:
        scratch.write_text(json.dumps(receipt, indent=1, default=str), encoding="utf-8")


def read_receipt(task: Task, config: Config) -> dict[str, Any]:
    """Return a task's receipt, which is empty if it is missing or damaged."""
    try:
        return dict(json.loads(task.receipt_path(config).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def hash_outputs(paths: Iterable[str]) -> dict[str, str]:
    """Hash a job's files, less the hidden ones that Snakemake and file browsers leave in a folder."""
    return {path: digest for path, digest in hash_inputs(paths).items() if Path(path).name[0] != "."}


def hash_now(path: str | Path) -> str | None:
    """Return a file's hash, or None if it is missing or cannot be read."""
    with suppress(OSError):
        return hash_file(path)
    return None
