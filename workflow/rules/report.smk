"""Writes the review package, which is one HTML report, its figures as files, and a workbook."""

REPORT_TABLES = [catalogue.path_of(plan, table) for table in catalogue.of_run(survey=bool(SURVEY))]
REPORT_FILES = [f"{plan.folder}/report/{name}" for name in ("index.html", "tables.xlsx")]
REPORT_FIGURES = f"{plan.folder}/report/figures"


rule report:
    input:
        needs("report", REPORT_TABLES, quoted_evaluation),
    output:
        REPORT_FILES,
        f"{plan.folder}/tables/README.md",
        directory(REPORT_FIGURES),
    log:
        LOGS / "report.log",
    params:
        settings=settings(*sorted(plan.values)),  # The report prints them all.
    resources:
        **resources_for(lambda wildcards: work.report(plan)),
    run:
        run_step(rule, wildcards, log)
