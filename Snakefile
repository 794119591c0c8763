"""The herring stock assessment. The settings are in config/config.yaml; the rules come with the package."""

from herring.files.bundle import bundled


configfile: "config/config.yaml"


include: bundled("workflow") / "rules/common.smk"
include: bundled("workflow") / "rules/inputs.smk"
include: bundled("workflow") / "rules/fits.smk"


rule all:
    input:
        FIT_TABLES,
    default_target: True
    localrule: True
