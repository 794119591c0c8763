"""herring init"""

import argparse
import shutil
from pathlib import Path

from herring.errors import InputError, Problem
from herring.files.bundle import bundled

EXAMPLE = "herring init my-assessment"
CONTENTS = ("Snakefile", "config", "constraints.txt", "data", "docs", "profiles", "slurm")
# It describes source code, which an assessment's folder does not hold.
DEVELOPERS_GUIDE = "docs/architecture.md"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", type=Path, metavar="DIR", help="made if needed; files already there are kept"
    )


def run(arguments: argparse.Namespace) -> None:
    folder, home = arguments.folder, bundled("")
    sources = [path for name in CONTENTS for path in (home / name, *sorted((home / name).rglob("*")))]
    files = [path for path in sources if path.is_file() and path != home / DEVELOPERS_GUIDE]
    targets = {folder / path.relative_to(home): path for path in files}
    folders = {parent for target in targets for parent in target.parents}
    if in_the_way := sorted(path for path in folders if path.exists() and not path.is_dir()):
        raise InputError(Problem("is a file, where a folder is needed", str(path)) for path in in_the_way)

    kept = [target for target in targets if target.exists() or target.is_symlink()]
    for target, source in targets.items():
        if target not in kept:
            target.parent.mkdir(parents=True, exist_ok=True)
            with source.open("rb") as original, target.open("xb") as copy:
                shutil.copyfileobj(original, copy)
    for target in kept:
        if not target.is_file() or target.read_bytes() != targets[target].read_bytes():
            print(f"Kept your own {target}")
    already = f"; {len(kept)} were there already" if kept else ""
    print(f"Wrote {len(targets) - len(kept)} files in {folder}{already}.")
    print("They hold the 2003 assessment, with a synthetic spawn survey. In that folder:")
    print("  snakemake --cores all                                  runs it")
    print("  snakemake --cores all --configfile config/quick.yaml   runs a small grid")
    print("  herring check                                          checks config/config.yaml and your data")
    print("The manual is in docs/. Start with docs/your-own-data.md.")
