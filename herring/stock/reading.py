"""Read an assessment's input, from tables or iSCAM files, as four checked tables."""

from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any, Literal, NamedTuple, Self

import numpy as np
import pandas as pd

from herring.config.regions import canonical_region, match_region, region_order
from herring.errors import InputError, Problem
from herring.files.columns import shown
from herring.files.paths import expand_home
from herring.files.tables import has_table, is_workbook
from herring.states import State, warnings_among
from herring.stock import validation
from herring.stock.closures import with_closures, with_zeros
from herring.stock.dat_files import Source, find_dat_files, read_dat_files
from herring.stock.data import FISHERIES, RegionData, too_short
from herring.stock.layouts import AGES, FRAME_NAME, KEYS, LAYOUTS, NAMES, NO_ROW, Findings, empty
from herring.stock.notes import Note
from herring.stock.numbering import load_table
from herring.stock.public_index import load_index
from herring.stock.stored import find_input, inputs_of, read_dat_files_in_run, warnings_of_run
from herring.stock.surveys import stated_dive_years
from herring.stock.validation import Frames
from herring.text import fold


class _Items(NamedTuple):
    catch: pd.DataFrame
    ages: pd.DataFrame
    weights: pd.DataFrame
    index: pd.DataFrame
    notes: tuple[str, ...] = ()
    """What the user should know, such as rows that the model will not use."""
    first_dive_years: Mapping[str, int] = {}
    """The first dive year of each region whose .dat file or `survey` column gives one."""
    files: tuple[Path, ...] = ()
    """The files that were read."""


class Tables(_Items):
    """An assessment's data, as `herring.stock.tables` defines them, sorted by region and year."""

    states: tuple[State, ...] = ()
    """The notes as typed values. They are no item of the tuple, as programs unpack it into seven."""
    checked: int | None = None
    """The `digest` of the data frames at the time when `states` were found, to show any later edit."""
    areas: pd.DataFrame = pd.DataFrame()
    """The index by statistical area and section. It is empty unless the index's file says where spawn was."""
    closures: pd.DataFrame | None = None
    """A catch of 0 for each fishery and year that an iSCAM file omits. `catch` holds only the file's rows."""

    @property
    def catch_with_closures(self) -> pd.DataFrame:
        """The catch table as a person should be given it, with a 0 wherever a fishery was closed."""
        return self.catch if self.closures is None else _tidy(with_zeros(self.catch, self.closures), "catch")

    @property
    def digest(self) -> int:
        """A hash of the four frames, which shows whether they have been edited since they were checked."""
        frames = (getattr(self, table).filter(names) for table, names in NAMES.items())
        return hash(tuple(int(pd.util.hash_pandas_object(frame).sum()) for frame in frames))

    @property
    def warnings(self) -> tuple[State, ...]:
        """The warnings among the states, the gravest first."""
        return warnings_among(self.states)

    def with_states(self, states: Iterable[State]) -> Self:
        """Replace the states in place, and return these tables."""
        self.states = tuple(states)
        return self

    def _replace(self, **changes: Any) -> Self:
        changed = super()._replace(**changes)
        vars(changed).update(vars(self))
        return changed


