"""The workbook: its sheets as values, and how they are written."""
