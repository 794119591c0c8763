"""Where the record of the release is."""

import json
from pathlib import Path

ROOT = Path(__file__).parents[2]
RECORDED = ROOT / "tests" / "data" / "release"
INTERFACE = json.loads((RECORDED / "interface.json").read_text())


def table_path(results, name):
    """The file of a table, named as `open_results` names it."""
    return (results if "/" in name else results / "tables") / f"{name}.parquet"
