"""The list of every result table, gathered from the packages' definitions, and where each is kept."""

from collections.abc import Iterator
from importlib import import_module

from herring.config.plan import Config, slug
from herring.spawn.tables import COMMAND
from herring.tables import Table, twin

# Written out whole, so that they count as the code of each step that imports this module.
MODULES = (
    "herring.stock.tables",
    "herring.spawn.tables",
    "herring.models.tables",
    "herring.advice.tables",
    "herring.biology.tables",
    "herring.diagnostics.tables",
    "herring.diagnostics.verdicts.tables",
    "herring.diagnostics.new_data.tables",
    "herring.evaluation.tables",
    "herring.published.tables.fits",
    "herring.published.tables.advice",
    "herring.published.tables.biology",
    "herring.published.tables.data",
)
_DEFINED = dict.fromkeys(
    each for module in MODULES for each in vars(import_module(module)).values() if isinstance(each, Table)
)
DRAFTS = [table.amends or table for table in _DEFINED if table.amends or table.draft]
"""The tables that only a later step reads, most often to complete them."""
FINAL = [table for table in _DEFINED if table not in DRAFTS]
TABLES = [*FINAL, *(twin(table) for table in FINAL if table.by_scenario)]
"""The results, as users get them."""
JOINING_STEP = "review"


def path_of(config: Config, table: Table, region: str | None = None) -> str:
    """Return a table's Parquet file or, with `region`, that region's part of it."""
    if region is not None:
        return part_path(config, table, slug(region))
    return f"{config.folder}/{'parts' if table in DRAFTS else table.folder}/{table.name}.parquet"


def part_path(config: Config, table: Table, region_slug: str) -> str:
    """Return the file of one region's part of a table, with the region's name as a path writes it."""
    return f"{config.folder}/parts/{region_slug}/{table.name}.parquet"


def has_csv(table: Table) -> bool:
    """Return whether a table is also written as a CSV file."""
    return table not in DRAFTS and table.folder != "spawn"


def written_by(step: str) -> list[Table]:
    """Return the tables that a step writes."""
    return [table for table in _DEFINED if table.step == step]


def outputs(config: Config, step: str) -> Iterator[str]:
    """Yield the files that a step writes. Those of a step that runs by region have a wildcard."""
    for table in _DEFINED:
        if table.by_region and table.step == step:
            yield part_path(config, table, "{region}")
        elif step == table.step or (table.by_region and table not in DRAFTS and step == JOINING_STEP):
            for each in [table, twin(table)] if table.by_scenario else [table]:
                yield path_of(config, each)
                if has_csv(each):
                    yield path_of(config, each).removesuffix("parquet") + "csv"


def of_run(*, survey: bool) -> list[Table]:
    """Return the tables that every run makes. Those of the spawn index need a survey database."""
    left_out = [COMMAND, "scenario_spawn", "simulate", "measure", *([] if survey else ["spawn_index"])]
    return [table for table in TABLES if table.step not in left_out]


def described() -> str:
    """Return the description of every table and column, in Markdown."""
    lines = ["# Result tables", "", "An empty cell is a value that is unknown or does not apply."]
    for table in sorted(TABLES, key=lambda table: (table.folder != "tables", table.folder, table.name)):
        lines += ["", f"## {table.folder}/{table.name}", "", table.about, ""]
        lines += ["| Column | Type | Meaning |", "|---|---|---|"]
        lines += [f"| `{name}` | {field.type} | {field.meaning} |" for name, field in table.columns.items()]
    return "\n".join([*lines, ""])
