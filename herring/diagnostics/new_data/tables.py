"""Define the result table of what the last year's data did to the harvest."""

from herring.config.plan import Config
from herring.tables import REGION, Table, integer, number, text

HARVEST_COLUMNS = {
    "survey": "harvest_without_survey_t",
    "ages": "harvest_without_ages_t",
    "weights": "harvest_at_previous_weights_t",
}
"""The column that holds the harvest when each new datum is taken away."""

NEW_SURVEY = Table(
    "new_data",
    "new_data_fits",
    "A row for each fitted stock with advice. It sets the last year's survey beside what the year before "
    "predicted, and gives the harvest from fitting again without each of that year's data.",
    REGION,
    integer(year="The last year of the data, whose values are the new ones"),
    number(
        survey_t="That year's spawn index; empty if there was no survey",
        predicted_survey_t="The index that the fit of the year before predicts, given only the new catch",
        predicted_survey_cv="The sd of the logarithm of that prediction, with the survey's own error",
        survey_ratio="The survey divided by that prediction",
    ),
    text(remarks="Why a value is empty, such as that there was no survey or that a fit did not converge"),
)
NEW_DATA = NEW_SURVEY.amended(
    "new_data",
    number(
        harvest_t="The advised harvest, from all the data",
        harvest_without_survey_t="The harvest if that year's survey is left out",
        harvest_without_ages_t="The harvest if that year's age samples are left out",
        harvest_at_previous_weights_t="The harvest if that year's weights are those of the year before",
    ),
    text(
        largest_effect="The datum that moves the harvest most, and so the first to proofread: `survey`, "
        "`ages` or `weights`; empty if none moves it by a tonne"
    ),
    before="remarks",
)


def refitted_scenarios(config: Config) -> list[str]:
    """Return the scenario that sets the advice, and the balanced one if a rule needs unfished biomass."""
    rules = filter(None, map(config.rule_of, config.managed_regions))
    balanced = config.balanced[:1] if any(rule.in_shares for rule in rules) else []
    return list(dict.fromkeys([config.advice.scenario, *balanced]))


def refits_path(config: Config) -> str:
    """Return the file that holds the fits without each new datum."""
    return f"{config.folder}/parts/new_data_fits.parquet"
