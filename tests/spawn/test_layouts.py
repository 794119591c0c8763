"""Reading each layout of the survey, and matching its width column with the right factors."""

import re

import pandas as pd
import pytest

from herring.cli import main
from herring.errors import InputError
from herring.spawn.survey.layouts import OF_2018, OF_EXAMPLE, PRESENT, PRESENT_NAMES
from herring.spawn.survey.reading import read_survey, write_survey
from tests.spawn.surveys import DATA, spawn_index, worked_tables
from tests.spawn.test_options import SURFACE_T, kelp_t, plant, understory_t

LAYOUTS = {"2018": OF_2018, "example": OF_EXAMPLE, "present": PRESENT}


def written(folder, layout, **widths):
    """Write the worked survey for HG in 2010, whose factor is 1.15. `widths` are columns, as multiples."""
    write_survey(worked_tables(year=2010), folder, layout)
    if widths:
        path = folder / f"{layout.names['tSSVegTrans']}.csv"
        lines = pd.read_csv(path)
        width_m = lines.pop(lines.filter(like="Width").columns.item())
        lines.assign(**{name: times * width_m for name, times in widths.items()}).to_csv(path, index=False)
    return folder


def as_workbook(folder):
    with pd.ExcelWriter(folder / "survey.xlsx") as book:
        for file in folder.glob("*.csv"):
            pd.read_csv(file, dtype=str).to_excel(book, sheet_name=file.stem.upper(), index=False)
    return folder / "survey.xlsx"


@pytest.mark.parametrize("save", [lambda folder: folder, as_workbook], ids=["folder", "workbook of text"])
@pytest.mark.parametrize(
    ("layout", "method", "factor"),
    [("2018", "script", 1), ("example", "package", 1.15), ("present", "package", 1.15)],
)
def test_each_layout_is_told_without_a_flag(layout, method, factor, save, tmp_path):
    index = spawn_index(save(written(tmp_path, LAYOUTS[layout])))
    assert (index.settings["layout"], index.settings["method"]) == (LAYOUTS[layout].title, method)
    assert index.by_year["understory_t"].item() == pytest.approx(factor * understory_t())
    assert index.warnings == ()


