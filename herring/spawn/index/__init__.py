"""The calculation, by either method: which spawns count, their three parts, and the totals."""
