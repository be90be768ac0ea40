"""The copies of balls that reach into the cell of a periodic container."""

from collections.abc import Iterable

import numpy as np

from malfatti.containers.walls.periods import Periods
from malfatti.support.checks import Floats, Ints


def images(
    periods: Periods, centers: Floats, reach: Floats | float, axes: Iterable[int] | None = None
) -> tuple[Ints, Floats]:
    """The ball and the centre of each image that is nearer to the cell than `reach`.

    The centres must be in the cell, and come first themselves. `axes` limits those that wrap.
    """
    balls = np.arange(len(centers))
    left = np.broadcast_to(np.square(reach), balls.shape)  # less the squared distance so far
    for axis in periods.axes if axes is None else np.intersect1d(periods.axes, list(axes)):
        side, x = periods.sides[axis], centers[:, axis] - periods.lower[axis]
        parts = [(balls, centers, left)]
        for cells in range(1, int(np.sqrt(left.max(initial=0.0)) / side) + 2):
            for way, beyond in ((1, x + (cells - 1) * side), (-1, cells * side - x)):
                near = np.flatnonzero(beyond**2 < left)
                moved = centers[near]
                moved[:, axis] += way * cells * side
                parts.append((balls[near], moved, left[near] - beyond[near] ** 2))
        balls, centers, left = (np.concatenate(column) for column in zip(*parts, strict=True))
    return balls, centers
