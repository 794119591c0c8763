"""The constants of the closed-loop test that its page states too."""

RECENT_M_YEARS = 10
M_MEMORY = 0.8
"""The share of log M's distance from its centre that is left a year later."""
RETURN_YEARS = 15
"""The centre of M takes three generations to go from the recent mean to the long-term one."""
PULSE_CHANCE, PULSE_FACTOR = 0.2, 1.5
"""While a stock is below its limit, M is half as high again once a generation. This is assumed."""
DOUBT_ERRORS = 2
"""A result within this many Monte Carlo standard errors of an objective may be on either side of it."""
