"""Measure how each region's yearly index responds to a change in each parameter."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from herring.errors import InputError
from herring.spawn.choices import SCALAR_PARAMETERS
from herring.spawn.groups import Floats, group_sum
from herring.spawn.index.calculation import Calculation
from herring.spawn.index.parts import compute_parts
from herring.spawn.index.totals import YEAR_KEY
from herring.spawn.parameters import Parameters
from herring.spawn.survey.database import Survey
from herring.spawn.tables import SENSITIVITY, plain_frame

NOT_IN_INDEX = ("kelp_product_egg_share", "brine_factor", "egg_weight_kg")
# Coefficients that the database holds. All the values of one of these move together.
TABULATED = {
    "intensity_layers": (("Intensity",), "AvgLayersFromIntensity"),
    "median_widths": (("PoolStd", "SectionStd", "RegionStd"), "WIDMED"),
    "algae_type_coefficients": (("tSSTypeVegetation",), "VParameter"),
}
VARIED = (
    *(name for name in SCALAR_PARAMETERS if name not in NOT_IN_INDEX),
    "quadrat_coefficients",
    *TABULATED,
)


def _scaled(survey: Survey, parameters: Parameters, name: str, factor: float) -> tuple[Survey, Parameters]:
    value: Any = getattr(parameters, name, None)
    if value is None:
        tables, column = TABULATED[name]
        scaled = {table: survey[table].assign(**{column: survey[table][column] * factor}) for table in tables}
        return survey.with_tables(**scaled), parameters
    value = value * factor if name in SCALAR_PARAMETERS else {key: v * factor for key, v in value.items()}
    changes: dict[str, Any] = {name: value}
    return survey, replace(parameters, **changes)


def sensitivity(index: Calculation, change: float) -> pd.DataFrame:
    """Recompute the yearly index with one parameter at a time multiplied by 1 − change and 1 + change.

    elasticity = ln(increased / decreased) / ln((1 + change) / (1 − change))
    """
    if not 0 < change < 1:
        raise InputError(f"the change in each parameter must be between 0 and 1, not {change:g}")
    years = index.by_year.loc[index.by_year["total_t"] > 0, [*YEAR_KEY, "total_t"]]
    units, options, copies = index.scope.units, index.options, index.unit_copies()
    position = pd.MultiIndex.from_frame(years[YEAR_KEY]).get_indexer(
        pd.MultiIndex.from_frame(units[YEAR_KEY])
    )

    def yearly_t(name: str, factor: float) -> Floats:
        survey, parameters = _scaled(index.survey, options.parameters, name, factor)
        parts = compute_parts(survey, index.scope, replace(options, parameters=parameters))
        total_t = parts.total_t(len(units)) * copies
        return group_sum(position[position >= 0], total_t[position >= 0], len(years))

    table = pd.concat(
        years.assign(
            parameter=name,
            value=getattr(options.parameters, name) if name in SCALAR_PARAMETERS else np.nan,
            decreased_t=yearly_t(name, 1 - change),
            increased_t=yearly_t(name, 1 + change),
        )
        for name in VARIED
    )
    elasticity = np.log(table["increased_t"] / table["decreased_t"]) / np.log((1 + change) / (1 - change))
    table = table.assign(change=change, elasticity=elasticity.to_numpy()).sort_index(kind="stable")
    return plain_frame(SENSITIVITY, table)
