"""Read and write file formats, such as CSV, workbooks and Parquet.

It knows nothing of fish.
"""
