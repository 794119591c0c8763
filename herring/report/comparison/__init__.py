"""Compare two runs, to show what changed in their data, settings, biomass and advice."""
