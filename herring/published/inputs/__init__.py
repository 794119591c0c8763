"""From the printed tables of the 2003 assessment to the four input tables."""
