"""This module holds the constants of the spawn index, and the choices on which its versions differ.

Sources are as cited by Grinnell et al. (2018, draft Can. Tech. Rep. Fish. Aquat. Sci.).
Egg densities are in thousands of eggs per m².
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

REGION_CODES = {"HG": 1, "PRD": 2, "CC": 3, "SoG": 4, "WCVI": 5, "A27": 6, "A2W": 7, "JS": 8}
# Only DFO's package knows Area 10. Its sections are usually outside every region in the Sections table.
AREA_10, AREA_10_CODE, AREA_10_SECTIONS = "A10", 9, (101, 102, 103)
# Johnstone Strait overlaps the Strait of Georgia, so the Sections table cannot hold it.
JOHNSTONE_STRAIT_SECTIONS = (111, 112, *range(121, 128), *range(131, 137))

NINE_CLASS_SCALE_FROM = 1951
EGG_LAYERS_FROM = 1979
DIVE_SURVEYS_FROM = 1988
METRES_PER_FOOT = 0.3048
STANDARD_QUADRAT_M2 = 0.5

# The 2018 database holds these two tables. Later ones leave them out, as DFO's package has them built in.
INTENSITY_LAYERS = (0, 0.5529, 0.9444, 1.336, 2.1496, 2.9633, 4.1318, 5.3002, 6.5647, 7.8291)
ALGAE_TYPES = {
    "GR": 0.9715, "GG": 1.0, "KF": 0.9119, "KS": 1.1766, "LA": 0.6553, "RW": 0.7793, "SM": 1.1766, "SA": 1.0,
}  # fmt: skip

# One spawn was surveyed but has no intensity; DFO gives it the layers of the lightest class.
UNREPORTED_SPAWN = {"year": 1962, "stat_area": 14, "section": 142, "location_code": 820}
UNREPORTED_SPAWN_LAYERS = 0.5529

# The share of brined spawn-on-kelp product that is not salt. Brining adds about 13%
# (Whyte and Englar 1977), which the three versions turn into three factors.
BRINE_FACTORS = {"script": 1 / 1.13, "report": 0.87, "package": 1 / 1.132}


@dataclass(frozen=True)
class Parameters:
    """Holds the coefficients of `herring.spawn.equations`. The defaults are those of SpawnIndex.R."""

    # Hay 1985; Hay and Brett 1988. Fecundity is per kg of female.
    fecundity_eggs_per_kg: float = 200_000
    proportion_female: float = 0.5
    # Schweigert et al. 1997.
    surface_intercept: float = 14.698
    surface_slope: float = 212.218
    # Haegele and Schweigert 1990. Divers count plants 1 m either side of the line.
    macrocystis_coefficient: float = 0.073
    macrocystis_layers_exponent: float = 0.673
    macrocystis_height_exponent: float = 0.932
    macrocystis_stalks_exponent: float = 0.703
    macrocystis_swath_m: float = 2
    # Haegele et al. 1979.
    substrate_coefficient: float = 340
    # Schweigert 2005.
    quadrat_coefficients: Mapping[float, float] = field(
        default_factory=lambda: {0.25: 1.0, 0.5: 1.0512, 1.0: 0.4271}
    )
    algae_coefficient: float = 600.567
    algae_layers_exponent: float = 0.6355
    algae_cover_exponent: float = 1.413
    # By upper-case code. None takes them from the database's tSSTypeVegetation.
    algae_type_coefficients: Mapping[str, float] | None = None
    # Shields et al. 1985; Hay and Miller 1982.
    kelp_product_egg_share: float = 0.88
    brine_factor: float = BRINE_FACTORS["script"]
    egg_weight_kg: float = 2.38e-6


SCRIPT = Parameters()

# Schweigert 2004, section 2.2, has six classes for the database's eight. Standing kelp and Sargassum
# are its "other brown algae"; grunge goes with stringy algae, as it does in 2005.
ALGAE_TYPES_2004 = {
    "GR": 0.9948, "RW": 1.2305, "KF": 0.8378, "KS": 1.1583, "SM": 1.1583, "LA": 0.9824, "SA": 1.0, "GG": 1.0,
}  # fmt: skip
UNDERSTORY_EQUATIONS = {
    2005: SCRIPT,
    2004: replace(
        SCRIPT,
        algae_coefficient=1033.6694,
        algae_layers_exponent=0.7137,
        algae_cover_exponent=1.5076,
        quadrat_coefficients={0.25: 1.0, 0.5: 0.5020, 1.0: 0.5668},
        algae_type_coefficients=ALGAE_TYPES_2004,
    ),
}


class WidthFactor(NamedTuple):
    """A factor that corrects some years' understory widths for lead lines that were marked too long.

    If `regions` is empty, it applies to every region.
    """

    first_year: int
    last_year: int
    factor: float
    regions: tuple[str, ...] = ()


WIDTH_FACTORS: dict[str, tuple[WidthFactor, ...]] = {
    "none": (),
    "script": (WidthFactor(2003, 2013, 1.075),),
    "package": (
        WidthFactor(2003, 2013, 1.075, ("CC", "SoG", "WCVI")),
        WidthFactor(2003, 2012, 1.075, ("A27", "PRD")),
        WidthFactor(2013, 2014, 1.15, ("PRD",)),
        WidthFactor(2009, 2014, 1.15, ("HG", "A2W")),
    ),
}


class Switches(NamedTuple):
    """The switches by which the methods differ. All methods share one calculation, which reads these."""

    mends_faults: bool = False
    """Whether faulty records are mended first, as in `herring.spawn.index.mends`."""
    needs_one_region_width: bool = False
    """Whether a region must have exactly one row in RegionStd."""
    lists_other_years: bool = True
    """Whether the list of all spawns takes in those of other years that have stations (rule 21)."""
    whole_coast: bool = False
    """Whether locations count even with no statistical area or region, and Area 10 is known (rule 1)."""
    ignores_letter_case: bool = False
    """Whether a spawn counts whatever the letter case of its Method (rule 2)."""
    has_own_coefficients: bool = False
    """Whether the database's intensity and algae tables are ignored (rules 4, 5).

    Intensity 0 then has no layers.
    """
    merges_identical_widths: bool = False
    """Whether identical rows of median widths count once (rule 7)."""
    skips_stray_transects: bool = False
    """Whether a transect that only the table of stations knows is left out (rule 16)."""
    weighted_mean_density: bool = False
    """Whether understory density is a true weighted mean (rules 19, 26).

    Negative widths and repeated rows do not change such a mean.
    """
    year_counts_repeats: bool = False
    """Whether yearly totals count a spawn once for each of its rows in the table of spawns (rule 22)."""
    strict: bool = False
    """Whether covers above 100%, quadrats of size 0 and repeats that disagree are refused (rules 13, 25)."""


METHODS = {
    "script": Switches(needs_one_region_width=True),
    "corrected": Switches(mends_faults=True, lists_other_years=False),
    "package": Switches(
        whole_coast=True,
        ignores_letter_case=True,
        has_own_coefficients=True,
        merges_identical_widths=True,
        skips_stray_transects=True,
        weighted_mean_density=True,
        year_counts_repeats=True,
        strict=True,
    ),
}


@dataclass(frozen=True)
class Options:
    """The checked choices for one calculation. The defaults give the numbers of SpawnIndex.R."""

    years: tuple[int, int] = (1951, 2018)
    method: str = "script"
    # None is every region in the Sections table.
    regions: tuple[str, ...] | None = None
    region_codes: Mapping[str, int] = field(default_factory=REGION_CODES.copy)
    parameters: Parameters = SCRIPT
    width_factors: tuple[WidthFactor, ...] = ()
    all_quadrat_sizes: bool = False
    macrocystis_by_transect: bool = False
    width_column: str = "Width"

    @property
    def switches(self) -> Switches:
        """The switches of the chosen method."""
        return METHODS[self.method]
