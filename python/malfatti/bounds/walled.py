"""The inequalities that hold in a container with walls all round. See docs/bounds.md."""

import functools
import math

import numpy as np

from malfatti.bounds.capacity import Capacity, rankin_count
from malfatti.bounds.cells import best_polygon
from malfatti.bounds.enclosure import enclose
from malfatti.bounds.polygon import Polygon
from malfatti.bounds.room import Room, room_of_box, smallest_rounds
from malfatti.containers.container import geometry_of
from malfatti.containers.geometry import Geometry
from malfatti.problem import Problem
from malfatti.support.checks import Floats
from malfatti.support.rounding import EPS

_HEXAGON_CORNER = 2 / math.sqrt(3) - 1 + 4 * EPS  # how far it lies beyond the unit circle inside


class WalledCapacity(Capacity):
    """`enclosure` has its walls moved in by the margin."""

    def __init__(self, geometry: Geometry, spacing: float, margin: float) -> None:
        bare = enclose(geometry)
        self.enclosure = enclosure = bare.inset(bare.gap(margin))
        pad, dim = bare.gap(spacing) / 2, enclosure.dim
        self._room = Room(enclosure, geometry.frame)
        super().__init__(dim, enclosure.scale, enclosure.inradius, pad, self._room.radius(pad))

        self.counts["Rankin"] = self._rankin
        if dim == 2:
            self.counts["Oler"] = self._oler
            if not geometry.walls.convex:  # Otherwise Oler's is the stronger.
                self.counts["Thue"] = self._thue
        if dim == 3:
            box = room_of_box(enclosure.inset(-pad))
            self.counts["Kepler"] = lambda radii: (
                math.pi / math.sqrt(18) * (box / (radii + pad)) ** 3
            )

    def cells(self, k: int) -> tuple[float, int] | None:
        return best_polygon(k, self.polygon_areas) if k > 1 and self.polygon_areas else None

    @functools.cached_property
    def polygon_areas(self) -> dict[int, float]:
        """Of convex polygons that hold the padded balls, by number of corners."""
        enclosure, polygon = self.enclosure, self._room.polygon
        if polygon is None and enclosure.dim == 2:
            polygon = Polygon.around(enclosure.normals, enclosure.offsets, enclosure.rounds)
        return {} if polygon is None else polygon.areas_by_corners(-self.pad)

    def _rankin(self, radii: Floats) -> Floats:
        enclosure, rounds = self.enclosure, self.enclosure.rounds
        sides, padded = (enclosure.upper - enclosure.lower) * (1 + 4 * EPS), radii + self.pad
        squares = (np.maximum(sides / 2 - radii[:, None], 0) / padded[:, None]) ** 2
        spread = np.sum(squares, axis=1)
        for wall in smallest_rounds(enclosure):
            across = (np.maximum(rounds.radii[wall] - radii, 0) / padded) ** 2
            spread = np.minimum(spread, across + np.sum(squares[:, rounds.axes[wall] :], axis=1))
        return rankin_count(spread, self.dim)

    def _oler(self, radii: Floats) -> Floats:
        """For the centres, which lie in the smallest disc and in the polygon."""
        rounds, padded = self.enclosure.rounds, radii + self.pad
        disc = np.maximum(rounds.radii[rounds.axes == 2].min(initial=np.inf) - radii, 0)
        area, perimeter = math.pi * disc**2, math.tau * disc
        if self._room.polygon is not None:  # What they share is convex, and shorter than either.
            area, perimeter = np.minimum(
                (area, perimeter), self._room.polygon.area_and_perimeter(radii)
            )
        counts: Floats = area / (2 * math.sqrt(3) * padded**2) + perimeter / (4 * padded) + 1
        return counts

    def _thue(self, radii: Floats) -> Floats:
        """Each circle has as much to itself as its hexagon, no further out than the corners."""
        padded = radii + self.pad
        beyond = (self.pad + _HEXAGON_CORNER * padded) * (1 + 4 * EPS)
        return self._room.areas(beyond) / (2 * math.sqrt(3) * padded**2)


def walled_capacity(problem: Problem) -> WalledCapacity:
    return _capacity(geometry_of(problem.container).cover, problem.spacing, problem.margin)


_capacity = functools.lru_cache(maxsize=8)(WalledCapacity)
