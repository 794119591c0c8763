"""Defines the tables that compare with print, and the `printed_` columns that others gain."""
