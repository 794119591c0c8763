"""Every stage, in order. An assessment's Snakefile includes only this, so it outlasts upgrades of herring."""


include: "rules/common.smk"
include: "rules/inputs.smk"
include: "rules/fits.smk"
include: "rules/advice.smk"
include: "rules/biology.smk"
include: "rules/diagnostics.smk"
include: "rules/report.smk"
include: "rules/hooks.smk"


RESULTS = [*rules.inputs.output, *rules.gather.output]
RESULTS += [*SPAWN_FILES, *FIT_TABLES, *ADVICE_TABLES, *BIOLOGY_TABLES, *DIAGNOSTIC_TABLES, *REPORT_FILES, REPORT_FIGURES]
