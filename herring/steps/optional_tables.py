"""Warn of skipped columns in the optional tables that a config names, such as the trawl tows."""

from herring.advice.inputs import LAYOUTS
from herring.biology.inputs import USER_COLUMNS
from herring.config.plan import Config
from herring.states import State
from herring.stock.skipped import lost_optional_columns


def of_optional_tables(config: Config) -> list[State]:
    """Warn of each header that may be meant for an optional column which its table lacks."""
    layouts, paths = {**LAYOUTS, **USER_COLUMNS}, config.advice.table_paths() | config.biology.table_paths()
    return [state for name, path in paths.items() for state in lost_optional_columns(path, layouts[name])]
