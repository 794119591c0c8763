"""Find the faults that make input unusable. It collects them all, unless a limit is passed."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from herring.config.regions import region_order
from herring.errors import Problem
from herring.files import limits
from herring.files.columns import shown, suggestion
from herring.files.scales import Scaled
from herring.stock.data import FEWEST_YEARS, FISHERIES
from herring.stock.layouts import AGES, KEYS, MOST_REGIONS, MOST_YEARS, NAMES, Findings
from herring.stock.notes import Note
from herring.stock.suspects.ages import PERCENT_ROUNDING
from herring.stock.suspects.gaps import check_later_rows
from herring.stock.suspects.search import check_unfitted, find_suspects
from herring.stock.suspects.slips import nearest_power
from herring.stock.suspects.weights import unlike_herring
from herring.text import count_of, fold, year_ranges

Frames = dict[str, pd.DataFrame]

FISHERY_NAMES = {
    **{name: name for name in FISHERIES},
    **{"hiver": "winter", "roeseine": "seine", "senne": "seine"},
    **{"roegillnet": "gillnet", "filetmaillant": "gillnet"},
}
LARGEST_VALUE = 1e9
"""No number of tonnes, millions of fish or fish aged may be larger. The largest real one is about 1e5."""
LIGHTEST_G, HEAVIEST_G = 1, 5_000
"""The range of weights accepted. Real ones are 25 to 280 g, so only a slip of a thousand is refused."""
MEAN_WEIGHT_FACTOR = 2
"""A catch's tonnes over its numbers must be within this factor of the weight that the other tables imply."""
MISMATCHES = {
    3: "; is catch_t in kilograms?",
    -3: "; is catch_t in thousands of tonnes, or catch_millions in thousands of fish?",
    -6: "; is catch_millions in fish, not millions?",
    **dict.fromkeys((-2, -1, 1, 2), "; is a decimal point misplaced in one of them?"),
}
"""Guesses at why a catch's tonnes and numbers disagree, by the power of ten that a fish is too heavy."""
SMALL_SAMPLE = 30
FEWEST_PERCENT_ROWS = 5


def check_rows(frames: Frames, findings: Findings) -> Frames:
    """Check every row of every region, and return the rows that have a sound key, each key once."""
    _check_limits(frames)
    sound = {}
    for table, frame in frames.items():
        if "fishery" in frame:
            frame = _with_known_fisheries(frame, findings)
        check_amounts(frame, NAMES[table][len(KEYS[table]) :], findings)
        frame = ROW_CHECKS[table](frame, findings)
        sound[table] = without_repeats(frame.dropna(subset=KEYS[table]), KEYS[table], findings)
    if "catch" in sound:
        _check_tonnes_against_numbers(sound, findings)
    return sound


def _check_limits(frames: Frames) -> None:
    """Raise at once if there are too many regions or years, as the other checks take time for each."""
    for frame in frames.values():
        years = frame.groupby("region")["year"].nunique()
        if len(years):
            file = frame["file"][frame["region"] == years.idxmax()].iloc[0]
            limits.check_count(len(years), MOST_REGIONS, "regions", file)
            limits.check_count(years.max(), MOST_YEARS, "years", file)


def check_amounts(frame: pd.DataFrame, columns: Sequence[str], findings: Findings) -> None:
    """Add a problem for each negative or impossibly large value in these columns."""
    for column in columns:
        findings.flag(frame[frame[column] < 0], column, f"{{{column}:g}} is negative")
        findings.flag(frame[frame[column] > LARGEST_VALUE], column, f"{{{column}:g}} is impossibly large")


def without_repeats(frame: pd.DataFrame, key: list[str], findings: Findings) -> pd.DataFrame:
    """Add a problem for each row whose key repeats an earlier one, and return the other rows."""
    repeated = frame.duplicated(key)
    if repeated.any():
        repeats = frame.assign(first=frame.groupby(key)["row"].transform("first"))[repeated]
        values = ", ".join(f"{{{name}:.0f}}" if frame[name].dtype == float else f"{{{name}}}" for name in key)
        findings.flag(repeats, ", ".join(key), f"duplicate of row {{first}}: {values} appears twice")
    return frame[~repeated]


