"""Deals with two faults that Snakemake meets before it reads any rule of herring's."""

import os
import sys
from pathlib import Path
from tempfile import TemporaryFile

from herring.errors import Problem


def find_a_cache() -> None:
    """If ~/.cache cannot be written, use the assessment's folder, which a cluster's nodes also see."""
    cache = Path(os.environ.get("XDG_CACHE_HOME", "").strip() or "~/.cache").expanduser()
    try:
        for folder in (cache, cache / "snakemake"):
            folder.mkdir(parents=True, exist_ok=True)
            TemporaryFile(dir=folder).close()
    except OSError:
        os.environ["XDG_CACHE_HOME"] = str(Path(".snakemake", "cache").absolute())


def configs_not_utf8() -> list[Problem]:
    """Find the config files that are not UTF-8, as Snakemake's own error does not name the file."""
    named = [word.rpartition("=")[2] for word in sys.argv[1:]]
    problems = []
    for name in dict.fromkeys(["config/config.yaml", *named]):
        if name.lower().endswith((".yaml", ".yml", ".json")) and Path(name).is_file():
            content = Path(name).read_bytes()
            try:
                content.decode("utf-8")
            except UnicodeDecodeError as error:
                row = content.count(b"\n", 0, error.start) + 1
                problems.append(Problem("is not plain UTF-8 text; save it as UTF-8", name, row))
    return problems
