"""The plugin behind `--logger herring`, which shows a run's progress and a short account of failures.

Snakemake finds a plugin by its package's name, and imports it at every start, for any workflow. So herring
itself is imported only once the plugin is chosen.
"""

from logging import LogRecord

from snakemake_interface_logger_plugins.base import LogHandlerBase


class LogHandler(LogHandlerBase):
    writes_to_stream = True
    writes_to_file = has_filter = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        from herring.engine.display import Display
        from herring.engine.startup import find_a_cache

        find_a_cache()  # No other code of herring's runs before Snakemake needs one.
        self.display = Display(self.format, to_stdout=self.common_settings.stdout)

    def emit(self, record: LogRecord) -> None:
        self.display.handle(record)

    def close(self) -> None:
        self.display.close()
        super().close()
