"""Where the Cutoffs and M come from: productivity, and natural mortality by age."""

BIOLOGY_FILES = []
if plan.biology.table_paths():
    # Imported only when needed, as it brings pandas and every cluster job reads this file.
    from herring.biology.inputs import biology_files

    try:
        BIOLOGY_FILES = biology_files(plan)
    except InputError as error:
        refuse(error)


rule productivity:
    input:
        lambda wildcards: base_fits(plan.regions),
    output:
        outputs("productivity"),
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
        BIOLOGY_FILES,
    output:
        outputs("mortality"),
    log:
        LOGS / "mortality.log",
    params:
        settings=settings("regions", "model", "biology"),
        contents=contents(BIOLOGY_FILES),
    localrule: True
    script:
        STEP
