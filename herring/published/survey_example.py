"""Write the synthetic example survey: python -m herring.published.survey_example data/published FOLDER"""

import argparse
from pathlib import Path

import pandas as pd

from herring.files.tables import Column, read_table
from herring.spawn.example import example_survey
from herring.spawn.reading import write_survey
from herring.stock.layouts import REGION, YEAR

MINOR_COLUMNS = {
    "spawn_total_t": "total_t",
    "spawn_surface_t": "surface_t",
    "spawn_macrocystis_t": "macrocystis_t",
    "spawn_dive_t": "understory_t",
}


def _read(path: Path, names: dict[str, str]) -> pd.DataFrame:
    table = read_table(path, [REGION, YEAR, *(Column(name, "number") for name in names)])
    return table.rename(columns=names).astype({"year": "int64"})


def write_example(published: Path, folder: Path) -> None:
    majors = _read(published / "reconstruction.csv", {"spawn_index_t": "total_t"})
    write_survey(example_survey(majors, _read(published / "minor_stocks.csv", MINOR_COLUMNS)), folder)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("published", type=Path, help="the folder of printed tables")
    parser.add_argument("folder", type=Path, help="where the survey's tables go")
    write_example(**vars(parser.parse_args()))
