"""The population equations that both models fit, with their derivatives and the optimiser."""
