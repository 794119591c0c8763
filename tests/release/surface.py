"""What a program can see of the installed package: signatures and flags. It holds no expected values."""

import contextlib
import inspect
import io
import re
import runpy
import sys
from unittest import mock

import herring
from herring.spawn import equations


def parameters(function):
    """Each parameter's name, kind and default. A default that is not a plain value is only said to exist."""

    def default(value):
        if value is inspect.Parameter.empty:
            return "required"
        return repr(value) if isinstance(value, str | int | float | None) else "optional"

    found = inspect.signature(function).parameters.values()
    return [[each.name, each.kind.name, default(each.default)] for each in found]


def signatures(index):
    """`index` is a spawn index, whose class has no public name."""
    functions = {name: getattr(herring, name) for name in herring.__all__}
    functions["Results.provenance"] = herring.Results.provenance
    for name in ("intervals", "sensitivity", "workings", "summary"):
        functions[f"SpawnIndex.{name}"] = getattr(index, name)
    for name, function in inspect.getmembers(equations, inspect.isfunction):
        if not name.startswith("_") and function.__module__.endswith("equations"):
            functions[f"equations.{name}"] = function
    return {name: parameters(function) for name, function in functions.items() if callable(function)}


def command(*arguments):
    """Run `python -m herring` in this process, and return its exit code and what it printed."""
    output, code = io.StringIO(), 0
    with (
        mock.patch.object(sys, "argv", ["herring", *map(str, arguments)]),
        contextlib.redirect_stdout(output),
    ):
        try:
            runpy.run_module("herring", run_name="__main__")
        except SystemExit as stop:
            code = stop.code or 0
    return code, output.getvalue()


def flags(name):
    """Each flag in a command's usage, with the number of words that stand for its values."""
    usage = command(name, "--help")[1].split("\n\n")[0]
    found = re.findall(r"(\[?)(--[\w-]+)((?:\s+(?:[A-Z][\w=]*|\{\S+\}))*)", usage)
    return {
        flag: {"values": len(values.split()), "optional": bool(bracket)} for bracket, flag, values in found
    }
