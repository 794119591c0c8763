"""The source files that a step depends on, found from its imports, and their hash."""

import ast
import hashlib
import re
from collections.abc import Collection, Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from herring.files.bundle import PACKAGE

NAMED = re.compile(r'"(herring(?:\.\w+)+)"')
"""A module that is loaded by name counts if the name is written out whole, as in `ESTIMATORS`."""


class Code(NamedTuple):
    files: list[str]
    """Relative to the package, so that the hash is the same wherever it is installed."""
    sha256: str

    def changed(self) -> bool:
        return _hash(self.files) != self.sha256


def code_of(*modules: str, unused: Collection[str] = ()) -> Code:
    """The modules and all that they import, with templates. The names in `unused` are not followed."""
    found: set[Path] = set()
    waiting = list(modules)
    while waiting:
        for path in set(_files_run_by(waiting.pop())) - found:
            found.add(path)
            waiting += [name for name in _names_in(path) if name not in unused]
    found.update([each for path in found if path.name == "__init__.py" for each in _templates(path.parent)])
    files = sorted(path.relative_to(PACKAGE).as_posix() for path in found)
    return Code(files, _hash(files))


def _hash(files: Iterable[str]) -> str:
    digest = hashlib.sha256()
    for name in files:
        # Git may give the same code either line ending.
        text = (PACKAGE / name).read_bytes().replace(b"\r\n", b"\n") if (PACKAGE / name).exists() else b""
        digest.update(name.encode() + hashlib.sha256(text).digest())
    return digest.hexdigest()


@cache
def _files_run_by(name: str) -> tuple[Path, ...]:
    """What Python runs to reach a dotted name: each package on the way, and then the module."""
    parts = name.split(".")[1:]
    places = [PACKAGE.joinpath(*parts[:count]) for count in range(len(parts) + 1)]
    files = [place / "__init__.py" for place in places] + [place.with_suffix(".py") for place in places[1:]]
    return tuple(filter(Path.is_file, files))


@cache
def _names_in(path: Path) -> list[str]:
    text = path.read_text(encoding="utf-8")
    package = ("herring", *path.parent.relative_to(PACKAGE).parts)
    names = [*_imports(ast.parse(text, path), package), *NAMED.findall(text)]
    return [name for name in names if name.split(".")[0] == "herring"]


def _imports(node: ast.AST, package: tuple[str, ...]) -> Iterator[str]:
    """Those inside functions too, but not those that only a type checker makes."""
    if isinstance(node, ast.Import):
        yield from (each.name for each in node.names)
    elif isinstance(node, ast.ImportFrom):
        start = package[: len(package) + 1 - node.level] if node.level else ()
        yield from (".".join(filter(None, [*start, node.module, each.name])) for each in node.names)
    else:
        for_types = isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING"
        for child in getattr(node, "orelse", []) if for_types else ast.iter_child_nodes(node):
            if not isinstance(child, ast.expr):
                yield from _imports(child, package)


def _templates(package: Path) -> Iterator[Path]:
    """The files of a package that shape its results as its code does: templates and translations."""
    folders = (package / "templates", package / "catalogues")
    return (path for folder in folders for path in folder.rglob("[!.]*[!~]") if path.is_file())
