"""Harvest advice: forecasts, the choice of recruitment, the harvest rule and the minor stocks."""
