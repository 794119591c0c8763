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
