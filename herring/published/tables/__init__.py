"""The tables that compare with print, and the printed columns that others gain."""
