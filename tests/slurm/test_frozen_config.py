"""Slurm jobs work from the config that the run began with."""

import pytest

from herring.files.parquet import read_table
from tests.assessment import FITS, SMALL, Assessment
from tests.slurm.cluster import wait_for

pytestmark = pytest.mark.slurm
ONE_FIT = SMALL | {"regions": ["HG"], "peels": [0], "spawn_weights": [100], "data": {"survey": None}}
HALF_SAVED = "regions: [HG, "
RELEASED_SNAKEFILE = """
from herring.files.bundle import bundled
configfile: "config/config.yaml"
include: bundled("workflow") / "assessment.smk"
"""


@pytest.mark.parametrize("released", [False, True])
def test_the_config_is_edited_before_the_jobs_start(tmp_path, cluster, released):
    """The release's Snakefile always opens config.yaml, so there that file must at least be YAML."""
    run = Assessment(tmp_path, cluster=cluster, **ONE_FIT)
    main = run.folder / "config" / "config.yaml"
    if released:
        (run.folder / "Snakefile").write_text(RELEASED_SNAKEFILE)
        main.write_text("regions: [HG]\n")
    driver = run.start(FITS, "--retries", "0")
    wait_for((run.results / "prepared").exists, "the first local job", pause=0.01)
    main.write_text("model: {pool_from_age: 4}\n" if released else HALF_SAVED)
    (run.folder / "changes.yaml").write_text(HALF_SAVED)
    assert not cluster.active()
    output = run.finish(driver)

    (fit,) = run.written()
    assert read_table(run.results / fit)[1].settings["pool_from_age"] == 6
    assert "Warning: changes.yaml, config/config.yaml changed during the run" in output
