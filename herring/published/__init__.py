"""Holds what the reports printed: the 2003 data, and every comparison of our results with it."""
