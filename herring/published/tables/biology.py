"""Comparisons of the biology with print."""
