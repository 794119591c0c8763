"""Every record that SpawnIndex.R drops, doubles or zeroes, and the tonnes at stake.

Faults are mended one kind after another, and the spawns touched are computed again after each. So the
stakes of the mended faults add up to the corrected index less the script's, even where faults interact.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from herring.spawn.faults import FAULTS, MENDED
from herring.spawn.gaps import find_gaps
from herring.spawn.groups import Floats, Ids, among, group_ids, group_sum, take, zero_if_missing
from herring.spawn.index import Index
from herring.spawn.mends import kelp_without_mature_plants, mend_in_steps
from herring.spawn.parameters import Options
from herring.spawn.parts import Parts, compute_parts
from herring.spawn.records import first_records
from herring.spawn.scope import LOCATION_COLUMNS, Scope, find_scope, place
from herring.spawn.survey import Survey

TYPES = {
    "region": "str",
    **dict.fromkeys(("year", "location_code", "spawn_number", "transect_number", "station_number"), "Int64"),
    "table": "str",
    "row": "int64",
    "fault": "str",
    "rule": "int64",
    "effect": "str",
    "mended": "bool",
    "tonnes_at_stake": "float64",
    "spawn_t": "float64",
    "description": "str",
}


class _Ledger:
    """The spawns in scope, once for each region that counts them, and their tonnes as mending goes on."""

    def __init__(self, survey: Survey, scope: Scope, parts: Parts) -> None:
        self.spawn_ids = len(survey.spawns)
        units = scope.units.drop_duplicates(["sar", "spawn"])
        self.entries = units[["spawn", "region"]].assign(entry=np.arange(len(units)))
        self.keys = pd.Index(self._keys(units))
        self.script_t = self.tonnes(scope, parts)

    def _keys(self, units: pd.DataFrame) -> Floats:
        return units["sar"].to_numpy() * self.spawn_ids + units["spawn"].to_numpy()

    def tonnes(self, scope: Scope, parts: Parts) -> Floats:
        entry = self.keys.get_indexer(self._keys(scope.units))
        return group_sum(entry, parts.total_t(len(scope.units)), len(self.keys))

    def tonnes_of(self, survey: Survey, spawns: pd.Series, options: Options) -> Floats:
        some = survey.only(spawns)
        scope = find_scope(some, options)
        return self.tonnes(scope, compute_parts(some, scope, options))

    def enter(self, found: pd.DataFrame, fault: str, stake_t: Floats | None = None) -> pd.DataFrame:
        """The records in scope, each with an equal share of its spawn's stake."""
        rows = found.merge(self.entries, on="spawn")
        entry: Ids = rows["entry"].to_numpy()
        share_t = np.nan if stake_t is None else stake_t[entry] / np.bincount(entry)[entry]
        return rows.assign(fault=fault, tonnes_at_stake=share_t, spawn_t=self.script_t[entry])


def audit(survey: Survey, index: Index) -> pd.DataFrame:
    """The audit of `survey` as it was read. It is the same whichever method `index` used."""
    options = replace(index.options, method="script")
    if index.options.method == "script":
        scope, parts = index.scope, index.parts
    else:
        scope = find_scope(survey, options)
        parts = compute_parts(survey, scope, options)
    ledger = _Ledger(survey, scope, parts)

    found, mended, current_t = [], survey, zero_if_missing(ledger.script_t)
    for fault, records, mended in mend_in_steps(survey, options):
        touched = among(ledger.entries["spawn"], records["spawn"])
        if touched.any():
            after_t = zero_if_missing(ledger.tonnes_of(mended, records["spawn"], options))
            found.append(ledger.enter(records, fault, after_t - current_t))
            current_t = np.where(touched, after_t, current_t)

    barren = kelp_without_mature_plants(mended)
    barren = barren[among(barren["spawn"], mended["tSSAllspawn"]["spawn"][mended.counted()])]
    found.append(ledger.enter(barren, "no_mature_plants", np.zeros(len(current_t))))
    for fault, records in find_gaps(survey, scope, parts, options).items():
        explained = among(records["spawn"], barren["spawn"]) & (fault == "macrocystis_index_missing")
        found.append(ledger.enter(records[~explained], fault))
    return _table(survey, [*found, *_uncounted(mended, ledger, options), _unplaced(mended, options)])


