"""The workbook, read back as a spreadsheet program would."""

import re
import zipfile

import numpy as np
import pytest

import herring
from herring.diagnostics.tables import CAUTION
from tests.report.hostile import ERROR_CODE, REGION, TITLE
from tests.support import printed


def rows_of(run, sheet, first):
    return [row for row in run.book[sheet].values if row[0] == first]


def cells(run):
    return [cell for sheet in run.book for row in sheet.rows for cell in row if cell.value is not None]


def test_the_contents_link_to_every_sheet(run):
    names = run.book.sheetnames
    assert names[:5] == ["Contents", "Sensitivity", "Retrospective", "Forecast", "Harvest"]
    assert len(names) == 5 + len(run.job.config.regions) and max(map(len, names)) <= 31
    links = [(cell.value, cell.hyperlink.location) for cell in run.book["Contents"]["A"] if cell.hyperlink]
    assert links == [(name, f"'{name}'!A1") for name in names[1:]]


def test_numbers_are_numbers_and_nothing_is_a_formula(run):
    assert {cell.data_type for cell in cells(run)} == {"n", "s"}
    as_text = [cell.value for cell in cells(run) if cell.data_type == "s"]
    assert not [each for each in as_text if re.fullmatch(r"[-−+]?[\d.,]+%?|nan|inf|<NA>|None", each)]
    with zipfile.ZipFile(run.folder / "tables.xlsx") as parts:
        assert not [name for name in parts.namelist() if re.search(rb"<f[ >]", parts.read(name))]


def test_names_are_kept_as_text(hostile):
    assert hostile.book["Contents"]["A1"].value == TITLE.replace("\x07", "\ufffd")
    assert ERROR_CODE in {cell.value for cell in cells(hostile)}
    assert {cell.quotePrefix for cell in cells(hostile) if cell.value == REGION} == {True}


def test_sensitivity_has_the_layout_of_section_3_2(usual):
    rows = [*usual.book["Sensitivity"].values]
    start = next(place for place, row in enumerate(rows) if row[0] == "Catch=100")
    assert [row[0] for row in rows[start + 1 : start + 3]] == [100, 20]
    fit = herring.open_results(usual.job.config.folder)["fits"].query(
        "scenario == 'base' and region == 'HG' and peel == 0 and spawn_weight == 20"
    )
    ours = fit[["objective", "natural_mortality", "current_biomass_t", "q", "forecast_adults_t"]].iloc[0]
    assert rows[start + 2][1:11] == pytest.approx([*ours, 2784, 0.360, 12368, 0.61, 15035])


def test_harvest_has_the_layout_of_table_4_3(usual):
    row = rows_of(usual, "Harvest", "Strait of Georgia")[0]
    # The printed row, which ours is within a tenth of.
    assert row[1:10] == pytest.approx([125.3, 137.6, 156.4, 138.9, 157.5, 21.2, 25.05, 27.53, 31.27], rel=0.1)
    assert row[7:10] == pytest.approx([0.2 * each for each in row[1:4]])
    assert rows_of(usual, "Harvest", CAUTION)


def test_numbers_at_age_have_the_layout_and_units_of_appendix_2(usual):
    row = rows_of(usual, "Numbers at age HG", "1998/99")[0]
    year = printed("reconstruction").query("region == 'HG' and year == 1999").iloc[0]
    assert [row[3], *row[10:12]] == pytest.approx(
        [year.n_age_3, year.spawning_biomass_t, year.spawn_index_t], rel=0.2
    )
    assert row[12] == pytest.approx(np.log(row[11] / row[10]))
    assert rows_of(usual, "Numbers at age HG", "1999/00")


def test_rho_is_the_mean_of_the_peels_listed(usual):
    errors = [rows_of(usual, "Retrospective", year)[0][4] for year in (2002, 1998)]
    assert rows_of(usual, "Retrospective", "HG")[0][4] == pytest.approx(np.mean(errors))


def test_the_forecast_is_adults_plus_recruits(usual):
    _, season, adults, *rest = rows_of(usual, "Forecast", "Haida Gwaii")[0]
    assert season == 2004 and rest[4:8] == pytest.approx([adults + each for each in rest[:4]])


def test_a_failed_fit_has_its_reason_and_no_numbers(failed):
    for row in rows_of(failed, "Sensitivity", 100):
        assert row[1:6] == (None,) * 5 and row[-1].startswith("not converged")
    assert "There are no estimates" in failed.book["Numbers at age HG"]["A2"].value
