"""Paths as people type them."""

import os
from pathlib import Path


def expand_home(path: str | Path) -> str:
    """`~/data` in full. Unlike Path.expanduser, this leaves a name such as `~old.csv` as it is."""
    return os.path.expanduser(path)  # noqa: PTH111
