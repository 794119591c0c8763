"""The order of the packages in docs/architecture.md."""

import ast

import pytest

from tests.support import ROOT

SCIENCE = ["stock", "spawn", "models", "advice", "biology", "diagnostics", "evaluation", "published"]
PACKAGES = [
    "errors",
    "text",
    "states",
    "tables",
    "files",
    "config",
    *SCIENCE,
    "report",
    "steps",
    "engine",
    "api",
    "cli",
]


def imports(package):
    """Each module of herring that a package imports, with the file that does."""
    home = ROOT / "herring" / package
    for path in home.rglob("*.py") if home.is_dir() else [home.with_suffix(".py")]:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] == "herring":
                yield from ((f"{node.module}.{each.name}", path.name) for each in node.names)


def test_every_package_is_listed():
    assert {path.stem for path in (ROOT / "herring").glob("[a-z]*") if path.suffix != ".typed"} == set(
        PACKAGES
    )


@pytest.mark.parametrize("package", PACKAGES)
def test_a_package_imports_only_those_above_it(package):
    later = PACKAGES[PACKAGES.index(package) + 1 :]
    assert [each for each in imports(package) if each[0].split(".")[1] in later] == []


@pytest.mark.parametrize("package", PACKAGES[PACKAGES.index("models") + 1 :])
def test_no_package_sees_inside_a_model(package):
    models = tuple(f"herring.models.{path.name}." for path in (ROOT / "herring/models").glob("[a-z]*/"))
    assert models and [each for each in imports(package) if each[0].startswith(models)] == []


def test_the_report_imports_no_arithmetic():
    found = [each for each in imports("report") if each[0].split(".")[1] in SCIENCE]
    assert [each for each in found if not {"tables", "states"} & set(each[0].split("."))] == []
