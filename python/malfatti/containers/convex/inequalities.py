"""A container from A x <= b."""

import math
from fractions import Fraction

import numpy as np

from malfatti.containers.convex import programs
from malfatti.containers.convex.scaled_rows import CheckedPolytope, ScaledRows, make_frame
from malfatti.support.checks import Floats


def from_inequalities(A: Floats, b: Floats) -> CheckedPolytope:
    walls = ScaledRows(A, b)
    if (corners := _box_corners(walls)) is not None:
        # A box needs no linear program, and its volume is known in any dimension.
        sides = [high - low for low, high in corners]
        center = np.array([float((low + high) / 2) for low, high in corners])
        lower, upper = np.array(
            [
                [float(x - Fraction(c)) for x in ends]
                for ends, c in zip(corners, center, strict=True)
            ]
        ).T
        frame = make_frame(walls, center, float(min(sides) / 2), (lower, upper))
        return CheckedPolytope(A, b, frame, volume=math.prod(map(float, sides)))
    center, inradius = programs.inscribed_ball(walls)
    box = programs.bounding_box(walls, center, inradius)
    return CheckedPolytope(A, b, make_frame(walls, center, inradius, box))


def box_ranges(A: Floats, b: Floats) -> Floats | None:
    """The least and greatest value of each coordinate, if the container is a box along the axes."""
    corners = _box_corners(ScaledRows(A, b))
    return None if corners is None else np.array(corners, dtype=np.float64)


def _box_corners(walls: ScaledRows) -> list[tuple[Fraction, Fraction]] | None:
    if np.count_nonzero(walls.A) != len(walls.A):
        return None
    lows: dict[int, Fraction] = {}
    highs: dict[int, Fraction] = {}
    for row, axis in np.argwhere(walls.A).tolist():
        end = Fraction(walls.b[row]) / Fraction(walls.A[row, axis])
        ends, tighter = (highs, min) if walls.A[row, axis] > 0 else (lows, max)
        ends[axis] = tighter(end, ends.get(axis, end))
    if not all(j in lows and j in highs and lows[j] < highs[j] for j in range(walls.dim)):
        return None
    return [(lows[j], highs[j]) for j in range(walls.dim)]
