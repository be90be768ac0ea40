"""A shape in the plane: a container itself, a slice of one, or its shadow."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from malfatti.containers.shapes.clipping import Polygons, clipped
from malfatti.containers.shapes.loops import Loop
from malfatti.support.checks import Floats


@dataclass(frozen=True, eq=False)
class Region:
    """Polygons, within round walls and less obstacles, of which each is a row (radius, x, y).

    All these are measured from `origin` in units of `unit`, but the loops are the user's.
    """

    polygons: Polygons
    rounds: Floats = field(default_factory=lambda: np.empty((0, 3)))
    obstacles: Floats = field(default_factory=lambda: np.empty((0, 3)))
    origin: Floats = field(default_factory=lambda: np.zeros(2))
    unit: float = 1.0

    @classmethod
    def polygon(cls, corners: Floats) -> Self:
        return cls([[corners]])

    @cached_property
    def outline(self) -> list[Loop]:
        """The boundary, were there no obstacles."""
        return self._placed(clipped(self.polygons, self.rounds, self.obstacles[:0]))

    @property
    def boundary(self) -> list[Loop]:
        return self._placed(self._loops)

    @cached_property
    def area(self) -> float:
        return math.fsum(loop.area for loop in self._loops) * self.unit**2

    @cached_property
    def _loops(self) -> list[Loop]:
        return clipped(self.polygons, self.rounds, self.obstacles)

    def _placed(self, loops: list[Loop]) -> list[Loop]:
        return [loop.placed(self.origin, self.unit) for loop in loops]
