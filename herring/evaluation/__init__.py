"""The closed-loop test of harvest rules: a simulated stock, assessed and fished year after year."""
