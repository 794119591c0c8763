"""The workbook, read back as a spreadsheet program would."""

import re
import zipfile
from dataclasses import replace

import numpy as np
import pytest

import herring
from herring.diagnostics.tables import NARROW
from herring.report.workbook.sheets import sheets
from herring.steps.report import read_results
from tests.report.hostile import ERROR_CODE, REGION, TITLE
from tests.support import printed


def rows_of(run, sheet, first):
    return [row for row in run.book[sheet].values if row[0] == first]


def tables_of(run, sheet):
    """Each table's title, and its rows by header. A repeated header has a prime added."""
    tables, header = [], None
    for row in run.book[sheet].rows:
        first, values = row[0], [cell.value for cell in row]
        if first.font.sz == 12:
            tables.append((first.value, []))
        elif first.font.b:
            header = [f"{each}{'′' * values[:n].count(each)}" for n, each in enumerate(values) if each]
        elif first.value is not None and any(each is not None for each in values[1:]):
            tables[-1][1].append(dict(zip(header, values, strict=False)))
    return tables


def results_of(run):
    return herring.open_results(run.job.config.folder)


def cells(run):
    return [cell for sheet in run.book for row in sheet.rows for cell in row if cell.value is not None]


def test_the_contents_link_to_every_sheet(run):
    names = run.book.sheetnames
    assert names[:5] == ["Contents", "Sensitivity", "Retrospective", "Forecast", "Harvest"]
    assert (
        sum(name.startswith("Numbers") for name in names) == len(run.job.config.regions)
        and max(map(len, names)) <= 31
    )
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
    assert row[1:8] == pytest.approx([125.3, 137.6, 156.4, 21.2, 25.05, 27.53, 31.27], rel=0.1)
    assert row[5:8] == pytest.approx([0.2 * each for each in row[1:4]])
    assert row[8:10] == (2004, "yes") and not any(row[10:])


def test_limits_stand_beside_their_own_forecast(usual):
    title, rows = next((key, rows) for key, rows in tables_of(usual, "Harvest") if "limits" in key)
    assert "harvest" not in f"{title} {rows}".lower()
    intervals = results_of(usual)["uncertainty"].query("quantity == 'forecast_from_age_1_t'")
    for row, own in zip(rows, intervals.itertuples(), strict=True):
        _, _, estimate, lower, upper, *_ = row.values()
        assert lower < estimate < upper and estimate == pytest.approx(own.estimate / 1000)
    assert [*rows[-1].values()][3:5] == pytest.approx([138.9, 157.5], rel=0.1)  # As printed for SoG.
    assert rows_of(usual, "Harvest", NARROW)


def test_an_implausible_fit_is_marked_on_every_sheet(usual):
    results = read_results(usual.job)
    marked = {
        name: rows.assign(plausible=rows.plausible & (rows.region != "HG")) if "plausible" in rows else rows
        for name, rows in results.tables.items()
    }
    marked["advice_grid"] = marked["advice_grid"].assign(in_range=lambda rows: rows.plausible)
    before, after = (sheets(each) for each in (results, replace(results, tables=marked)))

    def marks(sheet):
        columns = [column for block in sheet.blocks for column in block.columns]
        notes = " ".join(note for block in sheet.blocks for note in block.notes)
        said = sum(
            [*column.values].count("no") for column in columns if column.title in ("Plausible", "Sound")
        )
        return said + notes.count("This fit is implausible"), "at least 0.1 a year" in notes

    for old, new in zip(before, after, strict=True):
        assert (marks(new)[0] > marks(old)[0] and marks(new)[1]) == ("SoG" not in new.name), new.name


def test_regions_that_end_in_different_years_each_have_their_season(usual):
    results = read_results(usual.job)
    earlier = {
        name: results[name].assign(year=results[name].year - (results[name].region == "HG"))
        for name in ("advice", "advice_scenarios", "forecast_from_age_1", "forecast_peels")
    }
    book = {sheet.name: sheet.blocks for sheet in sheets(replace(results, tables=results.tables | earlier))}
    for block in (book["Forecast"][0], *book["Harvest"][:3]):
        seasons = next(column.values for column in block.columns if column.title == "Season")
        assert [*seasons][:2] == [2003, 2004], block.title
    assert {block.columns[0].values[-1] for block in book["Forecast"][1:]} == {"Total of those listed"}


def test_roe_catch_says_how_much_is_spawn_on_kelp(usual, hostile):
    row = next(rows[0] for title, rows in tables_of(usual, "Forecast") if "2003 run" in title)
    assert row["Assessment region"] == "Haida Gwaii"
    assert row["Roe catch"] == row["Spawn-on-kelp"] == pytest.approx(910, abs=1)
    own = " ".join(str(cell.value) for cell in hostile.book["Forecast"]["A"])
    assert "any spawn-on-kelp that the data count as seine" in own


def test_the_weights_and_the_risks_are_those_of_the_tables(usual):
    results = results_of(usual)
    (_, pairs), (_, harvests), _ = tables_of(usual, "Weights")
    assert [row["Worst"] for row in pairs] == pytest.approx([*results["weight_summary"].worst_rho])
    grid = results["advice_grid"].query("region == 'HG'").set_index("spawn_weight").harvest_t
    assert {row["Spawn weight"]: row["Harvest"] for row in harvests} == pytest.approx(grid.to_dict())
    (_, chances), (_, adjusted), *_ = tables_of(usual, "Risks")
    assert chances[0]["In the settings"] == 10_700
    for own, row in zip(chances, adjusted, strict=True):
        assert row["Forecast"] == pytest.approx(own["Forecast"] / (1 + row["Mohn's rho"]))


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