def renamed_access_file(path, layout):
    """Copy the Access file of 2018, with Width_Recorded and the table names of a later layout."""
    data = (DATA / "survey.mdb").read_bytes()

    def named(column):
        return (2 * len(column)).to_bytes(2, "little") + column.encode("utf-16-le")

    # A table's definition lists its column names one after another, and its page ends in free space.
    old, new = (named(width) + named("Quadrat_Size") for width in ("Width", "Width_Recorded"))
    start = data.index(old)
    end = (start // 4096 + 1) * 4096
    data = data[:start] + (new + data[start + len(old) : end])[: end - start] + data[end:]
    for name, present in PRESENT_NAMES.items() if layout == PRESENT else ():
        data = data.replace(name.encode("utf-16-le"), f"___{present}".encode("utf-16-le"))
    path.write_bytes(data)
    return path


@pytest.mark.parametrize("layout", ["example", "present"])
def test_the_later_layouts_in_access(layout, tmp_path):
    survey = read_survey(renamed_access_file(tmp_path / "survey.mdb", LAYOUTS[layout]))
    assert (survey.layout, survey.width_columns) == (LAYOUTS[layout], ("Width_Recorded",))
    ours = spawn_index(survey, (2009, 2010)).by_year.set_index(["region", "year"])["total_t"]
    recorded = pd.read_csv(DATA / "package" / "by_year.csv").query("2009 <= year <= 2010")
    assert ours.to_dict() == pytest.approx(recorded.set_index(["region", "year"])["total_t"].to_dict(), 1e-6)


def test_table_names_may_start_with_their_schema(tmp_path):
    for file in list(written(tmp_path, PRESENT).iterdir()):
        file.rename(
            tmp_path / f"{'Spawn2025.' if file.stem in PRESENT_NAMES.values() else 'dbo_'}{file.name}"
        )
    assert read_survey(tmp_path).layout == PRESENT
    (tmp_path / "Spawn2024.Surface.csv").write_text("")
    with pytest.raises(
        InputError, match=r"Spawn2024\.Surface and Spawn2025\.Surface could each be the Surface"
    ):
        read_survey(tmp_path)


def test_what_is_missing_is_named_in_the_surveys_own_layout(tmp_path):
    (written(tmp_path, PRESENT, Wide=1) / "MacPlant.csv").unlink()
    with pytest.raises(InputError, match=r"(?s)2 problems.*MacPlant table is missing.*column Width_Recorded"):
        read_survey(tmp_path)


def test_two_surveys_in_one_folder_are_refused(tmp_path):
    with pytest.raises(InputError, match="holds two surveys"):
        read_survey(written(written(tmp_path, OF_2018), PRESENT))


BOTH = {"Width": 2, "Width_Recorded": 1}
# The layout and its columns, the method and factors asked for, the column read, its multiple, the warning.
PAIRINGS = [
    ("present", {}, "script", None, "Width_Recorded", 1.15, None),
    ("present", {}, "corrected", None, "Width_Recorded", 1.15, None),
    ("present", {}, "script", "none", "Width_Recorded", 1, "width_factors_omitted"),
    ("present", {}, "package", "none", "Width_Recorded", 1, "width_factors_omitted"),
    ("example", {}, "script", "script", "Width_Recorded", 1.075, "width_factors_differ"),
    ("present", BOTH, "script", None, "Width_Recorded", 1.15, None),
    ("present", {"Width": 1}, "package", None, "Width", 1, "no_recorded_width"),
    ("present", {"Width": 1}, "script", None, "Width", 1, "no_recorded_width"),
    ("present", {"Width": 1}, "package", "package", "Width", 1.15, "width_factors_twice"),
    ("2018", {}, "script", None, "Width", 1, None),
    ("2018", {}, "package", None, "Width", 1, "no_recorded_width"),
    ("2018", {}, "corrected", "script", "Width", 1.075, "width_factors_twice"),
    ("2018", BOTH, "script", None, "Width", 2, None),
    ("2018", BOTH, "package", None, "Width_Recorded", 1.15, None),
]


@pytest.mark.parametrize(("layout", "widths", "method", "factors", "column", "times", "warning"), PAIRINGS)
def test_width_columns_and_factors(layout, widths, method, factors, column, times, warning, tmp_path):
    index = spawn_index(written(tmp_path, LAYOUTS[layout], **widths), method=method, width_factors=factors)
    assert index.by_year["understory_t"].item() == pytest.approx(times * understory_t())
    assert [state.kind for state in index.warnings] == ([warning] if warning else [])
    applied = "no lead-line factors" if times in (1, 2) else f"these lead-line factors: .*{times}"
    assert re.search(rf"read from {column} in \w+, with {applied}", index.summary())


def test_the_warning_gives_the_table_the_year_and_the_error(tmp_path, capsys):
    survey = written(tmp_path / "survey", PRESENT)
    assert main(["spawn-index", str(survey), "--out", str(tmp_path), "--width-factors", "none"]) == 0
    [line] = [line for line in capsys.readouterr().out.splitlines() if line.startswith("Warning:")]
    error = 0.15 * understory_t() / (SURFACE_T + kelp_t(plant(2, 6, 6)) + 1.15 * understory_t())
    assert "in VegTrans" in line and f"HG is up to {error:.1%} too low in 2010" in line


def test_a_blank_recorded_width_is_not_replaced_by_width(tmp_path):
    index = spawn_index(written(tmp_path, PRESENT, Width=1, Width_Recorded=float("nan")))
    assert index.by_year["understory_t"].isna().all()
    assert [state.kind for state in index.warnings] == ["recorded_widths_blank"]
