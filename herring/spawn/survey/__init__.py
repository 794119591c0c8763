"""This package reads the survey database, holds it in memory, and makes synthetic ones."""
