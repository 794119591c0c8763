"""Fixtures for the tests of the spawn index."""

import pytest

from herring.spawn.survey.reading import read_survey
from tests.spawn.surveys import write_present_survey


@pytest.fixture(scope="session")
def present_folder(tmp_path_factory):
    """The folder of the synthetic survey on which the package's results were recorded."""
    return write_present_survey(tmp_path_factory.mktemp("present"))


@pytest.fixture(scope="session")
def present_survey(present_folder):
    return read_survey(present_folder)
