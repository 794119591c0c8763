"""The marks that a setting's type annotation may carry, such as its limits and its flag."""

from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple


class Limits:
    """A mark that narrows a setting's type with keywords of JSON Schema."""

    def __init__(self, **keywords: Any) -> None:
        self.keywords = keywords


@dataclass(frozen=True)
class Flag:
    """A mark that makes a setting an option of a command. The option has its name, or else `name`."""

    help: str
    metavar: str | None = None
    name: str | None = None
    count: int | None = None


class Changes(NamedTuple):
    """A mark for a mapping that holds any keys of a section, with no defaults filled in."""

    section: type


REGION_NAME = Limits(pattern=r"\S")
Region = Annotated[str, REGION_NAME]
"""A region's name in any spelling. A checked config spells it as `regions` does, so `==` compares it."""
Name = Annotated[str, Limits(minLength=1)]
PATH = Limits()
Location = Annotated[str, PATH]
"""The path of a file or folder. In a checked config a leading ~ is written out."""
FileName = Annotated[Name, PATH]
Positive = Annotated[float, Limits(exclusiveMinimum=0)]
Share = Annotated[float, Limits(minimum=0, maximum=1)]
Seed = Annotated[int, Limits(minimum=0, maximum=2**32 - 1)]
