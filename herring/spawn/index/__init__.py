"""This package is the calculation that all methods share: which spawns count, their parts, and the totals."""
