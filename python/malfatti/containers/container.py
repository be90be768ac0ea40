"""The one seam between containers and everything else."""

from abc import ABC, abstractmethod
from typing import Any

from malfatti.containers.frame import Frame
from malfatti.containers.walls.walls import Walls
from malfatti.support.checks import Floats


class Geometry(ABC):
    """What the rest of the package may ask of a container. It is not public, so it can grow."""

    walls: Walls  # exact, in the user's units
    frame: Frame  # rounded, in the solvers' units

    @property
    @abstractmethod
    def volume(self) -> float:
        """Raises `InputError` where it is too costly."""

    @property
    @abstractmethod
    def cheap_volume(self) -> float | None:
        """The volume if it is known or takes milliseconds, else None."""

    @property
    @abstractmethod
    def is_box(self) -> bool:
        """Whether it is a box along the axes."""

    @abstractmethod
    def extent(self) -> tuple[Floats, Floats]:
        """The corners of the bounding box, as exactly as is cheap."""

    @abstractmethod
    def stored(self) -> dict[str, Any]:
        """Plain values from which `stored.from_stored` makes the same container again."""

    @abstractmethod
    def outline(self) -> Floats:
        """In the plane: the corners of the boundary, in order."""

    @abstractmethod
    def edges(self) -> tuple[Floats, Floats]:
        """In space: the ends of each edge and its faces' outward normals, both (e, 2, 3)."""

    @abstractmethod
    def projection(self, plane: list[int]) -> Floats:
        """The outline of the shadow on two coordinates."""

    @abstractmethod
    def section(self, plane: list[int], through: Floats) -> Floats:
        """The outline of the slice along two coordinates, through a point inside."""


class Container:
    """A bounded region with an interior, in any dimension. Containers cannot be changed."""

    _geometry: Geometry

    def __init__(self) -> None:
        raise TypeError("Container is only the base class: make a Polytope")

    @property
    def dim(self) -> int:
        return len(self._geometry.frame.origin)

    @property
    def inradius(self) -> float:
        """The radius of the largest ball inside."""
        return self._geometry.frame.scale

    @property
    def volume(self) -> float:
        """Length, area or volume. In high dimension it may be refused as too costly."""
        return self._geometry.volume

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Container):
            return NotImplemented
        return self._geometry.walls == other._geometry.walls

    def __hash__(self) -> int:
        return hash(self._geometry.walls)


def geometry_of(container: Container) -> Geometry:
    return container._geometry


def frame_of(container: Container) -> Frame:
    return container._geometry.frame
