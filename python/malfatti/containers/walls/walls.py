"""All walls of a container, of whatever kinds, under one numbering."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from malfatti.containers.walls.planes import Planes
from malfatti.support.checks import Floats, Ints
from malfatti.support.findings import Findings


@dataclass(frozen=True)
class Walls:
    """The numbers are those that contacts, violations and `Model` use."""

    planes: Planes

    @property
    def count(self) -> int:
        return self.planes.count

    @property
    def scales(self) -> Floats:
        """`Model` writes each wall's constraint as a length times this."""
        return self.planes.norms

    def touch(self, walls: Ints, points: Floats) -> tuple[Floats, Floats]:
        """From each point to its wall: the distance, positive inside, and the way out."""
        return self.planes.touch(walls, points)

    def shrink(self, centers: Floats, radii: Floats) -> Floats:
        """The radii, cut to fit beyond doubt; negative where a centre is not safely inside."""
        return self.planes.shrink(centers, radii)

    def protrusions(
        self, centers: Floats, radii: Floats, origin: Floats, *, failed: bool = False
    ) -> Findings:
        """The exact test of the balls at `origin + centers`, a sum that is not rounded.

        With `failed` the verdict is already known, and close calls are decided only up to a budget.
        """
        return self.planes.protrusions(centers, radii, origin, failed)

    def crossing(self, wall: int, center: Sequence[Fraction], radius: Fraction) -> float:
        """How far one ball of rational numbers crosses one wall, else 0. The sign is exact."""
        return self.planes.crossing(wall, center, radius)

    def stored(self) -> dict[str, Any]:
        return self.planes.stored()
