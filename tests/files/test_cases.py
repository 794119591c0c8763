"""Each of these synthetic inputs once misled a user. `data` has the fault, and `sound` is without it."""

import shutil
from functools import cache

import pandas as pd
import pytest
from pytest import approx

import herring
from herring.cli import main
from herring.models.year_classes import sampled_recruits
from tests.support import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::herring.HerringWarning")
CASES = ROOT / "tests" / "data" / "cases"


@cache
def fitted(case, part="data", **settings):
    return herring.fit(herring.read(CASES / case / part), "Bay", herring.Model(**settings))


def advice(fit):
    return herring.forecast(fit, 10_000).query("selected").iloc[0]


def said(fit, code):
    """Return the fit's one warning with this code, or None."""
    (state,) = [each for each in fit.warnings if each.kind == code] or [None]
    return state


@pytest.fixture
def check(tmp_path, monkeypatch, capsys):
    """Run `herring check --strict` on a copy of a case, and return its exit code and what it printed."""
    shutil.copytree(ROOT / "config", tmp_path / "config")
    monkeypatch.chdir(tmp_path)

    def check(case=None):
        if case:
            shutil.copytree(CASES / case, tmp_path, dirs_exist_ok=True)
        code = main(["check", "--strict", "--configfile", "case.yaml"])
        return code, "".join(capsys.readouterr())

    return check


def test_a_catch_that_stops_early_is_named_until_zeros_are_entered(check):
    code, printed = check("catch_stops_early")
    assert code == 2
    assert "no row for the winter, seine and gillnet fisheries in 2013-2015" in printed
    with open("data/catch.csv", "a") as file:  # noqa: PTH123
        for year in (2013, 2014, 2015):
            file.writelines(f"Bay,{year},{fishery},0\n" for fishery in ("winter", "seine", "gillnet"))
    assert check()[0] == 0
    sound = fitted("catch_stops_early", "sound")
    assert not sound.warnings and advice(sound).harvest_t == approx(4_440, abs=1)


def test_a_small_catch_that_drops_a_closures_samples_gives_the_harvest_with_them(tmp_path, capsys):
    case = "small_catch_drops_closure"
    row = advice(fitted(case))
    assert row.harvest_t == approx(4_102, abs=1)
    assert "With all samples fitted, the harvest is 5,194 t instead of 4,102 t." in row.warnings
    assert row.warnings.count("taken while the fishery was closed") == 1
    for fit, harvest_t in (
        (fitted(case, "sound"), 5_223),
        (fitted(case, samples_without_catch="all"), 5_194),
    ):
        assert advice(fit).harvest_t == approx(harvest_t, abs=1) and not said(fit, "closure_samples_dropped")
    main(["fit", str(CASES / case / "data"), "--region", "Bay", "--out", str(tmp_path)])
    assert "Warning: Bay: the age samples of 2002-2014, taken while" in capsys.readouterr().out


def test_a_fit_that_misses_the_last_survey_says_so():
    fit = fitted("fit_misses_last_surveys")
    assert "is 1.64 times the last survey" in said(fit, "fit_over_last_survey").text
    assert advice(fit).harvest_t == approx(11_713, abs=1) and fit.status == "converged"
    assert not fitted("fit_misses_last_surveys", kind="balanced").warnings


def test_surveys_that_run_on_after_the_weights_are_a_grave_warning(check):
    code, printed = check("surveys_after_weights")
    assert code == 2 and "Warning: Bay: index table, 2013-2015" in printed
    assert said(fitted("surveys_after_weights"), "last_weights_missing").severity == 3
    assert advice(fitted("surveys_after_weights", "sound")).harvest_t == approx(3_091, abs=1)


