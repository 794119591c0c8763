"""The herring stock assessment. The settings are in config/config.yaml; the rules come with the package."""

from herring.files.bundle import bundled


# Slurm jobs get the settings that the run began with, whatever has become of the file.
if workflow.is_main_process:

    configfile: "config/config.yaml"


include: bundled("workflow") / "assessment.smk"


rule all:
    input:
        RESULTS,
    default_target: True
    localrule: True
