"""The config and the code's hashes as they stood when a run began. Every job of that run works from them."""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from herring.config.plan import Config
from herring.engine.code import Code, code_of
from herring.errors import InputError

VARIABLE = "HERRING_FROZEN_RUN"
FOLDER = Path(".snakemake", "herring")
FIT = "fit"


class Frozen(NamedTuple):
    config: Mapping[str, Any]
    code: Mapping[str, Code]
    """By step and, for the fits, by scenario."""
    quotes_evaluation: bool = False

    def fit_code(self, scenario: str) -> Code:
        return self.code[f"{FIT}/{scenario}"]

    def hand_on(self) -> Path:
        """Write this where the jobs will find it. Its name follows its contents, so no run replaces it."""
        from herring.files.parquet import atomic

        text = json.dumps(self._asdict()).encode()
        path = FOLDER.absolute() / f"{hashlib.sha256(text).hexdigest()[:16]}.json"
        with atomic(path) as scratch:
            scratch.write_bytes(text)
        os.environ[VARIABLE] = str(path)
        return path


def freeze(settings: Mapping[str, Any], config: Config, steps: Iterable[str]) -> Frozen:
    from herring.models.estimator import ESTIMATORS, estimator_name

    code = {step: code_of(f"herring.steps.{step}", "herring.config.reading") for step in {*steps} - {FIT}}
    for scenario, model in config.models.items():
        others = {*ESTIMATORS.values()} - {estimator_name(model)}
        code[f"{FIT}/{scenario}"] = code_of(f"herring.steps.{FIT}", unused=others)
    return Frozen(settings, dict(sorted(code.items())))


def thaw() -> Frozen:
    """What the run that started this job froze."""
    if VARIABLE not in os.environ:
        raise InputError(f"{VARIABLE} is not set; a job needs the environment of the run that submits it")
    stored = json.loads(Path(os.environ[VARIABLE]).read_bytes())
    return Frozen(**stored | {"code": {name: Code(*each) for name, each in stored["code"].items()}})
