"""The British Columbia Pacific herring stock assessment. docs/python.md describes the names below.

They load on first use, because Snakemake imports this package for its plugins, whatever workflow it runs.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from herring.advice.one_fit import forecast
    from herring.api import Results, fit, open_results, read, series
    from herring.config.model import Model
    from herring.errors import InputError
    from herring.spawn.api import spawn_index
    from herring.states import HerringWarning

__version__ = "0.3.0"
__all__ = [
    "HerringWarning",
    "InputError",
    "Model",
    "Results",
    "fit",
    "forecast",
    "open_results",
    "read",
    "series",
    "spawn_index",
]

_HOMES = {
    "HerringWarning": "states",
    "InputError": "errors",
    "Model": "config.model",
    "forecast": "advice.one_fit",
    "spawn_index": "spawn.api",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'herring' has no attribute {name!r}")
    return getattr(import_module(f"herring.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
