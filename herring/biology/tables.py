"""The result tables of this room."""
