"""These numbers are printed in the text of Ware (1997) and Tanasichuk (1999). No estimate uses them."""

from herring.biology.production import Rates
from herring.biology.regression import AgeCurve

WARE_REGION = "HG"
WARE_RATES = Rates(growth=0.41, mortality=0.46, spawn_fraction=0.23)
WARE_NET_PRODUCTION = -0.05
"""The net production rate of Ware's equation 3, as he rounded it. His G and M give −0.0488."""
WARE_WEIGHTED_GROWTH_FACTOR = 1.506
WARE_BOOTSTRAP_T = 43_000.0

TANASICHUK_CURVE = AgeCurve(intercept=0.14, slope=0.18)
TANASICHUK_YEARS = (1980, 1998)
TANASICHUK_COUNTS = {"SoG": (152, 22), "WCVI": (152, 29)}
"""For each region, the number of Tanasichuk's estimates of M, and how many of them were negative."""
TANASICHUK_N_USED = 235
TANASICHUK_ADJUSTED_R_SQUARED = 0.46
SAMPLING_GAP_YEARS = (1951, 1968)
SURPLUS_ENERGY_REGION = "WCVI"
HYPOTHETICAL_RATIOS = {"WCVI": (1.0, 1.4, 1.8, 2.3)}
"""The ratio of the escapement model's population to the mean of the other two, in years 1 to 4."""
