"""Axes that wrap around. Along them a container has no walls, and each ball has images."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from malfatti.compiled import _core
from malfatti.support.checks import Floats, Ints

MAX_PERIODIC_DIM = 8  # as in the core: a ball has up to 3^n images nearby


class Pairs(NamedTuple):
    """Ball `first` meets the copy of ball `second` that is moved by `images` times the sides.

    `first <= second`, and the two are equal where a ball meets itself. `images` has a column for
    each axis if any wraps, and otherwise none.
    """

    first: Ints
    second: Ints
    images: Ints


@dataclass(frozen=True, eq=False)
class Periods:
    """A cell from `lower` on, with a side for each axis, which is 0 if that does not wrap.

    A container's cell begins at the origin. By default both arrays are empty and nothing wraps, and
    the methods serve that case too.
    """

    sides: Floats = field(default_factory=lambda: np.empty(0))
    lower: Floats = field(default_factory=lambda: np.empty(0))

    @staticmethod
    def of(sides: Floats) -> "Periods":
        return Periods(sides, np.zeros(len(sides)))

    @property
    def axes(self) -> Ints:
        return np.flatnonzero(self.sides)

    @property
    def count(self) -> int:
        return len(self.axes)

    @property
    def shortest(self) -> float:
        """No ball with its spacing is wider than this, or it would overlap itself."""
        return float(self.sides[self.axes].min(initial=math.inf))

    @cached_property
    def compiled(self) -> _core.Periods:
        return _core.Periods(self.lower, self.sides)

    def moved(self, origin: Floats, scale: float) -> "Periods":
        return Periods(self.sides / scale, (self.lower - origin) / scale) if self.count else self

    def wrapped(self, centers: Floats) -> Floats:
        """The images in a container's cell, from 0 to before each side. A negative one rounds."""
        if not self.count:
            return centers
        inside, sides = np.array(centers), self.sides[self.axes]
        with np.errstate(invalid="ignore"):
            rests = np.mod(inside[:, self.axes], sides)
        inside[:, self.axes] = np.where(rests == sides, 0.0, rests)
        return inside

    def near_pairs(self, centers: Floats, reach: Floats) -> Pairs:
        """The balls of radii `reach` that touch or overlap, in floats, sorted. Each comes once."""
        table = _core.near_pairs(centers, reach, self.compiled)
        return Pairs(table[:, 0], table[:, 1], table[:, 2:])

    def arms(self, centers: Floats, pairs: Pairs) -> Floats:
        """From the centre of each pair's first ball to that of the image of its second."""
        arms: Floats = centers[pairs.second] - centers[pairs.first]
        return arms + pairs.images * self.sides if self.count else arms

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "compiled"}
