"""The forecast of recruits from the summer trawl survey (Schweigert 2004, Appendix 3).

Numbers here are of fish in the pre-fishery run: T × exp(−0.95 M) × λ.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from herring.advice.forecasts import unconverged
from herring.advice.recruitment import breakpoints, category
from herring.advice.regression import Prediction, predict
from herring.advice.tables import FLAG, INTEGER, TEXT, Row, numbers, texts
from herring.models.fit import Fit
from herring.models.reconstruction import ADULTS, SEASON_SHARE, Reconstruction
from herring.stock.data import RECRUITS, Array

FEWEST_PAIRS = 5
CALIBRATIONS = ("recorded", "fit")

FORECAST = {
    "region": TEXT,
    "year": INTEGER,
    "calibration": TEXT,
    "in_use": FLAG,
    **numbers("prop_trawled", *Prediction._fields),
    "pairs": INTEGER,
    **numbers("adults_millions", "recruits_millions", "recruits_lower_95_millions"),
    **numbers("recruits_upper_95_millions", "poor_below_millions", "good_above_millions"),
    **texts("category", "no_forecast"),
}
RETROSPECTIVE = {
    **FORECAST,
    "peel": INTEGER,
    **numbers("observed_prop_recruits", "observed_adults_millions", "observed_recruits_millions"),
    "observed_category": TEXT,
    "within_limits": FLAG,
    "category_correct": FLAG,
}


class Survey(NamedTuple):
    """What the forecast for one region rests on."""

    trawled: Mapping[int, float]
    """By summer, the share of 2+ fish. The summer of a year follows that year's spawning."""
    observed: Mapping[int, float] = {}
    """By spring, the recorded share of recruits in the run. The fit supplies the other years."""


def recruits_from_share(adults: float, share: float) -> float:
    """R = N / (1 − p) − N"""
    return adults / (1 - share) - adults


def run_millions(stock: Reconstruction) -> Array:
    """(year, age) the fish that were there to be fished."""
    return stock.numbers_millions * stock.availability * np.exp(-SEASON_SHARE[0] * stock.mortality_at_age)


def recruit_shares(stock: Reconstruction, survey: Survey) -> dict[int, float]:
    """By spring, the share of recruits among the fish of 2+ and older."""
    run = run_millions(stock)
    shares = run[:, RECRUITS] / run[:, RECRUITS:].sum(axis=1)
    return {**dict(zip(stock.data.years.tolist(), shares, strict=True)), **survey.observed}


def share_forecast(trawled: Mapping[int, float], shares: Mapping[int, float], summer: int) -> Row:
    """The share of recruits in the spring after `summer`, from the pairs that were complete by then."""
    if summer not in trawled:
        return {"no_forecast": f"there is no trawl survey for the summer of {summer}"}
    years = [year for year in sorted(trawled) if year < summer and 0 < shares.get(year + 1, 0) < 1]
    x, y = np.array([trawled[year] for year in years]), np.array([shares[year + 1] for year in years])
    row: Row = {"prop_trawled": trawled[summer], "pairs": len(years)}
    if len(years) < FEWEST_PAIRS:
        cause = f"the regression needs {FEWEST_PAIRS} earlier surveys, and has {len(years)}"
        return row | {"no_forecast": cause}
    if np.ptp(x) == 0 or np.ptp(y) == 0 or (prediction := predict(x, y, trawled[summer])).slope <= 0:
        return row | {"no_forecast": "the share of recruits has not risen with the share trawled"}
    return row | prediction._asdict()


def recruit_forecast(fit: Fit, survey: Survey) -> Row:
    """The recruits of the season after the fit's last. Only that year's survey can give them a `category`."""
    stock, summer = fit.stock, fit.data.last_year
    row: Row = {"region": fit.data.region, "year": summer + 1}
    if stock is None:
        return row | {"no_forecast": unconverged(fit)}
    row |= share_forecast(survey.trawled, recruit_shares(stock, survey), summer)
    if "no_forecast" in row:
        return row
    present = stock.forecast.prefishery_share
    adults = float(stock.forecast.numbers_millions[ADULTS] @ present[ADULTS])
    limits = breakpoints(stock.recruits_millions) * present[RECRUITS]
    recruits = recruits_from_share(adults, row["prop_recruits"])
    return row | {
        "adults_millions": adults,
        "recruits_millions": recruits,
        "recruits_lower_95_millions": recruits_from_share(adults, row["prop_lower_95"]),
        "recruits_upper_95_millions": recruits_from_share(adults, row["prop_upper_95"]),
        "poor_below_millions": limits[0],
        "good_above_millions": limits[1],
        "category": category(recruits, limits),
    }


def retrospective(full: Fit, peels: Mapping[int, Fit], survey: Survey) -> list[Row]:
    """Each past summer's forecast, beside what the full fit says followed. `peels` is by years removed.

    Numbers of fish need the peel that ends in that summer. Where none was fitted there is only the share.
    """
    stock, last_year = full.stock, full.data.last_year
    if stock is None:
        return []
    shares, run = recruit_shares(stock, survey), run_millions(stock)
    limits = breakpoints(stock.recruits_millions)
    rows = []
    for place, year in enumerate(full.data.years.tolist()):
        summer = year - 1
        row = share_forecast(survey.trawled, shares, summer)
        if row.get("pairs", 0) < FEWEST_PAIRS:
            continue
        if (peel := last_year - summer) in peels:
            row = recruit_forecast(peels[peel], survey) | {"peel": peel}
        row |= {
            "region": full.data.region,
            "year": year,
            "observed_prop_recruits": shares[year],
            "observed_adults_millions": run[place, ADULTS].sum(),
            "observed_recruits_millions": run[place, RECRUITS],
            "observed_category": category(stock.recruits_millions[place], limits),
        }
        if "prop_recruits" in row:
            row["within_limits"] = row["prop_lower_95"] <= shares[year] <= row["prop_upper_95"]
        if "category" in row:
            row["category_correct"] = row["category"] == row["observed_category"]
        rows.append(row)
    return rows
