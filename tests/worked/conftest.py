"""The runs that the worked cases share. Their settings are not the defaults, so each is seen to act."""

import pytest

import herring
from tests.support import bundled_tables
from tests.worked.runs import Run

NO_SCENARIOS = dict.fromkeys(
    ["weights_before_2003", "m_by_age", "cap_300", "francis", "low_dive_q", "balanced"]
)


@pytest.fixture(scope="session")
def data():
    return herring.read(bundled_tables())


@pytest.fixture(scope="session")
def run(tmp_path_factory):
    """Three peels, as the mean of two is also their median."""
    return Run(
        tmp_path_factory.mktemp("worked"),
        regions=["HG", "SoG"],
        peels=[0, 1, 2, 3],
        spawn_weights=[20, 100],
        scenarios=NO_SCENARIOS | {"cap_300": {"sample_cap": 300}},
        advice={
            "harvest_rate": 0.15,
            "cutoffs_t": {"HG": 4000, "SoG": 110_000},
            "minor_stocks": {"harvest_rate": 0.07},
        },
    )


@pytest.fixture(scope="session")
def sampled(tmp_path_factory):
    """Chains far too short to mix, and catches that rise by 1% at a time to more than any forecast.

    In SoG the 1+ fish bring 15% of the forecast, so it shows if they are counted twice.
    """
    return Run(
        tmp_path_factory.mktemp("sampled"),
        regions=["SoG"],
        peels=[0],
        advice={"harvest_rate": 0.15, "cutoffs_t": {"SoG": 20_000}},
        posterior={
            **{"chains": 2, "tune": 30, "draws": 20, "most_draws": 40},
            "catches_t": {"Strait of Georgia": [0, *(round(5000 * 1.01**step) for step in range(500))]},
        },
    )
