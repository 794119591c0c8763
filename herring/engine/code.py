"""Finds the source files that a step depends on, and hashes them, so that a result can name its code.

A process reads all of herring's source once, when it imports this module. A worker then runs that copy and no
other. So the hash describes the code that ran, even if the files are edited meanwhile.
"""

import ast
import hashlib
import os
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType
from typing import Any, NamedTuple

from herring.files.bundle import PACKAGE

NAMED = re.compile(r'"(herring(?:\.\w+)+)"')
"""A module that is loaded by name counts if the name is written out whole, as in `ESTIMATORS`."""
TEMPLATE = re.compile(r"\b(templates|catalogues)/.+")
"""Templates and translations shape results as code does, so they count with the package that holds them."""


def read_sources() -> dict[str, bytes]:
    """Read the package's files as they are now, by their paths within it."""
    paths: list[Path] = []
    for folder, subfolders, names in os.walk(PACKAGE):
        subfolders[:] = set(subfolders) - {"__pycache__", "bundle"}
        paths += [Path(folder, name) for name in names if name[0] != "." and name[-1] != "~"]
    # Git may give the same code either line ending.
    return {path.relative_to(PACKAGE).as_posix(): path.read_bytes().replace(b"\r\n", b"\n") for path in paths}


SOURCES = read_sources()


class Code(NamedTuple):
    """The files that a step runs, and their hash, which is the same wherever herring is installed."""

    files: list[str]
    sha256: str


def hash_code(files: Iterable[str], sources: Mapping[str, bytes]) -> str:
    """Return one hash of these files' names and of their contents in `sources`."""
    digest = hashlib.sha256()
    for name in files:
        digest.update(name.encode() + hashlib.sha256(sources.get(name, b"")).digest())
    return digest.hexdigest()


def code_of(*modules: str, unused: Collection[str] = ()) -> Code:
    """Find the modules, all that they import, and their templates. Names in `unused` are not followed."""
    found: set[str] = set()
    waiting = list(modules)
    while waiting:
        for file in _files_run_by(waiting.pop()) - found:
            found.add(file)
            waiting += [name for name in _names_in(file, SOURCES[file]) if name not in unused]
    templates = [file for file in SOURCES if TEMPLATE.sub("__init__.py", file) in found]
    files = sorted({*found, *templates})
    return Code(files, hash_code(files, SOURCES))


def _files_run_by(name: str) -> set[str]:
    """Return what Python runs to reach a dotted name: each package on the way, and then the module."""
    parts = name.split(".")[1:]
    places = ["/".join(parts[: count + 1]) for count in range(len(parts))]
    files = {"__init__.py", *(place + end for place in places for end in (".py", "/__init__.py"))}
    return {file for file in files if file in SOURCES}


@cache
def _names_in(file: str, source: bytes) -> list[str]:
    package = ("herring", *file.split("/")[:-1])
    names = [*_imports(ast.parse(source, file), package), *NAMED.findall(source.decode())]
    return [name for name in names if name.split(".")[0] == "herring"]


def _imports(node: ast.AST, package: tuple[str, ...]) -> Iterator[str]:
    """Yield each imported name. Imports inside functions count, and those for a type checker alone do not."""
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


class SourcesImporter(SourceFileLoader):
    """On `sys.meta_path`, this imports herring from `SOURCES`.

    It passes over cached bytecode too, which Python trusts by the source's size and date alone.
    """

    @classmethod
    def find_spec(cls, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name.startswith("herring.") else None
        if spec and spec.origin:
            spec.loader = cls(name, spec.origin)
        return spec

    def get_code(self, fullname: str) -> CodeType:
        return self.source_to_code(SOURCES[Path(self.path).relative_to(PACKAGE).as_posix()], self.path)
