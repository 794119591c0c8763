"""Find every message that the brief can show, and bring the catalogues into line with them.

Run it as `python -m herring.report.brief.messages`. It adds each new message with an empty translation, and
marks one that was reworded as fuzzy beside its old translation. It then lists what is left to translate.
"""

import ast
import sys
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

from babel.messages import Catalog, pofile

from herring.advice.states import LEVELS
from herring.config.regions import FULL_NAMES
from herring.files.bundle import PACKAGE
from herring.report.brief.language import CATALOGUES, STOCK, TERM, read_catalogue
from herring.states import Kind, Part, Severity
from herring.stock.tables import FISHERIES, INPUTS

TERMS = (
    *(table.name for table in INPUTS),
    *FISHERIES,
    *LEVELS,
    *("base", "surface", "dive", "name", "header"),
    *("grams", "kilograms", "tonnes", "thousands of tonnes", "millions of tonnes"),
    *("M", "q", "availability slope", "selectivity slope", "selectivity exponent"),
)
"""Every name that a wording may be given under the format spec `term`."""
LABELS = ("Diagnostic", "Outcome", "Sampling")
"""The lists of kinds that have severities, but only label rows of a table and are never warnings."""


def translated_kinds() -> Iterator[Kind]:
    """Yield each kind of warning in the whole package, and each wording that can be a part of one."""
    for path in sorted(PACKAGE.rglob("*.py")):
        # Only a module that names a severity can define a kind. Some of the others need R to be imported.
        if "Severity." in path.read_text(encoding="utf-8"):
            name = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
            for each in vars(import_module(name)).values():
                if isinstance(each, type) and issubclass(each, Kind) and each.__module__ == name:
                    own = (kind for kind in each if kind.wording and each.__name__ not in LABELS)
                    yield from (
                        kind for kind in own if isinstance(kind, Part) or kind.severity >= Severity.WARNING
                    )


def _wordings_in(path: Path) -> Iterator[str]:
    """Yield the wordings that a module gives to `say` or marks with `message`, in the order of its lines."""
    calls = [node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        match call:
            case ast.Call(
                func=ast.Name("say" | "message") | ast.Attribute(attr="say"),
                args=[ast.Constant(str(wording))],
            ):
                yield wording


def template() -> Catalog:
    """Return every message, with no translations."""
    found = Catalog()
    for path in sorted(Path(__file__).parent.glob("*.py")):
        for wording in _wordings_in(path):
            found.add(wording, auto_comments=[f"The brief: {path.stem}"])
    for kind in translated_kinds():
        found.add(
            kind.wording,
            auto_comments=[f"{'Part of a warning' if isinstance(kind, Part) else 'Warning'}: {kind}"],
        )
    for context, names in ((TERM, TERMS), (STOCK, [*FULL_NAMES, *FULL_NAMES.values()])):
        for name in names:
            found.add(name, context=context)
    return found


def untranslated(catalogue: Catalog) -> list[str]:
    """Return the messages that a catalogue lacks, leaves empty or has only a fuzzy translation of."""
    pairs = ((each, catalogue.get(each.id, each.context)) for each in template() if each.id)
    return [str(each.id) for each, own in pairs if own is None or own.fuzzy or not own.string]


def update(path: Path) -> list[str]:
    """Rewrite a catalogue with today's messages, and return those that are left to translate."""
    catalogue = read_catalogue(path.stem)
    catalogue.update(template(), update_creation_date=False)
    for each in catalogue:
        # Babel guesses at Python's formats, whose checks in a translator's tools would refuse our specs.
        each.flags -= {"python-format", "python-brace-format"}
    with path.open("wb") as file:
        pofile.write_po(file, catalogue, width=110, ignore_obsolete=True)
    return untranslated(catalogue)


def main() -> int:
    """Update every catalogue. The exit status is 1 if any message is left to translate."""
    left = {path: update(path) for path in sorted(CATALOGUES.glob("*.po"))}
    for path, wordings in left.items():
        print(f"{path}: {len(wordings)} to translate", *wordings, sep="\n  ")
    return int(any(left.values()))


if __name__ == "__main__":
    sys.exit(main())
