"""Turns the printed tables of the 2003 assessment into the inputs of a run."""
