"""A bounded convex polytope with an interior, in any dimension."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from malfatti.containers import limits
from malfatti.containers.container import Container, naming_intersection
from malfatti.containers.convex import regular
from malfatti.containers.convex.geometry import PolytopeGeometry
from malfatti.containers.convex.inequalities import from_inequalities
from malfatti.containers.convex.scaled_rows import CheckedPolytope
from malfatti.containers.convex.vertices import check_convex, from_vertices
from malfatti.containers.geojson import as_geometry, outer_ring
from malfatti.errors import InputError
from malfatti.support import checks
from malfatti.support.checks import Floats


class Polytope(Container):
    """The points x with `A @ x <= b`.

    Rows may come in any scale, and may be repeated or redundant. A container that is empty, flat,
    unbounded or too thin for double precision raises `InputError`. Polytopes cannot be changed,
    and two are equal when their `A` and `b` are.
    """

    _geometry: PolytopeGeometry

    def __init__(self, A: ArrayLike, b: ArrayLike) -> None:
        rows, bounds = checks.floats("A", A), checks.floats("b", b)
        if rows.ndim != 2 or rows.shape[1] == 0:
            raise InputError(f"A must have shape (walls, n), one row a wall, got {rows.shape}")
        if bounds.shape not in ((len(rows),), (len(rows), 1)):
            raise InputError(
                f"b must have shape ({len(rows)},), one for each row of A, got {bounds.shape}"
            )
        limits.check_walls(len(rows))
        limits.check_table("A", *rows.shape)
        self._geometry = PolytopeGeometry(from_inequalities(rows, bounds.ravel()))

    @classmethod
    def from_vertices(cls, points: ArrayLike | Any, *, hull: bool = False) -> Self:
        """The polytope with these vertices: one row a point, in any order, or a Shapely polygon.

        A point inside the hull of the others, or a hole, is refused unless `hull` is true. Walls
        are exact where floats allow and otherwise rounded inward.
        """
        if (geometry := as_geometry(points)) is not None:
            ring = outer_ring(geometry, hull)
            return cls._made(*_hull_of(ring, [(i, i + 1) for i in range(len(ring) - 1)], hull))
        return cls._made(*_hull_of(points, (), hull))

    @classmethod
    def box(cls, sides: ArrayLike) -> Self:
        """The box with these sides and a corner at the origin."""
        lengths = checks.sides(sides)
        dim = len(lengths)
        limits.check_table("the box", 2 * dim, dim)
        return cls(np.vstack([0.0 - np.eye(dim), np.eye(dim)]), np.append(np.zeros(dim), lengths))

    @classmethod
    def cube(cls, n: int) -> Self:
        """The unit cube [0, 1]^n."""
        return cls.box(np.ones(checks.integer("n", n, limit=limits.MAX_DIM)))

    @classmethod
    def simplex(cls, n: int) -> Self:
        """The regular simplex of edge 1 in dimension n, centred on the origin."""
        n = checks.integer("n", n, limit=limits.MAX_DIM)
        return cls._made(regular.simplex(n), ("simplex", n))

    @classmethod
    def regular_polygon(cls, m: int) -> Self:
        """The regular polygon with m edges of length 1, centred on the origin, an edge down."""
        m = checks.integer("m", m, minimum=3, limit=limits.MAX_WALLS)
        return cls._made(regular.polygon(m), ("regular_polygon", m))

    @property
    def A(self) -> Floats:
        return checks.read_only(self._geometry.walls.planes.A)

    @property
    def b(self) -> Floats:
        return checks.read_only(self._geometry.walls.planes.b)

    @property
    def vertices(self) -> Floats:
        """One row a vertex, anticlockwise in 2-D. Too many are refused."""
        return checks.read_only(self._geometry.vertices)

    def __and__(self, other: Container) -> Container:
        if isinstance(other, Polytope) and other.dim == self.dim:
            with naming_intersection():
                return Polytope(np.vstack([self.A, other.A]), np.append(self.b, other.b))
        return super().__and__(other)

    def __repr__(self) -> str:
        return f"Polytope(dim={self.dim}, walls={len(self.b)}, inradius={self.inradius:.6g})"

    @classmethod
    def _made(cls, shape: CheckedPolytope, recipe: tuple[str, Any]) -> Self:
        polytope = cls.__new__(cls)
        polytope._geometry = PolytopeGeometry(shape, recipe)
        return polytope


def from_mesh(
    points: object, faces: Sequence[Sequence[int]], *, hull: bool, precision: float
) -> Polytope:
    """`Polytope.from_vertices`, where faces too must be on the hull; see `check_convex`."""
    return Polytope._made(*_hull_of(points, faces, hull, precision))


def _hull_of(
    points: object, faces: Sequence[Sequence[int]], hull: bool, precision: float = 0.0
) -> tuple[CheckedPolytope, tuple[str, Any]]:
    table = checks.floats("points", points)
    if table.ndim == 1 and len(table) == 2:
        table = table[:, None]
    if table.ndim != 2 or table.size == 0:
        raise InputError(
            f"points must have shape (vertices, n), one row a vertex, got {table.shape}"
        )
    limits.check_table("points", *table.shape)
    shape = from_vertices(table)
    if not hull:
        check_convex(shape, table, faces, precision)
    return shape, ("from_vertices", shape.vertices)
