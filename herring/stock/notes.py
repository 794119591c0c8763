"""Word the remarks on data that can be read. Data that cannot be read give a Problem."""

from herring.states import Kind, Severity


class Note(Kind):
    """The remarks on what was left out of the data, or on how a doubtful entry was read."""

    DAT_FILES_UNREAD = (
        "dat_files_unread",
        Severity.NOTE,
        "{folder} has tables, so its .dat files are not read",
    )
    DAT_PARTS_UNUSED = (
        "dat_parts_unused",
        Severity.NOTE,
        "from .dat files only catch, index, ages and weights are used; not the allocations, growth, "
        "maturity, natural mortality, survey weights and timing, effective sample sizes "
        "or annual mean weights",
    )
    AFTER_END_MARK = (
        "after_end_mark",
        Severity.NOTE,
        "{file}: what follows the end mark on row {row} is not used",
    )
    LENGTH_SAMPLES = (
        "length_samples",
        Severity.NOTE,
        "{file}: {count} samples of length, not age, are not used",
    )
    SURVEY_AGES = (
        "survey_ages",
        Severity.NOTE,
        "{region}: age samples from the survey gears are not used: {years:ranges}",
    )
    LATE_SURFACE_SURVEY = (
        "late_surface_survey",
        Severity.NOTE,
        "{region}: surface surveys after the first dive survey are fitted as dive surveys: {years:ranges}",
    )
    OUTSIDE_FILE_YEARS = (
        "outside_file_years",
        Severity.NOTE,
        "{region}: weights outside the file's years ({span}) are not used: {years:ranges}",
    )
    AGE_0 = ("age_0", Severity.NOTE, "{file}: age_0 is not used, as the model starts at age 1+")
    NO_FISH_AGED = (
        "no_fish_aged",
        Severity.NOTE,
        "{region}: age rows with no fish count as no sample: {years:ranges}",
    )
    NO_CATCH = (
        "no_catch",
        Severity.WARNING,
        "{region} has no rows in the catch table for {years:ranges}, so it is fitted as a stock that was "
        "never fished, which distorts its biomass if it was. Enter the catch, or else a catch of 0.",
    )
    BLANK_INDEX = (
        "blank_index",
        Severity.NOTE,
        "{region}: years with a blank index count as not surveyed: {years:ranges}",
    )
    SPAWNS_OUTSIDE = (
        "spawns_outside",
        Severity.NOTE,
        "{file}: {spawns} with no region ({tonnes:,.0f} t) left out of the index",
    )
    SPAWNS_UNMEASURED = (
        "spawns_unmeasured",
        Severity.NOTE,
        "{file}: {spawns} with no index left out of the totals",
    )
    YEAR_UNMEASURED = (
        "year_unmeasured",
        Severity.NOTE,
        "{region}: years with no measured spawn count as not surveyed: {years:ranges}",
    )
    ZERO_SPAWN = (
        "zero_spawn",
        Severity.NOTE,
        "{region}: years whose spawn totals zero, which has no logarithm, count as not surveyed: "
        "{years:ranges}",
    )
    OUTSIDE_WEIGHT_YEARS = (
        "outside_weight_years",
        Severity.NOTE,
        "{region}: {table} rows outside the weight table's years ({span}) are not fitted: {years:ranges}",
    )
    NO_WEIGHTS = (
        "no_weights",
        Severity.NOTE,
        "{region} has {tables} rows but no weights, so the model is not fitted to it{hint}",
    )
    RESPELLED = ("respelled", Severity.NOTE, "{region}: {table} rows for {name} are read as this region's")
