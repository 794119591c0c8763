"""The review package: one HTML report, its figures as files, and a workbook."""

from herring.report.sources import source_paths

REPORT_FILES = [f"{plan.folder}/report/{name}" for name in ("index.html", "tables.xlsx")]
REPORT_FIGURES = f"{plan.folder}/report/figures"


rule report:
    input:
        list(source_paths(plan, survey=bool(SURVEY)).values()),
    output:
        REPORT_FILES,
        directory(REPORT_FIGURES),
    log:
        LOGS / "report.log",
    params:
        settings=settings(*sorted(plan.values)),  # The report prints them all.
    resources:
        mem_mb=growing(1000),
        runtime=growing(10),
    script:
        STEP
