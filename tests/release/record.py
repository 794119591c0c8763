"""Record a release in tests/data/release, from a finished run of it. Its README gives the commands."""

import json
import shutil
import sys
import tarfile
import tempfile
from pathlib import Path

from surface import command, flags, signatures

import herring
from herring.cli import COMMANDS

KEPT = ("tables/*.parquet", "tables/notes.csv", "spawn/*", "inputs/**/*", "prepared/*", "fits/**/*.parquet")
KEPT += ("evaluation/**/*.parquet", "provenance/**/*")


def record(run: Path, target: Path, scratch: Path) -> None:
    command("init", scratch / "assessment")
    for copied in ("data", "docs"):
        shutil.rmtree(scratch / "assessment" / copied)
    command("fit", "results/prepared", "--region", "HG", "--peel", 1, "--out", scratch / "fit")
    files = {path.relative_to(scratch): path for path in scratch.rglob("*")}
    files |= {path.relative_to(run): path for kept in KEPT for path in (run / "results").glob(kept)}
    with tarfile.open(target / f"{herring.__version__}.tar.xz", "w:xz") as archive:
        for name, path in sorted(files.items()):
            if path.is_file():
                member = tarfile.TarInfo(name.as_posix())
                member.size = path.stat().st_size
                with path.open("rb") as file:
                    archive.addfile(member, file)
    results = herring.open_results(run / "results")
    interface = {
        "signatures": signatures(herring.spawn_index("data/example_survey", years=(2003, 2003))),
        "flags": {name: flags(name) for name in COMMANDS},
        "rows": {name: len(table) for name, table in results.items()},
    }
    lines = (
        f' "{part}": {{\n' + ",\n".join(f'  "{k}": {json.dumps(v)}' for k, v in entries.items()) + "\n }"
        for part, entries in interface.items()
    )
    (target / f"{herring.__version__}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        record(Path.cwd(), Path(sys.argv[1]), Path(scratch))
