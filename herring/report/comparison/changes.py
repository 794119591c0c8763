"""Find the differences between two runs' data, settings and code."""

import json
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from herring.advice.tables import ADVICE, TRAWL_SURVEY
from herring.files.parquet import CODE
from herring.report import text
from herring.report.comparison.runs import StoredRun
from herring.report.results import STEPS
from herring.stock.tables import AGES, CATCH, INPUTS

REVISED, NEW, REMOVED = "revised", "new", "removed"
KEYS = ["region", "year", "fishery"]
COLUMNS = ["change", "table", *KEYS, "column", "old", "new", "size"]
SAME = 1e-9
"""Numbers this close, as a share, count as the same. A spreadsheet changes a number's last digits."""
FIRST_SECTIONS = ("model", "advice", "spawn", "data", "regions")
"""The sections of the config that can move the advice, which are listed first."""
UNSET, UNRECORDED = "not set", "not recorded"


def data_changes(old: StoredRun, new: StoredRun) -> pd.DataFrame:
    """Return a row for each cell of the data that differs. Revisions come first, the largest leading.

    A cell is new or removed along with its row; one that was filled in or emptied is a revision. `size` is
    the change over the smaller value, so that a halving ranks with a doubling. For fish aged, it is over the
    smaller sample, so that one more old fish does not lead the list.
    """
    names = [each.name for each in (*INPUTS, TRAWL_SURVEY) if each.name in old.tables.keys() & new.tables]
    cells = pd.DataFrame(
        [cell for name in names for cell in _cells(name, old.tables[name], new.tables[name])], columns=COLUMNS
    ).astype({"size": float})
    kinds = (cells[cells.change == kind] for kind in (REVISED, NEW, REMOVED))
    return pd.concat([each.sort_values("size", ascending=False, kind="stable") for each in kinds])


def _cells(table: str, old: pd.DataFrame, new: pd.DataFrame) -> Iterator[tuple]:
    # A column that only one release writes is no change in the data.
    columns = [name for name in new if name in old and name not in KEYS]
    before, after = (
        dict(
            zip(
                each.reindex(columns=KEYS, fill_value="").itertuples(index=False),
                each[columns].to_dict("records"),
                strict=True,
            )
        )
        for each in (old, new)
    )
    for key in after | before:
        was, now = before.get(key, {}), after.get(key, {})
        change = REVISED if was and now else NEW if now else REMOVED
        # An absent row of catch and a row of 0 both reach the model as no catch.
        if table == CATCH.name and change != REVISED and (was or now)["catch_t"] == 0:
            continue
        for column in columns:
            one, other = was.get(column), now.get(column)
            if not _same(one, other):
                whole = (sum(was.values()), sum(now.values())) if table == AGES.name else (one, other)
                size = _size(one, other, whole) if change == REVISED else np.nan
                yield change, table, *key, column, one, other, size


def _same(one: Any, other: Any) -> bool:
    if pd.isna(one) or pd.isna(other):
        return pd.isna(one) and pd.isna(other)
    return one == other if isinstance(one, str) else abs(one - other) <= SAME * abs(one)


def _size(one: Any, other: Any, whole: tuple[Any, Any]) -> float:
    if pd.isna(one) or pd.isna(other):
        return np.nan
    return np.inf if isinstance(one, str) or not min(whole) else abs(other - one) / min(whole)


class ChangedSetting(NamedTuple):
    """A setting that differs, with its two values as text."""

    key: str
    old: str
    new: str


def setting_changes(old: StoredRun, new: StoredRun) -> list[ChangedSetting]:
    """Return the settings that differ, each under its dotted key.

    A section that only one run records, such as `spawn` where one run has no survey, is one row.
    """
    found = []
    for section in dict.fromkeys([*FIRST_SECTIONS, *new.settings, *old.settings]):
        recorded = [section in run.settings for run in (old, new)]
        if all(recorded):
            was, now = (dict(_flat(section, run.settings[section])) for run in (old, new))
            changed = (key for key in now | was if was.get(key) != now.get(key))
            found += [ChangedSetting(key, _shown(was.get(key)), _shown(now.get(key))) for key in changed]
        elif any(recorded):
            found.append(ChangedSetting(section, *("recorded" if each else UNRECORDED for each in recorded)))
    # A rule that only one run has brings several keys, which would hide the few that matter more.
    return sorted(found, key=lambda each: ".rules." in each.key and UNSET in (each.old, each.new))


def _flat(key: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, Mapping):
        for name, each in value.items():
            yield from _flat(f"{key}.{name}", each)
    else:
        yield key, value


def _shown(value: Any) -> str:
    return (
        UNSET if value is None else value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    )


def file_changes(old: StoredRun, new: StoredRun) -> dict[str, str]:
    """Return what became of each input file, by path. One that was only moved or renamed is left out."""
    was, now = old.files, new.files
    return {
        path: "changed" if path in was and path in now else "new run only" if path in now else "old run only"
        for path in sorted(now | was)
        if (
            was[path] != now[path]
            if path in was and path in now
            else not _in_both((now | was)[path], was, now)
        )
    }


def _in_both(digest: str, *hashes: dict[str, str]) -> bool:
    return all(digest in each.values() for each in hashes)


def code_change(old: StoredRun, new: StoredRun) -> str:
    """Say whether the two runs were made by the same version of herring, and by the same code."""
    runs = {"old": old, "new": new}
    was, now = (run.provenance[ADVICE.name].package_version for run in (old, new))
    made = f"Both runs are from herring {was}." if was == now else f"herring went from {was} to {now}."
    hashes = {
        step: [run.provenance[name].settings.get(CODE) for run in runs.values()]
        for name, step in STEPS.items()
    }
    unhashed = [name for place, name in enumerate(runs) if not all(each[place] for each in hashes.values())]
    if unhashed:
        who = "Neither run records a" if len(unhashed) == 2 else f"The {unhashed[0]} run records no"
        return f"{made} {who} hash of its code, so the code may differ."
    if changed := [step for step, (one, other) in hashes.items() if one != other]:
        return f"{made} The code differs for {text.listed(changed)}, which may itself move the results."
    return f"{made} The code that leads to the advice is the same."
