import pytest

from tests.slurm.cluster import missing_programs, running_cluster


@pytest.fixture(scope="package")
def started_cluster():
    if missing := missing_programs():
        pytest.skip(f"Slurm is not installed: no {', '.join(missing)}")
    with running_cluster() as cluster:
        yield cluster


@pytest.fixture
def cluster(started_cluster):
    yield started_cluster
    started_cluster.cancel_all()


@pytest.fixture
def on_cluster(cluster, monkeypatch):
    """Point this process's own Slurm commands at the cluster."""
    for name, value in cluster.env.items():
        monkeypatch.setenv(name, value)
