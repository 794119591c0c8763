"""What the settings' type annotations may say beyond a plain type."""

from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple


class Limits:
    """Keywords of JSON Schema that narrow a type."""

    def __init__(self, **keywords: Any) -> None:
        self.keywords = keywords


@dataclass(frozen=True)
class Flag:
    """The setting is also an option of a command. `name` is needed only where it is not the setting's."""

    help: str
    metavar: str | None = None
    name: str | None = None
    count: int | None = None


class Changes(NamedTuple):
    """Marks a mapping that holds any keys of these sections, with no defaults filled in."""

    section: type


REGION_NAME = Limits(pattern=r"\S")
Region = Annotated[str, REGION_NAME]
"""Typed in any spelling. In a checked config it is spelled as in `regions`, so plain `==` compares it."""
Name = Annotated[str, Limits(minLength=1)]
PATH = Limits()
Location = Annotated[str, PATH]
"""Of a file or folder. In a checked config a leading ~ is written out."""
FileName = Annotated[Name, PATH]
Positive = Annotated[float, Limits(exclusiveMinimum=0)]
Share = Annotated[float, Limits(minimum=0, maximum=1)]
Seed = Annotated[int, Limits(minimum=0, maximum=2**32 - 1)]
