"""What release 0.1.0 wrote; tests/data/release/README.md says how. These tests use only public names."""

import tarfile

import pytest

from tests.release.paths import RECORDED


@pytest.fixture(scope="session")
def released(tmp_path_factory):
    """The unpacked archive, with `assessment/`, `results/` and `fit/`. Copy a folder before changing it."""
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(RECORDED / "0.1.0.tar.xz") as archive:
        for member in archive:
            if member.isfile():
                (folder / member.name).parent.mkdir(parents=True, exist_ok=True)
                (folder / member.name).write_bytes(archive.extractfile(member).read())
    return folder
