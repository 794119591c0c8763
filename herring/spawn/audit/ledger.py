"""List every record that a method drops, doubles or counts as zero, with the tonnes at stake.

Faults are mended one kind after another, and the spawns touched are computed again after each. So the
stakes of the mended faults add up to the corrected index less the unmended one, even where faults interact.
The script refuses a surface record with zero layers, so its stake is measured from the equation's intercept.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import groupby

import numpy as np
import pandas as pd

from herring.spawn.audit.absences import find_absences
from herring.spawn.audit.covers import as_percentages
from herring.spawn.audit.faults import MENDED, REPORTED, Fault, faults_of
from herring.spawn.audit.gaps import find_gaps
from herring.spawn.groups import Floats, Mask, among, group_sum, left_join, take, zero_if_missing
from herring.spawn.index.calculation import Calculation
from herring.spawn.index.mends import Mend, kelp_without_mature_plants, mend_in_steps
from herring.spawn.index.parts import Parts, compute_parts
from herring.spawn.index.records import LOOKUP_KEYS, first_records
from herring.spawn.index.scope import LOCATION_COLUMNS, Scope, find_scope, place
from herring.spawn.index.totals import times_in_year
from herring.spawn.parameters import Options
from herring.spawn.survey.database import Survey, side_by_side
from herring.spawn.tables import AUDIT, plain_frame

HEADINGS = {
    "script": "Kept as in SpawnIndex.R; the corrected method mends them",
    "package": "Kept as in DFO's package; the corrected method mends them",
    "corrected": "Mended",
}
MAY_BE_MISSING = ("year", "location_code", "spawn_number", "transect_number", "station_number")


class _Ledger:
    """Keeps an entry for each spawn in each region that counts it, with its tonnes before any mend."""

    def __init__(self, survey: Survey, scope: Scope, parts: Parts, options: Options) -> None:
        self.spawn_ids, self.options = len(survey.spawns), options
        units = scope.units.dropna(subset="region").drop_duplicates(["sar", "spawn"])
        self.entries = units[["spawn", "region"]]
        self.keys = pd.Index(units["sar"] * self.spawn_ids + units["spawn"])
        self.unmended_t = self._tonnes(survey, scope, parts, versions=1)[0]

    def _tonnes(self, survey: Survey, scope: Scope, parts: Parts, versions: int) -> Floats:
        ids = scope.units["spawn"].to_numpy()
        version, spawn = np.divmod(ids, self.spawn_ids)
        entry = self.keys.get_indexer(scope.units["sar"].to_numpy() * self.spawn_ids + spawn)
        size = len(self.keys)
        total_t = parts.total_t(len(entry)) * times_in_year(survey, self.options)[ids]
        tonnes = group_sum((version * size + entry)[entry >= 0], total_t[entry >= 0], versions * size)
        return tonnes.reshape(versions, size)

    def tonnes_in(self, versions: list[Survey]) -> Iterator[Floats]:
        """Yield the tonnes of every entry in each of several small versions of the survey.

        A calculation on a few spawns is nearly all overhead, so versions are computed together where they
        have the same lookup tables.
        """
        for _, alike in groupby(versions, lambda version: [id(version[table]) for table in LOOKUP_KEYS]):
            batch = list(alike)
            together = side_by_side(batch, self.spawn_ids)
            scope = find_scope(together, self.options)
            yield from self._tonnes(together, scope, compute_parts(together, scope, self.options), len(batch))

    def has(self, found: pd.DataFrame) -> Mask:
        """Mark the entries for the spawns that these records belong to."""
        return among(self.entries["spawn"], found["spawn"])

    def enter(self, found: pd.DataFrame, fault: str, stake_t: Floats | None = None) -> pd.DataFrame:
        """Return the audit's rows for the records in scope. A spawn's records share its stake equally."""
        record, entry = left_join(found["spawn"].to_numpy(), self.entries["spawn"].to_numpy())
        record, entry = record[entry >= 0], entry[entry >= 0]
        return found.take(record).assign(
            entry=entry,
            region=self.entries["region"].array[entry],
            fault=fault,
            tonnes_at_stake=np.nan if stake_t is None else stake_t[entry] / np.bincount(entry)[entry],
            spawn_t=self.unmended_t[entry],
        )


def audit(survey: Survey, index: Calculation) -> pd.DataFrame:
    """List the faulty records of `survey` as it was read, with what the method of `index` does to each.

    The corrected method has mended its faults, so its audit is that of the script method.
    """
    if index.options.switches.mends_faults:
        options = replace(index.options, method="script")
        scope = find_scope(survey, options)
        parts = compute_parts(survey, scope, options)
    else:
        survey, options, scope, parts = index.survey, index.options, index.scope, index.parts
    ledger = _Ledger(survey, scope, parts, options)

    steps, mended = [], survey
    for fault, records, mended in mend_in_steps(survey, options):
        if len(records) and ledger.has(records).any():
            steps.append(Mend(fault, records, mended.only(records["spawn"])))
    steps += as_percentages(mended, scope)
    steps += _as_if_counted(mended, ledger)

    found, current_t = [], zero_if_missing(ledger.unmended_t)
    for step, after_t in zip(steps, ledger.tonnes_in([step.after for step in steps]), strict=True):
        stake_t = (zero_if_missing(after_t) if step.fault in MENDED else after_t) - current_t
        found.append(ledger.enter(step.records, step.fault, stake_t))
        current_t = np.where(ledger.has(step.records), zero_if_missing(after_t), current_t)

    listed, spawns = mended["tSSAllspawn"]["spawn"], ledger.entries["spawn"]
    found.append(ledger.enter(first_records(survey, spawns[~among(spawns, listed)]), "no_spawn_row"))
    barren = kelp_without_mature_plants(mended)
    barren = barren[among(barren["spawn"], listed[mended.counted()])]
    found.append(ledger.enter(barren, "no_mature_plants", np.zeros(len(current_t))))
    for fault, records in find_gaps(survey, scope, parts, options).items():
        explained = among(records["spawn"], barren["spawn"]) & (fault == "macrocystis_index_missing")
        found.append(ledger.enter(records[~explained], fault))
    absent = find_absences(survey, listed[mended.counted()], scope, parts)
    for _, records in absent.groupby("table"):
        stake_t = group_sum(records["spawn"].to_numpy(), records["stake_t"], ledger.spawn_ids)
        found.append(ledger.enter(records, "records_missing", stake_t[spawns.to_numpy()]))
    return _table(survey, [*found, _unplaced(mended, options)], faults_of(options))


def _as_if_counted(survey: Survey, ledger: _Ledger) -> list[Mend]:
    """Count the spawns that rule 2 leaves out, only so that the audit can see what they would give."""
    listed = survey["tSSAllspawn"]
    refused = listed["spawn"][~survey.counted() & among(listed["spawn"], ledger.entries["spawn"])]
    if refused.empty:
        return []
    some = survey.only(refused)
    counted = some.with_tables(tSSAllspawn=some["tSSAllspawn"].assign(Method="Dive"))
    return [Mend("method_not_counted", first_records(some, refused), counted)]


def _unplaced(survey: Survey, options: Options) -> pd.DataFrame:
    """List the spawns that rule 1 puts in no region or year. Their stake is what they would give."""
    sections = survey["Sections"].rename(columns={"SAR": "sar", "Section": "section"})
    places = survey["Location"].rename(columns=LOCATION_COLUMNS).merge(sections, on="section", how="left")
    spawns = survey.spawns[survey.spawns["year"].between(*options.years) | survey.spawns["year"].isna()]
    rows = spawns.merge(places.assign(listed=1.0), on="location_code", how="left")
    whole_coast = options.switches.whole_coast
    causes = {
        "year_missing": rows["year"].isna(),
        "location_not_listed": rows["listed"].isna(),
        "outside_regions": ~(
            rows["sar"].isin(options.region_codes.values()) if whole_coast else rows["sar"] > 0
        ),
        "stat_area_missing": rows["stat_area"].isna() & (not whole_coast),
    }
    cause = np.select(list(causes.values()), np.arange(len(causes)), -1)
    if options.regions is not None:
        # Johnstone Strait and Area 10, when asked for, take in sections that are otherwise in no region.
        cause[among(rows["spawn"], find_scope(survey, options).units["spawn"])] = -1
    rows = rows[cause >= 0].assign(fault=np.array(list(causes))[cause[cause >= 0]], region=None, home=None)
    if rows.empty:
        return rows
    some = survey.only(rows["spawn"])
    found = first_records(some, rows["spawn"]).merge(rows[["spawn", "fault"]], on="spawn")
    scope = place(some.spawns, rows.assign(home_sar=rows["sar"]).drop_duplicates("location_code"))
    total_t = compute_parts(some, scope, options).total_t(len(scope.units))
    unit = pd.Index(scope.units["spawn"]).get_indexer(found["spawn"])
    return found.assign(tonnes_at_stake=take(total_t, unit))


def _table(survey: Survey, found: list[pd.DataFrame], known: Mapping[str, Fault]) -> pd.DataFrame:
    rows = pd.concat([each for each in found if len(each)] or found[:1], ignore_index=True)
    faults = pd.DataFrame(known.values()).assign(fault=list(known), mended=[name in MENDED for name in known])
    rows = rows.astype({"fault": "str"}).merge(survey.spawns, on="spawn").merge(faults, on="fault")
    rows["table"] = rows["table"].map(survey.layout.names).fillna(rows["table"])
    # Entries are in order of region and spawn; spawns that have none come last.
    rows = rows.sort_values(["entry", "spawn"] if "entry" in rows else ["spawn"], kind="stable")
    return plain_frame(AUDIT, rows.filter(list(AUDIT.columns)), MAY_BE_MISSING)


def audit_lines(table: pd.DataFrame, method: str) -> list[str]:
    """Summarise the audit as lines of text, with the records, spawns and tonnes at stake for each fault."""
    if table.empty:
        return ["Audit: no record is dropped, doubled or zeroed"]
    lines = [f"{'Audit':<32}rule  effect     records  spawns  tonnes at stake"]
    for heading, faults in (
        (HEADINGS[method], MENDED),
        ("Not mended by any method", REPORTED),
    ):
        if table["fault"].isin(faults).any():
            lines.append(f"  {heading}:")
        for name in faults:
            if len(records := table[table["fault"] == name]):
                spawns = records.drop_duplicates(["year", "location_code", "spawn_number"])
                stake_t = records["tonnes_at_stake"].sum(min_count=1)
                tonnes = "unknown" if pd.isna(stake_t) else f"{stake_t:+,.1f}"
                counts = f"{len(records):>8,}{len(spawns):>8,}{tonnes:>17}"
                rule, effect = records.iloc[0][["rule", "effect"]]
                lines.append(f"    {name:<28}{rule:>4}  {effect:<10}{counts}")
    return lines
