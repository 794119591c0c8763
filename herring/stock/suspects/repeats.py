"""Find rows that repeat last year's, another fishery's or another region's."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from herring.states import State
from herring.stock.layouts import AGES
from herring.stock.suspects.ages import FEWEST_FISH
from herring.stock.suspects.slips import RECENT_YEARS, Suspect, Where, about

COLUMNS = {"catch": ["catch_t"], "ages": AGES, "weights": AGES, "index": ["spawn_index_t"]}


def check_repeats(table: str, frame: pd.DataFrame, last_years: Mapping[str, int]) -> list[State]:
    """Report the rows that seem to have been pasted, in the regions of `last_years`.

    Old weights were often filled in, and one number can recur by chance, so only age samples are searched
    beyond the recent years.
    """
    frame = frame[_distinctive(frame[COLUMNS[table]].to_numpy(float))].sort_values("year", kind="stable")
    regions, years = frame["region"].to_numpy(), frame["year"].to_numpy()
    sources = _sources(frame, [*COLUMNS[table], "fishery"] if table == "catch" else COLUMNS[table])
    states = []
    for region, last in last_years.items():
        own = regions == region
        repeats = np.flatnonzero(own & (sources >= 0))
        if len(repeats) >= max(own.sum() / 2, RECENT_YEARS + 1):
            continue  # A table of constant or borrowed values is a choice.
        for at in repeats if table == "ages" else repeats[years[repeats] > last - RECENT_YEARS]:
            first = frame.iloc[sources[at]]
            record = Where.FISHERY_RECORD if "fishery" in first else Where.RECORD
            source = record.state(first["region"], year=int(first["year"]), fishery=first.get("fishery"))
            details = {"source": source, "source_row": first["row"]}
            states.append(about(Suspect.REPEATED, table, frame.iloc[[at]], **details))
    return states


def _sources(frame: pd.DataFrame, columns: list[str]) -> np.ndarray:
    """Return for each row the position of an equal one of the same year or the year before, or else -1."""
    sources, years = np.full(len(frame), -1), frame["year"].to_numpy()
    repeated = np.flatnonzero(frame.duplicated(columns, keep=False))
    for places in frame.iloc[repeated].groupby(columns).indices.values():
        alike = repeated[places]
        first, end = (np.searchsorted(years[alike], years[alike] + step) for step in (-1, 1))
        first += first == np.arange(len(alike))
        sources[alike[first < end]] = alike[first[first < end]]
    return sources


def _distinctive(values: np.ndarray) -> np.ndarray:
    """Mark the rows that would not recur by chance, as a small or round number such as a quota does."""
    if values.shape[1] > 1:
        return np.asarray(values.sum(axis=1) >= FEWEST_FISH)
    return np.asarray((values[:, 0] > 100) & (values[:, 0] % 50 != 0))
