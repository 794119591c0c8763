"""The biology beside print."""

from herring.config.plan import Config
from herring.tables import Reader, Written


def compare(config: Config, read: Reader) -> Written:
    return {}
