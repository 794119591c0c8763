"""Sets our results beside the printed ones.

Each module has `compare(config, read)`, where `read` gives a table that an earlier step wrote. It returns the
tables that it makes or adds columns to. With a user's own data `config.published` is None, and only
Tanasichuk's mortality curve is compared.
"""
