"""The herring stock assessment. The settings are in config/config.yaml; the rules come with the package."""

from herring.files.bundle import bundled


configfile: "config/config.yaml"


include: bundled("workflow") / "assessment.smk"


rule all:
    input:
        RESULTS,
    default_target: True
    localrule: True
