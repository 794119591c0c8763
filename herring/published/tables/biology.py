"""Defines the tables that set the biology beside what Ware (1997) and Tanasichuk (1999) printed."""

from herring.biology import tables as own
from herring.tables import REGION, Table, integer, number, text

STEP = "published"
SOURCE = text(source="`data` for rows from this run's inputs, or `printed` for rows from Tanasichuk's")
STOCK = text(
    stock="A region, `pooled` for `biology.pooled_regions` together, or `pooled as in the report` for "
    "Tanasichuk's regions and years"
)

PRODUCTIVITY = own.PRODUCTIVITY.amended(
    STEP, number(printed_unfished_biomass_t="Ware's (1997) figure for HG"), before="status"
)
PRODUCTION_AVERAGES = own.PRODUCTION_AVERAGES.amended(STEP, number(printed_average_t="Ware's mean for HG"))
RICKER = own.RICKER.amended(
    STEP,
    number(
        printed_n_year_classes="The year-classes in Ware's curve for HG",
        printed_a="Ware's a",
        printed_b_per_kt="Ware's b",
        printed_rmse_t="Ware's root mean square error",
        printed_max_recruitment_t="Recruitment at the peak of Ware's curve",
        printed_spawning_biomass_at_max_t="Spawning biomass at that peak",
    ),
)
PUBLISHED_PRODUCTIVITY = Table(
    "published_productivity",
    STEP,
    "Ware's (1997) results, worked again from Ware's inputs. It has rows if HG is run on the printed data.",
    REGION | text(quantity="What is worked out", case="The ages, or the Ricker curve, that it is for"),
    number(recomputed="By herring's arithmetic", printed="As Ware printed it"),
)

MORTALITY_REGRESSION = own.MORTALITY_REGRESSION.amended(
    STEP,
    STOCK,
    integer(
        printed_n_estimates="Tanasichuk's (1999) count of estimates",
        printed_n_negative="Those below zero",
        printed_n_used="Those in Tanasichuk's regression",
    ),
    number(
        printed_intercept="Its intercept, for SoG and WCVI pooled",
        printed_slope="Its slope",
        printed_adjusted_r_squared="Its adjusted R²",
    ),
)
MORTALITY_BY_AGE = own.MORTALITY_BY_AGE.amended(STEP, STOCK, number(printed="M on Tanasichuk's (1999) curve"))
SAMPLING_GAP = own.SAMPLING_GAP.amended(STEP, SOURCE)
PARTIAL_CORRELATIONS = own.PARTIAL_CORRELATIONS.amended(
    STEP, number(printed_partial_correlation="In Tanasichuk's (1999) Table 2")
)
SURPLUS_ENERGY = own.SURPLUS_ENERGY.amended(
    STEP,
    SOURCE,
    number(
        printed_surplus_energy_g="The surplus in Tanasichuk's (1999) Table 3",
        printed_prop_surplus_as_gonad="The gonad's share in that table",
    ),
)
SURVIVAL = own.SURVIVAL.amended(
    STEP,
    number(
        survival_published_curve="From Tanasichuk's (1999) curve of M on age",
        printed_survival_regression="The regression's, in Tanasichuk's Table 4",
        printed_survival_escapement_model="The escapement model's, in that table",
        printed_survival_age_structured_model="The age-structured model's, in that table",
    ),
)
HYPOTHETICAL_POPULATION = own.HYPOTHETICAL_POPULATION.amended(
    STEP, SOURCE, number(printed_ratio="The ratio that Tanasichuk (1999) gives")
)
