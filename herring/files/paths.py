"""Read paths as people type them."""

import os
from pathlib import Path


def expand_home(path: str | Path) -> str:
    """Write out the `~` of `~/data`. Unlike Path.expanduser, this leaves a name such as `~old.csv` alone."""
    return os.path.expanduser(path)  # noqa: PTH111
