"""The trawl forecast against Appendix 3, and against worked cases."""

import pandas as pd
import pytest

from herring.advice.tows import age_length_key, apply_key
from herring.advice.trawl import (
    NoForecast,
    TrawlSeries,
    predict,
    recruit_forecast,
    recruits_from_share,
    share_forecast,
)
from tests.support import printed

TABLE_3_3 = printed("recruit_regression_sog").set_index("year")
TRAWLED = TABLE_3_3.prop_age_2_trawled.to_dict()
SOG_SHARES = TABLE_3_3.prop_recruits_observed_next_year.dropna().rename(lambda year: year + 1).to_dict()


@pytest.mark.parametrize("year", range(1990, 2002))
def test_the_regression_gives_table_3_3(year):
    """The printed pairs are rounded to 0.01, which moves a logit by up to 0.06."""
    pairs, row = TABLE_3_3.loc[:year], TABLE_3_3.loc[year]
    ours = predict(pairs.iloc[:, 0].to_numpy(), pairs.iloc[:, 1].to_numpy(), 0.2)
    for name in ("slope", "slope_se", "slope_p", "intercept", "gmr_slope", "gmr_intercept", "r_squared"):
        assert ours[name] == pytest.approx(row[name], abs=0.02), name


@pytest.mark.parametrize("summer", range(1994, 2004))
def test_each_forecast_uses_only_earlier_pairs_and_gives_the_printed_share(summer):
    ours, row = share_forecast(TRAWLED, SOG_SHARES, summer), TABLE_3_3.loc[summer]
    assert ours["pairs"] == summer - 1986
    assert ours["prop_recruits"] == pytest.approx(row.forecast_estimate, abs=0.01)
    if summer < 2003:  # The limits printed for 2003 are not centred on its estimate.
        limits = ours["prop_lower_95"], ours["prop_upper_95"]
        assert limits == pytest.approx((row.forecast_lower_95, row.forecast_upper_95), abs=0.03)


def test_recruits_from_the_printed_adults():
    assert round(recruits_from_share(2440, 0.10)) == 271
    assert round(recruits_from_share(11337, 0.20)) == 2834


def test_a_worked_age_length_key():
    aged = pd.DataFrame(
        [(120, 2, 1), (150, 2, 3), (151, 3, 1), (154, 2, 1), (155, 4, 3)],
        columns=["length_mm", "age", "fish"],
    )
    measured = pd.DataFrame({"length_mm": [100, 151, 152, 154, 200], "fish": [2, 4, 2, 8, 4]})
    # Too short for 2+; 3 in 4; halfway between its neighbours; 1 in 4; as the key's last interval.
    expected = (0 + 4 * 0.75 + 2 * 0.5 + 8 * 0.25 + 4 * 0.25) / 20
    found = apply_key(measured, age_length_key(aged))
    assert found == pytest.approx({"prop_age_2": expected, "fish_measured": 20, "fish_outside_key": 6})


@pytest.mark.parametrize(
    ("trawled", "reason", "kind"),
    [
        (
            {year: share for year, share in TRAWLED.items() if year != 2003},
            "no trawl survey",
            NoForecast.NO_SURVEY,
        ),
        (
            {year: share for year, share in TRAWLED.items() if year > 1998},
            "needs 5 earlier surveys",
            NoForecast.TOO_FEW,
        ),
        (dict.fromkeys(TRAWLED, 0.3), "has not risen", NoForecast.NO_RISE),
        ({year: 1 - share for year, share in TRAWLED.items()}, "has not risen", NoForecast.NO_RISE),
    ],
)
def test_a_survey_that_cannot_forecast_says_why(base_fits, trawled, reason, kind):
    row = recruit_forecast(base_fits["SoG"], TrawlSeries(trawled, SOG_SHARES))
    assert reason in row["no_forecast"] and "category" not in row
    assert row["no_forecast_kind"] is kind
