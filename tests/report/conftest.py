import pytest

from tests.report.hostile import ERROR_CODE, REGION, SCENARIO, TITLE, UNMANAGED
from tests.report.runs import Run, own_data


@pytest.fixture(scope="session")
def usual(tmp_path_factory):
    """With the synthetic survey. One scenario fails, and the posterior is too short to mix."""
    return Run(
        tmp_path_factory.mktemp("usual"),
        survey=True,
        peels=[0, 1, 5],
        spawn_weights=[20, 100],
        scenarios={"cap_300": {"sample_cap": 300}, "stopped": {"max_steps": 1}},
        posterior={"chains": 2, "tune": 30, "draws": 20, "most_draws": 20},
    )


@pytest.fixture(scope="session")
def hostile(tmp_path_factory):
    """A user's own years and regions, one with no Cutoff, under names that could be taken for code."""
    folder = tmp_path_factory.mktemp("hostile")
    return Run(
        folder,
        title=TITLE,
        regions=[REGION, UNMANAGED],
        data=own_data(folder / "data", {"HG": REGION, "CC": UNMANAGED}),
        model={"dive_from_year": 2088},
        scenarios={SCENARIO: {"sample_cap": 100}, ERROR_CODE: {"max_steps": 1}},
        advice={"cutoffs_t": {REGION: 5000}},
    )


@pytest.fixture(scope="session")
def bare(tmp_path_factory):
    """One fit."""
    return Run(tmp_path_factory.mktemp("bare"), regions=["PRD"], peels=[0])


@pytest.fixture(scope="session")
def failed(tmp_path_factory):
    return Run(tmp_path_factory.mktemp("failed"), model={"max_steps": 1}, spawn_weights=[20, 100])


@pytest.fixture(params=["usual", "hostile", "bare", "failed"])
def run(request):
    return request.getfixturevalue(request.param)
