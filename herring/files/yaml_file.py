"""Read YAML, and refuse what would otherwise be lost or misread without a word."""

from pathlib import Path
from typing import Any

import yaml
from yaml.constructor import ConstructorError
from yaml.reader import ReaderError

from herring.errors import InputError, Problem


class _Loader(yaml.SafeLoader):
    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
        """Refuse a key that is given twice, of which YAML would keep only the last."""
        rows: dict[str, int] = {}
        for key, _ in node.value:
            if (name := str(key.value)) in rows:
                cause = f"`{name}` is also set in row {rows[name]}, and only the last would count"
                raise ConstructorError(problem=cause, problem_mark=key.start_mark)
            rows[name] = key.start_mark.line + 1
        return super().construct_mapping(node, deep)


def read_yaml(path: Path) -> dict[str, Any]:
    """Read a file of `key: value` settings, or raise InputError with the row of its fault."""
    try:
        settings = yaml.load(path.read_bytes(), _Loader) or {}
    except ReaderError:
        raise InputError(Problem("is not plain UTF-8 text; save it as UTF-8", str(path))) from None
    except yaml.MarkedYAMLError as error:
        cause = f"not valid YAML: {error.problem}"
        if "escape" in cause:
            cause += "; write a Windows path with / or in 'single quotes'"
        row = error.problem_mark.line + 1 if error.problem_mark else None
        raise InputError(Problem(cause, str(path), row)) from None
    if not isinstance(settings, dict):
        raise InputError(Problem("a config is a set of `key: value` lines", str(path)))
    return settings
