"""The steps of the workflow: each reads files, calls the arithmetic and writes files."""
