"""What the reports printed: the 2003 data, the example survey, and every comparison with print."""
