"""A small synthetic assessment, and the ways of writing it to files."""

import csv
import io

import openpyxl

from herring.stock import reading
from herring.stock.layouts import Findings
from herring.stock.public_index import load_index
from herring.stock.validation import check_rows

AGES = [f"age_{age}" for age in range(1, 10)]
YEARS = range(1981, 1993)
FISHERIES = ["winter", "seine", "gillnet"]
FIRST_DIVE_YEAR = 1988
SPAWNS = """\
Region,Year,LocationCode,LocationName,SpawnNumber,Method,Surface,Macrocystis,Understory
HG,1981,1,North Bay,1,Surface,100.5,NA,NA
HG,1981,1,North Bay,2,Dive,NA,20,300
HG,1981,2,South Bay,1,Incomplete,NA,NA,NA
HG,1982,2,South Bay,1,Incomplete,NA,NA,NA
HG,1983,2,South Bay,1,Dive,NA,NA,0
NA,1981,3,Outer Bay,1,Surface,70,NA,NA
SoG,1981,4,Inner Bay,1,Surface,9,NA,NA
"""


def tables(region="HG", years=YEARS):
    """Rows of each table, header first. Every value follows from its year, so tests can restate it."""
    catch = [["region", "year", "fishery", "catch_t", "catch_millions"]]
    ages = [["region", "year", "fishery", *AGES]]
    weights = [["region", "year", *AGES]]
    index = [["region", "year", "spawn_index_t"]]
    for i, year in enumerate(years):
        weights.append([region, year, *(40.5 + 20 * age + i % 7 for age in range(9))])
        if i != 3:
            index.append([region, year, 12_345.5 + 100 * i])
        for gear, fishery in enumerate(FISHERIES):
            if (i + gear) % 3:
                catch.append([region, year, fishery, 2_847 + i + 100 * gear, None])
                ages.append([region, year, fishery, gear, 50 + i % 7, 120, 90, 40, 20, 9, 3, 1])
    return {"catch": catch, "ages": ages, "weights": weights, "index": index}


def as_csv(rows, delimiter=",", cell=str, **options):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, **{"lineterminator": "\n", **options})
    writer.writerows([["" if value is None else cell(value) for value in row] for row in rows])
    return text.getvalue()


def as_workbook(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def write_folder(folder, data):
    folder.mkdir(exist_ok=True)
    for name, rows in data.items():
        (folder / f"{name}.csv").write_text(as_csv(rows))
    return folder


def as_dat(data, layout):
    """The tables of one region as an iSCAM file in the layout of 2010 or of 2020."""
    new = layout == 2020
    strata = " 1 1 0" if new else ""
    years = [row[1] for row in data["weights"][1:]]
    catch = {(year, FISHERIES.index(fishery) + 1): t / 1000 for _, year, fishery, t, _ in data["catch"][1:]}
    lines = ["# Synthetic data", *(["1", "1", "1"] if new else []), f"{years[0]} # syr", f"{years[-1]} # nyr"]
    lines += ["2 # sage", "10 # nage", "5 # gears", "0.2 0.4 0.4 0 0"]
    if new:
        lines += ["25", "0.5", "0", "5e-06", "3", "2", "0.1", "1 # has maturity"]
        lines += [
            "0.2, 0.8, 1, 1, 1, 1, 1, 1, 1 # maturity",
            "0",
            "0",
            "0",
            "0",
            f"{len(catch)} # catch rows",
        ]
        lines += [f"{year} {gear}{strata} 1 {value}" for (year, gear), value in catch.items()]
    else:
        lines += ["0.3", "25, 0.5, 0", "5e-6, 3", "2, 0.1"]
        lines += [f"{year} " + " ".join(str(catch.get((year, g), 0)) for g in range(1, 6)) for year in years]
    index = data["index"][1:]
    surface = sum(year < FIRST_DIVE_YEAR for _, year, _ in index)
    lines += ["2 # surveys", f"{surface} {len(index) - surface}", "3 3 # survey types"]
    lines += [f"{year} {t / 1000} {4 + (year >= FIRST_DIVE_YEAR)}{strata} 1 1" for _, year, t in index]
    samples = [[row for row in data["ages"][1:] if row[2] == fishery] for fishery in FISHERIES]
    lines += ["3 # aged gears", " ".join(str(len(rows)) for rows in samples), "2 2 2", "10 10 10"]
    lines += ["100 100 100", "1 1 1 # ages or lengths"] if new else []
    for gear, rows in enumerate(samples, start=1):
        lines += [f"{row[1]} {gear}{strata} " + " ".join(map(str, row[3:])) for row in rows]
    lines += [*(["1"] if new else []), f"{len(years)} # weight rows"]
    for _, year, *grams in data["weights"][1:]:
        lines.append(f"{year}{' 1' + strata if new else ''} " + " ".join(str(g / 1000) for g in grams))
    lines += ["1 # mean weight tables", "0 # mean weight rows"] if new else []
    return "\n".join([*lines, "999", ""])


def assert_same_tables(found, expected):
    for one, other in zip(found[:4], expected[:4], strict=True):
        assert one.equals(other), f"\n{one}\n{other}"


def read_index(path, notes=None):
    """An index in any layout, checked without the other tables. What is left out is added to `notes`."""
    findings = Findings()
    frames = check_rows(reading._one_spelling({"index": load_index(path, findings)}, findings), findings)
    reading._raise_any(findings)
    if notes is not None:
        notes += [state.text for state in findings.states]
    return reading._tidy(frames["index"], "index")
