"""Every stage, in order. An assessment's Snakefile includes only this, so it outlasts upgrades of herring."""


include: "rules/common.smk"
include: "rules/inputs.smk"
include: "rules/fits.smk"
include: "rules/advice.smk"
include: "rules/biology.smk"
include: "rules/diagnostics.smk"
include: "rules/published.smk"
include: "rules/report.smk"
include: "rules/hooks.smk"


RESULTS = [*rules.report.input, *rules.report.output]