def read_assessment(
    source: Source,
    *,
    index: str | Path | pd.DataFrame | Literal[False] | None = None,
    regions: Iterable[str] | None = None,
    longest_peel: int | None = None,
    frame_name: str = FRAME_NAME,
) -> Tables:
    """Read and check an assessment's data, raising one InputError with every problem found.

    `source` is a folder or workbook of the four tables, an iSCAM .dat file, a folder of .dat files named
    for their regions, a mapping from region to .dat file, or a run's results folder.

    `index` replaces the source's own spawn index with a file or frame in any layout that `load_index` takes.
    With False there is none, which lets the other tables be checked before the index is computed.

    `regions` are those to be fitted, which must be complete; by default, all that have weights. Other regions
    are kept, and checked row by row. For a single .dat file, one region here is that file's name for it.
    With `longest_peel`, each of them must have enough years left after that peel.
    """
    if isinstance(source, Mapping):
        source = {region: expand_home(path) for region, path in source.items()}
    else:
        source = inputs_of(expand_home(source))
    names = [regions] if isinstance(regions, str) else regions
    wanted = None if names is None else [canonical_region(str(name)) for name in names]
    findings = Findings()
    dive_years: dict[str, int] = {}
    if (dat_files := find_dat_files(source, wanted, findings)) is not None:
        frames = read_dat_files(dat_files, dive_years, findings)
    elif not isinstance(source, Mapping):
        frames = _read_tables(Path(source), findings, with_index=index is None)
    if index is False:
        frames["index"] = empty("index")
        findings.unread.add("index")
    elif index is not None:
        own = frames["index"]
        frames["index"] = load_index(index, findings, frame_name, wanted or _weighed(frames))
        if findings.index_region:  # The other regions keep the index that came with their data.
            own = own if dat_files is not None else _own_index(Path(str(source)), frames, findings)
            others = own[own["region"].map(fold, na_action="ignore") != fold(findings.index_region)]
            frames["index"] = pd.concat([frames["index"], others], ignore_index=True)

    frames = validation.check_rows(_one_spelling(frames, findings), findings)
    if dat_files is not None or read_dat_files_in_run(Path(str(source))):
        frames["catch"] = with_closures(frames["catch"], frames["weights"])
    if index is not None and dat_files is None:
        dive_years |= _own_dive_years(Path(str(source)), frames, findings)
    dive_years |= stated_dive_years(frames, findings)
    weighed = _weighed(frames)
    fitted = weighed if wanted is None else list(dict.fromkeys(_among(name, weighed) for name in wanted))
    if dat_files is not None:  # A file that could not be read has been reported already.
        fitted = [region for region in fitted if region in weighed or region not in dat_files]
    if fitted or not findings.problems:
        place = ", ".join(map(str, source.values())) if isinstance(source, Mapping) else str(source)
        validation.check_regions(frames, fitted, place, findings)
    if longest_peel is not None:
        years = frames["weights"].groupby("region")["year"].nunique()
        shortfalls = (too_short(region, years[region], longest_peel) for region in fitted if region in years)
        findings.problems += [Problem(f"`peels`: {cause}", "config") for cause in shortfalls if cause]
    _raise_any(findings)
    if not isinstance(source, Mapping):
        findings.states += warnings_of_run(Path(source), findings.states, with_index=index is None)
    implied = frames["catch"]["row"] == NO_ROW
    closures, frames["catch"] = frames["catch"][implied], frames["catch"][~implied]
    findings.states = list(dict.fromkeys(findings.states))
    tables = Tables(
        **{table: _tidy(frames[table], table) for table in LAYOUTS},
        notes=tuple(state.text for state in findings.states),
        first_dive_years=dive_years,
        files=tuple(dict.fromkeys(findings.files)),
    )
    tables.checked, tables.areas = tables.digest, findings.areas
    tables.closures = _tidy(closures, "catch") if len(closures) else None
    return tables.with_states(findings.states)


def region_data(tables: Tables, region: str) -> RegionData:
    """Return one region's data as arrays, over the years of its weights."""
    present = list(tables.weights["region"].unique())
    name = _among(region, present)
    if name not in present:
        raise InputError(f"region {shown(region)} has no weights; regions that have: {', '.join(present)}")
    weights = tables.weights[tables.weights["region"] == name].sort_values("year")
    years = weights["year"].to_numpy(np.int64, copy=True)
    if (np.diff(years) != 1).any():
        raise InputError(f"the weight table has a gap or a repeat in the years of {name}")

    def by_fishery(frame: pd.DataFrame, columns: str | list[str], absent: float) -> np.ndarray:
        own = frame[frame["region"] == name].set_index(["fishery", "year"])[columns]
        values = own.reindex(pd.MultiIndex.from_product([FISHERIES, years]), fill_value=absent).to_numpy(
            float
        )
        return np.array(values.reshape(len(FISHERIES), len(years), *values.shape[1:]), order="C")

    catch_t = by_fishery(tables.catch, "catch_t", 0.0)
    index = tables.index[tables.index["region"] == name].set_index("year")["spawn_index_t"]
    return RegionData(
        region=name,
        years=years,
        weight_g=np.array(weights[AGES], dtype=float, order="C"),
        catch_t=catch_t,
        catch_millions=np.where(catch_t > 0, by_fishery(tables.catch, "catch_millions", np.nan), np.nan),
        fish_aged=by_fishery(tables.ages, AGES, 0.0),
        spawn_index_t=index.reindex(years).to_numpy(float, copy=True),
        first_dive_year=tables.first_dive_years.get(name),
    )


