"""Includes every stage, in order. An assessment's Snakefile includes only this, so it outlasts upgrades."""

from herring.engine.driver import start_engine


include: "rules/common.smk"
include: "rules/requests.smk"
include: "rules/inputs.smk"
include: "rules/fits.smk"
include: "rules/advice.smk"
include: "rules/biology.smk"
include: "rules/diagnostics.smk"
include: "rules/published.smk"
include: "rules/evaluation.smk"
include: "rules/report.smk"
include: "rules/brief.smk"
include: "rules/hooks.smk"


RESULTS = [*REPORT_TABLES, *rules.report.output, *BRIEF_FILES]
driver = start_engine(workflow, rules, NEEDS, plan)
