"""Check again the frames that a notebook has changed since they were read."""

from herring.states import State
from herring.stock.closures import with_zeros
from herring.stock.layouts import AGES, NAMES, NO_ROW, located
from herring.stock.reading import Tables
from herring.stock.suspects.gaps import Gap, check_later_rows
from herring.stock.suspects.search import find_suspects
from herring.stock.suspects.slips import Suspect


def states_now(tables: Tables, region: str) -> list[State]:
    """Return the data's states, with this region's suspect values and gaps judged again after any edit."""
    weights = tables.weights[tables.weights["region"] == region]
    # Without sound weights there is nothing to compare.
    if tables.checked == tables.digest or not (weights[AGES] > 0).all(axis=None):
        return list(tables.states)
    frames = {}
    for table, names in NAMES.items():
        numbers = {name: float for name in names if name not in ("region", "fishery")}
        frame = getattr(tables, table)[names].astype(numbers).reset_index(drop=True)
        frame = located(frame, f"data.{table}")
        amounts = frame.filter([*AGES, "catch_t", "spawn_index_t"])
        # A catch of 0 says that a fishery was closed, but an empty sample or index says nothing.
        usable = (amounts >= 0).all(axis=1) & (amounts.any(axis=1) | (table == "catch"))
        frames[table] = frame[usable]
    if tables.closures is not None:
        frames["catch"] = with_zeros(frames["catch"], tables.closures.assign(row=NO_ROW, file="data.catch"))
    own = {table: frame[frame["region"] == region] for table, frame in frames.items()}
    kept = [
        state
        for state in tables.states
        if state.region != region or not isinstance(state.kind, Suspect | Gap)
    ]
    return kept + find_suspects(frames, [region]) + check_later_rows(own, int(weights["year"].max()))
