"""Shows what a long command is doing, if its output goes to a terminal."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def stage(name: str) -> Iterator[None]:
    """Show `name` while the block runs, then clear it."""
    if not sys.stderr.isatty():
        yield
        return
    from tqdm import tqdm

    with tqdm(desc=name, bar_format="{desc} ...", leave=False):
        yield
