"""Our results beside the printed ones.

Each module has `compare(config, read)`, where `read` gives a table that an earlier step wrote. It returns the
tables that it has something to add to. For a user's own data, `config.published` is None and that is little.
"""
