"""Provides the `herring` command. Each subcommand is a module with EXAMPLE, `add_arguments` and `run`."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module

from herring import __version__
from herring.errors import InputError
from herring.files.paths import expand_home
from herring.text import escape_unprintable

COMMANDS = {
    "init": "write a runnable assessment folder",
    "check": "report every problem in an assessment's config and data",
    "spawn-index": "compute the spawn index from a survey database",
    "fit": "fit the age-structured model to one region",
    "export": "write an assessment's data as the four tables, to edit",
    "compare": "show what changed between two runs' data, settings, biomass and advice",
    "parity": "compare the spawn index in Python with R on a survey database",
}
EXAMPLE = "herring init my-assessment && cd my-assessment && snakemake --cores all"
BAD_INPUT = 2


def _with_home(word: str) -> str:
    """Expand ~ in an argument. A shell leaves it alone in quotes and in --out=~/fit, and some always do."""
    option, sign, value = word.partition("=") if word.startswith("--") else ("", "", word)
    return option + sign + expand_home(value)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the subcommand that `argv` names, and return the exit code. That is 2 for bad input."""
    escape_unprintable()
    argv = list(sys.argv[1:] if argv is None else argv)
    layout = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(
        prog="herring",
        description="The British Columbia Pacific herring stock assessment.",
        epilog=f"example:\n  {EXAMPLE}",
        formatter_class=layout,
    )
    parser.add_argument("--version", action="version", version=f"herring {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, purpose in COMMANDS.items():
        command = commands.add_parser(name, help=purpose, description=purpose, formatter_class=layout)
        # Only the chosen command is imported: the others may need pandas or R.
        if argv[:1] == [name]:
            module = import_module(f"herring.cli.{name.replace('-', '_')}")
            command.epilog = f"example:\n  {module.EXAMPLE}"
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    arguments = parser.parse_args([_with_home(word) for word in argv])
    try:
        return arguments.run(arguments) or 0
    except InputError as error:
        message = str(error)
    except OSError as error:
        message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    print(f"herring {arguments.command}: {message}", file=sys.stderr)
    return BAD_INPUT
