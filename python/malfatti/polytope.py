"""The container: a bounded convex polytope with an interior, in any dimension."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from malfatti import checks
from malfatti.checks import Floats
from malfatti.convex import limits, measures, regular
from malfatti.convex.inequalities import from_inequalities
from malfatti.convex.outline import as_geometry, outline
from malfatti.convex.vertices import check_convex, from_vertices
from malfatti.convex.walls import Shape
from malfatti.errors import InputError
from malfatti.frame import Frame


class Polytope:
    """The points x with `A @ x <= b`.

    Rows may come in any scale, and may be repeated or redundant. A container that is empty, flat,
    unbounded or too thin for double precision raises `InputError`. Polytopes cannot be changed,
    and two are equal when their `A` and `b` are.
    """

    _shape: Shape
    # The constructor and argument that made it, so that a saved container comes back the same.
    _recipe: tuple[str, Any] | None = None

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
        self._shape = from_inequalities(rows, bounds.ravel())

    @classmethod
    def from_vertices(cls, points: ArrayLike | Any, *, hull: bool = False) -> Self:
        """The polytope with these vertices: one row a point, in any order, or a Shapely polygon.

        A point inside the hull of the others, or a hole, is refused unless `hull` is true. Walls
        are exact where floats allow and otherwise rounded inward.
        """
        if (geometry := as_geometry(points)) is not None:
            ring = outline(geometry, hull)
            return cls._from_mesh(ring, [(i, i + 1) for i in range(len(ring) - 1)], hull=hull)
        return cls._from_mesh(points, (), hull=hull)

    @classmethod
    def box(cls, sides: ArrayLike) -> Self:
        """The box with these sides and a corner at the origin."""
        lengths = np.atleast_1d(checks.floats("sides", sides))
        if lengths.ndim != 1 or not lengths.size or np.any(lengths <= 0):
            raise checks.refuse("sides", sides, "positive numbers, one for each dimension")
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
        return _read_only(self._shape.A)

    @property
    def b(self) -> Floats:
        return _read_only(self._shape.b)

    @property
    def dim(self) -> int:
        return int(self._shape.A.shape[1])

    @property
    def inradius(self) -> float:
        """The radius of the largest ball inside."""
        return self._frame.scale

    @property
    def volume(self) -> float:
        """Length, area or volume. In high dimension it may be refused as too costly."""
        return self._volume

    @property
    def vertices(self) -> Floats:
        """One row a vertex, anticlockwise in 2-D. Too many are refused."""
        return _read_only(self._vertices)

    def __repr__(self) -> str:
        return f"Polytope(dim={self.dim}, walls={len(self.b)}, inradius={self.inradius:.6g})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Polytope):
            return NotImplemented
        return np.array_equal(self.A, other.A) and np.array_equal(self.b, other.b)

    def __hash__(self) -> int:
        return hash(((self.A + 0.0).tobytes(), (self.b + 0.0).tobytes()))

    @classmethod
    def _made(cls, shape: Shape, recipe: tuple[str, Any]) -> Self:
        polytope = cls.__new__(cls)
        polytope._shape, polytope._recipe = shape, recipe
        return polytope

    @classmethod
    def _from_mesh(
        cls, points: object, faces: Sequence[Sequence[int]], *, hull: bool, precision: float = 0.0
    ) -> Self:
        """`from_vertices`, where faces too must be on the hull; see `check_convex`."""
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
        return cls._made(shape, ("from_vertices", shape.vertices))

    @property
    def _frame(self) -> Frame:
        return self._shape.frame

    @property
    def _cheap_volume(self) -> float | None:
        """The volume if it is known or takes milliseconds, else None. Rounded, either way."""
        if self._shape.volume is None and not measures.volume_is_cheap(self._frame):
            return None
        try:
            return self.volume
        except InputError:
            return None

    @cached_property
    def _volume(self) -> float:
        known = self._shape.volume
        return measures.volume(self._frame) if known is None else known

    @cached_property
    def _vertices(self) -> Floats:
        known = self._shape.vertices
        return measures.vertices(self._shape) if known is None else known


def _read_only(array: Floats) -> Floats:
    # Set on the way out, because pickling drops the flag.
    array.flags.writeable = False
    return array
