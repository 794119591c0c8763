"""What each release wrote; tests/data/release/README.md says how. These tests use only public names."""

import tarfile

import pytest

from tests.release.paths import FIRST, INTERFACES, RECORDED


@pytest.fixture(scope="session")
def releases(tmp_path_factory):
    """Each unpacked archive by version, with `assessment/`, `results/` and `fit/`. Change only copies."""
    folders = {version: tmp_path_factory.mktemp(version) for version in INTERFACES}
    for version, folder in folders.items():
        with tarfile.open(RECORDED / f"{version}.tar.xz") as archive:
            for member in archive:
                if member.isfile():
                    (folder / member.name).parent.mkdir(parents=True, exist_ok=True)
                    (folder / member.name).write_bytes(archive.extractfile(member).read())
    return folders


@pytest.fixture(scope="session")
def released(releases):
    """The first release's archive."""
    return releases[FIRST]


@pytest.fixture(params=INTERFACES)
def version(request):
    return request.param
