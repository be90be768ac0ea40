"""What the inequalities need of an outline: its area, and planes around it. See docs/bounds.md."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from malfatti.bounds.polygon import sectors_of
from malfatti.containers.walls.segments import Segments
from malfatti.support.checks import Floats
from malfatti.support.rounding import EPS

_ANGLE_ERROR = 32 * EPS


@dataclass(frozen=True)
class OutlineMeasures:
    """Upper bounds, in the frame. `turning` adds up the angles by which convex corners turn."""

    area: float
    perimeter: float
    turning: float

    @classmethod
    def of(cls, segments: Segments, scale: float) -> Self:
        area = segments.area / Fraction(scale) ** 2
        sides = segments.ends - segments.starts
        perimeter = math.fsum(np.hypot(*sides.T).tolist()) / scale
        headings = np.arctan2(sides[:, 1], sides[:, 0])
        turns = headings[segments.following] - headings
        # Where rounding hides whether a needle turns left or right, it counts as left.
        turns = (turns + _ANGLE_ERROR) % math.tau
        turning = math.fsum(turns[turns <= math.pi + 2 * _ANGLE_ERROR].tolist())
        return cls(*(each * (1 + 8 * EPS) for each in (float(area), perimeter, turning)))

    def area_within(self, depths: Floats) -> Floats:
        """Of the points at least this far inside, or for negative depths at most so far outside."""
        grown = self.area - self.perimeter * depths + self.turning * depths**2 / 2
        radius = math.sqrt(self.area / math.pi) * (1 + 4 * EPS)
        return np.where(depths <= 0, grown, math.pi * (radius - depths) ** 2) * (1 + 8 * EPS)


def hull_planes(corners: Floats) -> tuple[Floats, Floats]:
    """Along the longest edge of the convex hull in each sector of directions.

    Qhull only suggests the directions: each plane is moved out beyond every corner.
    """
    try:
        hull = corners[ConvexHull(corners).vertices]
    except QhullError:
        return np.empty((0, 2)), np.empty(0)
    sides = np.roll(hull, -1, axis=0) - hull
    lengths = np.hypot(*sides.T)
    normals = (sides[:, ::-1] * [1, -1] / lengths[:, None])[np.argsort(-lengths)]
    normals = normals[np.unique(sectors_of(normals), return_index=True)[1]]
    offsets = np.array([np.max(corners @ normal) for normal in normals])
    return normals, offsets + 32 * EPS * np.abs(corners).max()
