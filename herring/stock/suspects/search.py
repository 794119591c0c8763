"""Run every check that needs only the data, and no setting or fit."""

from collections.abc import Collection, Mapping

import pandas as pd

from herring.states import State
from herring.stock.suspects.ages import check_ages
from herring.stock.suspects.gaps import check_ends, check_gaps
from herring.stock.suspects.repeats import check_repeats
from herring.stock.suspects.slips import Suspect
from herring.stock.suspects.tonnes import check_tonnes
from herring.stock.suspects.weights import check_weights


def find_suspects(frames: Mapping[str, pd.DataFrame], regions: Collection[str]) -> list[State]:
    """Report the suspect values and the gaps in these regions' data.

    `frames` are the four tables, with `file` and `row`, once they are known to have no Problem.
    Their column `converted`, if any, says that a header stated another unit than ours.
    """
    states, last_years = [], {}
    for region in regions:
        own = _rows_of(region, frames)
        first, last = map(int, own["weights"]["year"].iloc[[0, -1]])
        fitted = {table: rows[rows["year"].between(first, last)] for table, rows in own.items()}
        last_years[region] = last
        states += check_gaps(region, fitted, last)
        states += check_tonnes(fitted["index"], fitted["catch"], last)
        states += check_weights(fitted["weights"], last) + check_ages(fitted["ages"], last)
    for table, frame in frames.items():
        states += check_repeats(table, frame, last_years)
    return states + check_ends(last_years)


def check_unfitted(frames: Mapping[str, pd.DataFrame], fitted: Collection[str]) -> list[State]:
    """Report suspect values of the minor stocks, whose harvest is a share of their last index and catch.

    Such series are erratic, so only what bears on the last year is told: its own value, or a change of unit.
    """
    weights, index = frames["weights"], frames["index"]
    last = weights["year"][weights["region"].isin(fitted)].max()
    states = []
    for region in index["region"][(index["year"] == last) & ~index["region"].isin(fitted)]:
        own = {table: rows[rows["year"] <= last] for table, rows in _rows_of(region, frames).items()}
        states += check_tonnes(own["index"], own["catch"], int(last))
    return [
        each for each in states if each.year == last or (not each.year and each.kind is Suspect.GROSS_VALUE)
    ]


def _rows_of(region: str, frames: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    return {
        table: frame[frame["region"] == region].sort_values("year", kind="stable")
        for table, frame in frames.items()
    }
