"""The share of 2+ fish in a summer's trawl survey (Schweigert 2004, Appendix 3).

The age-length key has 2 mm intervals, and empty ones are interpolated.
"""

import numpy as np
import pandas as pd

from herring.advice.tables import TRAWL_SURVEY, TRAWL_TOWS

LENGTH_INTERVAL_MM = 2
SHORTEST_MM, LONGEST_MM = 120, 240
"""A fish outside these standard lengths is never taken for 2+."""
RECRUIT_AGE = 2


def age_length_key(aged: pd.DataFrame) -> pd.Series:
    """Return the share of 2+ fish in each length interval, from rows of length_mm, age and fish."""
    aged = aged[aged.fish > 0]
    interval = aged.length_mm // LENGTH_INTERVAL_MM
    recruits = aged.fish.where(aged.age == RECRUIT_AGE, 0)
    return recruits.groupby(interval).sum() / aged.fish.groupby(interval).sum()


def apply_key(measured: pd.DataFrame, key: pd.Series) -> dict[str, float]:
    """Return one tow's share of 2+ fish, p = Σ P(2+ | l) N(l) / Σ N(l), from its rows of length_mm and fish.

    An interval with no aged fish takes the straight line between its neighbours, or the key's nearest end.
    """
    interval = measured.length_mm // LENGTH_INTERVAL_MM
    counted = measured.length_mm.between(SHORTEST_MM, LONGEST_MM)
    chance = np.interp(interval, key.index, key) * counted
    return {
        "prop_age_2": np.average(chance, weights=measured.fish),
        "fish_measured": measured.fish.sum(),
        "fish_outside_key": measured.fish[counted & ~interval.isin(key.index)].sum(),
    }


def tow_table(tows: pd.DataFrame, lengths: pd.DataFrame, aged: pd.DataFrame) -> pd.DataFrame:
    """Return each tow's share of 2+ fish, from its lengths and that year's key or else as recorded."""
    keys = {year: age_length_key(fish) for year, fish in aged.groupby("year")}
    estimates = {
        (year, tow): apply_key(measured, keys[year])
        for (year, tow), measured in lengths[lengths.fish > 0].groupby(["year", "tow"])
    }
    rows = (
        tow | {"recorded_prop_age_2": tow["prop_age_2"]} | estimates.get((tow["year"], tow["tow"]), {})
        for tow in tows.filter(list(TRAWL_TOWS.columns)).to_dict("records")
    )
    return TRAWL_TOWS.frame(rows)


def survey_table(tows: pd.DataFrame, series: pd.DataFrame) -> pd.DataFrame:
    """Return each summer's share of 2+ fish: the tows' mean weighted by CPUE, or else as recorded."""
    rows = {
        year: {"year": year, "prop_age_2": share, "recorded_prop_age_2": share}
        for year, share in zip(series.year, series.prop_age_2_trawled, strict=True)
    }
    for year, used in tows[tows.used_in_forecast].groupby("year"):
        mean = np.average(used.prop_age_2, weights=used.cpue_kg_per_m3)
        rows[year] = rows.get(year, {}) | {"year": year, "prop_age_2": mean, "tows_used": len(used)}
    return TRAWL_SURVEY.frame(rows[year] for year in sorted(rows))
