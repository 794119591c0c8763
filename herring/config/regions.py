"""The names of the stock assessment regions. A name that is not listed here can be a region too."""

from collections.abc import Collection

from herring.text import fold

MAJOR_REGIONS = ("HG", "PRD", "CC", "SoG", "WCVI")
MINOR_REGIONS = ("A27", "A2W")

FULL_NAMES = {
    "HG": "Haida Gwaii",
    "PRD": "Prince Rupert District",
    "CC": "Central Coast",
    "SoG": "Strait of Georgia",
    "WCVI": "West Coast of Vancouver Island",
    "A27": "Area 27",
    "A2W": "Area 2 West",
}

OTHER_NAMES = {
    "HG": ("QCI", "Queen Charlotte Islands", "Queen Charlotte Is.", "Queen Charlottes", "Queen Charlotte"),
    "PRD": ("PR", "Prince Rupert", "DPR", "District de Prince Rupert"),
    "CC": ("Côte centrale",),
    "SoG": ("GS", "SG", "Georgia Strait", "DG", "Détroit de Georgie", "Détroit de Georgia"),
    "WCVI": (
        "West Coast Vancouver Island",
        "W.C. Vancouver Is.",
        "COIV",
        "Côte ouest de l'île de Vancouver",
    ),
    "A27": ("Zone 27",),
    "A2W": ("2W", "Area 2W", "Zone 2W", "Zone 2 Ouest"),
}


_CODES = {
    fold(name): code for code, others in OTHER_NAMES.items() for name in (code, FULL_NAMES[code], *others)
}


def canonical_region(name: str) -> str:
    """Return the code of a known region, such as HG for QCI or Haida Gwaii, or any other name as written."""
    return _CODES.get(fold(name), name.strip())


def match_region(name: str, known: Collection[str]) -> str:
    """Return `name` as `known` spells it, or else its code or itself. Every look-up of a region uses this."""
    name = canonical_region(name)
    if name in known:
        return name
    return next((each for each in known if fold(canonical_region(each)) == fold(name)), name)


def full_name(region: str) -> str:
    """Return a region's name in full, such as Haida Gwaii for HG."""
    return FULL_NAMES.get(canonical_region(region), region)


def region_order(region: str) -> tuple[int, str]:
    """Return a sort key: major regions from north to south, then the minor ones, then others by name."""
    known = list(FULL_NAMES)
    return (known.index(region) if region in known else len(known), region)
