"""The British Columbia Pacific herring stock assessment."""

__version__ = "0.1.0"
