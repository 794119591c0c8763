"""The forecast of recruits from the summer trawl survey (Schweigert 2004, Appendix 3).

Numbers here are of fish in the pre-fishery run: T × exp(−0.95 M) × λ.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import scipy  # It loads `stats` on first use, which spares every run's start that slow import.
from scipy.special import expit, logit

from herring.advice.forecasts import why_unconverged
from herring.advice.recruitment import breakpoints, category
from herring.advice.states import NoAdvice
from herring.models.fit import Fit
from herring.models.reconstruction import ADULTS, WINTER_SHARE, Reconstruction
from herring.states import Kind, Severity, State
from herring.stock.data import RECRUITS, Array
from herring.tables import Row

FEWEST_PAIRS = 5


class NoForecast(Kind):
    """The reasons that the trawl survey gives no forecast."""

    NOT_CONVERGED = "not_converged", Severity.NOTE, NoAdvice.NOT_CONVERGED.wording
    NO_SURVEY = "no_survey", Severity.NOTE, "there is no trawl survey for the summer of {summer}"
    TOO_FEW = (
        "too_few_surveys",
        Severity.NOTE,
        "the regression needs {fewest} earlier surveys, and has {pairs}",
    )
    NO_RISE = "no_rise", Severity.NOTE, "the share of recruits has not risen with the share trawled"


class TrawlSeries(NamedTuple):
    """The past shares of young fish that one region's trawl forecast is regressed on."""

    trawled: Mapping[int, float]
    """By summer, the share of 2+ fish. The summer of a year follows that year's spawning."""
    observed: Mapping[int, float] = {}
    """By spring, the recorded share of recruits in the run. The fit supplies the other years."""


def predict(trawled: Array, observed: Array, latest: float) -> Row:
    """Return the share of recruits that should follow a trawled share of `latest`, with its 95% limits.

    This is the geometric mean regression (Ricker 1973) of y on x, the logits of `observed` and `trawled`:
    β′ = sign(r) s_y / s_x and α′ = ȳ − β′ x̄. The limits are α′ + β′ x₀ ± t S, where
    S² = s² (1 + 1/n + (x₀ − x̄)² / Σ (x − x̄)²) and s² is the error mean square of least squares.
    """
    x, y, x0, n = logit(trawled), logit(observed), logit(latest), len(trawled)
    line = scipy.stats.linregress(x, y)
    gmr_slope = np.sign(line.slope) * y.std() / x.std()
    gmr_intercept = y.mean() - gmr_slope * x.mean()
    mean_square = ((y - line.intercept - line.slope * x) ** 2).sum() / (n - 2)
    error = np.sqrt(mean_square * (1 + 1 / n + (x0 - x.mean()) ** 2 / (n * x.var())))
    centre, reach = gmr_intercept + gmr_slope * x0, scipy.stats.t.ppf(0.975, n - 2) * error
    return {
        "prop_recruits": expit(centre),
        "prop_lower_95": expit(centre - reach),
        "prop_upper_95": expit(centre + reach),
        "slope": line.slope,
        "slope_se": line.stderr,
        "slope_p": line.pvalue,
        "intercept": line.intercept,
        "gmr_slope": gmr_slope,
        "gmr_intercept": gmr_intercept,
        "r_squared": line.rvalue**2,
    }


def recruits_from_share(adults: float, share: float) -> float:
    """Return the recruits that make up a share p of the run beside N adults: R = N / (1 − p) − N."""
    return adults / (1 - share) - adults


def run_millions(stock: Reconstruction) -> Array:
    """Return the fish that were there to be fished, as (year, age)."""
    return stock.numbers_millions * stock.availability * np.exp(-WINTER_SHARE * stock.mortality_at_age)


def recruit_shares(stock: Reconstruction, series: TrawlSeries) -> dict[int, float]:
    """Return the share of recruits among the fish of 2+ and older, by spring."""
    run = run_millions(stock)
    shares = run[:, RECRUITS] / run[:, RECRUITS:].sum(axis=1)
    return {**dict(zip(stock.data.years.tolist(), shares, strict=True)), **series.observed}


def share_forecast(trawled: Mapping[int, float], shares: Mapping[int, float], summer: int) -> Row:
    """Forecast the share of recruits in the spring after `summer`, from the pairs complete by then."""
    if summer not in trawled:
        return _no_forecast(NoForecast.NO_SURVEY.state(summer=summer))
    years = [year for year in sorted(trawled) if year < summer and 0 < shares.get(year + 1, 0) < 1]
    x, y = np.array([trawled[year] for year in years]), np.array([shares[year + 1] for year in years])
    row: Row = {"prop_trawled": trawled[summer], "pairs": len(years)}
    if len(years) < FEWEST_PAIRS:
        return row | _no_forecast(NoForecast.TOO_FEW.state(fewest=FEWEST_PAIRS, pairs=len(years)))
    if np.ptp(x) == 0 or np.ptp(y) == 0 or (prediction := predict(x, y, trawled[summer]))["slope"] <= 0:
        return row | _no_forecast(NoForecast.NO_RISE.state())
    return row | prediction


def _no_forecast(reason: State) -> Row:
    return {"no_forecast": reason.text, "no_forecast_kind": reason.kind}


def recruit_forecast(fit: Fit, series: TrawlSeries) -> Row:
    """Forecast next season's recruits from a fit. They get a `category` only if last summer was surveyed."""
    stock, summer = fit.stock, fit.data.last_year
    row: Row = {"region": fit.data.region, "year": summer + 1}
    if stock is None:
        return row | _no_forecast(NoForecast.NOT_CONVERGED.state(why=why_unconverged(fit)))
    row |= share_forecast(series.trawled, recruit_shares(stock, series), summer)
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


def retrospective(full: Fit, peels: Mapping[int, Fit], series: TrawlSeries) -> list[Row]:
    """Return each past summer's forecast beside what the full fit says followed. `peels` is by years removed.

    Numbers of fish need the peel that ends in that summer. Where none was fitted there is only the share.
    """
    stock, last_year = full.stock, full.data.last_year
    if stock is None:
        return []
    shares, run = recruit_shares(stock, series), run_millions(stock)
    limits = breakpoints(stock.recruits_millions)
    rows = []
    for place, year in enumerate(full.data.years.tolist()):
        summer = year - 1
        row = share_forecast(series.trawled, shares, summer)
        if row.get("pairs", 0) < FEWEST_PAIRS:
            continue
        if (peel := last_year - summer) in peels:
            row = recruit_forecast(peels[peel], series) | {"peel": peel}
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