def _uncounted(survey: Survey, ledger: _Ledger, options: Options) -> list[pd.DataFrame]:
    """Spawns that rule 2 leaves out. At stake is what they would give if it did not."""
    listed, spawns = survey["tSSAllspawn"], ledger.entries["spawn"]
    found = [ledger.enter(first_records(survey, spawns[~among(spawns, listed["spawn"])]), "no_spawn_row")]
    refused = listed["spawn"][~survey.counted() & among(listed["spawn"], spawns)]
    if len(refused):
        stake_t = ledger.tonnes_of(
            survey.with_tables(tSSAllspawn=listed.assign(Method="Dive")), refused, options
        )
        found.append(ledger.enter(first_records(survey, refused), "method_not_counted", stake_t))
    return found


def _unplaced(survey: Survey, options: Options) -> pd.DataFrame:
    """Spawns that rule 1 puts in no region or year. At stake is what they would give if it did."""
    sections = survey["Sections"].rename(columns={"SAR": "sar", "Section": "section"})
    places = survey["Location"].rename(columns=LOCATION_COLUMNS).merge(sections, on="section", how="left")
    spawns = survey.spawns[survey.spawns["year"].between(*options.years) | survey.spawns["year"].isna()]
    rows = spawns.merge(places.assign(listed=1.0), on="location_code", how="left")
    causes = {
        "year_missing": rows["year"].isna(),
        "location_not_listed": rows["listed"].isna(),
        "outside_regions": ~(rows["sar"] > 0),
        "stat_area_missing": rows["stat_area"].isna(),
    }
    cause = np.select(list(causes.values()), np.arange(len(causes)), -1)
    if options.regions is not None:
        # Johnstone Strait, when it is asked for, takes in sections that are otherwise in no region.
        cause[among(rows["spawn"], find_scope(survey, options).units["spawn"])] = -1
    rows = rows[cause >= 0].assign(fault=np.array(list(causes))[cause[cause >= 0]], region=None)
    found = first_records(survey, rows["spawn"]).merge(rows[["spawn", "fault"]], on="spawn")
    if found.empty:
        return found
    some = survey.only(rows["spawn"])
    scope = place(some.spawns, rows.drop_duplicates("location_code"))
    total_t = compute_parts(some, scope, options).total_t(len(scope.units))
    unit = pd.Index(scope.units["spawn"]).get_indexer(found["spawn"])
    return found.assign(tonnes_at_stake=take(total_t, unit))


def _table(survey: Survey, found: list[pd.DataFrame]) -> pd.DataFrame:
    rows = pd.concat([each for each in found if len(each)] or found[:1], ignore_index=True)
    faults = pd.DataFrame(FAULTS.values()).assign(fault=list(FAULTS), mended=[f in MENDED for f in FAULTS])
    rows = rows.astype({"fault": "str"}).merge(survey.spawns, on="spawn").merge(faults, on="fault")
    # Entries are in order of region and spawn; spawns that have none come last.
    rows = rows.sort_values(["entry", "spawn"] if "entry" in rows else "spawn", kind="stable")
    return rows.reindex(columns=list(TYPES)).astype(TYPES).reset_index(drop=True)


def audit_summary(table: pd.DataFrame) -> pd.DataFrame:
    """For each fault found: records, spawns and tonnes_at_stake, in the order of the documentation."""
    key = (table[name].to_numpy(float, na_value=np.nan) for name in ("year", "location_code", "spawn_number"))
    groups = table.assign(spawn=group_ids(*key)).groupby(["fault", "rule", "effect", "mended"])
    summary = groups.agg(records=("row", "size"), spawns=("spawn", "nunique"))
    summary["tonnes_at_stake"] = groups["tonnes_at_stake"].sum(min_count=1)
    return summary.reset_index().sort_values("fault", key=lambda names: names.map(list(FAULTS).index))
