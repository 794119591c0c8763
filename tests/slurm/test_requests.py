"""What jobs ask of Slurm, within the limits of a real cluster."""

from types import SimpleNamespace

import pytest

from herring.config.reading import check_config
from herring.engine.slurm import client, site, work
from herring.engine.slurm.requests import options_for, resources_for, runtime_cut
from herring.engine.slurm.site import minutes_of
from tests.slurm.cluster import wait_for

pytestmark = [pytest.mark.slurm, pytest.mark.usefixtures("on_cluster")]
SHORT = {"mem_mb": 10, "slurm_partition": "short"}
LONG = {"work_ms": 600_000}


@pytest.mark.parametrize(
    ("resources", "minutes", "owner"),
    [
        ({"qos": "brief"}, 2, "QOS brief"),
        ({"slurm_extra": "-q brief"}, 2, "QOS brief"),
        ({"qos": "brief", "slurm_partition": "usual,urgent"}, 2, "QOS brief"),
        ({"slurm_partition": "capped"}, 2, "QOS brief"),
        ({"slurm_partition": "capped,short"}, 3, "partition short"),
        ({"slurm_account": "hasty"}, 4, "account hasty"),
        ({"slurm_account": "hasty", "slurm_partition": "short"}, 3, "partition short"),
        ({"slurm_account": "hasty", "qos": "brief", "clusters": "test"}, 2, "QOS brief"),
    ],
)
def test_a_request_is_cut_to_the_limit_that_binds_or_refused(resources, minutes, owner):
    assert f"--time={minutes}" in options_for([resources | {"work_ms": 60_000}], attempt=2)
    with pytest.raises(client.SlurmError, match=f"15 minutes, and {owner} allows {minutes}"):
        options_for([resources | LONG])


def test_a_qos_outranks_the_account_as_slurm_has_it(cluster):
    cluster.command("sacctmgr", "-i", "modify", "qos", "single", "set", "MaxWall=30")
    site.limits_of.cache_clear()
    try:
        options = options_for([{"slurm_account": "hasty", "qos": "single", "mem_mb": 10} | LONG])
        assert "--time=30" in options
        cluster.submit(*options)
        wait_for(lambda: cluster.jobs("RUNNING"), "Slurm to agree", 30, 0.2)
    finally:
        cluster.command("sacctmgr", "-i", "modify", "qos", "single", "set", "MaxWall=-1")
        site.limits_of.cache_clear()


def test_a_time_in_slurm_extra_is_checked_too():
    with pytest.raises(client.SlurmError, match=r"10 minutes, and QOS brief allows 2.*slurm_extra"):
        options_for([{"qos": "brief", "slurm_extra": "--time=10"}])


@pytest.mark.parametrize("name", ["mpi", "gpu_model", "slurm_partitions"])
def test_a_resource_that_cannot_be_passed_on_is_refused(name):
    with pytest.raises(client.SlurmError, match=f"`{name}`"):
        options_for([{name: "x"}])
    assert options_for([{name: "x"}], ours=False)


def test_a_driver_that_is_a_job_hands_on_its_account_unless_one_is_named(monkeypatch):
    monkeypatch.setenv("SLURM_JOB_ACCOUNT", "hasty")
    assert site.place_of(options_for([{}])).account == "hasty"
    assert site.place_of(options_for([{"slurm_account": "fish"}])).account == "fish"


def test_requests_are_held_within_the_partition_or_refused():
    fit = {"mem_mb": 500, "runtime": 0, "work_ms": 300}
    # 90 s to start, and five times 200 x 0.3 s.
    assert options_for([fit] * 200) == ["--ntasks=1", "--time=7", "--mem=500"]
    assert "--time=10" in options_for([fit | {"runtime": 5}] * 2)
    assert "--time=3" in options_for([fit | SHORT] * 200)
    assert "--mem=16000" in options_for([fit | {"mem_mb": 20_000}], attempt=2)
    for members, ours, reason in [
        ([fit | SHORT] * 500, True, "4 minutes, and partition short allows 3"),
        ([fit | SHORT | {"runtime": 1}] * 29, False, "29 minutes.*executor: herring"),
        ([fit | {"mem_mb": 20_000}], True, "20000 MB.*have 16000"),
    ]:
        with pytest.raises(client.SlurmError, match=reason):
            options_for(members, ours=ours)


def test_a_cut_is_told_only_where_the_user_set_the_runtime():
    step = SHORT | {"work_ms": 60_000}
    assert runtime_cut([step | {"runtime": 120}]) == "120 minutes, and partition short allows 3"
    assert runtime_cut([SHORT | {"runtime": 2}] * 2) == "4 minutes, and partition short allows 3"
    assert runtime_cut([SHORT | {"runtime": 3}]) is None
    # herring's own request is 90 s and five times 60 s, or nothing for each member of a group.
    assert runtime_cut([step | {"runtime": 7}]) is None and runtime_cut([step | {"runtime": 0}]) is None


def test_time_limits_are_read_in_each_of_slurms_forms():
    limits = ["20:00", "2:30:00", "1-12:00:00", "infinite", "20", "0:30", "1-12", "1-12:05"]
    assert list(map(minutes_of, limits)) == [20, 150, 2160, float("inf"), 20, 1, 2160, 2165]


def test_requests_follow_the_work():
    def request(step, years=70, **settings):
        resources = resources_for(
            lambda wildcards: step(check_config({"regions": ["HG"], **settings}), years)
        )
        return SimpleNamespace(**{name: resources[name](None, 1) for name in ("runtime", "mem_mb")})

    # At 0.4 ms each these take 8 minutes, and the margin is fivefold.
    assert 40 <= request(work.posterior, posterior={"most_evaluations": 1_200_000}).runtime <= 45
    assert request(work.posterior, posterior={"most_evaluations": 1_200_000, "draws": 0}).runtime == 2
    assert (
        request(work.diagnose, diagnostics={"jitter_starts": 2000}).runtime > request(work.diagnose).runtime
    )
    assert request(work.diagnose, years=210).runtime > request(work.diagnose).runtime


def test_a_fits_time_grows_in_step_with_its_years():
    """The benchmark `growth` finds a fit 9 times slower for ten times the years."""
    config = check_config({"regions": ["HG"]})
    assert 8 < work.fit(config, 530).seconds / work.fit(config, 53).seconds < 12
