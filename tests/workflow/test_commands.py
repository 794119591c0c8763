"""herring fit, init and check, and the fit job."""

import shutil
import sys

import pandas as pd
import pytest

from herring.cli import COMMANDS, main
from tests.support import ROOT, bundled_tables


def fit_in(folder, out, *options):
    assert main(["fit", str(folder), "--region", "HG", "--out", str(out), *options]) == 0
    return [pd.read_parquet(out / f"{name}.parquet") for name in ("fit", "series")]


def test_fit_writes_one_row_and_its_series(tmp_path, capsys):
    fit, series = fit_in(
        bundled_tables(), tmp_path, "--peel", "2", "--spawn-weight", "20", "--catch-weight", "200"
    )
    (row,) = fit.itertuples()
    assert (row.scenario, row.region, row.peel, row.spawn_weight, row.catch_weight) == (
        "base",
        "HG",
        2,
        20,
        200,
    )
    assert list(series.year) == list(range(1951, 2002)) and row.last_year == 2001
    assert row.current_biomass_t == series.prefishery_biomass_t.iloc[-1]
    assert row.objective == pytest.approx(fit.filter(like="objective_").sum(axis=None))
    assert "converged" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("options", "plausible", "warned"),
    [
        ([], True, False),
        (["--spawn-weight", "2", "--catch-weight", "2"], False, True),
        (["--lowest-plausible-m", "1.5"], False, True),
        (["--max-steps", "1"], False, False),
    ],
)
def test_fit_marks_a_low_m_and_a_fit_with_no_m(tmp_path, capsys, options, plausible, warned):
    fit, series = fit_in(bundled_tables(), tmp_path, *options)
    assert {*fit.plausible, *series.plausible} == {plausible}
    assert ("Warning: HG's fit is implausible" in capsys.readouterr().out) == warned


def test_data_after_a_peels_last_year_do_not_reach_it(tmp_path):
    altered = shutil.copytree(bundled_tables(), tmp_path / "altered")
    for name in ("catch", "ages", "weights", "index"):
        table = pd.read_csv(altered / f"{name}.csv")
        later, values = table.year > 1998, table.select_dtypes("float").columns
        table.loc[later, values] *= 1.3
        table[~(later & (table.year % 2 == 0) & (name != "weights"))].to_csv(
            altered / f"{name}.csv", index=False
        )

    def same(years_removed):
        results = [
            fit_in(folder, tmp_path / "out", "--peel", years_removed)
            for folder in (bundled_tables(), altered)
        ]
        return all(first.equals(second) for first, second in zip(*results, strict=True))

    assert same("5") and not same("4")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--region", "Nowhere"], "Nowhere"),
        (["--peel", "50"], "peel 50 leaves 3 of HG's 53 years"),
        (["--spawn-weight", "-1"], "spawn_weight must be a positive number"),
        (["--lowest-plausible-m", "nan"], "--lowest-plausible-m must be zero or more"),
        (["--index", "absent.csv"], "absent.csv"),
    ],
)
def test_bad_input_exits_2_with_its_cause_and_writes_nothing(tmp_path, capsys, options, cause):
    assert (
        main(["fit", str(bundled_tables()), "--region", "HG", "--out", str(tmp_path / "out"), *options]) == 2
    )
    assert cause in capsys.readouterr().err and not (tmp_path / "out").exists()


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_gives_an_example(command, capsys):
    with pytest.raises(SystemExit):
        main([*command.split(), "--help"])
    assert f"herring {command}" in capsys.readouterr().out.split("example:")[1]


def test_init_never_overwrites_and_restores_what_is_missing(tmp_path, capsys):
    assert main(["init", str(tmp_path)]) == 0
    (tmp_path / "config" / "config.yaml").write_text("regions: [mine]")
    (tmp_path / "Snakefile").unlink()
    assert main(["init", str(tmp_path)]) == 0
    assert (tmp_path / "config" / "config.yaml").read_text() == "regions: [mine]"
    assert (tmp_path / "Snakefile").exists() and "Kept your own" in capsys.readouterr().out


def test_init_refuses_a_file_in_the_way_before_writing_anything(tmp_path, capsys):
    (tmp_path / "slurm").write_text("mine")
    assert main(["init", str(tmp_path)]) == 2
    assert "slurm: is a file" in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["slurm"]


def test_check_passes_a_new_assessment_and_writes_nothing(tmp_path, capsys):
    assert main(["check", str(tmp_path)]) == 2
    main(["init", str(tmp_path)])
    before = set(tmp_path.rglob("*"))
    assert main(["check", str(tmp_path)]) == 0
    assert "asks for 1,600 fits" in capsys.readouterr().out and set(tmp_path.rglob("*")) == before


@pytest.mark.parametrize("terminal", [True, False])
def test_spawn_index_shows_its_stages_only_on_a_terminal(tmp_path, capsys, monkeypatch, terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    assert main(["spawn-index", str(ROOT / "tests/data/spawn/survey"), "--out", str(tmp_path)]) == 0
    assert ("Reading the survey" in capsys.readouterr().err) == terminal
