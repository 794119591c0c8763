"""The settings of a run: typed sections with their defaults and checks, and the names of regions."""
