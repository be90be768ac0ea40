"""A convex polygon of many planes as a ring of edges, for the search.

A ball near the boundary is near thousands of such planes, since each goes on for ever. It is near
only a few edges.
"""

from dataclasses import replace

import numpy as np

from malfatti.containers.frame import Frame
from malfatti.containers.shapes.sections import polygon_within
from malfatti.containers.walls.segments import Segments
from malfatti.containers.walls.walls import Walls

_FEWEST_PLANES = 200
_SHORTEST_EDGE = 1e-9  # in inradii


def with_ring(frame: Frame) -> Frame:
    """The same container, but for rounding. The edges have the numbers of their planes."""
    walls, planes = frame.walls, frame.walls.planes
    if walls.dim != 2 or planes.count < _FEWEST_PLANES or not walls.are_only("planes", "obstacles"):
        return frame
    corners, order = polygon_within(np.column_stack([planes.A, planes.b]), np.zeros(2))
    # Rounding could turn a tiny edge round, and no ball can touch it.
    kept = np.hypot(*(np.roll(corners, -1, axis=0) - corners).T) >= _SHORTEST_EDGE
    ring = Walls.of(2, obstacles=walls.obstacles, segments=Segments(((corners[kept],),)))
    numbers = np.append(frame.wall_numbers[planes.count :], frame.wall_numbers[order[kept]])
    return replace(frame, walls=ring, wall_numbers=numbers)
