"""Comparisons of the advice with print."""
