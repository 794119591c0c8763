"""Comparisons of the fits with print."""
