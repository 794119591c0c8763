"""This package reads and writes file formats, such as CSV, workbooks and Parquet.

It knows nothing of fish.
"""
