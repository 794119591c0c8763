"""The assessment models, each in a folder of its own, and the results that they all return."""
