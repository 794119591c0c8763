"""What the index cannot be computed from. These are the cases in which SpawnIndex.R stops."""

from collections.abc import Iterator

import numpy as np

from herring.errors import InputError, Problem
from herring.spawn.groups import among
from herring.spawn.index.parts import Parts
from herring.spawn.index.scope import Scope
from herring.spawn.index.understory import quadrat_sizes_m2
from herring.spawn.parameters import EGG_LAYERS_FROM, STANDARD_QUADRAT_M2, Options
from herring.spawn.survey.database import Survey


def refuse_unusable(survey: Survey, scope: Scope, parts: Parts, options: Options) -> None:
    """Raise one InputError that lists every record that stops the calculation."""
    problems = [
        *_zero_layers(survey, scope, parts),
        *_quadrat_sizes(survey, scope, options),
        *_algae_codes(survey, scope, options),
    ]
    if options.method == "script":
        problems += _region_widths(survey, scope)
    if problems:
        raise InputError(problems)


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
    sizes = quadrat_sizes_m2(survey)[among(survey["tSSVegTrans"]["spawn"], scope.units["spawn"])]
    for row, size in sizes[~sizes.isin(allowed)].items():
        found = "is missing" if np.isnan(size) else f"is {size:g} m²"
        cause = f"the quadrat size {found}; it must be {' or '.join(f'{each:g}' for each in allowed)} m²"
        if size in known:
            cause += ", unless the option all_quadrat_sizes is on"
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
    for sar, region in scope.listings[["sar", "region"]].drop_duplicates().itertuples(index=False):
        rows = widths.index[widths["REGION"] == sar]
        if len(rows) == 0:
            cause = f"no row for region {sar:g} ({region}); add one, with WIDMED empty if it is unknown"
            yield survey.problem(cause, "RegionStd", None, "REGION")
        for row in rows[1:]:
            cause = f"region {sar:g} ({region}) is already in row {rows[0]}; keep one of them"
            yield survey.problem(cause, "RegionStd", row, "REGION")
