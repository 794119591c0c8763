"""The survey database: its tables in memory, its reader, and a maker of synthetic ones."""
