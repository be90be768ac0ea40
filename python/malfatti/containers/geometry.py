"""The one seam between containers and everything else."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

from malfatti.containers.frame import Frame
from malfatti.containers.ring import with_ring
from malfatti.containers.shapes.region import Region
from malfatti.containers.walls.walls import Walls
from malfatti.support.checks import Floats


class Geometry(ABC):
    """What the rest of the package may ask of a container. It is not public, so it can grow."""

    walls: Walls  # exact, in the user's units
    frame: Frame  # rounded, in the solvers' units
    inradius: float  # of a ball that fits
    hull: "Geometry"  # a polytope that holds it, exactly; itself if it is one

    @cached_property
    def search_frame(self) -> Frame:
        """`frame`, with its walls in the form that a search is fastest with."""
        return with_ring(self.frame)

    @property
    def cover(self) -> "Geometry":
        """What bounds must refer to: itself, or what holds the curves that were flattened."""
        return self

    @property
    def widest_margin(self) -> float:
        """How far a point can be from the walls. It is infinite if there are none."""
        return self.inradius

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
        """The corners of the bounding box, as exactly as is cheap. Obstacles do not change it."""

    @abstractmethod
    def stored(self) -> dict[str, Any]:
        """Plain values from which `stored.from_stored` makes the same container again."""

    @abstractmethod
    def region(self) -> Region:
        """In the plane: its shape."""

    @abstractmethod
    def edges(self) -> tuple[Floats, Floats]:
        """In space: the ends of each edge and its faces' outward normals, both (e, 2, 3).

        A curved edge comes as many short ones.
        """

    @abstractmethod
    def contours(self, to_viewer: Floats) -> Floats:
        """In space: segments, (c, 2, 3), along which round walls turn away from the viewer."""

    @abstractmethod
    def projection(self, plane: list[int]) -> Region:
        """The shadow on two coordinates, were there no obstacles."""

    @abstractmethod
    def section(self, plane: list[int], through: Floats) -> Region:
        """The slice along two coordinates, through a point inside."""
