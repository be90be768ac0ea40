"""The distance to the nearest wall where a container is not convex, rounding included.

It is negative outside, and changes no faster than the point moves. Its largest value is the
inradius. See docs/bounds.md.
"""

import numpy as np

from malfatti.containers.frame import Frame
from malfatti.support.checks import Floats, Ints
from malfatti.support.rounding import EPS

_CLOSED = 1e-10  # the relative width of a bracket that is narrow enough
_MOST_CELLS = 40_000
_MOST_WORK = 3e7  # cells, times the numbers in the walls that are tried on each


class Clearance:
    """For points in the box from `lower` to `upper`, which must hold the container."""

    def __init__(self, frame: Frame, lower: Floats, upper: Floats) -> None:
        self._frame, self._lower, self._upper = frame, lower, upper
        walls = frame.walls
        radius = np.append(walls.rounds.radii, walls.obstacles.radii).max(initial=0.0)
        # A wall that is near enough to count has no number larger than this sum.
        self._error = float(64 * (walls.dim + 8) * EPS * (np.linalg.norm(upper - lower) + radius))

    def at_least(self, points: Floats) -> Floats:
        """Negative for a point outside the box."""
        boxed = np.clip(points, self._lower, self._upper)
        found = self._frame.compiled.clearance(boxed) - self._error
        return np.where(np.all(boxed == points, axis=1), found, -1.0)

    def largest(self, known: float) -> float:
        """An upper bound on the inradius, and at most the `known` one.

        The box is halved along one axis after another. A cell is set aside once it cannot beat the
        best point seen, and the bound is that of the best cell, open or set aside.
        """
        walls = self._frame.walls
        unindexed = (
            walls.planes.count + walls.rounds.count + (walls.dim > 3) * walls.obstacles.count
        )
        budget = min(_MOST_CELLS, _MOST_WORK / (walls.dim * (unindexed + 8)))
        middles, half = (self._lower + self._upper)[None] / 2, (self._upper - self._lower) / 2
        seen = float(self._frame.compiled.clearance(np.zeros((1, walls.dim)))[0])
        set_aside = -np.inf
        while known > (enough := seen * (1 + _CLOSED) + 2 * self._error) and budget > 0:
            budget -= len(middles) + 8
            clearances = self._frame.compiled.clearance(middles)
            seen = max(seen, float(clearances.max()))
            bounds = clearances + np.linalg.norm(half)
            roomy = (bounds > enough) & (clearances > np.linalg.norm(half))
            if roomy.any():
                between = self._between_two_walls(middles[roomy], clearances[roomy], half)
                bounds[roomy] = np.fmin(bounds[roomy], between)
            set_aside = bounds[bounds <= enough].max(initial=set_aside)
            known = min(known, float(max(bounds.max(), set_aside)) + self._error)
            middles = middles[bounds > enough]
            if not 0 < 2 * len(middles) <= budget:
                break
            # The halves overlap a little, so that the rounding of their middles loses no point.
            axis = int(half.argmax())
            step = np.where(np.arange(walls.dim) == axis, half / 2, 0.0)
            middles = np.vstack([middles - step, middles + step])
            half[axis] = half[axis] / 2 + 2 * EPS * (self._upper - self._lower)[axis]
        return known

    def _between_two_walls(self, middles: Floats, clearances: Floats, half: Floats) -> Floats:
        """Bounds for cells from the mean distance to two walls, which is level along a strip."""
        span = float(np.linalg.norm(half))
        with np.errstate(invalid="ignore", divide="ignore"):  # An edge may have rounded to a point.
            near, outward = self._frame.walls.touch(self._nearest(middles, clearances), middles)
            across = np.clip(middles - 2 * span * np.nan_to_num(outward), self._lower, self._upper)
            walls = self._nearest(across, self._frame.compiled.clearance(across))
            far, opposite = self._frame.walls.touch(walls, middles)
            slope = np.abs(outward + opposite) @ half
            bounds = (near + far + slope + span**2 * (1 / near + 1 / far) / 2) / 2
        return np.where(np.minimum(near, far) >= span, bounds, np.inf)

    def _nearest(self, points: Floats, clearances: Floats) -> Ints:
        """Any wall would be valid."""
        point, wall = self._frame.compiled.near(points, clearances + self._error).T
        walls = np.zeros(len(points), np.int64)
        walls[point] = np.minimum(wall, self._frame.walls.count - 1)
        return walls
