"""This benchmark counts how many slips the checks of suspect values catch, and their false alarms.

Run `python -m benchmarks.slips INPUT` on any input that `herring fit` takes. Slips are made one at a time.
One counts as caught if it brings a new warning about its table.
"""

import argparse
from collections.abc import Callable, Iterator
from itertools import product

import numpy as np
import pandas as pd

from herring.states import Severity, State
from herring.stock.layouts import AGES, LAYOUTS
from herring.stock.reading import read_assessment
from herring.stock.suspects.gaps import Gap
from herring.stock.suspects.repeats import COLUMNS
from herring.stock.suspects.search import find_suspects
from herring.stock.suspects.weights import check_weights
from herring.stock.validation import Frames

Change = Callable[[np.ndarray], np.ndarray]
PLACES = ("last year", "2 or 3 years back", "older", "last 5 years", "5 older years", "whole table")
PAST_ENDS = 30


def warnings(frames: Frames, region: str) -> set[State]:
    return {state for state in find_suspects(frames, [region]) if state.severity >= Severity.WARNING}


def swapped(values: np.ndarray) -> np.ndarray:
    """Exchange the first two digits, where that changes the value by half or more."""
    place = 10 ** np.floor(np.log10(np.maximum(values, 1)))
    first, second = values // place, values % place // (place / 10)
    result = values + (second - first) * 0.9 * place
    return np.where((result > 1.5 * values) | (result < values / 1.5), result, values)


def changes(table: str) -> Iterator[tuple[str, bool, Change]]:
    """Yield each slip's name, whether it takes in the whole row, and what it does to the values."""
    by_age = COLUMNS[table] == AGES
    for power in (1, -1, 2, -2, 3, -3):
        for whole_row in (False, True) if by_age else (True,):
            name = f"{'x' if power > 0 else '/'}{10 ** abs(power)}{'' if whole_row else ' cell'}"
            yield name, whole_row, lambda values, power=power: values * 10.0**power  # type: ignore[misc]
    yield "digits swapped", not by_age, swapped
    if by_age:
        mode = "constant" if table == "ages" else "edge"
        yield "shifted right", True, lambda values: np.pad(values, ((0, 0), (1, 0)), mode)[:, :-1]
        yield "shifted left", True, lambda values: np.pad(values, ((0, 0), (0, 1)), mode)[:, 1:]
    if table == "ages":
        yield "percent", True, lambda values: (100 * values / values.sum(axis=1, keepdims=True)).round()


def chosen(rows: pd.DataFrame, place: str, last: int, random: np.random.Generator) -> pd.Index:
    back, start = last - rows["year"], random.integers(8, 30)
    spans = [(0, 0), (1, 2), (3, np.inf), (0, 4), (start, start + 4), (0, np.inf)]
    found = rows.index[back.between(*spans[PLACES.index(place)])]
    return found[random.integers(len(found), size=1)] if place in PLACES[:3] and len(found) else found


def caught(frames: Frames, regions: list[str], repeats: int) -> pd.DataFrame:
    random, trials = np.random.default_rng(1), []
    for region in regions * repeats:
        own = {table: frame[frame["region"] == region] for table, frame in frames.items()}
        clean, last = warnings(own, region), own["weights"]["year"].max()
        for table, rows in own.items():
            sound = rows[rows[COLUMNS[table]].sum(axis=1) > 0]
            for name, whole_row, change in changes(table):
                for place in PLACES if whole_row and change is not swapped else PLACES[:3]:
                    at = chosen(sound, place, last, random)
                    columns = COLUMNS[table] if whole_row else [AGES[random.integers(1, 6)]]
                    slipped = rows.copy()
                    slipped.loc[at, columns] = change(rows.loc[at, columns].to_numpy())
                    if not slipped.equals(rows):
                        new = warnings(own | {table: slipped}, region) - clean
                        # Where the whole catch and the whole index disagree, one warning names both.
                        named = {table, "catch"} if (table, place) == ("index", PLACES[-1]) else {table}
                        trials.append((table, name, place, any(state.table in named for state in new)))
    found = pd.DataFrame(trials, columns=["table", "slip", "place", "caught"])
    counts = found.groupby(["table", "slip", "place"], sort=False)["caught"]
    return counts.agg(lambda each: f"{each.sum()}/{len(each)}").unstack(sort=False)[list(PLACES)].fillna("")


def last_weights(frames: Frames, regions: list[str]) -> pd.Series:
    """Count the slips of a whole row of weights that are caught, with each past year in turn as the last."""
    shifts = {name: change for name, _, change in changes("weights") if name.startswith("shifted")}
    slips = {"30% high": lambda values: values * 1.3, "30% low": lambda values: values * 0.7} | shifts
    trials = []
    for region in regions:
        weights = frames["weights"][frames["weights"]["region"] == region]
        for year, (name, change) in product(weights["year"][10:][-PAST_ENDS:], slips.items()):
            rows = weights[weights["year"] <= year].copy()
            rows.loc[rows.index[-1:], AGES] = change(rows[AGES].to_numpy()[-1:])
            trials.append((name, any(state.year == year for state in check_weights(rows, year))))
    found = pd.DataFrame(trials, columns=["last row of weights", "caught"]).groupby("last row of weights")
    return found["caught"].agg(lambda each: f"{each.sum()}/{len(each)}")


def false_alarms(frames: Frames, regions: list[str]) -> tuple[int, int]:
    """Add the past years one at a time, and return how many drew a doubt of a new value, out of how many."""
    doubted = []
    for region in regions:
        years = frames["weights"].query("region == @region")["year"]
        for year in years[10:][-PAST_ENDS:]:
            found = warnings({table: rows[rows["year"] <= year] for table, rows in frames.items()}, region)
            values = [state for state in found if not isinstance(state.kind, Gap)]
            doubted.append(any(state.year in (year, None) for state in values))
    return sum(doubted), len(doubted)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("input")
    parser.add_argument("--regions", nargs="+")
    parser.add_argument("--repeats", type=int, default=1)
    arguments = parser.parse_args()
    tables = read_assessment(arguments.input)
    frames = {name: getattr(tables, name).reset_index(names="row").assign(file=name) for name in LAYOUTS}
    regions = arguments.regions or list(tables.weights["region"].unique())
    print(caught(frames, regions, arguments.repeats).to_string())
    print(last_weights(frames, regions).to_string())
    print("{} of {} past years drew a false alarm when new.".format(*false_alarms(frames, regions)))


if __name__ == "__main__":
    main()
