"""Check the spawn settings that a config, a command or a notebook gives, and turn them into Options."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields, replace
from difflib import get_close_matches
from numbers import Real
from typing import Any

from herring.config.regions import canonical_region
from herring.config.sections import Spawn, WidthCorrection
from herring.errors import InputError, Problem
from herring.spawn.parameters import (
    AREA_10,
    AREA_10_CODE,
    BRINE_FACTORS,
    METHODS,
    REGION_CODES,
    UNDERSTORY_EQUATIONS,
    WIDTH_FACTORS,
    Options,
    Parameters,
    WidthFactor,
)
from herring.spawn.survey.database import Survey
from herring.spawn.survey.layouts import OF_2018, RECORDED_WIDTH

MOST_YEARS = 2_000
SCALAR_PARAMETERS = tuple(each.name for each in fields(Parameters) if each.type is float)
PROPORTIONS = ("proportion_female", "kelp_product_egg_share", "brine_factor")


def choose_options(survey: Survey, settings: Spawn) -> Options:
    """Check a user's settings, and fill in those that depend on the survey.

    The method follows the survey's layout, and the width factors follow its width column, unless the user has
    set them. A notebook's or command's settings have not met the config's schema, so they are checked here.
    """
    span = _survey_years(survey) if settings.years is None else tuple(settings.years)
    method = survey.layout.method if settings.method is None else settings.method
    by_package = method == "package"
    codes = _region_codes(settings.region_codes or {}, with_area_10=by_package or survey.layout != OF_2018)
    changes: dict[str, Any] = {"brine_factor": BRINE_FACTORS["package" if by_package else "script"]}
    changes |= settings.parameters or {}
    # A database of 2018 may hold both columns, and then each of DFO's programs reads its own.
    width_column = survey.width_columns[-1 if by_package else 0]
    causes = [
        *_bad_years(span),
        *_not_among("method", method, METHODS),
        *_not_among("understory_equation", settings.understory_equation, UNDERSTORY_EQUATIONS),
        *_bad_parameters(changes),
    ]
    if settings.width_factors is None:
        factors = WIDTH_FACTORS["package" if width_column == RECORDED_WIDTH else "none"]
    elif isinstance(settings.width_factors, str):
        causes += _not_among("width_factors", settings.width_factors, WIDTH_FACTORS)
        factors = WIDTH_FACTORS.get(settings.width_factors, ())
    else:
        factors = tuple(map(_width_factor, settings.width_factors))
        causes += _bad_factors(factors, codes)
    if len(set(codes.values())) < len(codes):
        causes.append("region_codes gives two regions the same code")
    if causes:
        raise InputError(map(Problem, causes))
    return Options(
        years=(int(span[0]), int(span[1])),
        method=method,
        regions=None if settings.regions is None else _region_names(settings.regions),
        region_codes=codes,
        parameters=replace(UNDERSTORY_EQUATIONS[settings.understory_equation], **changes),
        width_factors=factors,
        all_quadrat_sizes=settings.all_quadrat_sizes,
        macrocystis_by_transect=settings.macrocystis_by_transect,
        width_column=width_column,
    )


def _survey_years(survey: Survey) -> tuple[int, ...]:
    years = survey.spawns["year"].dropna()
    return (int(years.min()), int(years.max())) if len(years) else Options.years


def _region_names(regions: str | Iterable[str]) -> tuple[str, ...]:
    names = [regions] if isinstance(regions, str) else regions
    return tuple(
        name.upper() if name.upper() in ("JS", AREA_10) else canonical_region(name) for name in names
    )


def _region_codes(own: Mapping[str, int], *, with_area_10: bool) -> dict[str, int]:
    known = REGION_CODES | ({AREA_10: AREA_10_CODE} if with_area_10 else {})
    kept = {name: code for name, code in known.items() if code not in own.values()}
    return kept | {canonical_region(name): code for name, code in own.items()}


def _width_factor(given: WidthCorrection | Mapping[str, Any]) -> WidthFactor:
    entry = vars(given) if isinstance(given, WidthCorrection) else given
    try:
        return WidthFactor(**{**entry, "regions": _region_names(entry.get("regions", ()))})
    except TypeError:
        raise InputError("a width factor has first_year, last_year, factor and optionally regions") from None


def _bad_years(years: tuple[int, ...]) -> Iterator[str]:
    if len(years) != 2 or not all(isinstance(year, Real) for year in years):
        yield "years must be the first and the last, such as (1951, 2018)"
    elif years[0] > years[1]:
        yield f"the first year, {years[0]}, is after the last, {years[1]}"
    elif years[1] - years[0] >= MOST_YEARS:
        yield f"the years {years[0]} to {years[1]} are over the limit of {MOST_YEARS:,} years"


def _not_among(name: str, value: object, choices: Iterable[object]) -> Iterator[str]:
    if value not in list(choices):
        yield f"{name} must be {' or '.join(map(str, choices))}, not {value!r}"


def _is_positive(value: Any) -> bool:
    return isinstance(value, int | float | Real) and 0 < float(value) < math.inf


def _bad_parameters(parameters: Mapping[str, float]) -> Iterator[str]:
    for name, value in parameters.items():
        if name not in SCALAR_PARAMETERS:
            nearest = get_close_matches(name, SCALAR_PARAMETERS, n=1, cutoff=0.4)
            hint = f"did you mean {nearest[0]}?" if nearest else f"they are {', '.join(SCALAR_PARAMETERS)}"
            yield f"{name} is not a parameter of the spawn index; {hint}"
        elif not (_is_positive(value) or (name == "surface_intercept" and value == 0)):
            yield f"{name} must be a number above 0, not {value!r}"
        elif name in PROPORTIONS and value > 1:
            yield f"{name} is a proportion, so it cannot be {value:g}"


def _bad_factors(factors: tuple[WidthFactor, ...], codes: Mapping[str, int]) -> Iterator[str]:
    for position, (first, last, factor, regions) in enumerate(factors):
        place = f"the width factor for {first}-{last}"
        if first > last or not _is_positive(factor):
            yield f"{place} needs its years in order and a factor above 0"
        if unknown := [name for name in regions if name not in codes]:
            yield f"{place} names {', '.join(unknown)}; the regions are {', '.join(codes)}"
        for other in factors[:position]:
            same_region = set(regions or codes) & set(other.regions or codes)
            if same_region and first <= other.last_year and other.first_year <= last:
                yield f"{place} overlaps that for {other.first_year}-{other.last_year}"
