"""The volume of a ball in any dimension."""

import math

import numpy as np

from malfatti.support.checks import Floats


def unit_ball_root(dim: int) -> float:
    """The n-th root of the unit ball's volume, which does not underflow in high dimension."""
    return math.sqrt(math.pi) * math.exp(-math.lgamma(dim / 2 + 1) / dim)


def ball_volumes(radii: Floats, dim: int) -> Floats:
    with np.errstate(over="ignore"):
        return (unit_ball_root(dim) * radii) ** dim
