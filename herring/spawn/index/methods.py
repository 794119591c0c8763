"""Edit a survey's records as a method sees them, before the arithmetic that all methods share."""

from herring.spawn.index.mends import mend, respell_methods
from herring.spawn.parameters import Options
from herring.spawn.survey.database import Survey, with_standard_coefficients
from herring.spawn.survey.layouts import RECORDED_WIDTH

MEDIAN_WIDTH_TABLES = ("RegionStd", "SectionStd", "PoolStd")


def as_method_sees(survey: Survey, options: Options) -> Survey:
    """Return the survey with the chosen width column in place, and the method's own edits made."""
    switches, lines = options.switches, survey["tSSVegTrans"]
    if options.width_column == RECORDED_WIDTH and RECORDED_WIDTH in lines:
        survey = survey.with_tables(tSSVegTrans=lines.assign(Width=lines[RECORDED_WIDTH]))
    if switches.ignores_letter_case:
        survey = respell_methods(survey, options, trim=False)[1]
    if switches.has_own_coefficients:
        survey = with_standard_coefficients(survey)
        survey = survey.with_tables(Intensity=survey["Intensity"].query("Intensity > 0"))
    if switches.merges_identical_widths:
        survey = survey.with_tables(**{name: survey[name].drop_duplicates() for name in MEDIAN_WIDTH_TABLES})
    return mend(survey, options) if switches.mends_faults else survey
