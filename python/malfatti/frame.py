"""The frame that solvers work in, so that a container's position and units do not matter."""

from dataclasses import dataclass

from malfatti.checks import Floats, Ints


@dataclass(frozen=True, eq=False)
class Frame:
    """A container moved to the centre of its inscribed ball and scaled to inradius 1.

    A point z of the frame is `origin + scale * z` to the user. The walls are
    `normals @ z <= offsets`. All of this is rounded: exact statements refer to A and b.
    """

    origin: Floats
    scale: float
    normals: Floats  # unit rows, without repeats and without rows that stay far from the container
    offsets: Floats
    rows: Ints  # the row of A behind each wall
    row_norms: Floats  # the length of that row
    lower: Floats  # the corners of the bounding box
    upper: Floats

    def to_frame(self, centers: Floats, radii: Floats) -> tuple[Floats, Floats]:
        return (centers - self.origin) / self.scale, radii / self.scale

    def to_user(self, centers: Floats, radii: Floats) -> tuple[Floats, Floats]:
        return self.origin + self.scale * centers, self.scale * radii
