"""Where the record of each release is."""

import json
from pathlib import Path

ROOT = Path(__file__).parents[2]
RECORDED = ROOT / "tests" / "data" / "release"
INTERFACES = {path.stem: json.loads(path.read_text()) for path in sorted(RECORDED.glob("*.json"))}
FIRST = "0.1.0"


def recorded(part):
    """Each release's version with each name in one part of its interface, for `parametrize`."""
    return [(version, name) for version, interface in INTERFACES.items() for name in interface[part]]


def table_path(results, name):
    """The file of a table, named as `open_results` names it."""
    return (results if "/" in name else results / "tables") / f"{name}.parquet"
