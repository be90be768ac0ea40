"""The frame that solvers work in, so that a container's position and units do not matter."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from malfatti.compiled import _core
from malfatti.containers.walls.walls import Walls
from malfatti.support.checks import Floats, Ints


@dataclass(frozen=True, eq=False)
class Frame:
    """A container moved to the centre of its inscribed ball and scaled to inradius 1.

    A point z of the frame is `origin + scale * z` to the user. All of this is rounded: exact
    statements refer to the container's own `Walls`. Where the inradius is only bracketed, `scale`
    is the upper end, so that a radius of 1 caps no ball.
    """

    origin: Floats
    scale: float
    walls: Walls  # its planes have unit rows; repeats and far ones may be left out
    wall_numbers: Ints  # the container's wall behind each of the frame's
    lower: Floats  # the corners of the bounding box
    upper: Floats

    @cached_property
    def compiled(self) -> _core.Walls:
        """The walls as the core has them: it finds the near ones, and moves points inside."""
        return _core.Walls(self.walls.compiled, self.lower, self.upper, self.walls.periods.compiled)

    @cached_property
    def largest_radius(self) -> float:
        """Of the round walls and obstacles that come near the box.

        The distance to one is rounded in proportion to its radius, which may dwarf the container.
        """
        diagonal, largest = np.linalg.norm(self.upper - self.lower), 0.0
        for kind in (self.walls.rounds, self.walls.obstacles):
            distances = kind.touch(np.arange(kind.count), np.zeros(kind.centers.shape))[0]
            near = distances <= diagonal + 1e-12 * kind.radii
            largest = float(kind.radii[near].max(initial=largest))
        return largest

    @property
    def reach(self) -> float:
        """More than any coordinate in the container, be it the frame's or the user's rescaled."""
        return float(np.linalg.norm(np.abs(self.origin) / self.scale + self.upper - self.lower))

    @cached_property
    def without_obstacles(self) -> "Frame":
        """Its planes and round walls keep their numbers."""
        walls = replace(self.walls, obstacles=Walls.of(self.walls.dim).obstacles)
        first = walls.planes.count + walls.rounds.count
        numbers = np.delete(self.wall_numbers, first + np.arange(self.walls.obstacles.count))
        return replace(self, walls=walls, wall_numbers=numbers)

    def inset(self, depth: float) -> "Frame":
        """The frame of the container with its walls moved in, or out if `depth` is negative."""
        if depth == 0:
            return self
        share = depth / self.scale
        walls, periods = self.walls.inset(share), self.walls.periods
        left, shares = 1 - share, np.full(walls.dim, share)
        if periods.count:  # The origin is in the middle, and the faces that wrap stay.
            left = float(np.min([periods.shortest / 2, *walls.planes.b, *walls.rounds.radii]))
            shares[periods.axes] = 0
        walls = walls.moved(np.zeros(walls.dim), left)
        box = (self.lower + shares) / left, (self.upper - shares) / left
        return Frame(self.origin, self.scale * left, walls, self.wall_numbers, *box)

    def obstacles_in_reach(self) -> Ints:
        """Those with a size that lie wholly beyond neither the box nor a plane or round wall."""
        obstacles = self.walls.obstacles
        centers, radii = obstacles.centers, obstacles.radii
        arms = centers - centers.clip(self.lower, self.upper)
        near = np.flatnonzero(np.hypot.reduce(arms, axis=1, initial=0.0) < radii)
        beyond, wall = self.without_obstacles.compiled.near(centers[near], -radii[near]).T
        return np.delete(near, beyond[wall < self.walls.planes.count + self.walls.rounds.count])

    def to_frame(self, centers: Floats, radii: Floats) -> tuple[Floats, Floats]:
        return (centers - self.origin) / self.scale, radii / self.scale

    def to_user(self, centers: Floats, radii: Floats) -> tuple[Floats, Floats]:
        return self.origin + self.scale * centers, self.scale * radii

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "compiled"}
