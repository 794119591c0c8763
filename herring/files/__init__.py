"""File formats: delimited text, workbooks, Parquet and Access. Nothing here knows of fish."""