def _with_known_fisheries(frame: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    known = {name: FISHERY_NAMES.get(fold(name)) for name in frame["fishery"].dropna().unique()}
    fisheries = frame["fishery"].map(known)
    unknown = frame[fisheries.isna() & frame["fishery"].notna()]
    cause = "{name} is not a fishery; use winter, seine or gillnet"
    findings.flag(unknown.assign(name=unknown["fishery"].map(shown)), "fishery", cause)
    return frame.assign(fishery=fisheries)


def _blank(frame: pd.DataFrame, column: str, findings: Findings) -> pd.Series:
    """Mark the cells that were left blank, and not those that are missing because they could not be read."""
    blank = frame[column].isna()
    if blank.any():
        unread = {(problem.file, problem.row) for problem in findings.problems if problem.column == column}
        cut_short = {file for file, row in unread if row is None}
        places = zip(frame["file"], frame["row"], strict=True)
        blank &= np.array([place not in unread and place[0] not in cut_short for place in places])
    return blank


def _check_catch(catch: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    blank, counted = _blank(catch, "catch_t", findings), catch["catch_millions"] > 0
    findings.flag(
        catch[blank & counted], "catch_t", "is blank, but catch_millions is given; tonnes are needed too"
    )
    findings.flag(
        catch[blank & ~counted], "catch_t", "is blank; write 0 or delete the row if there was no catch"
    )
    findings.flag(
        catch[(catch["catch_t"] == 0) & counted],
        "catch_t",
        "0 tonnes disagrees with catch_millions of {catch_millions:g}",
    )
    findings.flag(
        catch[(catch["catch_t"] > 0) & (catch["catch_millions"] == 0)],
        "catch_millions",
        "0 disagrees with catch_t of {catch_t:g}; leave it blank if the number of fish is not known",
    )
    return catch


def _check_ages(ages: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    blank = pd.DataFrame({age: _blank(ages, age, findings) for age in AGES})
    no_sample = blank.all(axis=1) | (ages[AGES] == 0).all(axis=1)
    findings.note_years(ages[no_sample], Note.NO_FISH_AGED, "ages")
    for age in AGES:
        findings.flag(ages[blank[age] & ~no_sample], age, "is blank; write 0 if no fish had this age")

    ages = ages[~no_sample]
    total = ages[AGES].sum(axis=1, skipna=False)
    fractions = (ages[AGES] % 1 > 0).any(axis=1) & (ages[AGES] >= 0).all(axis=1)
    columns, advice = f"{AGES[0]} to {AGES[-1]}", "give numbers of fish aged, which set each sample's weight"
    findings.flag(
        ages.assign(total=total)[fractions & (total < 1.05)],
        columns,
        f"the ages sum to {{total:.3g}}, so they look like proportions; {advice}",
        listed=1,
    )
    # One sample of 100 fish is ordinary, and a region of them is possible. With fractions, it is not.
    for _, own in ages.groupby("region"):
        hundreds = ((total[own.index] - 100).abs() <= PERCENT_ROUNDING).all()
        if len(own) >= FEWEST_PERCENT_ROWS and hundreds and fractions[own.index].any():
            cause = "every row of {region} sums to about 100, so the ages look like proportions in percent"
            findings.flag(own, columns, f"{cause}; {advice}", listed=1)
    return ages


def _check_weights(weights: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    light = (weights[AGES] > 0) & (weights[AGES] < LIGHTEST_G)
    heavy = (weights[AGES] > HEAVIEST_G) & (weights[AGES] <= LARGEST_VALUE)
    for age in AGES:
        cause = "is blank; the weight table may have no gaps"
        findings.flag(weights[_blank(weights, age, findings)], age, cause)
        findings.flag(weights[weights[age] == 0], age, "a weight cannot be zero")
    for wrong, cause in (
        (light, "g is too light for a herring; the weights look like kilograms, and must be in grams"),
        (
            heavy,
            "g is too heavy for a herring; a table's weights are in grams, and a .dat file's in kilograms",
        ),
    ):
        for age in AGES:  # Each row once, at its first such cell.
            first_here = wrong[age] & (wrong.idxmax(axis=1) == age) if wrong[age].any() else wrong[age]
            findings.flag(weights[first_here], age, f"{{{age}:g}} {cause}", listed=1)
    return weights


def _check_index(index: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    findings.flag(
        index[index["spawn_index_t"] == 0],
        "spawn_index_t",
        "a zero index has no logarithm; delete the row if there was no survey",
    )
    blank = _blank(index, "spawn_index_t", findings)
    findings.note_years(index[blank], Note.BLANK_INDEX, "index")
    return index[~blank]


ROW_CHECKS = {"catch": _check_catch, "ages": _check_ages, "weights": _check_weights, "index": _check_index}


def _check_tonnes_against_numbers(frames: Frames, findings: Findings) -> None:
    """Check that a catch's tonnes over its millions of fish is the mean weight that its ages and weights
    give.
    """
    catch = frames["catch"]
    catch = catch[catch[["catch_t", "catch_millions"]].gt(0).all(axis=1)]
    if catch.empty:
        return
    weight_g, aged = (
        catch[KEYS[table]]
        .merge(frames[table].astype(catch[KEYS[table]].dtypes), how="left")[AGES]
        .to_numpy(float)
        for table in ("weights", "ages")
    )
    with np.errstate(all="ignore"):
        # A slip in the weights gets a message of its own, and is not laid on the catch.
        weighed = ((weight_g > 0) & ~unlike_herring(weight_g)).all(axis=1)
        sampled = weighed & (aged >= 0).all(axis=1) & (aged.sum(axis=1) >= SMALL_SAMPLE)
        mean_g = (aged * weight_g).sum(axis=1) / aged.sum(axis=1)
        low = np.select([sampled, weighed], [mean_g, weight_g.min(axis=1)], 10) / MEAN_WEIGHT_FACTOR
        high = np.select([sampled, weighed], [mean_g, weight_g.max(axis=1)], 500) * MEAN_WEIGHT_FACTOR
        tonnes, millions = catch["catch_t"], catch["catch_millions"]
        # Reports round to a tonne and to a thousand fish, which matters for the smallest catches.
        wrong = (tonnes + 0.5 < low * (millions - 0.0005)) | (tonnes - 0.5 > high * (millions + 0.0005))
        catch = catch.assign(grams=tonnes / millions, low=low, high=high)[wrong]
        ratios = catch["grams"] / np.sqrt(catch["low"] * catch["high"])
        findings.flag(
            catch.assign(guess=[MISMATCHES.get(nearest_power(ratio), "") for ratio in ratios]),
            "catch_millions",
            "{catch_millions:g} million fish disagrees with catch_t of {catch_t:g} tonnes: "
            "each fish would weigh {grams:.3g} g, where {low:.0f} to {high:.0f} g is plausible{guess}",
        )


def check_regions(frames: Frames, fitted: Sequence[str], source: str, findings: Findings) -> None:
    """Check that each region to be fitted is complete, and note what of it the model will not use."""
    by_region = {table: dict(list(frame.groupby("region"))) for table, frame in frames.items()}
    files = {table: findings.sources.get(table, source) for table in frames}
    weighed = sorted(by_region["weights"], key=region_order)
    if "weights" in findings.unread:
        return
    if not fitted and not weighed:
        findings.problems.append(
            Problem("the weight table has no rows, so there is no region to fit", files["weights"])
        )
    for region in fitted:
        if region in weighed:
            own = {table: by_region[table].get(region, frame[:0]) for table, frame in frames.items()}
            _check_region(region, own, files, findings)
        else:
            cause = (
                f"region {shown(region)} has no weights; regions that have: {', '.join(weighed) or 'none'}"
            )
            findings.problems.append(Problem(cause, files["weights"], column="region"))
    for region in sorted(set().union(*by_region.values()) - {*weighed, *fitted}, key=region_order):
        tables = " and ".join(table for table in frames if region in by_region[table])
        findings.states.append(
            Note.NO_WEIGHTS.state(region, tables=tables, hint=suggestion(region, weighed[:100]))
        )
    if not findings.problems:
        converted = {state.table for state in findings.states if state.kind is Scaled.UNIT}
        marked = {table: frame.assign(converted=table in converted) for table, frame in frames.items()}
        findings.states += find_suspects(marked, fitted) + check_unfitted(marked, fitted)


def _check_region(region: str, own: Frames, files: dict[str, str], findings: Findings) -> None:
    def problem(table: str, cause: str) -> None:
        if table not in findings.unread:
            file = own[table]["file"].iloc[0] if len(own[table]) else files[table]
            findings.problems.append(Problem(f"{region} {cause}", file))

    weights = own["weights"].sort_values("year")
    first, last = int(weights["year"].iloc[0]), int(weights["year"].iloc[-1])
    previous = weights["year"].shift()
    after_gap = weights.assign(previous=previous)[weights["year"] - previous > 1]
    gaps = [year_ranges(range(int(a) + 1, int(b))) for a, b in after_gap[["previous", "year"]].to_numpy()]
    cause = "a gap in the weight table: {region} has no row for {gap}, and needs one for every year"
    findings.flag(after_gap.assign(gap=gaps), "year", cause)
    if last - first + 1 < FEWEST_YEARS:
        problem("weights", f"has {count_of(len(weights), 'year')} of weights; the model needs {FEWEST_YEARS}")

    span = year_ranges(range(first, last + 1))
    inside = {}
    findings.states += check_later_rows(own, last)
    for table in ("catch", "ages", "index"):
        inside[table] = own[table][own[table]["year"].between(first, last)]
        earlier = own[table][own[table]["year"] < first]
        findings.note_years(earlier, Note.OUTSIDE_WEIGHT_YEARS, table, span=span)
    if inside["index"].empty:
        problem("index", f"has no spawn index in {span}, the years of its weights")
    if inside["ages"].empty:
        problem("ages", f"has no age sample in {span}, the years of its weights")
    if inside["catch"].empty and "catch" not in findings.unread:
        findings.states.append(Note.NO_CATCH.state(region, table="catch", years=range(first, last + 1)))