def test_year_classes_that_were_never_sampled_are_said_to_be_so_and_are_not_good(check):
    code, printed = check("ages_ended_years_ago")
    assert code == 2 and "Warning: Bay: the ages table has no sample for 2010-2015" in printed
    fit = fitted("ages_ended_years_ago", kind="balanced")
    assert "2010-2015 were never sampled" in said(fit, "year_classes_unseen").text
    assert not said(fit, "year_classes_barely_seen")
    # The recruits of 2010 were aged 1+ in 2009, the year of the last sample.
    assert fit.data.years[~sampled_recruits(fit.data, fit.model)].tolist() == [*range(2011, 2016)]
    row = advice(fit)
    assert row.recruitment == "average" and row.harvest_t < 21_826
    assert advice(fitted("ages_ended_years_ago", "sound", kind="balanced")).harvest_t == approx(
        19_994, rel=1e-3
    )


def test_a_row_of_weights_that_is_30_percent_high_is_named():
    state = said(fitted("weights_last_year_high"), "weights_jump")
    assert (state.table, state.year, state.row) == ("weights", 2015, 41)
    sound = fitted("weights_last_year_high", "sound")
    assert not sound.warnings and advice(sound).harvest_t == approx(3_752, abs=1)


def test_a_survey_column_under_another_header_is_read():
    fit = fitted("survey_column_lost")
    assert fit.stock.natural_mortality == approx(0.416, abs=5e-4)
    assert advice(fit).harvest_t == approx(5_627, abs=1) and not fit.warnings


def test_the_index_of_one_region_is_read_as_published(tmp_path, capsys):
    case = CASES / "index_of_one_region"
    options = ["--region", "Bay", "--index", str(case / "spawn-bay.csv"), "--out", str(tmp_path)]
    assert main(["fit", str(case / "data"), *options]) == 0
    printed = capsys.readouterr().out
    assert "is read as Bay's index" in printed and "is read in tonnes" in printed and "Warning" not in printed
    assert pd.read_parquet(tmp_path / "fit.parquet").forecast_adults_t.item() == approx(24_549, abs=1)


def test_a_cap_in_kilotonnes_asks_about_the_unit(check):
    code, printed = check("evaluation_cap_in_kilotonnes")
    assert code == 2 and "caps Bay's harvest at 2 t" in printed and "thousands of tonnes (kt)?" in printed


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("cap_t: 2}", "cap_t: 2000}", None),
        ("cap_t: 2}", "cap_t: 2000000}", "at 2,000,000 t"),
        ("cap_t: 2}", "cap_t: 2000}\nposterior: {catches_t: {Bay: [0, 1, 5]}}", "go up to 5 t"),
        ("minor_stocks: {", "minor_stocks: {closed_pond_t: 91000, ", "counts 91,000 t"),
        ("advice: {", "advice: {rule: ramp_cap_2, ", "That rule sets the advice"),
    ],
)
def test_every_setting_in_tonnes_is_checked(check, tmp_path, old, new, words):
    case = CASES / "evaluation_cap_in_kilotonnes"
    shutil.copytree(case / "data", tmp_path / "data")
    (tmp_path / "case.yaml").write_text((case / "case.yaml").read_text().replace(old, new))
    code, printed = check()
    assert code == 2 and words in printed if words else code == 0


def test_a_lost_column_of_an_optional_table_is_named(check, tmp_path):
    case = CASES / "catch_stops_early"
    shutil.copytree(case / "sound", tmp_path / "data")
    (tmp_path / "food.csv").write_text("year,Age class,covariate,value,source\n2001,4,krill,1.5,survey\n")
    settings = (case / "case.yaml").read_text().replace("biology: {", "biology: {covariates: food.csv, ")
    (tmp_path / "case.yaml").write_text(settings)
    code, printed = check()
    assert code == 2 and "“Age class” is not read, though its name is near “age”" in printed
    assert "1 warning" in printed


def test_a_rule_with_bad_values_is_not_also_told_that_it_lacks_them(check):
    code, printed = check("rule_messages")
    assert code == 2 and "3 problems" in printed and "needs" not in printed and "0.1 for 10%" in printed
