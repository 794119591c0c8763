"""Work out the range in which each future survey should lie, if the simulation is right."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from herring.evaluation.futures import Case
from herring.evaluation.tables import ENVELOPE, Knowledge
from herring.stock.data import Array
from herring.tables import Row

SEARCHED_SDS = 10.0
"""A quantile is sought up to this many of the survey's standard deviations beyond the extreme futures."""


def survey_quantile_t(expected_t: Array, cv: Array, share: float) -> float:
    """Return a quantile of one year's survey over many futures, in each of which the survey is lognormal.

    The survey's error is integrated, and not drawn. With one drawn survey for each of 50 futures, the ends
    of a 95% range would rest on one or two values, and would on average be too close together.
    """
    logs = np.log(expected_t)

    def excess(log_index: float) -> float:
        return float(ndtr((log_index - logs) / cv).mean() - share)

    return float(np.exp(brentq(excess, (logs - SEARCHED_SDS * cv).min(), (logs + SEARCHED_SDS * cv).max())))


def envelope(cases: Sequence[Case], rule: str) -> Iterator[Row]:
    """Yield a row for each year, with one rule's range of surveys over all of a region's operating models."""
    futures = [case.futures[rule, Knowledge.ASSESSED] for case in cases]
    expected_t = np.concatenate([each.expected_index_t for each in futures])
    cv = np.concatenate([each.index_cv for each in futures])
    for place, year in enumerate(cases[0].years):
        yield {"region": cases[0].region, "rule": rule, "year": year} | {
            name: survey_quantile_t(expected_t[:, place], cv[:, place], share)
            for name, share in ENVELOPE.items()
        }
