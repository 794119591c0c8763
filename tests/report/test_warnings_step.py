"""Each finding is in the `warnings` table when the other tables, here set by hand, show it, and only then."""

import re

import pandas as pd
import pytest

from herring.steps import warnings
from herring.steps.console import closing_summary
from herring.steps.job import Job


def found(run, **changes):
    """The step's rows, with each named table passed through a function."""

    class Changed(Job):
        def read(self, table):
            return changes.get(table.name, lambda rows: rows)(super().read(table))

        def write(self, table, rows):
            if table.name == "warnings":
                self.rows = table.frame(rows)

    job = Changed(run.job.config)
    warnings.run(job)
    return job.rows


def texts(rows, code):
    return list(rows.text[rows.code == code])


@pytest.mark.parametrize(
    ("table", "values", "code", "words"),
    [
        ("jitter", {"change": -2.5}, "not_best_optimum", "reached an objective lower by 2.5."),
        ("sampler", {"divergences": 777}, "divergences", "HG's sampler had 777 divergences"),
        ("sampler", {"state": "out_of_budget"}, "posterior_unmixed", "The budget ran out"),
        ("sampler", {"state": "budget_too_small", "status": "any"}, "no_posterior", "could not be sampled"),
        ("sampler", {"state": "failed", "status": "any"}, "no_posterior", "could not be sampled"),
        (
            "retrospective",
            {"mohn_rho": 0.21},
            "large_rho",
            "0.21, beyond ±0.2. Past estimates were later revised downwards",
        ),
        ("retrospective", {"mohn_rho": -0.21}, "large_rho", "too low"),
    ],
)
def test_a_doubt_about_a_base_fit_is_a_warning_for_its_region(usual, table, values, code, words):
    assert words not in " ".join(found(usual).text)
    rows = found(usual, **{table: lambda rows: rows.assign(**values)})
    assert list(rows.region[rows.code == code]) == ["HG", "SoG"] and words in texts(rows, code)[0]


def test_small_bias_gets_no_warning(usual):
    assert not texts(found(usual, retrospective=lambda rows: rows.assign(mohn_rho=-0.2)), "large_rho")


def test_a_fishery_that_other_weights_would_close(usual):
    def with_others_at(harvest_t):
        rows = found(
            usual,
            advice_grid=lambda rows: rows.assign(harvest_t=rows.is_base.map({True: 100.0, False: harvest_t})),
            advice_scenarios=lambda rows: rows.assign(harvest_t=100.0),
        )
        return texts(rows, "opens_or_closes")

    assert not with_others_at(5.0)
    assert (
        "open (100 t) under the base fit. It is closed at 1 of the 2 usable pairs" in with_others_at(0.0)[0]
    )


def test_calibrations_that_agree_get_no_warning(usual):
    assert texts(found(usual), "calibration")
    assert not texts(found(usual, trawl_forecast=lambda rows: rows.assign(category="poor")), "calibration")


def test_a_local_optimum_is_named(usual):
    falls = pd.DataFrame([{"region": "HG", "peel": 1, "spawn_weight": 20.0, "catch_weight": 100.0}])
    falls["plausible"] = True
    screened = {"fit_screening": lambda rows: rows.assign(in_range=False)}
    assert not texts(found(usual, objective_falls=lambda _: falls, **screened), "local_optima")
    (text,) = texts(found(usual, objective_falls=lambda _: falls), "local_optima")
    assert "HG" in text and "peel 1" in text and "20/100" in text


def test_the_summary_the_page_and_the_workbook_show_every_warning(run):
    rows = pd.read_parquet(run.job.config.folder / "tables/warnings.parquet")
    assert len(rows) and rows.severity.is_monotonic_decreasing and rows.severity.min() >= 2
    lines = closing_summary(run.job.config).splitlines()
    assert [line for line in lines if line.startswith(("Warning:", "Caveat:"))] == [
        f"{'Caveat' if row.standing else 'Warning'}: {row.text}" for row in rows.itertuples()
    ]
    contents = " ".join(str(row[0]) for row in run.book["Contents"].values)
    on_page = run.page.sections["advice"] + run.page.sections.get("basis", "")
    # The report adds the meaning after a quoted name, so each text is sought up to its first one.
    starts = [re.split("[“`]", text)[0][1:] for text in rows.text if text.isprintable()]
    assert [start for start in starts if start not in on_page or start not in contents] == []
