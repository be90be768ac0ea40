"""The frame that solvers work in, so that a container's position and units do not matter."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from malfatti.compiled import _core
from malfatti.containers.walls.planes import Planes
from malfatti.support.checks import Floats, Ints


@dataclass(frozen=True, eq=False)
class Frame:
    """A container moved to the centre of its inscribed ball and scaled to inradius 1.

    A point z of the frame is `origin + scale * z` to the user. All of this is rounded: exact
    statements refer to the container's own `Walls`.
    """

    origin: Floats
    scale: float
    planes: Planes  # unit rows, without repeats and without rows that stay far from the container
    wall_numbers: Ints  # the container's wall behind each of the frame's
    lower: Floats  # the corners of the bounding box
    upper: Floats

    @cached_property
    def compiled(self) -> _core.Walls:
        """The walls as the core has them: it finds the near ones, and moves points inside."""
        return _core.Walls(
            normals=self.planes.A, offsets=self.planes.b, lower=self.lower, upper=self.upper
        )

    def to_frame(self, centers: Floats, radii: Floats) -> tuple[Floats, Floats]:
        return (centers - self.origin) / self.scale, radii / self.scale

    def to_user(self, centers: Floats, radii: Floats) -> tuple[Floats, Floats]:
        return self.origin + self.scale * centers, self.scale * radii

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "compiled"}
