import pytest
import yaml

from herring.report.figures import canvas
from tests.report.hostile import ERROR_CODE, REGION, SCENARIO, TITLE, UNMANAGED
from tests.report.runs import NO_REFITS, Run, own_data
from tests.support import ROOT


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


@pytest.fixture(scope="session")
def today(tmp_path_factory):
    """Today's procedure on the 2003 data, in which HG is closed."""
    procedure = yaml.safe_load((ROOT / "config" / "today.yaml").read_text(encoding="utf-8"))
    del procedure["results"]
    return Run(
        tmp_path_factory.mktemp("today"),
        **procedure,
        regions=["HG", "CC", "WCVI"],
        peels=[0],
        diagnostics=NO_REFITS,
        posterior={"chains": 2, "tune": 20, "draws": 20, "most_draws": 20},
    )


@pytest.fixture
def unrendered(monkeypatch):
    """A figure's function then returns its axes, which spares the slow rendering."""
    monkeypatch.setattr(canvas.Canvas, "finish", lambda self, *_, **__: self.axes)
    with canvas.house_style():
        yield


@pytest.fixture(params=["usual", "today", "hostile", "bare", "failed"])
def run(request):
    return request.getfixturevalue(request.param)
