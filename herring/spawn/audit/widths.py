"""Say which understory widths were read and which factors were applied, and warn if they do not match.

From 2003 to 2014 divers used lead lines whose marks were too far apart, so they recorded widths that are too
small. The column Width_Recorded holds those, and needs DFO's factors. The column Width is already corrected.
"""

from collections.abc import Iterator

import numpy as np

from herring.spawn.groups import Floats, among, group_sum, zero_if_missing
from herring.spawn.index.calculation import Calculation
from herring.spawn.index.totals import YEAR_KEY
from herring.spawn.index.understory import width_factors
from herring.spawn.parameters import WIDTH_FACTORS, WidthFactor
from herring.spawn.survey.layouts import OF_2018, RECORDED_WIDTH
from herring.states import Kind, Severity, State
from herring.text import listed, year_ranges


class WidthNote(Kind):
    """What may be said of the understory widths."""

    WIDTHS_READ = (
        "widths_read",
        Severity.NOTE,
        "The survey has {layout}, and the {method} method is used. Understory widths are read from {column} "
        "in {table}, with {factors}.",
    )
    FACTORS_OMITTED = (
        "width_factors_omitted",
        Severity.WARNING,
        "Understory widths were read from Width_Recorded in {table}, which is not corrected for mismarked "
        "lead lines, and no width factors were applied. The index of {regions:and:stock} is up to "
        "{error:.1%} too low in {years:ranges}, which can lower the estimated biomass and the harvest. Set "
        "`width_factors` to `package`.",
    )
    FACTORS_TWICE = (
        "width_factors_twice",
        Severity.WARNING,
        "Width factors were applied to Width in {table}, which DFO has very likely corrected for mismarked "
        "lead lines already. If so, the index of {regions:and:stock} is off by up to {error:.1%} in "
        "{years:ranges}, which can raise the estimated biomass and the harvest. Set `width_factors` to "
        "`none`, or call the column Width_Recorded if it holds uncorrected widths.",
    )
    OTHER_FACTORS = (
        "width_factors_differ",
        Severity.WARNING,
        "Understory widths were read from Width_Recorded in {table}, with other width factors than DFO uses "
        "for that column. The index of {regions:and:stock} differs from DFO's by up to {error:.1%} in "
        "{years:ranges}, which can change the harvest. To match DFO, set `width_factors` to `package`.",
    )
    NO_RECORDED_WIDTH = (
        "no_recorded_width",
        Severity.WARNING,
        "{table} has no Width_Recorded column, which DFO's package reads, so Width was read as already "
        "corrected, with no width factors. If it holds uncorrected widths, the index of {regions:and:stock} "
        "is up to {error:.1%} too low in {years:ranges}, which can lower the estimated biomass and the "
        "harvest. In that case call the column Width_Recorded.",
    )
    WIDTHS_BLANK = (
        "recorded_widths_blank",
        Severity.GRAVE,
        "Width_Recorded in {table} is blank for every transect of {years:ranges}. The index of those years "
        "therefore has no understory spawn, and the advice may be far too low. Fill in the widths.",
    )


def widths_read(index: Calculation) -> State:
    """Describe the layout, the width column and the width factors that the index was computed with."""
    layout, options = index.survey.layout, index.options
    factors = "; ".join(map(_described, options.width_factors))
    return WidthNote.WIDTHS_READ.state(
        table=layout.names["tSSVegTrans"],
        layout=layout.title,
        method=options.method,
        column=options.width_column,
        factors=f"these lead-line factors: {factors}" if factors else "no lead-line factors",
    )


def _described(each: WidthFactor) -> str:
    regions = listed(each.regions) or "every region"
    return f"{each.factor:g} for {regions} in {year_ranges(range(each.first_year, each.last_year + 1))}"


def states_of_widths(index: Calculation) -> Iterator[State]:
    """Yield any warning on the widths, and a note on them unless they are those of the 2018 script."""
    options, units = index.options, index.scope.units
    recorded = options.width_column == RECORDED_WIDTH
    as_script = index.survey.layout == OF_2018 and options.method != "package"
    if options.width_factors or not as_script:
        yield widths_read(index)

    applied = width_factors(units, options.width_factors)
    of_dfo = width_factors(units, WIDTH_FACTORS["package"])
    if recorded:
        kind = WidthNote.OTHER_FACTORS if options.width_factors else WidthNote.FACTORS_OMITTED
        yield from _mismatch(kind, index, of_dfo / applied)
        yield from _blank_years(index)
    elif options.width_factors:
        yield from _mismatch(WidthNote.FACTORS_TWICE, index, 1 / applied)
    elif not as_script:
        yield from _mismatch(WidthNote.NO_RECORDED_WIDTH, index, of_dfo)


def _mismatch(kind: Kind, index: Calculation, correction: Floats) -> Iterator[State]:
    """Warn of the years whose index would change if each unit's widths were multiplied by `correction`."""
    units, understory = index.scope.units, index.parts.understory.spawns
    understory_t = group_sum(understory["unit"].to_numpy(), understory["understory_t"], len(units))
    tonnes = units[YEAR_KEY].assign(
        total_t=index.parts.total_t(len(units)), change_t=zero_if_missing(understory_t) * (correction - 1)
    )
    years = tonnes.groupby(YEAR_KEY, sort=False, as_index=False).sum().query("change_t != 0")
    if len(years):
        yield kind.state(
            table=index.survey.layout.names["tSSVegTrans"],
            regions=list(years["region"].unique()),
            years=sorted({*map(int, years["year"])}),
            error=float(np.abs(years["change_t"] / (years["total_t"] + years["change_t"])).max()),
        )


def _blank_years(index: Calculation) -> Iterator[State]:
    """Warn of years in which the whole survey has no recorded width, as when only Width was filled in."""
    lines = index.survey["tSSVegTrans"]
    blank = lines[~lines["Year"].isin(lines.loc[lines["Width"].notna(), "Year"])]
    if years := sorted({*map(int, blank.loc[among(blank["spawn"], index.scope.units["spawn"]), "Year"])}):
        yield WidthNote.WIDTHS_BLANK.state(table=index.survey.layout.names["tSSVegTrans"], years=years)
