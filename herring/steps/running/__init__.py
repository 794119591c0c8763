"""While the jobs run: their order, and what the console shows."""
