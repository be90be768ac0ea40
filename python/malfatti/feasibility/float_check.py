"""The obvious check in floats. It rounds, and so can fail balls that touch and do fit."""

import numpy as np

from malfatti.containers.container import Container, geometry_of, periods_of
from malfatti.feasibility.shrinking import near_walls
from malfatti.support.checks import Floats


def passes_in_floats(
    container: Container, centers: Floats, radii: Floats, *, spacing: float, margin: float
) -> bool:
    """For balls that pass the exact test. Distances are compared as they are, and squared."""
    if not len(radii):
        return True
    periods = periods_of(container)
    pairs = periods.near_pairs(centers, (radii + spacing / 2) * (1 + 1e-9))
    squares = np.sum(periods.arms(centers, pairs) ** 2, axis=1)
    least = radii[pairs.first] + radii[pairs.second] + spacing
    if np.any(np.sqrt(squares) < least) or np.any(squares < least**2):
        return False
    walls, reach = geometry_of(container).walls, radii + margin
    ball, wall = near_walls(container, centers, reach)
    if np.any(wall < 0) or not np.all(walls.hold(wall, centers[ball], reach[ball])):
        return False
    # The frame leaves out a plane that repeats another, but in its own scale it rounds otherwise.
    at_planes = np.unique(ball[wall < walls.planes.count])
    points, sizes = centers[at_planes], reach[at_planes]
    repeats = np.setdiff1d(np.arange(walls.planes.count), geometry_of(container).frame.wall_numbers)
    with np.errstate(over="ignore", invalid="ignore"):
        return all(walls.hold(np.full(len(sizes), each), points, sizes).all() for each in repeats)
