"""Find the records that the index cannot be computed from. DFO's script or package stops at these too."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np
import pandas as pd

from herring.errors import PROBLEMS_SHOWN, InputError, Problem
from herring.spawn.groups import among
from herring.spawn.index.mends import UNCAPPED_COVER
from herring.spawn.index.parts import Parts
from herring.spawn.index.scope import Scope
from herring.spawn.index.understory import quadrat_sizes_m2
from herring.spawn.parameters import EGG_LAYERS_FROM, STANDARD_QUADRAT_M2, Options
from herring.spawn.survey.database import Survey
from herring.text import year_ranges

TRANSECT_MEASURES = {"tSSMacTrans": ["Height", "Width", "Layers"], "tSSVegTrans": ["Width"]}


def refuse_unusable(survey: Survey, scope: Scope, parts: Parts, options: Options) -> None:
    """Raise one InputError that names every record that stops the calculation."""
    checks = [
        _zero_layers(survey, scope, parts),
        _quadrat_sizes(survey, scope, options),
        _algae_codes(survey, scope, options),
    ]
    if options.switches.needs_one_region_width:
        checks.append(_region_widths(survey, scope))
    if options.switches.strict:
        checks += [_covers(survey, scope), _transect_rows(survey, scope), _dive_lengths(survey, scope, parts)]
    found = [list(check) for check in checks]
    if sum(map(len, found)) > PROBLEMS_SHOWN:
        found = [list(_by_column(problems)) for problems in found]
    if any(found):
        raise InputError(problem for problems in found for problem in problems)


def _by_column(problems: list[Problem]) -> Iterator[Problem]:
    """Merge one check's problems column by column, so that a message of limited length names every row."""

    def place(problem: Problem) -> tuple[str, str, bool]:
        return problem.file or "", problem.column or "", problem.row is None

    for _, alike in groupby(sorted(problems, key=place), place):
        first, *others = alike
        if rows := [each.row for each in others if each.row is not None]:
            yield first._replace(cause=f"{first.cause}. Other rows with this fault: {year_ranges(rows)}")
        else:
            yield from (first, *others)


def _in_scope(survey: Survey, scope: Scope, table: str) -> pd.DataFrame:
    return survey[table][among(survey[table]["spawn"], scope.units["spawn"])]


def _zero_layers(survey: Survey, scope: Scope, parts: Parts) -> Iterator[Problem]:
    rows = parts.surface.rows
    zero = scope.labelled(rows[rows["layers"] == 0].drop_duplicates("row"))
    for each in zero.itertuples():
        by_intensity = each.year < EGG_LAYERS_FROM
        why = f"intensity {each.intensity:g}" if by_intensity else "no substrate has both layers and cover"
        yield survey.problem(
            f"spawn {each.spawn_number:.0f} of {each.year:.0f} at location {each.location_code:.0f} has "
            f"no egg layers ({why}); enter them, or use the corrected method, which treats them as missing",
            "tSSSurface",
            each.row,
            "Intensity" if by_intensity else None,
        )


def _quadrat_sizes(survey: Survey, scope: Scope, options: Options) -> Iterator[Problem]:
    known = list(options.parameters.quadrat_coefficients)
    allowed = known if options.all_quadrat_sizes else [STANDARD_QUADRAT_M2]
    lines = survey["tSSVegTrans"]
    sizes = lines["Quadrat_Size"] if options.switches.strict else quadrat_sizes_m2(survey)
    for row, size in sizes[~sizes.isin(allowed) & among(lines["spawn"], scope.units["spawn"])].items():
        found = "is missing" if np.isnan(size) else f"is {size:g} m²"
        cause = f"the quadrat size {found}; it must be {' or '.join(f'{each:g}' for each in allowed)} m²"
        if size in known:
            cause += ", unless the option all_quadrat_sizes is on"
        if size == 0:
            cause += "; enter it, or use the corrected method, which reads 0 as 0.5"
        yield survey.problem(cause, "tSSVegTrans", row, "Quadrat_Size")


def _algae_codes(survey: Survey, scope: Scope, options: Options) -> Iterator[Problem]:
    algae, listed = survey["tSSVegetation"], survey["tSSTypeVegetation"]["algae_type"].unique()
    if (coefficients := options.parameters.algae_type_coefficients) is not None:
        listed = listed[[survey.algae_types[each] in coefficients for each in listed]]
    known = ", ".join(sorted(survey.algae_types[each] for each in listed)) or "none"
    unknown = ~among(algae["algae_type"], listed) & among(algae["spawn"], scope.units["spawn"])
    for row, kind in algae.loc[unknown, "algae_type"].items():
        code = survey.algae_types[kind]
        found = f"algae type {code!r} has no coefficient" if code else "the algae type is missing"
        yield survey.problem(
            f"{found}; the types with one are {known}", "tSSVegetation", row, "Type_Vegetation"
        )


def _region_widths(survey: Survey, scope: Scope) -> Iterator[Problem]:
    widths = survey["RegionStd"]
    for sar, region in scope.listings[["home_sar", "region"]].drop_duplicates().itertuples(index=False):
        rows = widths.index[widths["REGION"] == sar]
        if len(rows) == 0:
            cause = f"no row for region {sar:g} ({region}); add one, with WIDMED empty if it is unknown"
            yield survey.problem(cause, "RegionStd", None, "REGION")
        for row in rows[1:]:
            cause = f"region {sar:g} ({region}) is already in row {rows[0]}; keep one of them"
            yield survey.problem(cause, "RegionStd", row, "REGION")


def _covers(survey: Survey, scope: Scope) -> Iterator[Problem]:
    for table, columns in UNCAPPED_COVER.items():
        rows = _in_scope(survey, scope, table)
        for column in columns:
            for row, cover in rows.loc[rows[column] > 100, column].items():
                cause = (
                    f"the cover is {cover:g}%, and the package method takes none above 100%; correct it, or "
                    "use the corrected method, which caps it"
                )
                yield survey.problem(cause, table, row, column)


def _transect_rows(survey: Survey, scope: Scope) -> Iterator[Problem]:
    for table, columns in TRANSECT_MEASURES.items():
        rows = _in_scope(survey, scope, table)
        versions = rows.drop_duplicates(["transect", *columns])["transect"]
        at_odds = rows[among(rows["transect"], versions[versions.duplicated()])]
        yield from _disagreements(survey, table, at_odds, "transect", "measurements")


def _dive_lengths(survey: Survey, scope: Scope, parts: Parts) -> Iterator[Problem]:
    # A dive part has a row for each distinct length of a spawn.
    units = pd.concat(part["unit"][part["unit"].duplicated()] for part in parts.spawns[1:])
    rows = survey["tSSAllspawn"][survey.counted()]
    at_odds = rows[among(rows["spawn"], scope.units["spawn"].take(units))]
    yield from _disagreements(survey, "tSSAllspawn", at_odds, "spawn", "dive lengths")


def _disagreements(survey: Survey, table: str, rows: pd.DataFrame, key: str, what: str) -> Iterator[Problem]:
    """Report each of `rows`, which describe one spawn or transect more than once, and differently."""
    for _, own in rows.groupby(key):
        cause = (
            f"rows {year_ranges(own.index)} give this {key} different {what}; keep one of them, or use the "
            "corrected method, which keeps the first"
        )
        yield from (survey.problem(cause, table, row) for row in own.index)
