"""The images of balls along the axes that wrap.

If a ball overlaps any image of another, it overlaps the nearest, which is the nearest along each
axis by itself. So each pair is tested once, however large the balls and however small the cell.
"""

from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from malfatti.containers.walls.periods import Periods
from malfatti.support.checks import Floats
from malfatti.support.exact import Integers, round_down
from malfatti.support.findings import Findings
from malfatti.support.rounding import EPS, SMALLEST

if TYPE_CHECKING:
    from scipy.spatial import KDTree


def about_origin(centers: Floats, periods: Periods) -> Floats:
    """The images within half a side of the origin. Unlike those in the cell, they are floats."""
    if not periods.count:
        return centers
    moved, sides = np.array(centers), periods.sides[periods.axes]
    rests = np.fmod(centers[:, periods.axes], sides)
    moved[:, periods.axes] = rests - np.copysign(sides, rests) * (np.abs(rests) > sides / 2)
    return moved


def nearest_offsets(u: Floats, v: Floats, periods: Periods) -> Floats:
    """`u - v` for the nearest image, to a relative rounding error. Both are `about_origin`."""
    offsets = u - v
    if periods.count:
        halves = np.where(periods.sides > 0, periods.sides / 2, np.inf)
        across = np.nonzero(np.abs(offsets) > halves)
        # The distance of each from its own face is exact where it is small.
        face = np.copysign(halves[across[1]], u[across])
        offsets[across] = (u[across] - face) - (v[across] + face)
    return offsets


def nearest_integers(offsets: Integers, sides: Integers) -> Integers:
    """The same without rounding, and from any distance. A side of 0 does not wrap."""
    lengths = np.where(sides == 0, 1, sides)
    nearest: Integers = offsets - sides * ((2 * offsets + lengths) // (2 * lengths))
    return nearest


def own_overlaps(radii: Floats, spacing: float, periods: Periods) -> Findings:
    """The balls that are less than `spacing` from their own images."""
    if not periods.count:
        return Findings.none()
    widest = (Fraction(periods.shortest) - Fraction(spacing)) / 2
    limit = round_down(widest)
    balls = np.flatnonzero(radii > limit)
    with np.errstate(over="ignore"):
        sizes = 2 * (radii[balls] - limit - float(widest - Fraction(limit)))
    return Findings(balls, balls, np.maximum(sizes, SMALLEST), True)


class TreeSpace:
    """Centres for k-d trees that wrap, quartered so that no difference overflows."""

    def __init__(self, centers: Floats, periods: Periods) -> None:
        self.points = periods.wrapped(centers) / 4
        self._sides = periods.sides / 4 if periods.count else None
        # Wrapping rounds, and so does a distance across a face.
        self._slack = EPS * float(periods.sides.sum()) + 4 * SMALLEST

    def tree(self, points: Floats) -> "KDTree":
        from scipy.spatial import KDTree

        return KDTree(points, boxsize=self._sides)

    def reach(self, radii: Floats) -> Floats:
        """More than a tree can measure between points that are twice these radii apart."""
        return radii * (0.5 + 1e-9) + self._slack
