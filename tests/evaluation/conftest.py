"""The fits of a synthetic stock, and a closed loop that starts from them."""

import numpy as np
import pytest

from herring.advice.adviser import Adviser
from herring.config.model import Model
from herring.evaluation.loop import Loop
from herring.models.estimator import fit
from herring.models.optimum import reopen
from herring.models.projection import draw_stock
from tests.evaluation.stocks import DATA, configured


@pytest.fixture(scope="module")
def fits():
    return fit(DATA, Model(kind="balanced")), fit(DATA)


@pytest.fixture(scope="module")
def loop(fits):
    config = configured()
    return Loop.of(*fits, Adviser(config.advice), config.evaluation)


@pytest.fixture(scope="module")
def drawn(fits):
    return draw_stock(reopen(fits[0]), np.random.default_rng(1))
