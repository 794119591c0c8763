"""Where the Cutoffs and M come from: productivity, and natural mortality by age."""

BIOLOGY_FILES = []
if plan.biology.table_paths():
    # Imported only when needed, as it brings pandas and every cluster job reads this file.
    from herring.biology.inputs import biology_files

    try:
        BIOLOGY_FILES = biology_files(plan)
    except InputError as error:
        refuse(error)

PRODUCTIVITY_TABLES = tables(
    "productivity",
    "growth",
    "production_rates",
    "production",
    "production_averages",
    "ricker",
    "stock_recruit",
    "published_productivity",
)
MORTALITY_TABLES = tables(
    "mortality",
    "sample_numbers",
    "apparent_survival",
    "apparent_survival_summary",
    "mortality_regression",
    "mortality_by_age",
    "mortality_difference",
    "sampling_gap",
    "sampling_gap_years",
    "partial_correlations",
    "surplus_energy",
    "survival",
    "hypothetical_population",
)
BIOLOGY_TABLES = PRODUCTIVITY_TABLES + MORTALITY_TABLES


rule productivity:
    input:
        lambda wildcards: base_fits(plan.regions),
        published("ware_growth", "ware_average_biomass", "ware_ricker"),
    output:
        PRODUCTIVITY_TABLES,
    log:
        LOGS / "productivity.log",
    params:
        settings=settings("regions", "model", "biology") | {"cutoffs_t": plan.advice.cutoffs_t},
    localrule: True
    script:
        STEP


rule mortality:
    input:
        lambda wildcards: base_fits(plan.regions),
        published(
            "tanasichuk_sampling_gap",
            "tanasichuk_partial_correlations",
            "tanasichuk_surplus_energy",
            "tanasichuk_survival",
        ),
        BIOLOGY_FILES,
    output:
        MORTALITY_TABLES,
    log:
        LOGS / "mortality.log",
    params:
        settings=settings("regions", "model", "biology"),
        contents=contents(BIOLOGY_FILES),
    localrule: True
    script:
        STEP
