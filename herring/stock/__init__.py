"""A stock's data: the four tables, iSCAM files, their checks, and the peel."""
