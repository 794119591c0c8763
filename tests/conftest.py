"""Fixtures and rules for the whole suite."""

import os
from pathlib import Path

import pytest

from herring.models.estimator import fit
from tests.support import ROOT, bundled_data

MAY_SKIP_IN_CI = ("HERRING_ORIGINAL_R", "HERRING_PACKAGE_R")
LIBRARY_PATH = os.environ.get("LD_LIBRARY_PATH", "")


@pytest.fixture(scope="session")
def dfo_data():
    """The folder of DFO's unlicensed files (`dfo/`, `spawn/real_surface/`), which we may not ship."""
    folder = Path(os.environ.get("HERRING_DFO_DATA", ROOT.parent / "shared"))
    if not (folder / "dfo").is_dir():
        pytest.skip("DFO's data are not here; set HERRING_DFO_DATA to their folder")
    return folder


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup():
    """Loading rpy2 puts the system's libraries first, so a new Python could load the wrong libpython."""
    os.environ["LD_LIBRARY_PATH"] = LIBRARY_PATH


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """In CI a skipped R or Slurm test fails, unless it wants DFO's own script or package."""
    report = yield
    needs_tool = item.get_closest_marker("parity") or item.get_closest_marker("slurm")
    excused = report.skipped and any(variable in str(report.longrepr) for variable in MAY_SKIP_IN_CI)
    if os.environ.get("CI") and report.skipped and needs_tool and not excused:
        report.outcome = "failed"
        report.longrepr = f"skipped, which CI does not allow: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def data_2003():
    """Each major region's data for the 2003 assessment, with the printed spawn index."""
    return bundled_data()


@pytest.fixture(scope="session")
def base_fits(data_2003):
    return {region: fit(data) for region, data in data_2003.items()}
