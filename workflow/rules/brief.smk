"""Writes the advice brief for managers, as a web page and a Word file in each language."""

BRIEF_FILES = [
    f"{plan.folder}/report/advice-{language}.{suffix}" for language in plan.languages for suffix in ("html", "docx")
]


rule brief:
    input:
        needs("brief", REPORT_TABLES, quoted_evaluation),
    output:
        BRIEF_FILES,
    log:
        LOGS / "brief.log",
    params:
        settings=settings("title", "languages", "regions", "model", "scenarios", "advice", "evaluation"),
    resources:
        **resources_for(lambda wildcards: work.brief(plan)),
    run:
        run_step(rule, wildcards, log)
