"""How many balls of one radius a container can hold, at most, by the classical inequalities.

Each inequality is a function from radii (in the frame) to counts, rounded up. If it allows fewer
than j balls of radius r, then the j-th largest ball of any packing is smaller than r.
See docs/bounds.md.
"""

import functools
import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from malfatti.bounds.enclosure import enclose
from malfatti.bounds.polygon import Polygon
from malfatti.bounds.room import Room, allowance, room_of_box, smallest_rounds
from malfatti.containers.container import geometry_of
from malfatti.containers.geometry import Geometry
from malfatti.problem import Problem
from malfatti.support.checks import Floats, Ints
from malfatti.support.rounding import EPS

Count: TypeAlias = Callable[[Floats], Floats]

_HEXAGON_CORNER = 2 / math.sqrt(3) - 1 + 4 * EPS  # how far it lies beyond the unit circle inside


class Capacity:
    """The inequalities that hold in one container with its gaps, by name.

    `enclosure` has its walls moved in by the margin. The balls of any packing are still disjoint
    with `pad` added to each radius, and then have no more volume than one ball of radius `room`.
    """

    def __init__(self, geometry: Geometry, spacing: float, margin: float) -> None:
        bare = enclose(geometry)
        self.enclosure = enclosure = bare.inset(bare.gap(margin))
        self.pad = pad = bare.gap(spacing) / 2
        self._room = Room(enclosure, geometry.frame)
        self.room = self._room.radius(beyond=pad)
        self._inradius, dim = enclosure.inradius, enclosure.dim
        self._known_caps: dict[int, tuple[float, str]] = {}

        self.counts: dict[str, Count] = {
            "volume": lambda radii: (self.room / (radii + pad)) ** dim,
            "Rankin": self._rankin,
        }
        if dim == 2:
            self.counts["Oler"] = self._oler
            if not geometry.walls.convex:  # Otherwise Oler's is the stronger.
                self.counts["Thue"] = self._thue
        if dim == 3:
            box = room_of_box(enclosure.inset(-pad))
            self.counts["Kepler"] = lambda radii: (
                math.pi / math.sqrt(18) * (box / (radii + pad)) ** 3
            )

    @functools.cached_property
    def polygon_areas(self) -> dict[int, float]:
        """Of convex polygons that hold the padded balls, by number of corners."""
        enclosure, polygon = self.enclosure, self._room.polygon
        if polygon is None and enclosure.dim == 2:
            polygon = Polygon.around(enclosure.normals, enclosure.offsets, enclosure.rounds)
        return {} if polygon is None else polygon.areas_by_corners(-self.pad)

    def most_points(self) -> tuple[float, str]:
        """How many balls of radius 0 can keep the spacing, and the inequality that says so."""
        if self.pad == 0:
            return math.inf, "volume"
        counts = (
            (float(_most(count, np.zeros(1))[0]), name) for name, count in self.counts.items()
        )
        return min(counts)

    def most_balls(self, radius: float) -> float:
        """How many balls of this radius, in the frame, can fit."""
        if radius > self._inradius:
            return 0.0
        with np.errstate(divide="ignore"):
            return min(float(_most(count, np.array([radius]))[0]) for count in self.counts.values())

    def cap(self, rank: int) -> tuple[float, str]:
        """A bound on the rank-th largest radius, and the inequality that gives it."""
        if rank in self._known_caps:
            return self._known_caps[rank]
        best = self._inradius, "inradius"
        for name, count in self.counts.items():
            low, high = best[0] * 1e-7, best[0] * (1 - 1e-10)
            for _ in range(8):
                radii = np.geomspace(low, high, 33)
                excluded = np.flatnonzero(_most(count, radii) < rank)
                if len(excluded) == 0:
                    break
                low, high = radii[max(excluded[0] - 1, 0)], radii[excluded[0]]
                best = float(high), name
        self._known_caps[rank] = best
        return best

    def caps(self, ranks: Ints) -> Floats:
        """Bounds for many ranks at once, read off one grid of radii."""
        radii = np.geomspace(self.cap(int(ranks.max()))[0], self._inradius, 2048)
        most = np.min([_most(count, radii) for count in self.counts.values()], axis=0)
        first_excluded = np.searchsorted(-np.minimum.accumulate(most), -ranks, side="right")
        return np.append(radii, self._inradius)[first_excluded]

    def _rankin(self, radii: Floats) -> Floats:
        """j points within R of one point, at least 2r apart, have (2r)² ≤ 2R² j / (j - 1)."""
        enclosure, rounds = self.enclosure, self.enclosure.rounds
        sides, padded = (enclosure.upper - enclosure.lower) * (1 + 4 * EPS), radii + self.pad
        squares = (np.maximum(sides / 2 - radii[:, None], 0) / padded[:, None]) ** 2
        spread = np.sum(squares, axis=1)
        for wall in smallest_rounds(enclosure):
            across = (np.maximum(rounds.radii[wall] - radii, 0) / padded) ** 2
            spread = np.minimum(spread, across + np.sum(squares[:, rounds.axes[wall] :], axis=1))
        crowding = spread / 2 * (1 + allowance(enclosure.dim))
        counts = np.full(len(radii), np.inf)
        np.divide(1, 1 - crowding, out=counts, where=crowding < 1)
        return counts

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


def capacity_of(problem: Problem) -> Capacity:
    return _capacity(geometry_of(problem.container).cover, problem.spacing, problem.margin)


_capacity = functools.lru_cache(maxsize=8)(Capacity)


def _most(count: Count, radii: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return count(radii) * (1 + 1e-12)
