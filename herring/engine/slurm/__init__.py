"""Runs jobs on Slurm: it sizes their requests, submits them and follows each to its end."""