def respelled(tables: Tables, regions: Iterable[str]) -> Tables:
    """Return the same data with these regions spelled as given here, so that plain `==` finds them."""
    weighed = list(tables.weights["region"].unique())
    names: dict[str | None, str] = {_among(region, weighed): region for region in regions}
    renamed = tables._replace(
        **{table: getattr(tables, table).replace({"region": names}) for table in LAYOUTS},
        first_dive_years={names.get(name, name): year for name, year in tables.first_dive_years.items()},
    )
    if tables.closures is not None:
        renamed.closures = tables.closures.replace({"region": names})
    return renamed.with_states(
        each._replace(region=names.get(each.region, each.region)) for each in tables.states
    )


def _read_tables(folder: Path, findings: Findings, *, with_index: bool) -> Frames:
    if is_workbook(folder):
        has_table(folder, "weights")  # A damaged workbook raises here, once.
    frames = {table: empty(table) for table in LAYOUTS}
    for table in LAYOUTS:
        if table == "index" and not with_index:
            continue
        try:
            path = find_input(folder, table, LAYOUTS[table])
        except InputError as error:
            findings.problems += error.problems
            findings.unread.add(table)
        else:
            frames[table] = (
                load_index(path, findings, regions=_weighed(frames))
                if table == "index"
                else load_table(path, table, findings)
            )
    return frames


def _weighed(frames: Frames) -> list[str]:
    return list(frames["weights"]["region"].dropna().unique())


def _own_index(folder: Path, frames: Frames, findings: Findings) -> pd.DataFrame:
    """Read the folder's own index, if it has one and there is more than one region to need it."""
    if len(_weighed(frames)) < 2 or not has_table(folder, "index"):
        return empty("index")
    own = Findings(findings.problems, findings.states, findings.files)
    return load_index(find_input(folder, "index", LAYOUTS["index"]), own, regions=_weighed(frames))


def _own_dive_years(folder: Path, frames: Frames, findings: Findings) -> dict[str, int]:
    """Return the first dive years that the folder's own index states, even if it is otherwise unsound.

    Like those of a .dat file, they still hold when another index replaces that one.
    """
    ignored = Findings()
    try:
        own = load_index(find_input(folder, "index", LAYOUTS["index"]), ignored, regions=_weighed(frames))
    except InputError:
        return {}
    found = stated_dive_years(_one_spelling(frames | {"index": own}, ignored), findings)
    findings.files += ignored.files if found else []
    return found


def _among(name: str, weighed: Collection[str]) -> str:
    """Return the weight table's spelling of a region.

    That table may keep North Bay and North-Bay apart, so a match in all but letter case wins.
    """
    return match_region(name, [each for each in weighed if each.casefold() == name.casefold()] or weighed)


def _one_spelling(frames: Frames, findings: Findings) -> Frames:
    """Spell each region as the weight table does. One that it lacks keeps the letter case first met."""
    first: dict[str, str] = {}
    weighed: dict[str, list[str]] = {}
    spelling: dict[str | None, str] = {}
    for table in sorted(frames, key=lambda table: table != "weights"):
        for name in frames[table]["region"].dropna().unique():
            alike = weighed.setdefault(fold(name), [])
            if table == "weights" and name.casefold() not in first:
                alike.append(name)
            # A name that could be either of two regions is left for the note on rows without weights.
            matched = match_region(name, alike) if len(alike) == 1 else name
            spelling[name] = first.setdefault(name.casefold(), matched)
            if spelling[name].casefold() != name.casefold():
                findings.states.append(Note.RESPELLED.state(spelling[name], table=table, name=shown(name)))
    findings.states = [
        each._replace(region=spelling.get(each.region, each.region)) for each in findings.states
    ]
    return {table: frame.assign(region=frame["region"].map(spelling)) for table, frame in frames.items()}


def _raise_any(findings: Findings) -> None:
    if findings.problems:
        problems = dict.fromkeys(findings.problems)
        raise InputError(sorted(problems, key=_place))


def _place(problem: Problem) -> tuple[str, float]:
    """Order problems so that those of a whole file come first, and those that sum up a column come last."""
    return problem.file or "", problem.row or (np.inf if problem.column else 0)


def _tidy(frame: pd.DataFrame, table: str) -> pd.DataFrame:
    def rank(column: pd.Series) -> pd.Series:
        if column.name == "year":
            return column
        order = FISHERIES if column.name == "fishery" else sorted(column.unique(), key=region_order)
        return column.map({name: place for place, name in enumerate(order)})

    types = dict.fromkeys(NAMES[table], "float64") | dict.fromkeys(KEYS[table], "str") | {"year": "int64"}
    return frame[NAMES[table]].astype(types).sort_values(KEYS[table], key=rank).reset_index(drop=True)
