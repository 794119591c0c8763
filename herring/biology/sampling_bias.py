"""Looks for two signs that samples miss part of the spawning stock (Tanasichuk 1999).

One is a cohort that seems to grow in number. The other is sampling that ends before spawning begins.
"""

from collections.abc import Iterator
from math import nan

import pandas as pd

from herring.biology.regression import two_sided_p
from herring.biology.samples import Window
from herring.tables import Row


def apparent_survival_summary(cohorts: pd.DataFrame, window: Window) -> pd.DataFrame:
    """Count how often a cohort seems to grow. One that is fully recruited and fairly sampled cannot."""
    rows = cohorts.dropna(subset="apparent_survival")
    rows = rows.assign(period=window.period(rows.year), above_one=rows.apparent_survival > 1)
    return rows.groupby(["region", "period", "age"], as_index=False, sort=False).agg(
        first_year=("year", "min"),
        last_year=("year", "max"),
        n_estimates=("year", "size"),
        n_above_one=("above_one", "sum"),
        prop_above_one=("above_one", "mean"),
        median_apparent_survival=("apparent_survival", "median"),
    )


def gaps_by_year(sample_dates: pd.DataFrame, spawn_dates: pd.DataFrame) -> pd.DataFrame:
    """Return the days from each season's last sample to its first spawn, positive if sampling ended first.

    Both tables have region, year and date. A season that only one of them has is listed, without a gap.
    """

    def span(dates: pd.DataFrame, event: str) -> pd.DataFrame:
        return dates.groupby(["region", "year"]).date.agg(**{f"first_{event}": "min", f"last_{event}": "max"})

    seasons = span(sample_dates, "sample").join(span(spawn_dates, "spawn"), how="outer").reset_index()
    return seasons.assign(gap_days=(seasons.first_spawn - seasons.last_sample) / pd.Timedelta(days=1))


def mean_gaps(gaps: pd.DataFrame, window: Window) -> Iterator[Row]:
    """Yield the mean gap before, within and after the window, with a t test of its being zero."""
    known = gaps.dropna(subset="gap_days")
    for (region, _), each in known.groupby(["region", window.period(known.year)], sort=False):
        mean, se = each.gap_days.mean(), each.gap_days.sem()
        p = two_sided_p(mean / se, len(each) - 1) if se > 0 else nan
        years = {"first_year": each.year.min(), "last_year": each.year.max(), "n_years": len(each)}
        yield {"region": region, **years, "mean_difference_days": mean, "two_se_days": 2 * se, "p": p}
