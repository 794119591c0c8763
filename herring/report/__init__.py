"""The review package: one HTML report, its figures as files, and a workbook."""
