"""Two runs side by side: what changed in their data, settings, biomass and advice."""
