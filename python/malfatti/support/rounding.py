"""The constants that allowances for rounding are made of."""

import math

EPS = 2.0**-52  # the gap between 1 and the next float
SMALLEST = math.ulp(0.0)  # the least positive float
TINY = 1e-300  # more than any underflow can lose
