"""The spawn index in Python beside the same calculation in R: our reference, or DFO's own script."""
