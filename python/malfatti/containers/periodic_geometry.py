"""The geometry of a box or a cylinder that wraps along some axes."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from malfatti.containers.convex.geometry import PolytopeGeometry
from malfatti.containers.convex.inequalities import from_inequalities
from malfatti.containers.curved import CurvedGeometry
from malfatti.containers.frame import Frame
from malfatti.containers.geometry import Geometry
from malfatti.containers.shapes.region import Region
from malfatti.containers.walls.periods import Periods
from malfatti.containers.walls.planes import Planes
from malfatti.containers.walls.walls import Walls
from malfatti.support.checks import Floats

OWN_IMAGE = -1  # in `search_frame.wall_numbers`


class PeriodicGeometry(Geometry):
    """Its shape and its volume are those of one cell. That holds the centres, but not the balls."""

    def __init__(self, walls: Walls) -> None:
        self.walls, self._cell = walls, _closed(walls)
        self.hull = self._cell.hull
        lower, upper = self._cell.extent()
        middle, halves = (lower + upper) / 2, (upper - lower) / 2
        self.inradius = scale = float(halves.min())
        self._widest_margin = float(np.delete(halves, walls.periods.axes).min(initial=math.inf))
        numbers, box = np.arange(walls.count), halves / scale
        self.frame = Frame(middle, scale, walls.moved(middle, scale), numbers, -box, box)

    @cached_property
    def search_frame(self) -> Frame:
        """A ball's own image is as far from it wherever it goes, like a plane without a normal.

        As a wall, it holds for every solver and for the largest hole, and no point is without one.
        """
        walls = self.frame.walls
        own = Planes(np.zeros((1, walls.dim)), np.array([walls.periods.shortest / 2]))
        numbers = np.insert(self.frame.wall_numbers, walls.planes.count, OWN_IMAGE)
        walls = replace(walls, planes=walls.planes.joined(own))
        return replace(self.frame, walls=walls, wall_numbers=numbers)

    @property
    def widest_margin(self) -> float:
        return self._widest_margin

    @property
    def volume(self) -> float:
        return self._cell.volume

    @property
    def cheap_volume(self) -> float | None:
        return self._cell.volume

    @property
    def is_box(self) -> bool:
        return self._cell.is_box

    def extent(self) -> tuple[Floats, Floats]:
        return self._cell.extent()

    def stored(self) -> dict[str, Any]:
        return self.walls.stored()

    def region(self) -> Region:
        return self._cell.region()

    def edges(self) -> tuple[Floats, Floats]:
        return self._cell.edges()

    def contours(self, to_viewer: Floats) -> Floats:
        return self._cell.contours(to_viewer)

    def projection(self, plane: list[int]) -> Region:
        return self._cell.projection(plane)

    def section(self, plane: list[int], through: Floats) -> Region:
        return self._cell.section(plane, through)


def _closed(walls: Walls) -> Geometry:
    """With planes for the faces that wrap."""
    axes = walls.periods.axes
    normals = np.eye(walls.dim)[axes]
    offsets = np.append(np.zeros(len(axes)), walls.periods.sides[axes])
    planes = walls.planes.joined(Planes(np.vstack([0.0 - normals, normals]), offsets))
    if walls.rounds.count:
        return CurvedGeometry(replace(walls, planes=planes, periods=Periods()))
    return PolytopeGeometry(from_inequalities(planes.A, planes.b))
