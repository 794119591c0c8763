"""The balanced model, which estimates how much each kind of data should count, and lets M drift."""
