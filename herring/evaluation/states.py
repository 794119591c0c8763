"""What the operating models assume of M, which the report states too."""

RECENT_M_YEARS = 10
M_MEMORY = 0.8
"""The share of log M's distance from its centre that is left a year later."""
RETURN_YEARS = 15
"""The centre takes three generations to go from the recent mean to the long-term one."""
PULSE_CHANCE, PULSE_FACTOR = 0.2, 1.5
"""Assumed, not estimated: while a stock is below its limit, M is half as high again once a generation."""
