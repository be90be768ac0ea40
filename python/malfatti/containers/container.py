"""What all containers are, and how other layers reach into one."""

import copy
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from malfatti.containers.curved import CurvedGeometry
from malfatti.containers.frame import Frame
from malfatti.containers.geometry import Geometry
from malfatti.containers.limits import NoInterior
from malfatti.containers.original import Original
from malfatti.containers.walls.periods import Periods
from malfatti.containers.walls.rounds import Rounds
from malfatti.containers.walls.walls import Walls
from malfatti.errors import InputError
from malfatti.support import checks
from malfatti.support.checks import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Container:
    """A bounded region with an interior, in any dimension. Containers cannot be changed."""

    _geometry: Geometry
    _original = Original()

    def __init__(self) -> None:
        raise TypeError(
            "Container is only the base class: make a Polytope, Ball, Cylinder, Outline or "
            "PeriodicBox"
        )

    @property
    def dim(self) -> int:
        return len(self._geometry.frame.origin)

    @property
    def inradius(self) -> float:
        """The radius of the largest ball inside; if not convex, of the largest found."""
        return self._geometry.inradius

    @property
    def volume(self) -> float:
        """Length, area or volume. In high dimension it may be refused as too costly."""
        return self._geometry.volume

    @property
    def unit(self) -> str | None:
        """The unit of its lengths, such as "mm", if its file or its reader was told one."""
        return self._original.unit

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw it with its size and, if it came from a drawing, with all that was skipped."""
        from malfatti.plot.container import plot_container  # Matplotlib is slow to import

        return plot_container(self, ax)

    def without(self, centers: ArrayLike, radii: ArrayLike) -> "Container":
        """With round obstacles, or balls that stay where they are. One radius stands for all.

        They may overlap each other and the walls.
        """
        points = checks.floats("centers", centers)
        if points.size == 0:
            return self
        if points.shape == (self.dim,):
            points = points[None]
        points, sizes = checks.balls(points, radii, self.dim)
        if np.any(sizes < 0):
            raise checks.refuse("an obstacle's radius", sizes[np.argmax(sizes < 0)], "non-negative")
        walls = self._geometry.walls
        refuse_periodic(self, "without")
        obstacles = walls.obstacles.joined(Rounds.spheres(points, sizes, inside=False))
        return with_walls(Container, replace(walls, obstacles=obstacles), self._original)

    def __and__(self, other: "Container") -> "Container":
        """The points that are in both. Neither may be an outline, or periodic."""
        if not isinstance(other, Container):
            return NotImplemented
        own, theirs = self._geometry.walls, other._geometry.walls
        if own.dim != theirs.dim:
            raise InputError(
                f"cannot intersect containers of dimensions {own.dim} and {theirs.dim}"
            )
        for each in (self, other):
            refuse_periodic(each, "an intersection with &")
        if own.segments.count or theirs.segments.count:
            raise InputError(
                "cannot intersect an outline: & is for convex containers. "
                "Intersect the shapes in Shapely, and give the result to Outline.from_shape"
            )
        walls = Walls(
            own.planes.joined(theirs.planes),
            own.rounds.joined(theirs.rounds),
            own.obstacles.joined(theirs.obstacles),
            own.segments,
        )
        with naming_intersection():
            return with_walls(Container, walls)

    def __repr__(self) -> str:
        walls = self._geometry.walls
        kinds = {
            "planes": walls.planes.count,
            "rounds": walls.rounds.count,
            "edges": walls.segments.count,
            "obstacles": walls.obstacles.count,
        }
        counts = "".join(f"{name}={count}, " for name, count in kinds.items() if count)
        return f"{type(self).__name__}(dim={self.dim}, {counts}inradius={self.inradius:.6g})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Container):
            return NotImplemented
        return self._geometry.walls == other._geometry.walls

    def __hash__(self) -> int:
        return hash(self._geometry.walls)


_Kind = TypeVar("_Kind", bound=Container)


def with_walls(
    kind: type[_Kind],
    walls: Walls,
    original: Original = Container._original,
    inscribed: tuple[Floats, float, float] | None = None,
) -> _Kind:
    """A container other than a polytope."""
    container = kind.__new__(kind)
    container._geometry, container._original = CurvedGeometry(walls, inscribed), original
    return container


def remembering(container: _Kind, **fields: Any) -> _Kind:
    """The same container, with these fields of its `Original` set."""
    twin = copy.copy(container)
    twin._original = replace(container._original, **fields)
    return twin


@contextmanager
def naming_intersection() -> Iterator[None]:
    try:
        yield
    except NoInterior:
        raise InputError(
            "the intersection is empty: the containers have no interior in common"
        ) from None


def refuse_periodic(container: Container, feature: str, advice: str = "") -> None:
    if periods_of(container).count:
        raise InputError(
            f"{feature} does not support a periodic container{advice and '; '}{advice}"
        )


def periods_of(container: Container) -> Periods:
    return container._geometry.walls.periods


def geometry_of(container: Container) -> Geometry:
    return container._geometry


def original_of(container: Container) -> Original:
    return container._original


def frame_of(container: Container) -> Frame:
    return container._geometry.frame
