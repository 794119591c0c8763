"""Work out a .dat file's region from its name and its opening comments."""

import re
from itertools import takewhile
from pathlib import Path

from herring.config.regions import FULL_NAMES, canonical_region
from herring.states import State
from herring.stock.model_folder import DatNote

LONGEST_NAME_WORDS = 8


def region_of(path: Path) -> str:
    """Return the region in a file name such as HerringHG2020.dat or SOGHerring2010.dat."""
    return canonical_region(_bare(path.stem) or path.stem)


def regions_in_name(name: str) -> set[str]:
    """Return those of DFO's regions that a file name mentions."""
    return _regions_in(_bare(name))


def regions_in_header(text: str) -> set[str]:
    """Return the regions on a line such as `Region(s): Haida Gwaii`, or else in any opening comment."""
    lines = takewhile(lambda line: not line.partition("#")[0].strip(), text.split("\n"))
    # DFO's 2010 files credit the file that they were copied from, which is often another region's.
    header = "\n".join(
        " ".join(word for word in line.split() if not re.search(r"(?i)\.(dat|ctl|rep)\b", word))
        for line in lines
    )
    stated = " ".join(re.findall(r"(?im)^[# ]*(?:r[eé]gion|stock)(?:s|\(s\))? ?[:=](.*)", header))
    return _regions_in(stated) or _regions_in(header, prose=True)


def wrong_region(path: Path, text: str, region: str) -> list[State]:
    """Warn if a file's name or opening comments suggest another region than the one it is read as."""
    own = {region, *regions_in_name(region)}
    for part, named in (("name", regions_in_name(path.stem)), ("header", regions_in_header(text))):
        if named and not named & own:
            return [DatNote.WRONG_REGION.state(region, file=path, part=part, named=named)]
    return []


def _bare(name: str) -> str:
    return re.sub(r"(?i)herring|(?:19|20)\d\d(?!\d)", " ", name).strip(" _-.")


def _regions_in(text: str, *, prose: bool = False) -> set[str]:
    words = re.findall(r"[^\W_]+", text)
    phrases = {
        " ".join(words[start : start + length])
        for start in range(len(words))
        for length in range(1, LONGEST_NAME_WORDS + 1)
    }
    if prose:  # Two letters are more often someone's initials, unless they are a region's usual code.
        phrases = {each for each in phrases if len(each.replace(" ", "")) > 2 or each in FULL_NAMES}
    return {canonical_region(phrase) for phrase in phrases} & set(FULL_NAMES)
